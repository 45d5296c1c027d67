"""Pairs: straight if the ends see each other, and else by Dijkstra's search over the corners.

A search has a reach: it looks no further from the source, and finds every path that is no longer. The reach
grows until all targets are found, so a near pair costs little however large the polygon is.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ._boxes import Box, widened
from ._heap import Heap, make_heap, pop, push, size
from ._locator import Places
from ._orientation import at, extended
from ._prepared import PreparedPolygon
from ._sight import NONE, apart, make_stack, next_wedge, open_eye, within
from ._tangents import Tangents, new_tips, tangent_tip
from ._triangulation import Triangulation

# These affect speed alone.
_FIRST_REACH = 3  # times the straight line
_GROWTH = 8


@by_reference
class Search(NamedTuple):
    """For each corner: its distance from the source, the corner before it, and its tangent to the target."""

    cost: Floats
    carry: Floats
    parent: Ints
    finish: Floats
    heap: Heap
    touched: Ints  # how many corners have a cost, and then those corners
    listed: Ints  # room for the corners that one point sees
    stack: Ints


def make_search(polygon: PreparedPolygon) -> Search:
    count = len(polygon.corners.points)
    cost, finish = np.full((2, count), math.inf)
    parent, touched, listed = np.zeros((3, count + 1), dtype=np.int64)
    heap, stack = make_heap(count), make_stack(polygon.mesh)
    return Search(cost, np.empty(count), parent, finish, heap, touched, listed, stack)


@kernel(allocates=False)
def fill_straight(mesh: Triangulation, stack: Ints, sources: Places, targets: Places, out: Floats) -> None:
    """Write the distance within each pair whose ends see each other, and inf for the rest."""
    for row in range(len(out)):
        source, target = at(sources.points, row), at(targets.points, row)
        out[row], height = math.inf, open_eye(stack, sources, row)
        while height:
            wedge, height = next_wedge(mesh, source, (target, target), stack, height)
            for i in range(targets.first[row], targets.first[row + 1]):
                if targets.triangles[i] == wedge[0] // 3 and within(mesh, source, wedge, target):
                    out[row], height = apart(source, target), 0


@kernel(allocates=False)
def fill_bent(
    polygon: PreparedPolygon, search: Search, sources: Places, targets: Places, rows: Ints, out: Floats
) -> int:
    """Write the distances within the pairs `rows`, which a path joins but no straight line.

    Neighbouring rows with one source share a search. Returns the last corner of the last path found.
    """
    start, last = 0, NONE
    while start < len(rows):
        source, stop, furthest = at(sources.points, rows[start]), start, 0.0
        while stop < len(rows) and at(sources.points, rows[stop]) == source:
            furthest = max(furthest, apart(source, at(targets.points, rows[stop])))
            stop += 1
        reach, missing = _FIRST_REACH * furthest or math.inf, True
        while missing:
            window = widened((source, source), reach)
            _begin(polygon, search, sources, rows[start], window)
            missing = False
            for row in rows[start:stop]:
                if out[row] == math.inf:
                    out[row], last = _finish(polygon, search, targets, row, window, reach)
                    missing |= last == NONE and reach < math.inf
            reach *= _GROWTH
        start = stop
    return last


@kernel(allocates=False)
def _begin(polygon: PreparedPolygon, search: Search, sources: Places, row: int, window: Box) -> None:
    for corner in search.touched[1 : search.touched[0] + 1]:
        search.cost[corner], search.heap.slot[corner] = math.inf, 0
    search.touched[0] = search.heap.item[0] = 0
    for corner in search.listed[: _look(polygon, search, sources, row, window)]:
        _reach(search, corner, (search.finish[corner], 0.0), NONE)
        search.finish[corner] = math.inf


@kernel(allocates=False)
def _finish(
    polygon: PreparedPolygon, search: Search, targets: Places, row: int, window: Box, reach: float
) -> tuple[float, int]:
    """The distance to a target and the last corner on the way, or inf and NONE if it is out of `reach`."""
    best, last = reach, NONE
    corners = search.listed[: _look(polygon, search, targets, row, window)]
    for corner in corners:
        if search.cost[corner] + search.finish[corner] < best:
            best, last = search.cost[corner] + search.finish[corner], corner
    best, last = _advance(polygon.graph, search, best, last)
    for corner in corners:
        search.finish[corner] = math.inf
    return (math.inf if last == NONE else best), last


@kernel(allocates=False)
def _look(polygon: PreparedPolygon, search: Search, places: Places, row: int, window: Box) -> int:
    """List and count the corners at which a path from a point could bend. `finish` gets their distances."""
    eye, height, count = at(places.points, row), open_eye(search.stack, places, row), 0
    while height:
        wedge, height = next_wedge(polygon.mesh, eye, window, search.stack, height)
        for turn in range(new_tips(wedge)):
            corner = tangent_tip(polygon.mesh, polygon.corners, eye, wedge, turn)
            if corner != NONE and search.finish[corner] == math.inf:
                search.finish[corner] = apart(eye, at(polygon.corners.points, corner))
                search.listed[count] = corner
                count += 1
    return count


@kernel(allocates=False)
def _advance(graph: Tangents, search: Search, best: float, last: int) -> tuple[float, int]:
    """Settle corners until none can improve on the `best` way to the target, whose `last` corner is given."""
    while size(search.heap) and search.heap.key[1] < best:
        corner, cost = pop(search.heap)
        for i in range(graph.first[corner], graph.first[corner + 1]):
            other, further = graph.corner[i], extended(cost, search.carry[corner], graph.length[i])
            if further < (search.cost[other], search.carry[other]):
                _reach(search, other, further, corner)
                if further[0] + search.finish[other] < best:
                    best, last = further[0] + search.finish[other], other
    return best, last


@kernel(allocates=False, inline=True)
def _reach(search: Search, corner: int, cost: tuple[float, float], parent: int) -> None:
    if search.cost[corner] == math.inf:
        search.touched[0] += 1
        search.touched[search.touched[0]] = corner
    (search.cost[corner], search.carry[corner]), search.parent[corner] = cost, parent
    push(search.heap, corner, cost[0])
