"""The cheapest route of a request within its hops: A*, with a layer of labels for each number of hops."""

from __future__ import annotations

import math

from vftaws_core.plugin import kernel

from .label_queue import begin, is_known, pop, put, trace
from .requests import NONE
from .state import AIM, MARK, QUEUED, STEPS, TRACED, Aim, Desk

#: The links that a route may use: those that are built; all the listed ones; all that can be built; and the
#: same at the costs of the yardstick.
BUILT, LISTED, POSSIBLE, YARDSTICK = range(4)

_STEPS_A_LABEL = 6  # a step is one arc


@kernel(allocates=False)
def cheapest(desk: Desk, aim: Aim, over: int, bound: float) -> float:
    """The route's cost, or inf if none is within `bound`. The route is traced.

    A label that improves is queued again, so the estimates need only be lower bounds.
    """
    net, state, count = desk.net, desk.state, len(desk.state.degree)
    costs, bound = net.yardstick if over == YARDSTICK else net.cost, min(bound, 1e300)
    begin(state, aim.source)
    while state.clock[QUEUED]:
        label = pop(state)
        site = label % count
        if state.aimed[site] == state.clock[AIM]:
            trace(state, label)
            return float(state.labels[label].cost)
        stop = net.first[site] + state.degree[site] if over == BUILT else net.first[site + 1]
        state.clock[STEPS] += _STEPS_A_LABEL + stop - net.first[site]
        for at in range(net.first[site], stop):
            head, link = state.arcs[at].head, state.arcs[at].link
            if not state.down[count + link] and _step(desk, aim, label, head, costs[link], bound):
                state.labels[_label_after(desk, aim, label, head)].link = link
        if over >= POSSIBLE and len(net.table):
            _step_by_table(desk, aim, label, bound)
    state.clock[TRACED] = 0
    return math.inf


@kernel(allocates=False)
def _step_by_table(desk: Desk, aim: Aim, label: int, bound: float) -> None:
    """Try the links from a label that are not listed. None of them can have failed by itself."""
    net, state, count = desk.net, desk.state, len(desk.state.degree)
    site = label % count
    state.clock[MARK] += 1
    state.clock[STEPS] += count
    for at in range(net.first[site], net.first[site + 1]):
        state.marks[state.arcs[at].head] = state.clock[MARK]
    for head in range(count):
        low, high = min(net.row[site], net.row[head]), max(net.row[site], net.row[head])
        length = net.table[high * (high + 1) // 2 + low]
        is_link = state.marks[head] != state.clock[MARK] and length <= net.reach
        if is_link and _step(desk, aim, label, head, length + (net.weight[site] + net.weight[head]), bound):
            state.labels[_label_after(desk, aim, label, head)].link = NONE


@kernel(allocates=False, inline=True)
def _label_after(desk: Desk, aim: Aim, label: int, head: int) -> int:
    count = len(desk.state.degree)
    return int(head if aim.max_hops == NONE else (label // count + desk.net.hop[head]) * count + head)


@kernel(allocates=False, inline=True)
def _step(desk: Desk, aim: Aim, label: int, head: int, cost: float, bound: float) -> bool:
    """Go on from a label to a site, unless that leads nowhere, or another way there is as good."""
    requests, state, count = desk.requests, desk.state, len(desk.state.degree)
    cost = state.labels[label].cost + (desk.net.hop[head] if requests.in_hops else cost)
    key = cost + requests.cost_ahead[aim.goal, head]
    if key > bound or state.down[head]:
        return False
    reached = _label_after(desk, aim, label, head)
    if aim.max_hops != NONE and reached // count + requests.hops_ahead[aim.goal, head] > aim.max_hops:
        return False
    rival = reached
    while rival >= 0:
        if is_known(state, rival) and state.labels[rival].cost <= cost:
            return False
        rival -= count
    put(state, reached, cost, key)
    state.labels[reached].before = label
    return True
