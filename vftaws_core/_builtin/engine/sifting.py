"""Picks out the known routes that are likely to cover a goal. It only spares tests, so it proves nothing."""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import kernel

from .graph import NONE
from .instance import Instance
from .search import Goal
from .tree import Tree

AXES = 3  # in more dimensions than this, every route counts as likely


class Bounds(NamedTuple):
    """Where a goal begins and ends on each axis, measured from its source, and how far it is."""

    known: bool
    x: tuple[float, float]
    y: tuple[float, float]
    z: tuple[float, float]
    near: float
    middle: float
    inverse: float  # of the middle
    cosine: float  # on a sphere, what chords gain there for each unit that arcs do


@kernel(allocates=False, inline=True)
def bounds_of(instance: Instance, tree: Tree, goal: Goal) -> Bounds:
    metric = instance.metric
    if not 0 < metric.coordinates.shape[1] <= AXES or (goal.target != NONE and instance.loose[goal.target]):
        return Bounds(False, (0.0, 0.0), (0.0, 0.0), (0.0, 0.0), 0.0, 0.0, 0.0, 0.0)
    x, y, z = _span(instance, tree, goal, 0), _span(instance, tree, goal, 1), _span(instance, tree, goal, 2)
    near, middle = goal.near, goal.middle
    if goal.target != NONE:
        near = middle = math.sqrt(x[0] ** 2 + y[0] ** 2 + z[0] ** 2)
    cosine = math.sqrt(max(1 - (near / (2 * metric.sphere)) ** 2, 0.0)) if metric.sphere else 1.0
    return Bounds(True, x, y, z, near, middle, 1 / middle if middle else 0.0, cosine)


@kernel(allocates=False, inline=True)
def may_cover(goal: Bounds, x: float, y: float, z: float, gain: float) -> bool:
    """The sum of `covers_box`, without its margins, for a route that ends at this offset from the source."""
    gain = min(gain, gain * goal.cosine)
    bend = max(gain, 0.0) * goal.inverse
    total = gain * (gain - (goal.middle if gain > 0 else 2 * goal.near)) - (x * x + y * y + z * z)
    total += _least(x, bend, goal.x) + _least(y, bend, goal.y) + _least(z, bend, goal.z)
    return not (total <= 0) & goal.known  # NaN, as from a route that covers all, counts as likely


@kernel(allocates=False, inline=True)
def offset(instance: Instance, source: int, vertex: int, axis: int) -> float:
    coordinates = instance.metric.coordinates
    return coordinates[vertex, axis] - coordinates[source, axis] if axis < coordinates.shape[1] else 0.0


@kernel(allocates=False, inline=True)
def _least(v: float, bend: float, span: tuple[float, float]) -> float:
    return min(span[0] * (2 * v - bend * span[0]), span[1] * (2 * v - bend * span[1]))


@kernel(allocates=False, inline=True)
def _span(instance: Instance, tree: Tree, goal: Goal, axis: int) -> tuple[float, float]:
    coordinates = instance.metric.coordinates
    if goal.target != NONE or axis >= coordinates.shape[1]:
        place = offset(instance, goal.source, goal.target, axis)
        return place, place
    origin = coordinates[goal.source, axis]
    return tree.low[goal.box, axis] - origin, tree.high[goal.box, axis] - origin
