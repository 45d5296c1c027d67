"""While some faults break a request, buys the route of least price that survives them within its budget."""

from __future__ import annotations

import math

from vftaws_core.plugin import kernel

from ..demands.branching import HOLDS
from ..demands.cheapest import LISTED, cheapest
from ..demands.label_queue import begin, is_known, pop, put, trace
from ..demands.requests import NONE
from ..demands.state import AIM, QUEUED, SEARCH, STEPS, TRACED, Aim, aim_for, fail
from .chain import BANDS, PURCHASE, ROUND, Chain, flip, prove, scatter

_STEPS_A_LABEL, _STEPS_AN_ARC = 8, 2


@kernel(allocates=False)
def serve_some(chain: Chain, slot: int, steps: int) -> int:
    """Serve the requests from a slot on, for so many steps. Returns the next slot, or NONE on a failure."""
    stop = chain.desk.state.clock[STEPS] + steps
    while slot < len(chain.requests) and chain.desk.state.clock[STEPS] < stop:
        if not serve(chain, slot):
            return NONE
        slot += 1
    return slot


@kernel(allocates=False)
def serve(chain: Chain, slot: int) -> bool:
    """Buy until a request holds. False if no links will do."""
    while True:
        verdict = prove(chain, slot)
        if verdict == HOLDS or not _buy(chain, chain.requests[slot], verdict):
            return verdict == HOLDS


@kernel(allocates=False)
def _buy(chain: Chain, request: int, faults: int) -> bool:
    """The search by price may miss a route that only just fits. The one of least cost is then bought."""
    desk, state = chain.desk, chain.desk.state
    aim, budget, has_bought = aim_for(desk, request), min(state.levels[faults].budget, 1e300), False
    chain.tally[PURCHASE] += 1
    for depth in range(faults):
        fail(desk, state.failed[depth], 1)
    if faults:
        _mark_exposed(chain, faults - 1)
    if not _find_by_price(chain, aim, budget):
        cheapest(desk, aim, LISTED, budget)
    for depth in range(faults):
        fail(desk, state.failed[depth], -1)
    for at in range(1, state.clock[TRACED], 2):
        link = state.route[at] - len(state.degree)
        if not state.built[link]:
            flip(chain, link)
            has_bought = True
    return has_bought


@kernel(allocates=False, inline=True)
def _mark_exposed(chain: Chain, depth: int) -> None:
    """The rest of the route that has just been hit may need a way round too. A route that keeps off it
    gives one at once, where many small ways round would cost more."""
    faults, state = chain.desk.faults, chain.desk.state
    for branch in range(state.levels[depth].next, state.levels[depth].stop):
        fault = state.branches[branch]
        for at in range(faults.first_taken[fault], faults.first_taken[fault + 1]):
            chain.exposed[faults.taken[at]] = chain.tally[PURCHASE]


@kernel(allocates=False)
def _find_by_price(chain: Chain, aim: Aim, budget: float) -> bool:
    """Trace a route within the budget and the hops. Labels are taken by rising price.

    A site has one label for each number of hops, and each band of the cost that the budget leaves to spare.
    """
    net, state, count = chain.desk.net, chain.desk.state, len(chain.desk.state.degree)
    begin(state, aim.source)
    while state.clock[QUEUED]:
        label = pop(state)
        site, hops = label % count, label // count // BANDS
        if state.aimed[site] == state.clock[AIM]:
            trace(state, label)
            return True
        cost = state.labels[label].cost if budget < 1e300 else 0.0
        if _is_dominated(chain, hops * count + site, cost):
            continue
        settled = chain.settled[hops * count + site]
        settled.cost, settled.search = cost, state.clock[SEARCH]
        state.clock[STEPS] += _STEPS_A_LABEL + _STEPS_AN_ARC * (net.first[site + 1] - net.first[site])
        for at in range(net.first[site], net.first[site + 1]):
            head, link = state.arcs[at].head, state.arcs[at].link
            if not (state.down[head] or state.down[count + link]):
                _extend(chain, aim, budget, label, head, link)
    return False


@kernel(allocates=False, inline=True)
def _is_dominated(chain: Chain, place: int, cost: float) -> bool:
    """Whether a site was reached at a lower price, with no more hops and no more cost."""
    while place >= 0:
        settled = chain.settled[place]
        if settled.search == chain.desk.state.clock[SEARCH] and settled.cost <= cost:
            return True
        place -= len(chain.desk.state.degree)
    return False


@kernel(allocates=False, inline=True)
def _extend(chain: Chain, aim: Aim, budget: float, label: int, head: int, link: int) -> None:
    requests, state, count = chain.desk.requests, chain.desk.state, len(chain.desk.state.degree)
    here, site = state.labels[label], label % count
    cost = here.cost + chain.desk.net.cost[link]
    least, whole = requests.cost_ahead[aim.goal, aim.source], cost + requests.cost_ahead[aim.goal, head]
    hops = 0 if aim.max_hops == NONE else label // count // BANDS + chain.desk.net.hop[head]
    if whole > budget or (aim.max_hops != NONE and hops + requests.hops_ahead[aim.goal, head] > aim.max_hops):
        return
    if _is_dominated(chain, hops * count + head, cost if budget < 1e300 else 0.0):
        return
    band = min(int(BANDS * (whole - least) / (budget - least)), BANDS - 1) if whole > least else 0
    reached, key = (hops * BANDS + band) * count + head, here.key
    if least < budget < 1e300:
        detour = max(whole - here.cost - requests.cost_ahead[aim.goal, site], 0.0)
        key += chain.mood[0].pull * detour / (budget - least)
    if chain.exposed[count + link] == chain.tally[PURCHASE] or chain.exposed[head] == chain.tally[PURCHASE]:
        key += chain.mood[0].caution * chain.market.price[link]
    rival = state.labels[reached].key if is_known(state, reached) else math.inf
    if key <= rival and not state.built[link]:
        key += _price(chain, label, head, link)
    if key < rival or (
        key == rival and state.labels[reached].place != NONE and cost < state.labels[reached].cost
    ):
        put(state, reached, cost, key)
        state.labels[reached].before, state.labels[reached].link = label, link


@kernel(allocates=False, inline=True)
def _price(chain: Chain, label: int, head: int, link: int) -> float:
    """That of a new link from a label, with any site that it builds and any fines, as the round bends it."""
    market, state, mood = chain.market, chain.desk.state, chain.mood[0]
    site, here = label % len(state.degree), state.labels[label]
    price = market.price[link] * (1 + mood.noise * scatter(mood.salt + link))
    if not state.degree[head]:
        price += market.site_price[head] * (1 + mood.noise * scatter(mood.salt - 1 - head))
    if chain.was_built[link] == chain.tally[ROUND]:
        price *= 1 + mood.surcharge
    if mood.favourite in (site, head):
        price *= 1 - mood.discount
    came_by_new_link = here.before != NONE and not state.built[here.link]
    overs = int(state.degree[site] + came_by_new_link >= market.cap[site])
    return float(price + market.fine * (overs + int(state.degree[head] >= market.cap[head])))
