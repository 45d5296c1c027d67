"""Decides one pair under every fault set, without listing the fault sets.

With j faults left, find j + 1 routes. Faults that break the pair must hit each of them, so one lies on the
shortest route, and one on two routes at once. Branch on whichever of those sets of owners is smaller: the
i-th branch fails the i-th owner and spares those before it. A branch is closed when that set is empty.
"""

from __future__ import annotations

from vftaws_core.plugin import kernel

from .graph import NONE, degree, find_arc
from .instance import Instance
from .search import (
    BLOCKED,
    DEPTH,
    FAILED,
    PROOF,
    PROOF_LINKS,
    STEPS,
    Goal,
    Scene,
    Scratch,
    find_route,
    log_link,
)
from .tree import ROUNDING

HOLDS, BREAKS, UNDECIDED = range(3)
UNLIMITED = 2**62  # more than any count, with room to add one

# These affect speed. A builder links a pair that it gives up on, so they can add links too.
PATIENCE = 100_000  # the most arcs for each of a pair's routes: about a millisecond, which few pairs need
_PENALTY = 0.5  # of the budget, for passing an owner of an earlier route: enough to try the near ways round

_SPARED, _FREE = -1, 0  # marks
_FIRST, _CURRENT = range(2)  # the columns of `Scratch.branches`


@kernel(allocates=False, inline=True)
def at_a_glance(scene: Scene, a: int, b: int, budget: float) -> int:
    """HOLDS if the pair is linked, BREAKS if one end can lose all its neighbours, or else UNDECIDED."""
    instance, graph, work = scene.instance, scene.graph, scene.work
    is_whole = not len(instance.anchor)  # in a patch, the box may cut the target's links
    fewest = min(degree(graph, a), degree(graph, b)) if is_whole else degree(graph, a)
    if degree(graph, b) < degree(graph, a):
        a, b = b, a
    if instance.terminal[b] and not instance.terminal[a]:
        a, b = b, a
    at = find_arc(graph, a, b)
    if at != NONE and graph.arcs[at].cost <= budget:
        log_link(work, graph.arcs[at].link)
        return HOLDS
    return BREAKS if fewest <= instance.faults else UNDECIDED


@kernel(allocates=False)
def decide(scene: Scene, goal: Goal, steps: int, certain: bool) -> int:
    """HOLDS, BREAKS (see `failed_owners`), or UNDECIDED after about `steps` arcs.

    Only if `certain` is BREAKS sure to be right, and may the call be repeated to go on from UNDECIDED.
    Call `reset` before the next pair.
    """
    work = scene.work
    stop = work.clock[STEPS] + steps
    while work.clock[STEPS] < stop:
        depth = work.clock[DEPTH]
        suspects = _stack_suspects(scene, goal, UNLIMITED if certain else steps, certain)
        if suspects == NONE:
            return BREAKS
        if suspects:
            work.branches[depth + 1, _FIRST] = work.branches[depth, _FIRST] + suspects
            work.branches[depth, _CURRENT] = work.branches[depth, _FIRST]
            work.labels[work.suspects[work.branches[depth, _FIRST]]].mark = FAILED
            work.clock[DEPTH] += 1
        elif not _next_branch(work):
            return HOLDS
    return UNDECIDED


@kernel(allocates=False, inline=True)
def reset(work: Scratch) -> None:
    for i in range(work.branches[work.clock[DEPTH], _FIRST]):
        work.labels[work.suspects[i]].mark = _FREE
    work.clock[DEPTH] = work.clock[PROOF] = work.clock[PROOF_LINKS] = 0


@kernel(allocates=False, inline=True)
def failed_owner(work: Scratch, depth: int) -> int:
    """One of the `work.clock[DEPTH]` faults with which `decide` has just broken a pair."""
    return int(work.suspects[work.branches[depth, _CURRENT]])


