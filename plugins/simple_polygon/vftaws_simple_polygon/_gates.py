"""Gates: points along the sides of a box, such that every path out of the box passes near one.

Think of each side as moved outward by less than any number, so that it meets no vertex. A path that leaves
the closed box crosses a moved side, within a chord: a run of triangles that the side passes through from
one to the next. Which triangles those are is decided by comparing coordinates, which is exact. Along a
chord, and within a triangle, distances are straight lines. So a gate serves a stretch of its chord if it
lies in one of the chord's triangles, close to the middle of that stretch. That is tested exactly.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, kernel

from ._boxes import START, BoxTree, item_at, next_leaf
from ._orientation import Point, at, side
from ._sight import NONE, apart
from ._triangulation import WALL, Triangulation

# These affect the proof. A stretch's half, a nudge and a few errors add up to less than the spacing.
_ERROR_IN_ULPS = 32  # of the largest coordinate: the error of a place along a side
_HALF_STRETCH, _NUDGE, _MOST_ERROR = 15 / 16, 1 / 64, 1 / 256  # of the spacing

_MOST_GATES = 2**22  # affects memory


class _Side(NamedTuple):
    """The points at `level` in the direction `outward`, from `start` to `end` counter-clockwise."""

    outward: Point
    level: float
    start: float
    end: float


class Gates:
    """What a polygon offers as `Embedding.gates`."""

    def __init__(self, mesh: Triangulation, tree: BoxTree) -> None:
        self._mesh, self._tree = mesh, tree
        self._error = _ERROR_IN_ULPS * float(np.spacing(np.abs(mesh.vertices).max()))

    def __call__(self, low: Floats, high: Floats, spacing: float) -> Floats | None:
        bounds = np.concatenate([low, high], dtype=np.float64)
        if np.isnan(bounds).any() or not self._error <= _MOST_ERROR * spacing:
            return None
        whole = self._tree.boxes[1]
        west, south, east, north = np.clip(bounds, whole[[0, 1, 0, 1]], whole[[2, 3, 2, 3]]).tolist()
        found = []
        for box_side in (
            _Side((0.0, -1.0), -south, west, east),
            _Side((1.0, 0.0), east, south, north),
            _Side((0.0, 1.0), north, -east, -west),
            _Side((-1.0, 0.0), -west, -north, -south),
        ):
            sure, gates = _gates_along(self._mesh, self._tree, box_side, float(spacing), self._error)
            if not sure:
                return None
            found.append(gates[np.argsort(gates[:, 2], kind="stable"), :2])
        return np.concatenate(found)


@kernel()
def _gates_along(
    mesh: Triangulation, tree: BoxTree, box_side: _Side, spacing: float, error: float
) -> tuple[bool, Floats]:
    """Whether every gate was found, and for each its coordinates and its place along the side."""
    gates, count = np.empty((0, 3)), 0
    a, b = _point(box_side, box_side.start - 3 * error), _point(box_side, box_side.end + 3 * error)
    box = (min(a[0], b[0]), min(a[1], b[1])), (max(a[0], b[0]), max(a[1], b[1]))
    leaf = next_leaf(tree, box, START)
    while leaf != START:
        first, leaf = item_at(tree, leaf), next_leaf(tree, box, leaf)
        if not _meets(mesh, box_side, first, error):
            continue
        entry = _crossed(mesh, box_side, first)[0]
        if mesh.twin[entry] != WALL and _meets(mesh, box_side, mesh.twin[entry] // 3, error):
            continue  # the chord begins earlier
        start = max(_crossing(mesh, box_side, entry), box_side.start)
        end = min(_crossing(mesh, box_side, _walk(mesh, box_side, first, math.inf, error)), box_side.end)
        stretches = max(end - start, 0.0) / (2 * _HALF_STRETCH * spacing)
        if count + stretches > _MOST_GATES:
            return False, gates
        more = int(stretches) + 1
        if count + more > len(gates):
            gates = np.concatenate((gates, np.empty((count + more, 3))))
        if not _fill_chord(mesh, box_side, first, (start, end), spacing, error, gates[count : count + more]):
            return False, gates
        count += more
    return True, gates[:count]


@kernel()
def _fill_chord(
    mesh: Triangulation,
    box_side: _Side,
    triangle: int,
    ends: tuple[float, float],
    spacing: float,
    error: float,
    gates: Floats,
) -> bool:
    for i in range(len(gates)):
        place = ends[0] + (i + 0.5) / len(gates) * (ends[1] - ends[0])
        triangle = _walk(mesh, box_side, triangle, place, error) // 3
        gate = _point(box_side, place)
        if not _holds(mesh, triangle, gate):
            gate = _nudged(mesh, triangle, gate, _NUDGE * spacing)
            if not _holds(mesh, triangle, gate):
                return False
        gates[i, 0], gates[i, 1], gates[i, 2] = gate[0], gate[1], place
    return True


@kernel(allocates=False)
def _walk(mesh: Triangulation, box_side: _Side, triangle: int, place: float, error: float) -> int:
    """Follow a chord as far as `place`, or to its end. Returns the edge by which it leaves that triangle."""
    while True:
        edge = _crossed(mesh, box_side, triangle)[1]
        if mesh.twin[edge] == WALL or _crossing(mesh, box_side, edge) >= place:
            return edge
        triangle = mesh.twin[edge] // 3
        if not _meets(mesh, box_side, triangle, error):
            return edge


@kernel(allocates=False)
def _meets(mesh: Triangulation, box_side: _Side, triangle: int, error: float) -> bool:
    """True if the side passes through the triangle, and perhaps if it stops just short."""
    entry, leave = _crossed(mesh, box_side, triangle)
    return (
        entry != NONE
        and _crossing(mesh, box_side, entry) <= box_side.end + error
        and _crossing(mesh, box_side, leave) >= box_side.start - error
    )


@kernel(allocates=False)
def _crossed(mesh: Triangulation, box_side: _Side, triangle: int) -> tuple[int, int]:
    """The edges by which the side's line enters and leaves a triangle, or NONE."""
    entry = leave = NONE
    for edge in range(3 * triangle, 3 * triangle + 3):
        tail_out = _turned(box_side, at(mesh.vertices, mesh.tail[edge]))[0] > box_side.level
        head_out = _turned(box_side, at(mesh.vertices, mesh.head[edge]))[0] > box_side.level
        if head_out and not tail_out:
            entry = edge
        elif tail_out and not head_out:
            leave = edge
    return entry, leave


