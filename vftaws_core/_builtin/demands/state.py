"""One thread's memory: which links are built, what has failed, and what its searches have found."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Bools, Ints, by_reference, kernel
from vftaws_core.tools.arrays import record

from .requests import NONE, Requests
from .task import Faults, Net, Records

# The entries of `State.clock`. The first four only rise, so that a mark of an earlier value is void.
STEPS, SEARCH, MARK, AIM, QUEUED, ALIVE, POOLED, TRACED = range(8)

# These affect speed alone.
_MOST_POOLED = 64
_MEMO_SIZES = (251, 8191, 262_139)  # primes

_LABEL = record(cost="f8", key="f8", search="i8", before="i8", link="i8", place="i8")
_LEVEL = record(budget="f8", next="i8", stop="i8")
_POOLED = record(cost="f8", begin="i8", stop="i8")
_MEMO = record(key="i8", best="f8")


@by_reference
class State(NamedTuple):
    clock: Ints
    # The network. A site's first `degree` arcs are those of its built links.
    arcs: Records
    degree: Ints
    built: Bools
    # The failures
    down: Ints  # for each part, how many faults take it, or make a search avoid it
    lost: Ints  # for each site, how many faults take it
    aimed: Ints  # AIM, for the targets of the request in hand
    # A search. The label of a site in a layer has the number layer · n + site.
    labels: Records
    heap: Ints
    route: Ints  # the parts of the route that was traced: the target, a link, a site, ..., a link
    marks: Ints  # MARK, for each site or fault that has been seen
    # The branching, with an entry of `failed` and of `levels` for each depth
    failed: Ints
    levels: Records
    branches: Ints
    tried: Bools
    pool: Records
    pooled_parts: Ints
    memo: Records  # costs of best routes
    used: Ints  # a bit for each link of the routes so far; links share the bits if there are too many


@by_reference
class Desk(NamedTuple):
    """All that a kernel needs."""

    net: Net
    faults: Faults
    requests: Requests
    state: State


def make_desk(
    net: Net, faults: Faults, requests: Requests, built: Ints, bands: int = 1, words: int = 1
) -> Desk:
    """With the links `built`. A search may have `bands` layers a hop, and `used` has so many `words`."""
    count, links, every_fault = len(net.weight), len(net.cost), len(faults.first_taken) - 1
    labels, depths = count * bands * (max(requests.max_hops.max(), 0) + 1), requests.faults.max() + 1
    memo = np.zeros(next((it for it in _MEMO_SIZES if it > 8 * links), _MEMO_SIZES[-1]), _MEMO)
    memo["key"] = NONE
    state = State(
        clock=np.zeros(8, np.int64),
        arcs=net.arcs.copy(),
        degree=np.zeros(count, np.int64),
        built=np.zeros(links, np.bool_),
        down=np.zeros(count + links, np.int64),
        lost=np.zeros(count, np.int64),
        aimed=np.zeros(count, np.int64),
        labels=np.zeros(labels, _LABEL),
        heap=np.empty(labels, np.int64),
        route=np.empty(2 * labels, np.int64),
        marks=np.zeros(every_fault, np.int64),
        failed=np.zeros(depths, np.int64),
        levels=np.zeros(depths, _LEVEL),
        branches=np.empty(depths * every_fault, np.int64),
        tried=np.zeros(every_fault, np.bool_),
        pool=np.zeros(_MOST_POOLED, _POOLED),
        pooled_parts=np.empty(2 * labels + 64 * _MOST_POOLED, np.int64),
        memo=memo,
        used=np.zeros(words, np.int64),
    )
    desk = Desk(net, faults, requests, state)
    _switch_each(desk, np.sort(built))
    return desk


@kernel(allocates=False)
def _switch_each(desk: Desk, links: Ints) -> None:
    for link in links:
        switch(desk, link)


@kernel(allocates=False)
def switch(desk: Desk, link: int) -> None:
    """Build a link that is not built, or remove one that is."""
    state, was_built = desk.state, desk.state.built[link]
    state.built[link] = not was_built
    for side in range(2):
        site = desk.net.ends[link, side]
        border = desk.net.first[site] + state.degree[site] - was_built
        at = desk.net.first[site] if was_built else border
        while state.arcs[at].link != link:
            at += 1
        head = state.arcs[at].head
        state.arcs[at].head, state.arcs[at].link = state.arcs[border].head, state.arcs[border].link
        state.arcs[border].head, state.arcs[border].link = head, link
        state.degree[site] += -1 if was_built else 1


@kernel(allocates=False)
def avoid(desk: Desk, fault: int, change: int) -> None:
    """Have searches avoid what a fault takes. A `change` of -1 undoes one of 1."""
    for at in range(desk.faults.first_taken[fault], desk.faults.first_taken[fault + 1]):
        desk.state.down[desk.faults.taken[at]] += change


@kernel(allocates=False)
def fail(desk: Desk, fault: int, change: int) -> None:
    """As `avoid`, and count the targets that are still alive."""
    state = desk.state
    avoid(desk, fault, change)
    for at in range(desk.faults.first_taken[fault], desk.faults.first_taken[fault + 1]):
        part = desk.faults.taken[at]
        if part < len(state.lost):
            was_alive = state.lost[part] == 0
            state.lost[part] += change
            if state.aimed[part] == state.clock[AIM] and was_alive != (state.lost[part] == 0):
                state.clock[ALIVE] -= change


class Aim(NamedTuple):
    """One request, with the terms of its demand."""

    request: int
    source: int
    goal: int
    faults: int
    stretch: float
    max_cost: float
    max_hops: int
    has_limit: bool


@kernel(allocates=False)
def aim_for(desk: Desk, request: int) -> Aim:
    """Take a request in hand. Nothing may have failed."""
    requests, state = desk.requests, desk.state
    goal, demand = requests.goal[request], requests.demand[request]
    state.clock[AIM] += 1
    state.clock[ALIVE] = requests.first[goal + 1] - requests.first[goal]
    for at in range(requests.first[goal], requests.first[goal + 1]):
        state.aimed[requests.target[at]] = state.clock[AIM]
    return Aim(
        request,
        requests.source[request],
        goal,
        requests.faults[demand],
        requests.stretch[demand],
        requests.max_cost[demand],
        requests.max_hops[demand],
        requests.has_limit[demand],
    )
