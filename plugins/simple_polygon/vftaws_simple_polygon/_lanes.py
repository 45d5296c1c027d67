"""The distances from a group of sources to the corners, in one search with a lane for each source.

The first pass takes the corners in the order of Dijkstra's search from the group as a whole. Further passes
go back and forth in that order until no lane improves. These are short if the sources lie together.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ._heap import Heap, make_heap, pop, push, size
from ._orientation import extended
from ._tangents import Tangents

# Affects the proof. Each leg of a plain sum may cost it a relative 2^-53, and distances are right to 2^-40.
_MOST_PLAIN_CORNERS = 8000

_UNSEEN, _STALE, _SPREAD = 0, 1, 2


@by_reference
class Lanes(NamedTuple):
    cost: Floats  # for each corner and lane
    carry: Floats  # likewise, what rounding has left out of the cost. Empty if the corners are few.
    least: Floats  # for each corner, over the lanes
    most: Floats
    state: Ints  # whether its neighbours have heard of its cost
    order: Ints
    heap: Heap


def make_lanes(corners: int, width: int) -> Lanes:
    carry = np.zeros((corners if corners > _MOST_PLAIN_CORNERS else 0, width))
    least, most = np.empty((2, corners))
    state, order = np.empty((2, corners), dtype=np.int64)
    return Lanes(np.empty((corners, width)), carry, least, most, state, order, make_heap(corners))


@kernel(allocates=False)
def search_from(graph: Tangents, lanes: Lanes, tangents: Tangents, sources: Ints) -> None:
    """Fill in `cost`, `least` and `most`. Spare lanes repeat the last source."""
    _begin(lanes, tangents, sources)
    count = 0
    while size(lanes.heap):
        corner, key = pop(lanes.heap)
        lanes.order[count] = corner
        count += 1
        for i in range(graph.first[corner], graph.first[corner + 1]):
            if lanes.state[graph.corner[i]] == _UNSEEN:
                push(lanes.heap, graph.corner[i], key + graph.length[i])
        _spread(graph, lanes, corner)
    backward = again = True
    while again:
        again = False
        for i in range(count):
            corner = lanes.order[count - 1 - i if backward else i]
            if lanes.state[corner] == _STALE:
                _spread(graph, lanes, corner)
                again = True
        backward = not backward


@kernel(allocates=False)
def _begin(lanes: Lanes, tangents: Tangents, sources: Ints) -> None:
    lanes.cost[:], lanes.carry[:], lanes.state[:] = math.inf, 0.0, _UNSEEN
    lanes.least[:], lanes.most[:] = math.inf, math.inf
    for lane in range(lanes.cost.shape[1]):
        source = sources[min(lane, len(sources) - 1)]
        for i in range(tangents.first[source], tangents.first[source + 1]):
            lanes.cost[tangents.corner[i], lane] = tangents.length[i]
            push(lanes.heap, tangents.corner[i], tangents.length[i])


@kernel(allocates=False, inline=True)
def _spread(graph: Tangents, lanes: Lanes, corner: int) -> None:
    lanes.state[corner] = _SPREAD
    lanes.least[corner], lanes.most[corner] = extremes(lanes.cost[corner])
    for i in range(graph.first[corner], graph.first[corner + 1]):
        other, length = graph.corner[i], graph.length[i]
        if len(lanes.carry):
            improved = _relax_with_carry(lanes, corner, length, other)
        else:
            improved = lanes.least[corner] + length < lanes.most[other] and relax(
                lanes.cost[corner], length, lanes.cost[other]
            )
        if improved and lanes.state[other] == _SPREAD:
            lanes.state[other] = _STALE


@kernel(allocates=False, inline=True)
def relax(costs: Floats, length: float, best: Floats) -> bool:
    """Lower `best` to `costs + length`, and say whether that changed it."""
    improved = 0
    for lane in range(len(best)):
        cost = costs[lane] + length
        improved += cost < best[lane]
        best[lane] = cost if cost < best[lane] else best[lane]
    return improved > 0


@kernel(allocates=False)
def _relax_with_carry(lanes: Lanes, corner: int, length: float, other: int) -> bool:
    costs, carries = lanes.cost[corner], lanes.carry[corner]
    best, best_carries = lanes.cost[other], lanes.carry[other]
    improved = 0
    for lane in range(len(best)):
        cost, carry = extended(costs[lane], carries[lane], length)
        better = (cost < best[lane]) | ((cost == best[lane]) & (carry < best_carries[lane]))
        improved += better
        best[lane] = cost if better else best[lane]
        best_carries[lane] = carry if better else best_carries[lane]
    return improved > 0


@kernel(allocates=False, inline=True)
def extremes(costs: Floats) -> tuple[float, float]:
    """The least and the most. Costs sort as their bits do, and only integers are compared in vectors."""
    bits = costs.view(np.int64)
    least = most = bits[0]
    for lane in range(len(bits)):
        least, most = min(least, bits[lane]), max(most, bits[lane])
    return np.int64(least).view(np.float64), np.int64(most).view(np.float64)
