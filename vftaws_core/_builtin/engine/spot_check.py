"""Tries a space's embedding on a sample of pairs, before the engine relies on it."""

from __future__ import annotations

import numpy as np

from vftaws_core import Space
from vftaws_core.plugin import Embedding, Floats
from vftaws_core.tools import measure
from vftaws_core.tools.measure import require_faithful

# The size of the sample. It affects speed, and how rare a fault can be and still be caught.
_SPOT_ROWS, _SPOT_COLUMNS = 32, 512  # few sources, as a space pays most for those
_SPOT_AXES = 4  # the widest, whose extremes fill a quarter of the rows


def spot_check(space: Space, points: Floats, embedding: Embedding) -> float:
    """Hold the embedding to `require_faithful` on a seeded sample of pairs, and return what that returns.

    The sample includes the extreme points, between which a space that wraps round shows it first.
    """
    if embedding.clamped or len(points) < 2:
        return 0.0
    coordinates = embedding.coordinates
    widest = coordinates[:, np.argsort(-np.ptp(coordinates, axis=0), kind="stable")[:_SPOT_AXES]]
    drawn = np.random.default_rng(0).choice(len(points), min(len(points), _SPOT_COLUMNS), replace=False)
    columns = np.array(list(dict.fromkeys([*widest.argmin(axis=0), *widest.argmax(axis=0), *drawn])))
    rows = columns[:_SPOT_ROWS]
    distances = measure.matrix(space, points[rows], points[columns])
    return max(
        require_faithful(space, points, embedding, np.column_stack([np.full_like(columns, row), columns]), it)
        for row, it in zip(rows, distances, strict=True)
    )
