"""Exact distances and paths in one prepared polygon."""

from __future__ import annotations

from typing import Any

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints

from ._blocks import Targets, measure_block
from ._dijkstra import fill_bent, fill_straight, make_search
from ._gates import Gates
from ._locator import Locator, Places
from ._prepared import prepare
from ._sight import NONE, make_stack
from ._triangulation import triangulate

_PAIRS_AT_ONCE = 4096  # affects speed, and how soon an interrupt is noticed


class Geodesics:
    """With v vertices, preparing takes O(v²) time at worst for a fixed number of holes, and on coastlines
    little more than O(v). Measuring takes a search over the corners near the points, and for each target a
    minimum over those that it sees.

    Between located points, a distance is right to a relative 2^-40: what is in sight is decided exactly,
    each leg is right to a few roundings, and a sum of very many legs carries its rounding errors along.
    """

    def __init__(self, shape: Any, snap: float) -> None:
        self.mesh = triangulate(shape)
        self._locator, self._snap = Locator(shape, self.mesh), snap
        self._prepared = prepare(self.mesh)
        self.piece = self._prepared.piece
        self.gates = Gates(self.mesh, self._locator.tree)
        self._recent: tuple[Floats, Targets] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_recent": None}

    def place(self, points: Floats) -> Places:
        return self._locator.place(points, self._snap)

    def triangles(self, points: Floats) -> Ints:
        places = self.place(points)
        return places.triangles[places.first[:-1]]

    def matrix(self, points_a: Floats, points_b: Floats) -> Floats:
        sources = self.place(points_a)
        if not len(points_a) or not len(points_b):
            return np.empty((len(points_a), len(self.place(points_b).points)))
        return measure_block(self._prepared, sources, self._targets(points_b))

    def pairs(self, points_a: Floats, points_b: Floats) -> Floats:
        sources, targets = self.place(points_a), self.place(points_b)
        result, bent = self._straight(sources, targets)
        if len(bent):
            search, bent = make_search(self._prepared), bent[np.lexsort(sources.points[bent].T)]
            for start in range(0, len(bent), _PAIRS_AT_ONCE):
                fill_bent(
                    self._prepared, search, sources, targets, bent[start : start + _PAIRS_AT_ONCE], result
                )
        return result

    def path(self, p: Floats, q: Floats) -> Floats:
        source, target = self.place(p), self.place(q)
        search, (length, bent) = make_search(self._prepared), self._straight(source, target)
        corner = fill_bent(self._prepared, search, source, target, bent, length)
        if np.isinf(length[0]):
            raise InputError(f"no path joins {p[0].tolist()} to {q[0].tolist()}")
        bends = []
        while corner != NONE:
            bends.append(corner)
            corner = search.parent[corner]
        between = self._prepared.corners.points[bends[::-1]]
        at_end = (between == source.points).all(axis=1) | (between == target.points).all(axis=1)
        return np.concatenate([source.points, between[~at_end], target.points])

    def _straight(self, sources: Places, targets: Places) -> tuple[Floats, Ints]:
        """The distances within the pairs that see each other, and the other rows that a path joins."""
        result = np.empty(len(sources.points))
        fill_straight(self.mesh, make_stack(self.mesh), sources, targets, result)
        rows = np.flatnonzero(result == np.inf)
        here, there = (self.piece[places.triangles[places.first[rows]]] for places in (sources, targets))
        return result, rows[here == there]

    def _targets(self, points: Floats) -> Targets:
        """A table is asked for block by block, with the same targets, so the last ones are kept."""
        recent = self._recent  # read once, as another thread may replace it
        if recent is None or not np.array_equal(points, recent[0]):
            recent = self._recent = points.copy(), Targets(self._prepared, self.place(points))
        return recent[1]
