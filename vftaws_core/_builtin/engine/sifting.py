"""Picks out the known routes that are likely to cover a goal. It only spares tests, so it proves nothing."""

from __future__ import annotations

import math

from vftaws_core.plugin import Bools, Floats, kernel

from .graph import NONE
from .instance import Instance
from .search import Goal
from .tree import Tree

AXES = 3  # in more dimensions than this, every route counts as likely
LANES = 16  # routes go in blocks of so many, which fill the vector registers


@kernel(allocates=False, inline=True)
def sift(instance: Instance, tree: Tree, goal: Goal, offsets: Floats, leads: Floats, likely: Bools) -> None:
    """The sum of `covers_box`, without its margins. Column i of `offsets` leads to the end of route i."""
    metric = instance.metric
    if not 0 < metric.coordinates.shape[1] <= AXES or (goal.target != NONE and instance.loose[goal.target]):
        likely[:] = True
        return
    x0, x1 = _span(instance, tree, goal, 0)
    y0, y1 = _span(instance, tree, goal, 1)
    z0, z1 = _span(instance, tree, goal, 2)
    near, middle = goal.near, goal.middle
    if goal.target != NONE:
        near = middle = math.sqrt(x0 * x0 + y0 * y0 + z0 * z0)
    cosine = math.sqrt(max(1 - (middle / (2 * metric.sphere)) ** 2, 0.0)) if metric.sphere else 1.0
    inverse = 1 / middle
    for i in range(len(likely)):
        gain = min(leads[i], leads[i] * cosine)
        bend, x, y, z = max(gain, 0.0) * inverse, offsets[0, i], offsets[1, i], offsets[2, i]
        total = gain * (gain - (middle if gain > 0 else 2 * near)) - (x * x + y * y + z * z)
        total += _least(x, bend, x0, x1) + _least(y, bend, y0, y1) + _least(z, bend, z0, z1)
        likely[i] = not total <= 0  # NaN, as from a route that covers all, counts as likely


@kernel(allocates=False, inline=True)
def offset(instance: Instance, source: int, vertex: int, axis: int) -> float:
    coordinates = instance.metric.coordinates
    return coordinates[vertex, axis] - coordinates[source, axis] if axis < coordinates.shape[1] else 0.0


@kernel(allocates=False, inline=True)
def _least(v: float, bend: float, low: float, high: float) -> float:
    return min(low * (2 * v - bend * low), high * (2 * v - bend * high))


@kernel(allocates=False, inline=True)
def _span(instance: Instance, tree: Tree, goal: Goal, axis: int) -> tuple[float, float]:
    """Where the goal begins and ends on an axis, as seen from the source."""
    coordinates = instance.metric.coordinates
    if goal.target != NONE or axis >= coordinates.shape[1]:
        place = offset(instance, goal.source, goal.target, axis)
        return place, place
    origin = coordinates[goal.source, axis]
    return tree.low[goal.box, axis] - origin, tree.high[goal.box, axis] - origin
