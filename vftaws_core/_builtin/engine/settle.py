"""Takes open pairs one by one, and links or reports each that fails."""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Bools, Floats, Ints, by_reference, kernel

from .decide import HOLDS, PATIENCE
from .graph import NONE, Graph, add_arc, degree, enlarged, has_room, is_full
from .hubs import is_worthwhile
from .instance import Instance, coverable, least_cost
from .ladder import climb
from .metric import distance_between
from .search import ESCAPED, FIRST, STEPS, STOP, Goal, Scene

# What became of a pair. A doubtful one fails by the lower bound, and must be tried on its true distance.
OPEN, GOOD, LINKED, DOUBTFUL = range(4)

# Why `settle` returned: it is through or out of steps, or the pair at which it stopped needs something.
PAUSED, NEEDS_ROOM, NEEDS_LENGTH, NEEDS_HELP = range(4)

# These affect speed alone.
_STEPS_A_CALL = 20_000_000  # between two looks at the clock: a fraction of a second
_STEPS_A_PAIR = 10  # what a pair counts for before any search, so that trivial pairs reach a pause too


@by_reference
class Batch(NamedTuple):
    pairs: Ints
    measured: Bools  # judge the pair by its true distance, with no help from the lemma
    length: Floats  # the true distance, or NaN
    outcome: Ints


class Policy(NamedTuple):
    link: bool  # whether to link a pair of items that fails, or to ask for help
    exact: bool  # whether the metric is
    trusted_ratio: float  # a pair whose d_w is at most this times its bound is linked on the bound's word


@kernel(allocates=False)
def settle(scene: Scene, batch: Batch, policy: Policy, start: int) -> tuple[int, int]:
    """Go through the batch from `start`. Returns the first pair that is not settled, and the reason."""
    instance, graph, work = scene.instance, scene.graph, scene.work
    stop = work.clock[STEPS] + _STEPS_A_CALL
    for i in range(start, len(batch.pairs)):
        if work.clock[STEPS] > stop:
            return i, PAUSED
        if batch.outcome[i] != OPEN:
            continue
        a, b, measured = batch.pairs[i, 0], batch.pairs[i, 1], batch.measured[i]
        weights = instance.weight[a] + instance.weight[b]
        least = weights + batch.length[i] if measured else least_cost(instance, a, b)
        if _holds(scene, a, b, instance.stretch * least, not measured):
            batch.outcome[i] = GOOD
            continue
        if instance.owner[a] < 0 or instance.owner[b] < 0:
            return i, NEEDS_HELP
        length = distance_between(instance.metric, a, b) if policy.exact and not measured else batch.length[i]
        if not (policy.exact or measured):
            if math.isnan(length) and policy.trusted_ratio and not instance.loose[b]:
                return i, NEEDS_LENGTH
            if (
                instance.loose[b]
                or length > instance.max_length
                or not weights + length <= policy.trusted_ratio * least
            ):
                batch.outcome[i] = DOUBTFUL
                continue
        if not policy.link:
            return i, NEEDS_HELP
        if not has_room(graph, a, b):
            return i, NEEDS_ROOM
        _add_link(instance, graph, a, b, weights + length, 0)
        batch.outcome[i] = LINKED
    return len(batch.pairs), PAUSED


@kernel(allocates=False)
def settle_within(scene: Scene, batch: Batch, rows: Ints, first: int, stop: int) -> None:
    """Under an exact metric, settle those `rows` that need no arcs but those of the vertices `first : stop`.

    It touches no others, so threads can settle ranges that do not overlap at once, and as if in any order.
    """
    instance, graph, work = scene.instance, scene.graph, scene.work
    work.clock[FIRST], work.clock[STOP] = first, stop
    limit = work.clock[STEPS] + _STEPS_A_CALL
    for i in rows:
        if work.clock[STEPS] > limit:
            break
        a, b = batch.pairs[i, 0], batch.pairs[i, 1]
        cost, work.clock[ESCAPED] = least_cost(instance, a, b), 0
        if _holds(scene, a, b, instance.stretch * cost, True):
            batch.outcome[i] = GOOD
        elif not (work.clock[ESCAPED] or is_full(graph, a) or is_full(graph, b)):
            _add_link(instance, graph, a, b, cost, 0)
            batch.outcome[i] = LINKED
    work.clock[FIRST], work.clock[STOP] = 0, len(work.labels)


def add_links(instance: Instance, graph: Graph, pairs: Ints, costs: Floats, links: Ints, lean: bool) -> Graph:
    """The graph with these links too. A group comes first in its pair."""
    done = 0
    while (done := _add_some(instance, graph, pairs, costs, links, lean, done)) < len(pairs):
        graph = enlarged(graph)
    return graph


@kernel(allocates=False)
def _add_some(
    instance: Instance, graph: Graph, pairs: Ints, costs: Floats, links: Ints, lean: bool, start: int
) -> int:
    """Returns the first link for which there was no room."""
    for i in range(start, len(pairs)):
        if not has_room(graph, pairs[i, 0], pairs[i, 1]):
            return i
        if lean:
            _add_link(instance, graph, pairs[i, 0], pairs[i, 1], costs[i], links[i])
        else:
            add_arc(graph, pairs[i, 0], pairs[i, 1], costs[i], links[i])
            add_arc(graph, pairs[i, 1], pairs[i, 0], costs[i], links[i])
    return len(pairs)


@kernel(allocates=False)
def _add_link(instance: Instance, graph: Graph, a: int, b: int, cost: float, link: int) -> None:
    degree_a, degree_b = degree(graph, a), degree(graph, b)
    forward = is_worthwhile(instance, a, b, degree_a, degree_b + 1)
    backward = is_worthwhile(instance, b, a, degree_b, degree_a + 1)
    if not (forward or backward):
        backward = instance.terminal[b] and not instance.terminal[a]
    if forward or not backward:
        add_arc(graph, a, b, cost, link)
    if backward:
        add_arc(graph, b, a, cost, link)


@kernel(allocates=False, inline=True)
def _holds(scene: Scene, a: int, b: int, budget: float, lemma: bool) -> bool:
    """True is certain. False is nearly always right."""
    instance = scene.instance
    scene.work.clock[STEPS] += _STEPS_A_PAIR
    goal = Goal(a, b, budget, instance.row_of[b] >= 0 or (lemma and coverable(instance, b)), NONE, 0.0, 0.0)
    return climb(scene, None, goal, NONE, PATIENCE * (instance.faults + 1)) == HOLDS
