"""What a point sees, by expanding wedges of sight from triangle to triangle.

A wedge includes its two rays, but one of no width is dropped. What only a single ray reaches lies beyond
a corner that the ray grazes, so the path through that corner is as short.

A look keeps its wedges on a stack: `open_eye` puts the first ones there, and `next_wedge` takes one off and
puts on those behind it. It looks only as far as it must to see all that lies in a box, its window.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ._boxes import Box
from ._locator import Places
from ._orientation import Point, at, rough_side, side, sides
from ._triangulation import WALL, Triangulation

NONE = -1

#: The edge by which sight enters a triangle, and the vertices on its right and left rays, or NONE for all.
Wedge = tuple[int, int, int]


@by_reference
class Corners(NamedTuple):
    """The reflex vertices, which are the only places where a shortest path bends."""

    number: Ints  # for each vertex, or NONE
    points: Floats
    before: Floats  # the far ends of a corner's two walls
    after: Floats
    places: Places


def find_corners(mesh: Triangulation) -> Corners:
    walls = mesh.twin == WALL
    before, after = np.empty_like(mesh.vertices), np.empty_like(mesh.vertices)
    before[mesh.head[walls]] = mesh.vertices[mesh.tail[walls]]
    after[mesh.tail[walls]] = mesh.vertices[mesh.head[walls]]
    reflex = sides(before, mesh.vertices, after) < 0
    number = np.where(reflex, np.cumsum(reflex) - 1, NONE)
    edges = np.flatnonzero(reflex[mesh.tail])
    edges = edges[np.argsort(mesh.tail[edges], kind="stable")]
    first = np.searchsorted(number[mesh.tail[edges]], np.arange(np.count_nonzero(reflex) + 1))
    points = mesh.vertices[reflex]
    return Corners(number, points, before[reflex], after[reflex], Places(points, first, edges // 3))


def make_stack(mesh: Triangulation) -> Ints:
    """Room for any look: the triangles round the eye, and a wedge for each one that a ray passes."""
    return np.empty((len(mesh.tail) + 3, 3), dtype=np.int64)


@kernel(allocates=False, inline=True)
def open_eye(stack: Ints, places: Places, row: int) -> int:
    """Begin to look from a point. Returns the height of the stack."""
    height = 0
    for i in range(places.first[row], places.first[row + 1]):
        height = _push(stack, height, (3 * places.triangles[i], NONE, NONE))
    return height


@kernel(allocates=False, inline=True)
def next_wedge(mesh: Triangulation, eye: Point, window: Box, stack: Ints, height: int) -> tuple[Wedge, int]:
    """The top wedge, and the new height of the stack."""
    height -= 1
    wedge = entry, right, left = stack[height, 0], stack[height, 1], stack[height, 2]
    if right == NONE:
        return wedge, _leave_home(mesh, eye, entry, stack, height)
    right_exit, left_exit = following(entry), following(following(entry))
    apex = mesh.tail[left_exit]
    past_right = side(eye, at(mesh.vertices, right), at(mesh.vertices, apex)) > 0
    short_of_left = side(eye, at(mesh.vertices, left), at(mesh.vertices, apex)) < 0
    if past_right and mesh.twin[right_exit] != WALL:
        behind = mesh.twin[right_exit], right, apex if short_of_left else left
        height = _push(stack, height, behind) if _may_show(mesh, eye, behind, window) else height
    if short_of_left and mesh.twin[left_exit] != WALL:
        behind = mesh.twin[left_exit], apex if past_right else right, left
        height = _push(stack, height, behind) if _may_show(mesh, eye, behind, window) else height
    return wedge, height


@kernel(allocates=False, inline=True)
def drop_blunt(mesh: Triangulation, corners: Corners, corner: int, stack: Ints, height: int) -> int:
    """Take wedges off the stack while they hold no tangent of the `corner` that looks."""
    while height and stack[height - 1, 1] != NONE:
        right, left = at(mesh.vertices, stack[height - 1, 1]), at(mesh.vertices, stack[height - 1, 2])
        if tangent(corners, corner, right) or tangent(corners, corner, left):
            break
        height -= 1
    return height


@kernel(allocates=False)
def _leave_home(mesh: Triangulation, eye: Point, first_edge: int, stack: Ints, height: int) -> int:
    for edge in range(first_edge, first_edge + 3):
        right, left = mesh.tail[edge], mesh.head[edge]
        if mesh.twin[edge] != WALL and side(eye, at(mesh.vertices, right), at(mesh.vertices, left)) > 0:
            height = _push(stack, height, (mesh.twin[edge], right, left))
    return height


@kernel(allocates=False, inline=True)
def _push(stack: Ints, height: int, wedge: Wedge) -> int:
    stack[height, 0], stack[height, 1], stack[height, 2] = wedge
    return height + 1


@kernel(allocates=False, inline=True)
def _may_show(mesh: Triangulation, eye: Point, wedge: Wedge, window: Box) -> bool:
    """False only if no point of the window is on or beyond the wedge's entry, between its rays."""
    a, b = at(mesh.vertices, mesh.tail[wedge[0]]), at(mesh.vertices, mesh.head[wedge[0]])
    (west, south), (east, north) = window
    if (west <= eye[0]) & (eye[0] <= east) & (south <= eye[1]) & (eye[1] <= north):
        across = (min(a[0], b[0]) <= east) & (max(a[0], b[0]) >= west)
        upward = (min(a[1], b[1]) <= north) & (max(a[1], b[1]) >= south)
        return across & upward & _may_be_left(a, b, window)
    right, left = at(mesh.vertices, wedge[1]), at(mesh.vertices, wedge[2])
    return _may_be_left(a, b, window) & _may_be_left(eye, right, window) & _may_be_left(left, eye, window)


@kernel(allocates=False, inline=True)
def _may_be_left(a: Point, b: Point, box: Box) -> bool:
    """False only if the whole box is right of the line from a to b."""
    low, high = box
    turn, sure = rough_side(a, b, (low[0] if b[1] > a[1] else high[0], high[1] if b[0] > a[0] else low[1]))
    return (turn > 0) | (not sure)


@kernel(allocates=False, inline=True)
def within(mesh: Triangulation, eye: Point, wedge: Wedge, point: Point) -> bool:
    """Whether a point of the wedge's triangle is in sight."""
    _, right, left = wedge
    if right == NONE:
        return True
    return side(eye, at(mesh.vertices, right), point) >= 0 >= side(eye, at(mesh.vertices, left), point)


@kernel(allocates=False, inline=True)
def tangent(corners: Corners, corner: int, point: Point) -> bool:
    """Whether the line from a point through a corner leaves both its walls on one side."""
    tip = at(corners.points, corner)
    return side(tip, point, at(corners.before, corner)) * side(tip, point, at(corners.after, corner)) >= 0


@kernel(allocates=False, inline=True)
def following(edge: int) -> int:
    return edge - 2 if edge % 3 == 2 else edge + 1


@kernel(allocates=False, inline=True)
def apart(a: Point, b: Point) -> float:
    return math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2)
