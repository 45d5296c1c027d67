"""Whether an item's arcs cover another item, or a whole box, under any faults.

An arc from p to r promises a route within its cost under any faults. It is a link, or a detour that the cover
lemma has shown. The lemma's number for a pair is its cost by the coordinates in exact arithmetic, and each
test here keeps a margin above its own rounding.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Floats, Ints, kernel

from .boxes import Boxes, distance_range

NONE = -1

# These affect the proof.
ROUNDING = 2.0**-40  # exceeds the relative error of two distances in 4,096 dimensions, and a few sums
_UNDERFLOW = 1e-150  # exceeds the error of a distance whose square is too small for a float


class Graph(NamedTuple):
    """The items, and their arcs as linked lists."""

    points: Floats
    weight: Floats
    owner: Ints  # numbered from 0
    rank: Ints  # by weight; a pair is the task of its end of higher rank
    faults: int
    stretch: float
    first: Ints  # each item's first arc, or NONE
    following: Ints
    head: Ints
    cost: Floats
    counted: Ints  # for each owner, the test that counted it last; at the end, the number of tests so far


@kernel(allocates=False, inline=True)
def distance(graph: Graph, p: int, q: int) -> float:
    total = 0.0
    for axis in range(graph.points.shape[1]):
        total += (graph.points[p, axis] - graph.points[q, axis]) ** 2
    return math.sqrt(total)


@kernel(allocates=False, inline=True)
def direct_cost(graph: Graph, p: int, q: int) -> float:
    return float(graph.weight[p] + graph.weight[q] + distance(graph, p, q))


@kernel(allocates=False)
def cover_cost(graph: Graph, p: int, q: int, budget: float) -> float:
    """A cost below `budget` at which arcs to faults + 1 owners each lead on to q, or else inf.

    The rest of the way is counted at the full stretch.
    """
    graph.counted[-1] += 1
    found, dearest, arc = 0, 0.0, graph.first[p]
    while arc != NONE and found <= graph.faults:
        r = graph.head[arc]
        total = (graph.cost[arc] + graph.stretch * (direct_cost(graph, r, q) + _UNDERFLOW)) * (1 + ROUNDING)
        if total < budget and _is_new(graph, r):
            found, dearest = found + 1, max(dearest, total)
        arc = graph.following[arc]
    return dearest if found > graph.faults else math.inf


@kernel(allocates=False, inline=True)
def covers_item(graph: Graph, p: int, q: int) -> bool:
    return cover_cost(graph, p, q, graph.stretch * direct_cost(graph, p, q)) < math.inf


@kernel(allocates=False)
def covers_box(graph: Graph, boxes: Boxes, p: int, node: int, near: float, far: float) -> bool:
    """Whether arcs to faults + 1 owners each cover all of a box, which is from `near` to `far` away."""
    graph.counted[-1] += 1
    found, arc = 0, graph.first[p]
    while arc != NONE and found <= graph.faults:
        r = graph.head[arc]
        spent = (graph.cost[arc] / graph.stretch + graph.weight[r]) * (1 + ROUNDING) + _UNDERFLOW
        gain = spent - graph.weight[p] * (1 - ROUNDING)
        found += _is_nearer(graph.points, boxes, p, r, node, near, far, gain) and _is_new(graph, r)
        arc = graph.following[arc]
    return found > graph.faults


@kernel(allocates=False)
def covers_own_spot(graph: Graph, p: int) -> bool:
    """Whether links of cost 0 lead to faults + 1 owners of lower rank.

    Nothing is cheaper than a pair of cost 0, so among those the lemma's induction runs on the rank instead.
    """
    graph.counted[-1] += 1
    found, arc = 0, graph.first[p]
    while arc != NONE:
        r = graph.head[arc]
        found += graph.cost[arc] == 0 and graph.rank[r] < graph.rank[p] and _is_new(graph, r)
        arc = graph.following[arc]
    return found > graph.faults


@kernel(allocates=False, inline=True)
def _is_nearer(
    points: Floats, boxes: Boxes, p: int, r: int, node: int, near: float, far: float, gain: float
) -> bool:
    """Whether all of a box is nearer to r than to p by more than `gain`, which may be negative.

    With p at 0 and r at v, |x| − |x − v| = (2x·v − v·v) / (|x| + |x − v|), and the numerator is linear in x.
    """
    numerator = square = 0.0
    for axis in range(points.shape[1]):
        v = points[r, axis] - points[p, axis]
        side = boxes.low[node, axis] if v > 0 else boxes.high[node, axis]
        numerator += 2 * (side - points[p, axis]) * v
        square += v * v
    length = math.sqrt(square)
    numerator -= square + 2 * ROUNDING * length * (2 * far + length) + _UNDERFLOW**2
    if gain >= 0:
        return numerator > 0 and numerator > gain * (far + distance_range(boxes, node, points, r)[1])
    return -gain > length or numerator > gain * (near + distance_range(boxes, node, points, r)[0])


@kernel(allocates=False, inline=True)
def _is_new(graph: Graph, item: int) -> bool:
    """Count the item's owner in this test, unless it has been counted."""
    if graph.counted[graph.owner[item]] == graph.counted[-1]:
        return False
    graph.counted[graph.owner[item]] = graph.counted[-1]
    return True
