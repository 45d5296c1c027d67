"""Proofs that were costly to find, kept for other goals and for the sources nearby.

When `decide` proves a goal, any faults leave one of the routes that it found. So those routes, a *precedent*,
prove every goal that each of them covers. Another source p may use them too: it goes to a route's first
vertex a at the price t·d_w(p, a), which the cover lemma's induction grants just as it does the last step.
One search for the way out of a cluster thus serves the cluster's whole rim.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Ints, by_reference, kernel
from vftaws_core.tools.arrays import record

from .graph import Records, natural
from .instance import Instance, gain_needed, onward, promised_cost
from .search import PROOF, PROOF_LINKS, STEPS, Goal, Scene, Scratch, log_link, route_covers
from .sifting import Bounds, may_cover, offset

KEPT, USABLE = range(2)  # the entries of `Precedents.sizes`

# These affect speed alone.
_PRECEDENTS = 64  # the latest so many are kept; each source pays for looking at all
_WORTH_KEEPING = 40  # steps, times (faults + 1); a cheaper proof is sooner found again than tried
_SIFTED_A_STEP = 2  # so many precedents take about as long as one step

_HEAD = record(routes="i8", links="i8", logged_for="i8")
# A route costs `rest` from its `entry` to its `end`. The other fields are for the current source.
_ROUTE = record(entry="i8", end="i8", rest="f8", cost="f8", gain="f8", x="f8", y="f8", z="f8")


@by_reference
class Precedents(NamedTuple):
    """Precedent i has the first `heads[i].routes` of `routes[i]`, and likewise the links that they use."""

    sizes: Ints
    heads: Records
    routes: Records
    links: Ints
    usable: Ints  # those that may cover something for the current source, the last to have done so first


def make_precedents(work: Scratch) -> Precedents:
    return Precedents(
        sizes=np.zeros(2, np.int64),
        heads=np.zeros(_PRECEDENTS, _HEAD),
        routes=np.zeros((_PRECEDENTS, len(work.proof)), _ROUTE),
        links=np.empty((_PRECEDENTS, len(work.proof_links)), np.int64),
        usable=np.zeros(_PRECEDENTS, np.int64),
    )


@kernel(allocates=False, inline=True)
def forget(precedents: Precedents) -> None:
    """Each job starts afresh, so that its result does not depend on the thread that runs it."""
    precedents.sizes[KEPT] = precedents.sizes[USABLE] = 0


@kernel(allocates=False)
def adopt(instance: Instance, precedents: Precedents, source: int) -> None:
    """Turn to a new source, and list the precedents whose routes all gain ground for it."""
    precedents.sizes[USABLE] = 0
    for age in range(min(precedents.sizes[KEPT], len(precedents.heads))):
        number = (precedents.sizes[KEPT] - 1 - age) % len(precedents.heads)
        for i in range(precedents.heads[number].routes):
            route = precedents.routes[number, i]
            route.cost = promised_cost(instance, route.entry, source) + route.rest
            route.gain = gain_needed(instance, source, route.end, route.cost)
            if route.gain >= onward(instance, route.end, source):
                break
            _measure_from(instance, source, route)
        else:
            precedents.usable[precedents.sizes[USABLE]] = number
            precedents.sizes[USABLE] += 1


@kernel(allocates=False, inline=True)
def has_precedent(scene: Scene, precedents: Precedents, goal: Goal, bounds: Bounds) -> bool:
    """Whether all the routes of some precedent cover the goal."""
    instance, tree, work = scene.instance, scene.tree, scene.work
    work.clock[STEPS] += precedents.sizes[USABLE] // _SIFTED_A_STEP
    for place in range(precedents.sizes[USABLE]):
        number = natural(precedents.usable[place])
        head = precedents.heads[number]
        if not _is_likely(precedents, number, bounds):
            continue
        for i in range(head.routes):
            route = precedents.routes[number, i]
            if not route_covers(instance, tree, goal, route.end, route.cost, route.gain):
                break
        else:
            if head.logged_for != goal.source:
                head.logged_for = goal.source
                for i in range(head.links):
                    log_link(work, precedents.links[number, i])
            _put_first(precedents, number, place)
            return True
    return False


@kernel(allocates=False, inline=True)
def _is_likely(precedents: Precedents, number: int, bounds: Bounds) -> bool:
    for i in range(precedents.heads[number].routes * bounds.known):
        route = precedents.routes[number, i]
        if not may_cover(bounds, route.x, route.y, route.z, route.gain):
            return False
    return True


@kernel(allocates=False, inline=True)
def _measure_from(instance: Instance, source: int, route: Records) -> None:
    route.x, route.y = offset(instance, source, route.end, 0), offset(instance, source, route.end, 1)
    route.z = offset(instance, source, route.end, 2)


@kernel(allocates=False)
def keep_if_costly(
    instance: Instance, work: Scratch, precedents: Precedents, source: int, steps: int
) -> None:
    """Keep the routes that `decide` has just found in so many steps, if there was room to note them all."""
    count, links = work.clock[PROOF], work.clock[PROOF_LINKS]
    if (
        steps <= _WORTH_KEEPING * (instance.faults + 1)
        or count > len(work.proof)
        or links > len(work.proof_links)
    ):
        return
    number = precedents.sizes[KEPT] % len(precedents.heads)
    precedents.sizes[KEPT] += 1
    head = precedents.heads[number]
    head.routes, head.links, head.logged_for = count, links, source
    for i in range(count):
        route, found = precedents.routes[number, i], work.proof[i]
        route.entry, route.end, route.rest, route.cost = found.entry, found.end, found.rest, found.cost
        route.gain = gain_needed(instance, source, found.end, found.cost)
        _measure_from(instance, source, route)
    for i in range(links):
        precedents.links[number, i] = work.proof_links[i]
    place = 0
    while place < precedents.sizes[USABLE] and precedents.usable[place] != number:
        place += 1
    precedents.sizes[USABLE] = max(precedents.sizes[USABLE], place + 1)
    _put_first(precedents, number, place)


@kernel(allocates=False, inline=True)
def _put_first(precedents: Precedents, number: int, place: int) -> None:
    for i in range(place, 0, -1):
        precedents.usable[i] = precedents.usable[i - 1]
    precedents.usable[0] = number
