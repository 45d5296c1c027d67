"""Each vertex's cheapest pairs."""

from __future__ import annotations

import math

import numpy as np

from vftaws_core.plugin import Floats, Ints, kernel
from vftaws_core.tools.work import spread

from ..engine.graph import NONE
from ..engine.instance import Instance, least_cost
from ..engine.layout import Layout
from ..engine.scan import Targets
from ..engine.tree import box_distance

_VERTICES_A_JOB = 2048  # affects speed alone


def nearest_vertices(layout: Layout, wanted: int) -> Ints:
    """For each vertex, those of least cost by the metric, cheapest first, and padded with NONE."""
    count = len(layout.item)
    starts = range(0, count, _VERTICES_A_JOB)
    jobs = [(layout.instance, layout.targets, at, min(at + _VERTICES_A_JOB, count), wanted) for at in starts]
    return np.concatenate(list(spread(_nearest, jobs, local=True)))


def cheapest_at(count: int, ends: Ints, costs: Floats, wanted: int) -> Ints:
    """For each vertex, the cheapest rows of `ends` that have it, cheapest first, and padded with NONE."""
    return _cheapest_at(count, np.array(ends, order="C"), np.array(costs), wanted)


@kernel()
def _cheapest_at(count: int, ends: Ints, costs: Floats, wanted: int) -> Ints:
    rows, least = np.full((count, wanted), NONE), np.full((count, wanted), math.inf)
    for row in range(len(costs) if wanted else 0):
        for end in (ends[row, 0], ends[row, 1]):
            if costs[row] < least[end, -1]:
                _insert(rows[end], least[end], row, costs[row])
    return rows


@kernel(allocates=False, inline=True)
def _insert(entries: Ints, costs: Floats, entry: int, cost: float) -> None:
    """Put an entry in a list that is sorted by cost. The last one falls out."""
    slot = len(costs) - 1
    while slot and costs[slot - 1] > cost:
        costs[slot], entries[slot] = costs[slot - 1], entries[slot - 1]
        slot -= 1
    costs[slot], entries[slot] = cost, entry


@kernel()
def _nearest(instance: Instance, targets: Targets, start: int, stop: int, wanted: int) -> Ints:
    tree, coordinates = targets.tree, instance.metric.coordinates
    found, costs = np.full((stop - start, wanted), NONE), np.empty(wanted)
    stack = np.empty(len(tree.start), np.int64)
    for p in range(start, stop):
        row, costs[:] = found[p - start], math.inf
        stack[0], size = 0, 1
        while size:
            size -= 1
            node, child = stack[size], tree.child[stack[size]]
            near = box_distance(tree, node, coordinates, p)
            if instance.weight[p] + near + targets.weight[node] >= costs[-1] or near > instance.max_length:
                continue
            if child:
                second = box_distance(tree, child + 1, coordinates, p) < box_distance(
                    tree, child, coordinates, p
                )
                stack[size], stack[size + 1] = child + 1 - second, child + second
                size += 2
                continue
            for q in range(tree.start[node], tree.stop[node]):
                cost = least_cost(instance, p, q)
                if q != p and cost < costs[-1]:
                    _insert(row, costs, q, cost)
    return found
