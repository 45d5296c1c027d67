"""Exact distances and paths in one prepared polygon."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints

from ._boxes import box_tree
from ._dijkstra import PreparedPolygon, Targets, fill_pairs, fill_rows, make_search
from ._gates import Gates
from ._locator import Locator, Places
from ._sight import NONE, find_corners
from ._tangents import find_tangents, visibility_graph
from ._triangulation import triangulate

_ROWS_AT_ONCE = 32  # affects speed
_PAIRS_AT_ONCE = 4096  # affects speed


class Geodesics:
    """With v vertices, preparing takes O(v²) time at worst for a fixed number of holes, and on coastlines
    little more than O(v). A row of distances takes one search over the corners, and for each target a
    minimum over the corners that it sees."""

    def __init__(self, shape: Any, snap: float) -> None:
        self.mesh = triangulate(shape)
        self.piece = self.mesh.components(np.empty(0, dtype=np.int64))
        self._locator, self._snap = Locator(shape, self.mesh), snap
        self.gates = Gates(self.mesh, box_tree(self.mesh))
        corners = find_corners(self.mesh)
        self._prepared = PreparedPolygon(self.mesh, corners, visibility_graph(self.mesh, corners))
        self._recent = _Recent()

    def place(self, points: Floats) -> Places:
        return self._locator.place(points, self._snap)

    def triangles(self, points: Floats) -> Ints:
        places = self.place(points)
        return places.triangles[places.first[:-1]]

    def matrix(self, points_a: Floats, points_b: Floats) -> Floats:
        sources, targets = self.place(points_a), self._targets(points_b)
        result = np.empty((len(points_a), len(points_b)))
        search = make_search(self._prepared)
        for start in range(0, len(result), _ROWS_AT_ONCE):
            block = np.empty((len(points_b), min(_ROWS_AT_ONCE, len(result) - start)))
            fill_rows(self._prepared, search, sources, start, targets, block)
            result[start : start + _ROWS_AT_ONCE] = block.T
        return result

    def pairs(self, points_a: Floats, points_b: Floats) -> Floats:
        sources, targets = self.place(points_a), self.place(points_b)
        result = np.empty(len(points_a))
        search = make_search(self._prepared)
        order = np.lexsort(points_a.T)
        new = np.count_nonzero(np.diff(points_a[order], axis=0), axis=1)
        new[_PAIRS_AT_ONCE::_PAIRS_AT_ONCE] = 1
        for rows in np.split(order, np.flatnonzero(new) + 1) if len(order) else ():
            fill_pairs(self._prepared, search, sources, targets, rows, result)
        return result

    def path(self, p: Floats, q: Floats) -> Floats:
        source, target = self.place(p), self.place(q)
        search, length = make_search(self._prepared), np.empty(1)
        corner = fill_pairs(self._prepared, search, source, target, np.zeros(1, dtype=np.int64), length)
        if np.isinf(length[0]):
            raise InputError(f"no path joins {p[0].tolist()} to {q[0].tolist()}")
        bends = []
        while corner != NONE:
            bends.append(corner)
            corner = search.parent[corner]
        between = self._prepared.corners.points[bends[::-1]]
        at_end = (between == source.points).all(axis=1) | (between == target.points).all(axis=1)
        return np.concatenate([source.points, between[~at_end], target.points])

    def _targets(self, points: Floats) -> Targets:
        """A table is asked for block by block, with the same targets, so the last ones are kept."""
        with self._recent.lock:
            if self._recent.targets is None or not np.array_equal(points, self._recent.points):
                places = self.place(points)
                order = np.argsort(places.triangles, kind="stable")
                self._recent.points, self._recent.targets = (
                    points,
                    Targets(
                        places.points,
                        find_tangents(self.mesh, self._prepared.corners, places, from_corners=False),
                        np.searchsorted(places.triangles[order], np.arange(len(self.piece) + 1)),
                        np.repeat(np.arange(len(points)), np.diff(places.first))[order],
                    ),
                )
            return self._recent.targets


class _Recent:
    """A cache, which a copy sent to another process starts anew."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.points: Floats = np.empty((0, 2))
        self.targets: Targets | None = None

    def __reduce__(self) -> tuple[type[_Recent], tuple[()]]:
        return _Recent, ()
