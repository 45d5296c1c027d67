"""Drops a link if no watched pair needs it. A link that stays has a witness: a failure that it prevents."""

from __future__ import annotations

import math

from vftaws_core.plugin import Ints, kernel

from ..engine.decide import BREAKS, HOLDS, UNLIMITED
from ..engine.graph import NONE, Graph, add_arc, as_int, degree, remove_arc
from ..engine.instance import Instance
from ..engine.search import BLOCKED, LOGGED, STAMP, STEPS, Goal, Scene, find_route
from .watch import Watch, aim_at_pair, certify, has_room, queue_users


@kernel(allocates=False, inline=True)
def ends_of(watch: Watch, link: int) -> tuple[int, int]:
    return as_int(watch.pairs[link].a), as_int(watch.pairs[link].b)


@kernel(allocates=False)
def switch(graph: Graph, watch: Watch, link: int, on: bool) -> None:
    """The graph has room for all the links."""
    a, b = ends_of(watch, link)
    watch.links[link].on = on
    for tail, head in ((a, b), (b, a)):
        if on:
            add_arc(graph, tail, head, watch.links[link].cost, link)
        else:
            remove_arc(graph, tail, head)


@kernel(allocates=False)
def switch_each(graph: Graph, watch: Watch, links: Ints) -> None:
    """Switch each of the links the other way."""
    for link in links:
        switch(graph, watch, link, not watch.links[link].on)


@kernel(allocates=False, inline=True)
def may_be_spare(instance: Instance, graph: Graph, watch: Watch, link: int) -> bool:
    """A link is needed if faults can take all the other neighbours of one of its ends."""
    a, b = ends_of(watch, link)
    return not watch.links[link].fixed and min(degree(graph, a), degree(graph, b)) > instance.faults + 1


@kernel(allocates=False)
def try_drop(scene: Scene, watch: Watch, link: int) -> bool:
    """Switch the link off if every watched pair still holds without it."""
    instance, graph = scene.instance, scene.graph
    state = watch.links[link]
    state.undecided = False
    if not may_be_spare(instance, graph, watch, link):
        return False
    switch(graph, watch, link, False)
    spare = True
    if state.witness != NONE and state.first_use != NONE:
        goal = aim_at_pair(scene, watch, as_int(state.witness))
        spare = has_route(scene, goal, watch.faults, link, instance.least_ratio)
    for i in range(queue_users(watch, link) if spare else 0):
        verdict = certify(scene, watch, watch.queue[i])
        if verdict == BREAKS:
            state.witness = watch.queue[i]
            for depth in range(instance.faults):
                watch.faults[link, depth] = watch.faults[-1, depth]
        if verdict != HOLDS:
            spare, state.undecided = False, verdict != BREAKS
            break
    if not spare:
        switch(graph, watch, link, True)
    return spare


@kernel(allocates=False)
def drop_some(scene: Scene, watch: Watch, links: Ints, steps: int) -> int:
    """Try the links in turn. Returns how many there were room and steps for."""
    work = scene.work
    stop = work.clock[STEPS] + steps
    for i in range(len(links)):
        if not has_room(watch) or work.clock[STEPS] > stop:
            return i
        try_drop(scene, watch, links[i])
    return len(links)


@kernel(allocates=False)
def has_route(scene: Scene, goal: Goal, faults: Ints, row: int, greed: float) -> bool:
    """Whether a route serves the goal under that row of `faults`. If so, the log holds its links."""
    work = scene.work
    work.clock[BLOCKED] += 1
    work.clock[STAMP] += 1
    work.clock[LOGGED] = 0
    for depth in range(faults.shape[1]):
        if faults[row, depth] != NONE:
            work.labels[faults[row, depth]].mark = work.clock[BLOCKED]
    return find_route(scene, goal, greed, math.inf, UNLIMITED)[0] != NONE
