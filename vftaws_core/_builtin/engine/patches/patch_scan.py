"""Finds each source's nearest open pairs and gates within a patch."""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Floats, Ints, kernel

from ..decide import HOLDS, PATIENCE, at_a_glance
from ..graph import NONE, degree
from ..precedents import Precedents, adopt, has_precedent, prove
from ..routes import RouteCache, clear, serve, served_again
from ..scan import next_ring
from ..search import LOGGED, STAMP, STEPS, Goal, Scene, aim_at
from .patch import MEASURING_MARGIN

# These affect speed. A pair that a scan gives up on is settled later, so they affect links only by order.
_RING_GROWTH = 2  # from one ring of targets to the next
_STEPS_A_ROUTE = 400  # in a search for a route to keep
_EARLY_PATIENCE = 4000  # for a pair beyond the horizon, where links are still to come
_COSTLY = 2000  # times (faults + 1): an open pair that took so many steps shows that the graph is not ready


class PatchScan(NamedTuple):
    """What is known of the current source, the cost up to which pairs are linked, and the steps allowed."""

    cache: RouteCache
    precedents: Precedents
    horizon: float
    steps: int


@kernel(allocates=False)
def scan_patch(
    scene: Scene, state: PatchScan, sources: Ints, costs: Floats, found: Ints, limits: Floats
) -> int:
    """Fill each source's row of `found` with its cheapest open targets, in order and padded with NONE.

    Its entry in `limits` is the cost at which it stopped looking, or inf if it looked at all targets.
    Returns how many sources there were room in the log and steps for.
    """
    instance, work = scene.instance, scene.work
    cache, precedents = state.cache, state.precedents
    for i in range(len(sources)):
        if work.clock[STEPS] > state.steps or work.clock[LOGGED] + len(work.stamps) > len(work.log):
            return i
        work.clock[STAMP] = sources[i]
        clear(cache)
        adopt(instance, precedents, sources[i])
        limits[i] = _scan_source(scene, state, sources[i], costs[i], found[i])
    return len(sources)


@kernel(allocates=False, inline=True)
def _scan_source(scene: Scene, state: PatchScan, p: int, costs: Floats, found: Ints) -> float:
    """Go through the targets in ever wider rings. Nothing is listed beyond an open gate."""
    instance, work = scene.instance, scene.work
    held, limit, inner, outer = 0, math.inf, -1.0, 0.0
    while inner < limit:
        beyond = math.inf
        for q in range(len(costs)):
            if costs[q] > outer:
                beyond = min(beyond, costs[q])
            elif inner < costs[q] < limit:
                begun = work.clock[STEPS]
                if not _holds(scene, state, p, q, costs[q]):
                    costly = work.clock[STEPS] - begun > _COSTLY * (instance.faults + 1)
                    held, limit = _list(costs, found, held, limit, q, costly or instance.terminal[q])
        inner, outer = next_ring(outer, _RING_GROWTH * beyond)
    found[held:] = NONE
    return limit


@kernel(allocates=False, inline=True)
def _list(costs: Floats, found: Ints, held: int, limit: float, q: int, last: bool) -> tuple[int, float]:
    """Put q among the `held` open targets. Returns their number, and the cost at which to stop looking."""
    held = min(held + 1, len(found))
    slot = held - 1
    while slot and costs[found[slot - 1]] > costs[q]:
        found[slot] = found[slot - 1]
        slot -= 1
    found[slot] = q
    held = slot + 1 if last else held
    return held, costs[found[held - 1]] if last or held == len(found) or limit < math.inf else math.inf


@kernel(allocates=False, inline=True)
def _holds(scene: Scene, state: PatchScan, p: int, q: int, cost: float) -> bool:
    """True is certain. No arc leads to a gate, so a gate can only be covered."""
    instance, graph, tree, work = scene.instance, scene.graph, scene.tree, scene.work
    cache, precedents, horizon = state.cache, state.precedents, state.horizon
    budget = instance.stretch * cost * (1 - MEASURING_MARGIN)
    goal = Goal(p, q, budget, True, NONE, 0.0, 0.0)
    if served_again(instance, tree, cache, goal) or has_precedent(instance, tree, work, precedents, goal):
        return True
    if at_a_glance(scene, p, q, budget) == HOLDS:
        return True
    if degree(graph, p) <= instance.faults:  # that of q says nothing, as the box may cut its links
        return False
    goal = aim_at(scene, p, q, budget, True)
    if serve(scene, cache, goal, _STEPS_A_ROUTE):
        return True
    patience = _EARLY_PATIENCE if cost > horizon and not instance.terminal[q] else PATIENCE
    return prove(scene, precedents, goal, patience * (instance.faults + 1))
