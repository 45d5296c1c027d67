"""The routes that have been found for the request in hand. One often serves many sets of faults."""

from __future__ import annotations

import math

from vftaws_core.plugin import kernel

from .requests import NONE
from .state import POOLED, STEPS, TRACED, State


@kernel(allocates=False, inline=True)
def bit_of(link: int, words: int) -> tuple[int, int]:
    """The word and the mask that stand for a link in a set such as `state.used`. `words` is a power of 2."""
    return (link >> 6) & (words - 1), 1 << (link & 63)


@kernel(allocates=False)
def add_to_pool(state: State, cost: float) -> int:
    """The number of the route that was just traced, or NONE if there was none. A full pool is emptied."""
    if cost == math.inf:
        return NONE
    route, size = state.clock[POOLED], state.clock[TRACED]
    begin = state.pool[route - 1].stop if route else 0
    if route == len(state.pool) or begin + size > len(state.pooled_parts):
        route = begin = 0
    for at in range(size):
        state.pooled_parts[begin + at] = state.route[at]
        if at % 2:
            word, mask = bit_of(state.route[at] - len(state.degree), len(state.used))
            state.used[word] |= mask
    state.pool[route].cost, state.pool[route].begin, state.pool[route].stop = cost, begin, begin + size
    state.clock[POOLED] = route + 1
    return int(route)


@kernel(allocates=False)
def spared_route(state: State, budget: float) -> int:
    """The number of a route within the budget of which no part is down, or NONE."""
    for route in range(state.clock[POOLED] - 1, -1, -1):
        if state.pool[route].cost <= budget:
            at, stop = state.pool[route].begin, state.pool[route].stop
            while at < stop and not state.down[state.pooled_parts[at]]:
                at += 1
            state.clock[STEPS] += (at - state.pool[route].begin) // 4
            if at == stop:
                return route
    return NONE
