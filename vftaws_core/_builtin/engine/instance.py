"""What the kernels know of the vertices, and the arithmetic of the cover lemma.

A vertex is an item, or a *group* of items that are handled at once (see `groups.py`).

Cover lemma: a route from p to r *covers* the target q if its cost + t·d_w(r, q) < t·d_w(p, q). If some
route to q, or covering q, survives every fault set, the pair (p, q) may be taken as good: were it the
failing pair of least d_w, the shorter pair (r, q) would not fail. docs/guarantees.md derives the margins.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Bools, Floats, Ints, by_reference, kernel

from .metric import FiniteMetric, distance_between
from .tree import ROUNDING, Tree, box_distance, corner_distance

#: Affects the proof. A distance this close to `max_length` may be on either side of it for the space.
RANGE_MARGIN = 1e-9


@by_reference
class Instance(NamedTuple):
    metric: FiniteMetric
    weight: Floats
    radius: Floats  # of a group, as `enclosing_radius` gives it; 0 for an item
    owner: Ints  # -1 for a group
    terminal: Bools  # groups, and their members but for the guards: routes only start or end there
    rank: Ints  # a pair is the task of its end of higher rank
    loose: Bools  # the metric's bounds mislead here, so the lemma needs true distances for this target
    rows: Floats  # the true distances from some loose items to all vertices
    row_of: Ints  # each vertex's place in `rows`, or -1
    anchor: Ints  # empty, unless `rows` reach only some vertices: then each vertex's nearest of those, ...
    to_anchor: Floats  # ... and how far it is
    lightest: float  # the least of all weights
    cheapest: float  # no link costs less
    faults: int
    stretch: float
    least_ratio: float  # no link is shorter than this share of the metric's distance, and it is 1 at most
    max_length: float  # only pairs this close need a route, and only they may be linked


@kernel(allocates=False, inline=True)
def least_distance(instance: Instance, p: int, q: int) -> float:
    """A lower bound on d(p, q). For two items and an exact metric, it is d."""
    if instance.loose[q] and instance.loose[p] and instance.owner[p] >= 0 and instance.owner[q] >= 0:
        if instance.row_of[q] >= 0:
            return float(instance.rows[instance.row_of[q], p])
        if instance.row_of[p] >= 0:
            return float(instance.rows[instance.row_of[p], q])
    return float(max(distance_between(instance.metric, p, q) - instance.radius[p] - instance.radius[q], 0.0))


@kernel(allocates=False, inline=True)
def least_cost(instance: Instance, p: int, q: int) -> float:
    """A lower bound on d_w(p, q), or inf if the pair is surely out of range, and so needs no route."""
    distance = least_distance(instance, p, q)
    if distance > instance.max_length * (1 + RANGE_MARGIN):
        return math.inf
    return float(instance.weight[p] + distance + instance.weight[q])


@kernel(allocates=False, inline=True)
def onward(instance: Instance, r: int, q: int) -> float:
    """d(r, q), by the target's row or else by the metric. By way of an anchor, it is an upper bound."""
    row = instance.row_of[q]
    if row < 0:
        return float(distance_between(instance.metric, r, q))
    if len(instance.anchor):
        return float(instance.to_anchor[r] + instance.rows[row, instance.anchor[r]])
    return float(instance.rows[row, r])


@kernel(allocates=False, inline=True)
def coverable(instance: Instance, q: int) -> bool:
    """Whether the lemma may be used for this target."""
    return bool(not instance.loose[q] or instance.row_of[q] >= 0)


@kernel(allocates=False, inline=True)
def covers(instance: Instance, cost: float, r: int, distance: float, q: int, budget: float) -> bool:
    """Whether a route of `cost`, whose end r is at that `distance` from q, covers q."""
    distance += instance.radius[q]
    total = cost + instance.stretch * (instance.weight[r] + distance + instance.weight[q])
    return bool(total < budget * (1 - ROUNDING) and distance <= instance.max_length * (1 - RANGE_MARGIN))


@kernel(allocates=False, inline=True)
def promised_cost(instance: Instance, r: int, p: int) -> float:
    """What the promise lets a route between the item r and p cost, or inf if a cover may not rely on that."""
    distance = onward(instance, r, p) + instance.radius[p]
    if not coverable(instance, p) or distance > instance.max_length * (1 - RANGE_MARGIN):
        return math.inf
    return float(instance.stretch * (instance.weight[r] + distance + instance.weight[p]) * (1 + ROUNDING))


@kernel(allocates=False, inline=True)
def gain_needed(instance: Instance, p: int, r: int, cost: float) -> float:
    """A route from p to r covers exactly the points x with d(p, x) − d(r, x) above this; -inf for all."""
    spent = cost / instance.stretch + instance.weight[r] + instance.radius[p]
    gain = spent * (1 + ROUNDING) - instance.weight[p] * (1 - ROUNDING)
    if gain < 0 and -gain > distance_between(instance.metric, p, r) * (1 + ROUNDING) + instance.metric.slack:
        return -math.inf
    return float(gain)


@kernel(allocates=False, inline=True)
def covers_box(
    instance: Instance, tree: Tree, node: int, near: float, middle: float, p: int, r: int, gain: float
) -> bool:
    """Whether |x| − |x − v| > `gain` all over a box, where x and v = r are measured from p.

    `near` ≤ |x| on the box, and `middle` > 0 is a typical |x|. Squared, the test is
    2x·v − |v|² + lead² − 2·gain·|x| > 0. With |x| ≤ (|x|² + middle²) / (2·middle), that is a sum over the
    axes of concave terms, each least at a side of the box.
    """
    metric = instance.metric
    if instance.max_length < math.inf:  # r must be in range of all that it covers, as it is if nearer than p
        nearer = instance.radius[p] + 3 * RANGE_MARGIN * instance.max_length
        if gain < nearer and (
            metric.sphere
            or corner_distance(tree, node, metric.coordinates, r) > instance.max_length * (1 - RANGE_MARGIN)
        ):
            gain = nearer
    if gain == -math.inf:
        return True
    gain /= metric.scale
    if metric.sphere:  # arcs grow faster than their chords, the more so the longer they are
        chord = max(box_distance(tree, node, metric.coordinates, r) - metric.slack, 0.0)
        cosine = math.sqrt(max(1 - (chord / (2 * metric.sphere)) ** 2, 0.0) + ROUNDING)
        gain = max(gain + metric.slack, 0.0) * cosine + metric.slack
    bend = max(gain, 0.0) / middle
    total = square = size = 0.0
    for axis in range(metric.coordinates.shape[1]):
        origin = metric.coordinates[p, axis]
        v = metric.coordinates[r, axis] - origin
        low, high = tree.low[node, axis] - origin, tree.high[node, axis] - origin
        total += min(low * (2 * v - bend * low), high * (2 * v - bend * high))
        square += v * v
        size += abs(v) * (abs(low) + abs(high))
    last = gain * (middle if gain > 0 else 2 * near)
    total += gain * gain - square - last
    size = 2 * size + square + gain * gain + abs(last)  # if the total is above 0, no term is above this
    return bool(total > 2 * ROUNDING * size and gain * abs(gain) < square * (1 - ROUNDING))
