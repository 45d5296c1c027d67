"""Straight ways from points to corners. Those from the corners themselves form the visibility graph."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vftaws_core.plugin import Floats, Ints, kernel, require_memory

from ._boxes import EVERYWHERE, Box
from ._crowd import Crowd, gather, seats, sight_lines
from ._locator import Places
from ._orientation import Point, at
from ._sight import (
    NONE,
    Corners,
    Wedge,
    apart,
    drop_blunt,
    following,
    make_stack,
    next_wedge,
    open_eye,
    tangent,
    within,
)
from ._triangulation import Triangulation

# These affect speed alone.
_FIRST_ROOM = 32  # tangents for each point
_FREE_ROOM = 2**20  # tangents, for which there is no need to ask whether memory suffices
_CORNERS_A_POINT = 3  # so many look for a crowd in the time that one point looks for them


class Tangents(NamedTuple):
    """Point i has the tangents `first[i] : first[i + 1]`. Some may come twice."""

    first: Ints
    corner: Ints
    length: Floats


class Nearby(NamedTuple):
    """The corners in a box, numbered among themselves."""

    box: Box
    corners: Ints
    rank: Ints  # for each corner of the polygon, one more than its number here, or 0


class _Found(NamedTuple):
    point: NDArray[np.int32]
    corner: NDArray[np.int32]
    length: Floats


def nearby(corners: Corners, box: Box, inside: Ints) -> Nearby:
    rank = np.zeros(len(corners.points), dtype=np.int64)
    rank[inside] = np.arange(1, len(inside) + 1)
    return Nearby(box, inside, rank)


def all_corners(corners: Corners) -> Nearby:
    return nearby(corners, EVERYWHERE, np.arange(len(corners.points)))


def visibility_graph(mesh: Triangulation, corners: Corners) -> Tangents:
    """The segments that are tangent at both ends: no shortest path uses any other."""
    near, stack = all_corners(corners), make_stack(mesh)
    return _collect(
        lambda *rest: _from_points(mesh, corners, near, corners.places, near.corners, True, stack, *rest),
        eyes=len(corners.points),
        points=len(corners.points),
    )


def find_tangents(
    mesh: Triangulation, corners: Corners, near: Nearby, places: Places, rows: Ints
) -> Tangents:
    """The tangents from these `rows` to the corners that are `near`. The side with fewer does the looking."""
    stack = make_stack(mesh)
    if _CORNERS_A_POINT * len(rows) <= len(near.corners):
        return _collect(
            lambda *rest: _from_points(mesh, corners, near, places, rows, False, stack, *rest),
            eyes=len(rows),
            points=len(places.points),
        )
    crowd = gather(mesh, places, rows)
    lengths = np.empty(len(crowd.point))
    return _collect(
        lambda *rest: _from_corners(mesh, corners, near.corners, crowd, stack, lengths, *rest),
        eyes=len(near.corners),
        points=len(places.points),
    )


@kernel()
def graph_among(graph: Tangents, near: Nearby) -> Tangents:
    """The part of the visibility graph that joins the corners `near`."""
    first, room = np.zeros(len(near.corners) + 1, np.int64), 0
    for corner in near.corners:
        room += graph.first[corner + 1] - graph.first[corner]
    other, length, count = np.empty(room, np.int64), np.empty(room), 0
    for number, corner in enumerate(near.corners):
        for i in range(graph.first[corner], graph.first[corner + 1]):
            other[count], length[count] = near.rank[graph.corner[i]] - 1, graph.length[i]
            count += other[count] != NONE
        first[number + 1] = count
    return Tangents(first, other[:count], length[:count])


def _collect(look: Callable[[_Found, int, int], tuple[int, int]], eyes: int, points: int) -> Tangents:
    """`look(found, eye, count)` goes on until `found` is full, and returns the next eye and the new count."""
    room, done, count = min(_FIRST_ROOM * (points + 1), _FREE_ROOM), 0, 0
    found = _make_found(room)
    while True:
        done, count = look(found, done, count)
        if done == eyes:
            return _by_point(found, count, points)
        room *= 2
        if room > _FREE_ROOM:  # the rest are taken to see as much
            size = 48 * count * eyes / max(done, 1)
            require_memory(size, "the lines of sight in this polygon", "simplify it (shapely.simplify)")
        found = _with_room(found, count, room)


def _with_room(found: _Found, count: int, room: int) -> _Found:
    larger = _make_found(room)
    larger.point[:count], larger.corner[:count] = found.point[:count], found.corner[:count]
    larger.length[:count] = found.length[:count]
    return larger


def _make_found(room: int) -> _Found:
    return _Found(np.empty(room, dtype=np.int32), np.empty(room, dtype=np.int32), np.empty(room))


@kernel()
def _by_point(found: _Found, count: int, points: int) -> Tangents:
    first = np.zeros(points + 2, np.int64)
    for i in range(count):
        first[found.point[i] + 2] += 1
    first = np.cumsum(first)
    corner, length = np.empty(count, np.int64), np.empty(count)
    for i in range(count):
        slot = first[found.point[i] + 1]
        corner[slot], length[slot], first[found.point[i] + 1] = found.corner[i], found.length[i], slot + 1
    return Tangents(first[:-1], corner, length)


@kernel(allocates=False)
def _from_points(
    mesh: Triangulation,
    corners: Corners,
    near: Nearby,
    places: Places,
    rows: Ints,
    are_corners: bool,
    stack: Ints,
    found: _Found,
    start: int,
    count: int,
) -> tuple[int, int]:
    for done in range(start, len(rows)):
        row, before = rows[done], count
        eye, height = at(places.points, row), open_eye(stack, places, row)
        while height:
            if count + 3 > len(found.point):
                return done, before
            wedge, height = next_wedge(mesh, eye, near.box, stack, height)
            for turn in range(new_tips(wedge)):
                corner = tangent_tip(mesh, corners, eye, wedge, turn)
                if corner == NONE or not near.rank[corner]:
                    continue
                tip = at(corners.points, corner)
                if not are_corners or (corner != row and tangent(corners, row, tip)):
                    found.point[count], found.corner[count] = row, near.rank[corner] - 1
                    found.length[count] = apart(eye, tip)
                    count += 1
            if are_corners:
                height = drop_blunt(mesh, corners, row, stack, height)
    return len(rows), count


@kernel(allocates=False)
def _from_corners(
    mesh: Triangulation,
    corners: Corners,
    chosen: Ints,
    crowd: Crowd,
    stack: Ints,
    lengths: Floats,
    found: _Found,
    start: int,
    count: int,
) -> tuple[int, int]:
    for number in range(start, len(chosen)):
        corner, before = chosen[number], count
        eye, height = at(corners.points, corner), open_eye(stack, corners.places, corner)
        while height:
            wedge, height = next_wedge(mesh, eye, crowd.box, stack, height)
            height = drop_blunt(mesh, corners, corner, stack, height)
            low, high = seats(crowd, wedge)
            if count + high - low > len(found.point):
                return number, before
            x, y, point = crowd.x[low:high], crowd.y[low:high], crowd.point[low:high]
            sight_lines(mesh, eye, wedge, x, y, lengths)
            for i in range(len(x)):
                if lengths[i] < math.inf and tangent(corners, corner, (x[i], y[i])):
                    found.point[count], found.corner[count], found.length[count] = (
                        point[i],
                        number,
                        lengths[i],
                    )
                    count += 1
    return len(chosen), count


@kernel(allocates=False, inline=True)
def new_tips(wedge: Wedge) -> int:
    """How many tips of its triangle a wedge is the first to show: the ends of an entry came earlier."""
    return 3 if wedge[1] == NONE else 1


@kernel(allocates=False, inline=True)
def tangent_tip(mesh: Triangulation, corners: Corners, eye: Point, wedge: Wedge, turn: int) -> int:
    """The corner at one of those tips, if it is in sight and a path from `eye` could bend there, or NONE."""
    corner: int = corners.number[mesh.head[wedge[0] + turn if wedge[1] == NONE else following(wedge[0])]]
    if (
        corner != NONE
        and within(mesh, eye, wedge, at(corners.points, corner))
        and tangent(corners, corner, eye)
    ):
        return corner
    return NONE
