"""A separator, straightened."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import Space
from vftaws_core.plugin import Embedding, Floats, as_points


class Line(Space):
    """Points are lengths along a curve."""

    thread_safe = True

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return np.abs(as_points(points_a) - as_points(points_b).T)

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return np.abs(as_points(points_a) - as_points(points_b)).ravel()

    def embed(self, points: Floats) -> Embedding:
        return Embedding(points, exact=True, clamped=True)
