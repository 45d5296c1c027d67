"""The tests that can prove a goal, from the cheapest to the dearest. Scans and settling all climb these."""

from __future__ import annotations

from typing import NamedTuple

from vftaws_core.plugin import by_reference, kernel

from .decide import BREAKS, HOLDS, UNDECIDED, at_a_glance, decide, reset
from .graph import NONE
from .precedents import Precedents, adopt, has_precedent, keep_if_costly, make_precedents
from .routes import RouteCache, clear, make_cache, serve, served_again
from .search import STAMP, STEPS, Goal, Scene, Scratch, aim_at
from .sifting import Bounds, bounds_of

KNOWN = HOLDS - 1  # a verdict before those of `decide`: the goal holds, and that took no branching


@by_reference
class Memory(NamedTuple):
    """What one thread has found for its current source, and for those before it."""

    cache: RouteCache
    precedents: Precedents


def make_memory(work: Scratch, faults: int) -> Memory:
    return Memory(make_cache(len(work.labels), faults), make_precedents(work))


@kernel(allocates=False, inline=True)
def turn_to(scene: Scene, memory: Memory, source: int) -> None:
    """The goals that follow are this source's."""
    scene.work.clock[STAMP] = source
    clear(memory.cache)
    adopt(scene.instance, memory.precedents, source)


@kernel(allocates=False, inline=True)
def climb(scene: Scene, memory: Memory | None, goal: Goal, route_steps: int, branch_steps: int) -> int:
    """KNOWN or HOLDS, which are certain, or else BREAKS or UNDECIDED.

    The search for each of faults + 1 disjoint routes gets `route_steps`; with 0 only known ones are tried,
    and with NONE not even those. Branching gets `branch_steps`. Without a `memory`, it alone is left.
    """
    if memory is not None:
        bounds = bounds_of(scene.instance, scene.tree, goal)
        if _recalls(scene, memory, goal, bounds):
            return KNOWN
    if goal.target != NONE:
        glance = at_a_glance(scene, goal.source, goal.target, goal.budget)
        if glance == HOLDS or (glance == BREAKS and memory is None):
            return glance
        if glance == BREAKS:  # routes may cover a target that has yet to get its links
            branch_steps = 0
        aim_at(scene, goal.source, goal.target, goal.budget, goal.lemma)
    may_serve = goal.lemma and route_steps != NONE
    if memory is not None and may_serve and serve(scene, memory.cache, goal, bounds, route_steps):
        return KNOWN
    if not branch_steps:
        return UNDECIDED
    work, begun = scene.work, scene.work.clock[STEPS]
    verdict = decide(scene, goal, branch_steps, False)
    if memory is not None and verdict == HOLDS:
        keep_if_costly(scene.instance, work, memory.precedents, goal.source, work.clock[STEPS] - begun)
    reset(work)
    return verdict


@kernel(allocates=False, inline=True)
def _recalls(scene: Scene, memory: Memory, goal: Goal, bounds: Bounds) -> bool:
    """Whether the routes that covered the last goal, or else those of a precedent, cover this one."""
    if not goal.lemma:
        return False
    if served_again(scene, memory.cache, goal):
        return True
    is_apart = goal.target != NONE or goal.near > 0  # nothing covers a box round the source
    return is_apart and has_precedent(scene, memory.precedents, goal, bounds)