@kernel(allocates=False, inline=True)
def _stack_suspects(scene: Scene, goal: Goal, steps: int, certain: bool) -> int:
    """Stack owners of which one must fail to break the goal. Returns how many, or NONE if it is broken."""
    instance, work = scene.instance, scene.work
    depth = work.clock[DEPTH]
    wanted, top = instance.faults - depth + 1, work.branches[depth, _FIRST]
    work.clock[BLOCKED] += 1
    fewest, shared, begun = UNLIMITED, 0, work.clock[STEPS]
    for found in range(wanted):
        for greed in (instance.stretch, 0.0 if certain else instance.least_ratio):
            end, _ = find_route(scene, goal, greed, _PENALTY * goal.budget, steps)
            if end != NONE or found or work.clock[STEPS] - begun >= steps:
                break
        if end == NONE:
            shared = UNLIMITED
            break
        _add_to_proof(work, goal.source, end)
        exposed, v = 0, end
        while v != goal.source:
            exposed += work.labels[instance.owner[v]].mark != _SPARED
            v = work.labels[v].parent
        shared, stacked = _block(instance, work, goal.source, end, found, shared, exposed < fewest)
        fewest = stacked if exposed < fewest else fewest
        if shared >= fewest:
            break
    work.clock[BLOCKED] += 2 * wanted
    for i in range(shared if shared < fewest else 0):
        work.suspects[top + i] = work.shared[i]
    return NONE if fewest == UNLIMITED else min(shared, fewest)


@kernel(allocates=False, inline=True)
def _block(
    instance: Instance, work: Scratch, source: int, end: int, number: int, shared: int, stack: bool
) -> tuple[int, int]:
    """Block the owners of a branch's route, list those that are newly shared, and perhaps `stack` them all.

    An owner's mark is BLOCKED, plus twice the `number` of its last route, plus 1 if it is shared.
    Returns how many are shared by now, and how many were stacked.
    """
    blocked, top, stacked, v = work.clock[BLOCKED], work.branches[work.clock[DEPTH], _FIRST], 0, end
    while v != source:
        owner = instance.owner[v]
        mark = work.labels[owner].mark
        if _SPARED < mark < blocked + 2 * number:
            work.labels[owner].mark = blocked + 2 * number + (mark >= blocked)
            if mark >= blocked and (mark - blocked) % 2 == 0:
                work.shared[shared] = owner
                shared += 1
            if stack:
                work.suspects[top + stacked] = owner
                stacked += 1
        v = work.labels[v].parent
    return shared, stacked


@kernel(allocates=False, inline=True)
def _add_to_proof(work: Scratch, source: int, end: int) -> None:
    """Note the route just found. Routes with the same first and last vertex count as the dearest of them."""
    count, labels = work.clock[PROOF], work.labels
    if count > len(work.proof) or end == source:
        work.clock[PROOF] = len(work.proof) + 1
        return
    entry, v, links = end, end, 0
    while v != source:
        if work.clock[PROOF_LINKS] < len(work.proof_links):
            work.proof_links[work.clock[PROOF_LINKS]] = labels[v].link
        work.clock[PROOF_LINKS] += len(work.proof_links) > 0
        entry, v, links = v, labels[v].parent, links + 1
    cost = labels[end].cost
    rest = cost * (1 + links * ROUNDING) - labels[entry].cost
    for i in range(count):
        route = work.proof[i]
        if route.entry == entry and route.end == end:
            route.cost, route.rest = max(route.cost, cost), max(route.rest, rest)
            return
    if count < len(work.proof):
        route = work.proof[count]
        route.entry, route.end, route.cost, route.rest = entry, end, cost, rest
    work.clock[PROOF] += 1


@kernel(allocates=False, inline=True)
def _next_branch(work: Scratch) -> bool:
    while work.clock[DEPTH]:
        depth = work.clock[DEPTH] - 1
        current, stop = work.branches[depth, _CURRENT], work.branches[depth + 1, _FIRST]
        if current + 1 < stop:
            work.labels[work.suspects[current]].mark = _SPARED
            work.labels[work.suspects[current + 1]].mark = FAILED
            work.branches[depth, _CURRENT] += 1
            return True
        for i in range(work.branches[depth, _FIRST], stop):
            work.labels[work.suspects[i]].mark = _FREE
        work.clock[DEPTH] = depth
    return False
