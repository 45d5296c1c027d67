"""Finds each source's nearest open pairs and gates within a patch."""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ..decide import HOLDS, PATIENCE
from ..graph import NONE
from ..ladder import Memory, climb, turn_to
from ..search import LOGGED, STEPS, Goal, Scene
from .patch import MEASURING_MARGIN

# These affect speed. A pair that a scan gives up on is settled later, so they affect links only by order.
_STEPS_A_ROUTE = 400  # in a search for a route to keep; a longer one is left to branching
_EARLY_PATIENCE = 4000  # for a pair beyond the horizon, which may well lack links that are still to come
_COSTLY = 2000  # times (faults + 1): an open pair that took so many steps shows that the graph is not ready


@by_reference
class PatchScan(NamedTuple):
    """What is known of the current source, the cost up to which pairs are linked, and the steps allowed."""

    memory: Memory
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
    work = scene.work
    for i in range(len(sources)):
        if work.clock[STEPS] > state.steps or work.clock[LOGGED] + len(work.stamps) > len(work.log):
            return i
        turn_to(scene, state.memory, sources[i])
        limits[i] = _scan_source(scene, state, sources[i], costs[i], found[i])
    return len(sources)


@kernel(allocates=False, inline=True)
def _scan_source(scene: Scene, state: PatchScan, p: int, costs: Floats, found: Ints) -> float:
    """Nothing is listed beyond an open gate. No arc leads to a gate, so it can only be covered."""
    instance, work, routes = scene.instance, scene.work, scene.instance.faults + 1
    held, limit = 0, math.inf
    for q in range(len(costs)):
        if costs[q] < limit:
            goal = Goal(p, q, instance.stretch * costs[q] * (1 - MEASURING_MARGIN), True, NONE, 0.0, 0.0)
            begun, is_early = work.clock[STEPS], costs[q] > state.horizon and not instance.terminal[q]
            patience = _EARLY_PATIENCE if is_early else PATIENCE
            if climb(scene, state.memory, goal, _STEPS_A_ROUTE, patience * routes) > HOLDS:
                costly = work.clock[STEPS] - begun > _COSTLY * routes
                held, limit = _list(costs, found, held, limit, q, costly or instance.terminal[q])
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
