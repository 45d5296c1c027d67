"""Finds the triangles that hold points, and brings points that are just outside in."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import shapely

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints, PointError, by_reference, kernel

from ._boxes import START, BoxTree, box_tree, item_at, next_leaf
from ._orientation import Point, at, side
from ._triangulation import WALL, Triangulation

_MOST_STEPS = 6  # affects speed: how far to walk from the last point before asking the tree

# These decide which points are accepted. Distances are those of the moved points, so no proof rests on them.
_ROUNDING = 1e-10  # of the extent: so far outside, a point is taken to be on the wall
_ROUNDING_IN_ULPS = 16
_FURTHEST_NUDGE = 1e3  # such roundings: how far from its foot on the wall a point may end up


@by_reference
class Places(NamedTuple):
    """Point i lies in the triangles `first[i] : first[i + 1]`: several if it is on an edge or at a vertex."""

    points: Floats
    first: Ints
    triangles: Ints


class Locator:
    def __init__(self, shape: Any, mesh: Triangulation) -> None:
        self._shape, self._mesh = shape, mesh
        self.tree = box_tree(mesh.vertices[mesh.tail].reshape(-1, 3, 2))
        walls = mesh.twin == WALL
        self._walls = mesh.vertices[np.column_stack([mesh.tail[walls], mesh.head[walls]])]
        self._wall_tree = shapely.STRtree(shapely.linestrings(self._walls))
        self._ulp = float(np.spacing(np.abs(mesh.vertices).max()))
        self._tolerance = _ROUNDING * np.ptp(mesh.vertices, axis=0).max() + _ROUNDING_IN_ULPS * self._ulp

    def __reduce__(self) -> tuple[type[Locator], tuple[Any, Triangulation]]:
        return Locator, (self._shape, self._mesh)

    def place(self, points: Floats, snap: float) -> Places:
        """Points up to `snap` outside move to the nearest wall. Any other raises a `PointError`."""
        if points.shape[1] != 2:
            raise InputError(f"points in a polygon have 2 coordinates, not {points.shape[1]}")
        places = self._find(points)
        if len(lost := np.flatnonzero(np.diff(places.first) == 0)):
            points = points.copy()
            points[lost] = self._bring_in(points[lost], lost, snap)
            places = self._find(points)
        return places

    def _find(self, points: Floats) -> Places:
        points, first = np.array(points, order="C"), np.zeros(len(points) + 1, dtype=np.int64)
        triangles, done = np.empty(len(points), dtype=np.int64), 0
        while (done := _find_from(self._mesh, self.tree, Places(points, first, triangles), done)) < len(
            points
        ):
            triangles = np.concatenate([triangles, triangles])
        return Places(points, first, triangles[: first[-1]])

    def _bring_in(self, points: Floats, rows: Ints, snap: float) -> Floats:
        nearest = self._wall_tree.query_nearest(shapely.points(points), all_matches=False)[1]
        start, end = self._walls[nearest, 0], self._walls[nearest, 1]
        along = end - start
        share = np.clip(((points - start) * along).sum(axis=1) / (along**2).sum(axis=1), 0, 1)[:, None]
        foot = np.where(share == 1, end, start + share * along)
        inward = along[:, ::-1] * [-1, 1] / np.linalg.norm(along, axis=1, keepdims=True)
        moved = np.where(share < 0.5, start, end)  # for the tip of a spike, where no step inward fits
        left = np.arange(len(points))
        for ulps in (0, 1, 2, 4, 8):
            trial = foot[left] + ulps * self._ulp * inward[left]
            inside = np.diff(self._find(trial).first) > 0
            moved[left[inside]], left = trial[inside], left[~inside]
        distance = np.linalg.norm(foot - points, axis=1)
        too_far = (distance > snap + self._tolerance) | (
            np.linalg.norm(moved - foot, axis=1) > snap + _FURTHEST_NUDGE * self._tolerance
        )
        if len(bad := np.flatnonzero(too_far)):
            raise PointError(int(rows[bad[0]]), self._problem(points[bad[0]], distance[bad]))
        return np.asarray(moved)

    def _problem(self, point: Floats, distances: Floats) -> str:
        outlines = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(self._shape)))
        where = "inside a hole" if shapely.contains_xy(outlines, *point).any() else "outside the polygon"
        others = (
            f", and {len(distances) - 1} more are up to {distances[1:].max():.6g} off"
            if distances[1:].size
            else ""
        )
        return (
            f"at ({point[0]:.10g}, {point[1]:.10g}) lies {distances[0]:.6g} {where}{others}; "
            "correct it, or set snap (--snap) to move sites within that distance to the nearest wall"
        )


@kernel(allocates=False)
def _find_from(mesh: Triangulation, tree: BoxTree, places: Places, start: int) -> int:
    """Fill in `places` from the row `start` on. Returns the row at which it ran out of room, or the end."""
    last = 0
    for row in range(start, len(places.points)):
        point, room = at(places.points, row), places.triangles[places.first[row] :]
        if not len(room):
            return row
        room[0], count = _walk(mesh, last, point), 1
        if room[0] == WALL:
            count = _search(mesh, tree, point, room)
            if count > len(room):
                return row
        last = room[0] if count else last
        places.first[row + 1] = places.first[row] + count
    return len(places.points)


@kernel(allocates=False, inline=True)
def _walk(mesh: Triangulation, triangle: int, point: Point) -> int:
    """A triangle a few steps away that has the point strictly inside, or WALL."""
    for _ in range(_MOST_STEPS):
        least, edge = _least_side(mesh, triangle, point)
        if least > 0:
            return triangle
        if least == 0 or mesh.twin[edge] == WALL:
            break
        triangle = mesh.twin[edge] // 3
    return WALL


@kernel(allocates=False)
def _search(mesh: Triangulation, tree: BoxTree, point: Point, room: Ints) -> int:
    """Count the triangles that hold a point, and list them if there is room."""
    count, leaf = 0, next_leaf(tree, (point, point), START)
    while leaf != START:
        least = _least_side(mesh, item_at(tree, leaf), point)[0]
        if least >= 0:
            if count == len(room):
                return count + 1
            room[count] = item_at(tree, leaf)
            count += 1
        leaf = START if least > 0 else next_leaf(tree, (point, point), leaf)
    return _keep_one_side(mesh, point, room[:count]) if count > 1 else count


@kernel(allocates=False)
def _keep_one_side(mesh: Triangulation, point: Point, triangles: Ints) -> int:
    """Put the lowest triangle first. Where rings touch, keep only those on its side. Returns how many."""
    for i in range(1, len(triangles)):
        if triangles[i] < triangles[0]:
            triangles[0], triangles[i] = triangles[i], triangles[0]
    count, vertex = 0, _vertex_at(mesh, triangles[0], point)
    for triangle in triangles:
        if _vertex_at(mesh, triangle, point) == vertex:
            triangles[count] = triangle
            count += 1
    return count


@kernel(allocates=False, inline=True)
def _vertex_at(mesh: Triangulation, triangle: int, point: Point) -> int:
    for edge in range(3 * triangle, 3 * triangle + 3):
        if at(mesh.vertices, mesh.tail[edge]) == point:
            return int(mesh.tail[edge])
    return -1


@kernel(allocates=False, inline=True)
def _least_side(mesh: Triangulation, triangle: int, point: Point) -> tuple[int, int]:
    """1 inside a triangle, 0 on its border, and -1 outside, with an edge that the point is beyond."""
    least = 1
    for edge in range(3 * triangle, 3 * triangle + 3):
        least = min(
            least, side(at(mesh.vertices, mesh.tail[edge]), at(mesh.vertices, mesh.head[edge]), point)
        )
        if least < 0:
            return least, edge
    return least, WALL
