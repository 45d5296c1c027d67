"""Decides one request, by branching on the faults that would hit a good route.

A greater set of faults that spares a good route leaves it good, as the budget can only grow. So a set that
breaks the promise must hit it. docs/guarantees.md, under "Demands", has the proof, and that of each shortcut.
"""

from __future__ import annotations

import math

from vftaws_core.plugin import Ints, kernel

from .cheapest import BUILT, YARDSTICK, cheapest
from .pool import add_to_pool, spared_route
from .requests import NONE
from .state import AIM, ALIVE, MARK, POOLED, STEPS, Aim, Desk, aim_for, avoid, fail

#: Verdicts. Any other is the number of faults that break the promise, and they are in `state.failed`.
HOLDS, UNDECIDED = -1, -2
UNLIMITED = 2**62

_STEPS_A_BRANCH = 10


@kernel(allocates=False)
def decide_some(desk: Desk, requests: Ints, steps: int) -> tuple[int, int]:
    """How many of the requests hold in a row, within so many steps, and the verdict on the next."""
    stop = desk.state.clock[STEPS] + steps
    for done in range(len(requests)):
        verdict = decide(desk, requests[done], stop)
        if verdict != HOLDS:
            return done, verdict
    return len(requests), HOLDS


@kernel(allocates=False)
def decide(desk: Desk, request: int, last_step: int) -> int:
    """The verdict. If it holds, `state.used` has the links that prove it."""
    state, aim = desk.state, aim_for(desk, request)
    levels = state.levels
    state.clock[POOLED] = 0
    for word in range(len(state.used)):
        state.used[word] = 0
    levels[0].budget = _budget(desk, aim, desk.requests.cost_ahead[aim.goal, aim.source])
    depth, verdict = 0, HOLDS
    while depth >= 0:
        state.clock[STEPS] += _STEPS_A_BRANCH
        if not _list_branches(desk, aim, depth):
            verdict = depth
        elif state.clock[STEPS] > last_step:
            verdict = UNDECIDED
        while depth >= 0 and (verdict != HOLDS or levels[depth].next == levels[depth].stop):
            _leave(desk, depth)
            depth -= 1
        if depth >= 0:
            _enter(desk, depth)
            depth += 1
    return verdict


@kernel(allocates=False, inline=True)
def _enter(desk: Desk, depth: int) -> None:
    """Take the next branch. Later ones need not try its fault again."""
    state, level = desk.state, desk.state.levels[depth]
    fault = state.branches[level.next]
    level.next += 1
    state.failed[depth], state.tried[fault], state.levels[depth + 1].budget = fault, True, level.budget
    fail(desk, fault, 1)


@kernel(allocates=False, inline=True)
def _leave(desk: Desk, depth: int) -> None:
    state = desk.state
    for at in range(state.levels[depth - 1].stop if depth else 0, state.levels[depth].next):
        state.tried[state.branches[at]] = False
    if depth:
        fail(desk, state.failed[depth - 1], -1)


@kernel(allocates=False, inline=True)
def _budget(desk: Desk, aim: Aim, best: float) -> float:
    most = aim.max_cost if aim.stretch == math.inf else min(aim.max_cost, aim.stretch * best)
    return most * desk.requests.slack


@kernel(allocates=False)
def _list_branches(desk: Desk, aim: Aim, depth: int) -> bool:
    """Whether the promise holds under the faults so far. If so, list the faults that might yet break it.

    A level's budget is that of fewer faults, until that is too little. It is exact if the promise breaks.
    """
    state, level = desk.state, desk.state.levels[depth]
    level.next = level.stop = state.levels[depth - 1].stop if depth else 0
    route = spared_route(state, level.budget)
    if route == NONE:
        cost = cheapest(desk, aim, BUILT, aim.max_cost * desk.requests.slack)
        route = add_to_pool(state, cost)
        if (route == NONE or cost > level.budget) and not (aim.has_limit and aim.stretch == math.inf):
            best = _best(desk, aim, depth)
            if best == math.inf and not aim.has_limit:  # nothing is promised
                return True
            level.budget = _budget(desk, aim, best)
        if route == NONE or cost > level.budget:
            return False
    if depth < aim.faults:
        level.stop = _list_threats(desk, aim, route, level.next)
        if _has_disjoint_routes(desk, aim, depth):
            level.stop = level.next
    return True


@kernel(allocates=False)
def _best(desk: Desk, aim: Aim, depth: int) -> float:
    """The yardstick under the faults so far. It is remembered if they and the request fit in one number."""
    state, base, key = desk.state, len(desk.state.tried) + 1, 0
    if len(desk.requests.source) * float(base) ** depth >= UNLIMITED:
        return cheapest(desk, aim, YARDSTICK, math.inf)
    for at in range(depth):
        key = key * base + state.failed[at] + 1
    key = key * len(desk.requests.source) + aim.request
    memo = state.memo[key % len(state.memo)]
    if memo.key != key:
        memo.key, memo.best = key, cheapest(desk, aim, YARDSTICK, math.inf)
    return float(memo.best)


@kernel(allocates=False)
def _list_threats(desk: Desk, aim: Aim, route: int, stop: int) -> int:
    """Write the faults that are still to be tried and would hit a route, from `stop` on. Return their end."""
    faults, state = desk.faults, desk.state
    state.clock[MARK] += 1
    for place in range(state.pool[route].begin, state.pool[route].stop):
        part = state.pooled_parts[place]
        for at in range(faults.first_cause[part], faults.first_cause[part + 1]):
            fault = faults.cause[at]
            is_new = state.marks[fault] != state.clock[MARK] and not state.tried[fault]
            state.marks[fault] = state.clock[MARK]
            if is_new and _spares_the_ends(desk, aim, fault):
                state.branches[stop] = fault
                stop += 1
    return stop


@kernel(allocates=False, inline=True)
def _spares_the_ends(desk: Desk, aim: Aim, fault: int) -> bool:
    """Whether the source and some target would survive one more fault."""
    state, alive = desk.state, desk.state.clock[ALIVE]
    for at in range(desk.faults.first_taken[fault], desk.faults.first_taken[fault + 1]):
        part = desk.faults.taken[at]
        if part == aim.source:
            return False
        if part < len(state.lost) and state.aimed[part] == state.clock[AIM] and not state.lost[part]:
            alive -= 1
    return bool(alive > 0)


@kernel(allocates=False)
def _has_disjoint_routes(desk: Desk, aim: Aim, depth: int) -> bool:
    """Whether there are more good routes than faults to come, such that no fault hits two."""
    state, level = desk.state, desk.state.levels[depth]
    avoided, stop, route = level.next, level.stop, 0
    for _ in range(aim.faults - depth):
        if avoided == stop:  # nothing can hit the last one
            break
        for at in range(avoided, stop):
            avoid(desk, state.branches[at], 1)
        avoided, route = stop, spared_route(state, level.budget)
        if route == NONE:
            route = add_to_pool(state, cheapest(desk, aim, BUILT, level.budget))
        if route == NONE:
            break
        stop = _list_threats(desk, aim, route, stop)
    for at in range(level.next, avoided):
        avoid(desk, state.branches[at], -1)
    return route != NONE