@kernel(allocates=False)
def _crossing(mesh: Triangulation, box_side: _Side, edge: int) -> float:
    """The place along the side where it crosses an edge."""
    a = _turned(box_side, at(mesh.vertices, mesh.tail[edge]))
    b = _turned(box_side, at(mesh.vertices, mesh.head[edge]))
    return a[1] + (box_side.level - a[0]) / (b[0] - a[0]) * (b[1] - a[1])


@kernel(allocates=False, inline=True)
def _turned(box_side: _Side, point: Point) -> Point:
    """How far a point lies outward, and how far along. A quarter turn is exact."""
    x, y = box_side.outward
    return x * point[0] + y * point[1], x * point[1] - y * point[0]


@kernel(allocates=False, inline=True)
def _point(box_side: _Side, place: float) -> Point:
    x, y = box_side.outward
    return x * box_side.level - y * place, y * box_side.level + x * place


@kernel()
def _holds(mesh: Triangulation, triangle: int, point: Point) -> bool:
    """A vertex does not count: where rings touch, the locator may give it to the other side."""
    for edge in range(3 * triangle, 3 * triangle + 3):
        tail = at(mesh.vertices, mesh.tail[edge])
        if tail == point or side(tail, at(mesh.vertices, mesh.head[edge]), point) < 0:
            return False
    return True


@kernel(allocates=False)
def _nudged(mesh: Triangulation, triangle: int, point: Point, most: float) -> Point:
    """The point, moved by at most `most` towards the middle of the triangle."""
    x = y = 0.0
    for edge in range(3 * triangle, 3 * triangle + 3):
        x += (mesh.vertices[mesh.tail[edge], 0] - point[0]) / 3
        y += (mesh.vertices[mesh.tail[edge], 1] - point[1]) / 3
    share = min(1.0, most / apart((x, y), (0.0, 0.0)))
    return point[0] + share * x, point[1] + share * y
