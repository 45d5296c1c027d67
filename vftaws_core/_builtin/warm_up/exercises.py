"""Small jobs that between them take every compiled path. The core has no plane, so they bring their own."""

from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from vftaws_core import Demand, Pipeline, Sites, Space, audit, build, verify
from vftaws_core.plugin import Curves, Embedding, Floats, Part, Separator, Split, as_points

from ..engine.job import MOST_TABLED
from ..thinning.allowance import TILE


def warm_up() -> None:
    points = np.random.default_rng(0).random((TILE + 1, 2))
    few = Sites(points[:40])
    small = build(few, _Plane(), effort=0.01, max_length=2)
    audit(small, faults=2, effort=0)
    verify(small, "pairwise")
    build(few, _Plane(), stretch=1000, effort=0.01)
    build(few, _Plane(), method=Pipeline(decompose=_Halves(), cluster=True))
    build(Sites(points), _Plane(), effort=0.05)
    build(Sites(points[: MOST_TABLED + 1]), _Plane(gated=True), method="greedy")
    build(Sites(points[:300], np.full(300, 0.3)), _Plane(embeds=False), method="greedy")


def warm_up_for_demands() -> None:
    sites = Sites(np.random.default_rng(0).random((8, 2)))
    audit(build(sites, _Plane(), demands=Demand(to=[0, 1, 2], max_hops=3), effort=0.01), effort=0)


@attrs.frozen
class _Plane(Space):
    embeds: bool = True
    gated: bool = False

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return np.asarray(cdist(as_points(points_a), as_points(points_b)))

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return np.asarray(np.linalg.norm(as_points(points_a) - as_points(points_b), axis=1))

    def embed(self, points: Floats) -> Embedding | None:
        if self.gated:
            return Embedding(points, close=False, gates=_round_the_box)
        return Embedding(points, exact=True) if self.embeds else None


def _round_the_box(low: Floats, high: Floats, spacing: float) -> Floats:
    corners = np.array([low, (high[0], low[1]), high, (low[0], high[1]), low])
    count = int((high - low).max() / spacing) + 2
    return np.linspace(corners[:-1], corners[1:], count).reshape(-1, 2)


class _Halves:
    curves: Curves = "convex"

    def split(self, space: Space, points: Floats, cell: object) -> Split:
        x = np.median(points[:, 0])
        sides = np.flatnonzero(points[:, 0] < x), np.flatnonzero(points[:, 0] > x)
        return Split([Separator(np.array([(x, 0), (x, 1)]))], [Part(it) for it in sides])
