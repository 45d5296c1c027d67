"""Blocks of distances, at a cost that depends on the neighbourhood of the points and not on the polygon.

First come the pairs that see each other. The rest are measured by way of the corners in a box round all the
points. A path that leaves that box is no shorter than the straight line from one end to the other's mirror
image in a side, so a distance that is no longer than that is final. For the others, the box grows.

Sources go in groups that lie together. A cell is a group and a target, and is open until all of it is final.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ._boxes import Box, box_round, items_in, widened
from ._crowd import Crowd, gather, seats, sight_lines
from ._lanes import Lanes, make_lanes, relax, search_from
from ._locator import Places
from ._orientation import Point, at
from ._prepared import PreparedPolygon
from ._sight import make_stack, next_wedge, open_eye
from ._tangents import Nearby, Tangents, all_corners, find_tangents, graph_among, nearby
from ._triangulation import Triangulation

Bools = NDArray[np.bool_]

# These affect speed alone.
_GROUP = 64
_FIRST_MARGIN = 0.4  # of the longer side of the points' box
_GROWTH = 3


class Targets:
    """Located points, prepared for any number of blocks. Threads may share them."""

    def __init__(self, polygon: PreparedPolygon, places: Places) -> None:
        self.places, self.piece = places, polygon.piece[places.triangles[places.first[:-1]]]
        self.crowd = gather(polygon.mesh, places, np.arange(len(places.points)))
        self._polygon = polygon
        self._all_tangents: Tangents | None = None

    def tangents(self, near: Nearby, rows: Ints) -> Tangents:
        """At least those of `rows`. Those to all corners are kept, as each block of a table needs them."""
        mesh, corners, count = self._polygon.mesh, self._polygon.corners, len(self.piece)
        if len(near.corners) < len(corners.points) or 2 * len(rows) < count:
            return find_tangents(mesh, corners, near, self.places, rows)
        if self._all_tangents is None:
            self._all_tangents = find_tangents(mesh, corners, near, self.places, np.arange(count))
        return self._all_tangents


@by_reference
class _Block(NamedTuple):
    """Group g has the sources `order[g * _GROUP : (g + 1) * _GROUP]`."""

    sources: Floats
    targets: Floats
    source_piece: Ints
    target_piece: Ints
    order: Ints
    is_open: Bools  # for each group and target
    distances: Floats


class _Group(NamedTuple):
    rows: Ints
    x: Floats
    y: Floats
    piece: Ints


def measure_block(polygon: PreparedPolygon, sources: Places, targets: Targets) -> Floats:
    rows, columns = len(sources.points), len(targets.piece)
    block = _Block(
        sources.points,
        targets.places.points,
        polygon.piece[sources.triangles[sources.first[:-1]]],
        targets.piece,
        _grouped(sources.points),
        np.zeros((math.ceil(rows / _GROUP), columns), dtype=np.bool_),
        np.empty((rows, columns)),
    )
    room = np.empty(len(targets.crowd.point))
    _fill_straight(polygon.mesh, make_stack(polygon.mesh), sources, targets.crowd, room, block)
    low, high = box = box_round(np.concatenate([sources.points, targets.crowd.box]))
    margin = _FIRST_MARGIN * max(high[0] - low[0], high[1] - low[1]) or math.inf
    while len(open_targets := np.flatnonzero(block.is_open.any(axis=0))):
        near = _corners_in(polygon, widened(box, margin))
        open_sources = block.order[block.is_open.any(axis=1).repeat(_GROUP)[:rows]]
        first_legs = find_tangents(polygon.mesh, polygon.corners, near, sources, open_sources)
        last_legs = targets.tangents(near, open_targets)
        everywhere = len(near.corners) == len(polygon.corners.points)
        graph = polygon.graph if everywhere else graph_among(polygon.graph, near)
        lanes = make_lanes(len(near.corners), min(rows, _GROUP))
        _fill_bent(graph, lanes, first_legs, last_legs, near.box, block)
        if everywhere:
            break
        margin *= _GROWTH
    return block.distances


def _grouped(points: Floats) -> Ints:
    """An order in which each group is about square: by strips, and upward within each."""
    strip = _GROUP * math.ceil(math.sqrt(len(points) / _GROUP))
    return np.lexsort([points[:, 1], np.argsort(np.argsort(points[:, 0], kind="stable")) // strip])


def _corners_in(polygon: PreparedPolygon, box: Box) -> Nearby:
    """If that is most of them, all."""
    inside = items_in(polygon.tree, box)
    if 2 * len(inside) >= len(polygon.corners.points):
        return all_corners(polygon.corners)
    return nearby(polygon.corners, box, inside)


@kernel(allocates=False)
def _fill_straight(
    mesh: Triangulation, stack: Ints, sources: Places, crowd: Crowd, lengths: Floats, block: _Block
) -> None:
    for i, source in enumerate(block.order):
        eye, height, row = (
            at(sources.points, source),
            open_eye(stack, sources, source),
            block.distances[source],
        )
        row[:] = math.inf
        while height:
            wedge, height = next_wedge(mesh, eye, crowd.box, stack, height)
            low, high = seats(crowd, wedge)
            sight_lines(mesh, eye, wedge, crowd.x[low:high], crowd.y[low:high], lengths)
            targets = crowd.point[low:high]
            for seat in range(len(targets)):
                column = np.uint64(targets[seat])  # unsigned, which spares a test for counting from the end
                row[column] = min(row[column], lengths[seat])
        is_open, piece = block.is_open[i // _GROUP], block.source_piece[source]
        for target in range(len(row)):
            is_open[target] |= (row[target] == math.inf) & (block.target_piece[target] == piece)


@kernel()
def _fill_bent(
    graph: Tangents, lanes: Lanes, first_legs: Tangents, last_legs: Tangents, box: Box, block: _Block
) -> None:
    for group, is_open in enumerate(block.is_open):
        if is_open.any():
            rows = block.order[group * _GROUP : (group + 1) * _GROUP]
            search_from(graph, lanes, first_legs, rows)
            sources = _Group(rows, block.sources[rows, 0], block.sources[rows, 1], block.source_piece[rows])
            _fill_cells(lanes, last_legs, box, block, sources, is_open, np.empty(len(rows)))


@kernel(allocates=False)
def _fill_cells(
    lanes: Lanes, last_legs: Tangents, box: Box, block: _Block, sources: _Group, is_open: Bools, best: Floats
) -> None:
    for target in range(len(block.targets)):
        if not is_open[target]:
            continue
        _arrive(lanes, last_legs, target, best)
        column = block.distances[:, target]
        for lane in range(len(best)):
            row = np.uint64(sources.rows[lane])
            column[row] = best[lane] = min(column[row], best[lane])
        end, piece, doubts = at(block.targets, target), block.target_piece[target], 0
        for lane in range(len(best)):
            detour = _detour_squared((sources.x[lane], sources.y[lane]), end, box)
            doubts += (best[lane] ** 2 > detour) & (sources.piece[lane] == piece)
        is_open[target] = doubts > 0


@kernel(allocates=False, inline=True)
def _arrive(lanes: Lanes, legs: Tangents, target: int, best: Floats) -> None:
    """Write each lane's shortest way to a target, passing over the legs that are too long for every lane."""
    best[:], enough = math.inf, math.inf
    for i in range(legs.first[target], legs.first[target + 1]):
        enough = min(enough, lanes.most[legs.corner[i]] + legs.length[i])
    for i in range(legs.first[target], legs.first[target + 1]):
        if lanes.least[legs.corner[i]] + legs.length[i] <= enough:
            relax(lanes.cost[legs.corner[i]], legs.length[i], best)


@kernel(allocates=False, inline=True)
def _detour_squared(a: Point, b: Point, box: Box) -> float:
    """The square of the shortest way between two points of a box that touches one of its sides."""
    (west, south), (east, north) = box
    across = min((a[0] - west) * (b[0] - west), (east - a[0]) * (east - b[0]))
    upward = min((a[1] - south) * (b[1] - south), (north - a[1]) * (north - b[1]))
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + 4 * min(across, upward)
