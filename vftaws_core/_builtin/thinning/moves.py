"""The moves of the local search: add a link or two, drop what that makes spare, and keep or undo it all."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ..engine.graph import NONE, Graph, arcs_of, as_int, degree, find_arc
from ..engine.instance import Instance
from ..engine.search import STEPS, Scene
from .dropping import ends_of, may_be_spare, switch, try_drop
from .watch import Watch, has_room

# A move's random numbers, each from 0 to 1.
_LINK, _DOUBLE, _NEIGHBOUR, _SECOND_LINK, _ACCEPT = range(5)
DICE = 5

_STEPS_A_MOVE = 30  # what a move counts for before any search; affects the length of the search
_MOST_TRIED = 64  # links that one move tries to drop; affects speed at hubs, and links

ADDED, TRIED, DROPPED = range(3)  # the rows of `Neighbourhood.lists`


@by_reference
class Neighbourhood(NamedTuple):
    nearest: Ints  # for each vertex, the links that a move may add there, padded with NONE
    caps: Floats  # each vertex's greatest degree, or inf
    fines: Floats  # the price of each link beyond that
    doubles: float  # the share of the moves that add two links
    lists: Ints  # working memory


def make_neighbourhood(nearest: Ints, caps: Floats, fines: Floats, doubles: float) -> Neighbourhood:
    return Neighbourhood(nearest, caps, fines, doubles, np.zeros((3, _MOST_TRIED + 2), np.int64))


@kernel(allocates=False)
def move_some(
    scene: Scene,
    watch: Watch,
    near: Neighbourhood,
    vertices: Ints,
    dice: Floats,
    temperature: float,
    steps: int,
) -> None:
    """Make a move at each of the vertices, for as long as there are room and steps.

    A move that raises the price by x times that of its first link has a chance of e^(−x/temperature).
    """
    graph, work = scene.graph, scene.work
    stop = work.clock[STEPS] + steps
    for i in range(len(vertices)):
        if not has_room(watch) or work.clock[STEPS] > stop:
            return
        work.clock[STEPS] += _STEPS_A_MOVE
        added = _choose(graph, watch, near, vertices[i], dice, i)
        if added:
            allowance = (
                -temperature * math.log(1 - dice[i, _ACCEPT]) * watch.links[near.lists[ADDED, 0]].price
            )
            _move(scene, watch, near, added, allowance)


@kernel(allocates=False, inline=True)
def _choose(graph: Graph, watch: Watch, near: Neighbourhood, a: int, dice: Floats, i: int) -> int:
    """List the links to add, and return their number.

    The first joins a to some b. A second starts at a neighbour of a, and if it can it ends at one of b, so
    that the two links to those neighbours may go.
    """
    first = _pick(graph, watch, near, a, dice[i, _LINK] ** 2, NONE)
    near.lists[ADDED, 0] = first
    if first == NONE or dice[i, _DOUBLE] >= near.doubles or not degree(graph, a):
        return int(first != NONE)
    neighbour = as_int(graph.arcs[arcs_of(graph, a)[0] + int(dice[i, _NEIGHBOUR] * degree(graph, a))].head)
    beside = _other_end(watch, first, a) if dice[i, _DOUBLE] < near.doubles / 2 else NONE
    second = _pick(graph, watch, near, neighbour, dice[i, _SECOND_LINK] ** 2, beside)
    near.lists[ADDED, 1] = second
    return 1 + int(second != NONE and second != first)


@kernel(allocates=False, inline=True)
def _pick(graph: Graph, watch: Watch, near: Neighbourhood, a: int, die: float, beside: int) -> int:
    """One of a's nearest links that is off. Unless `beside` is NONE, it must end at a neighbour of that."""
    width = near.nearest.shape[1]
    for turn in range(width):
        link = near.nearest[a, (int(die * width) + turn) % width]
        if link == NONE or watch.links[link].on or watch.links[link].fixed:
            continue
        if beside == NONE or find_arc(graph, _other_end(watch, link, a), beside) != NONE:
            return int(link)
    return NONE


@kernel(allocates=False, inline=True)
def _move(scene: Scene, watch: Watch, near: Neighbourhood, added: int, allowance: float) -> None:
    instance, graph = scene.instance, scene.graph
    lists, change, dropped = near.lists, 0.0, 0
    for i in range(added):
        switch(graph, watch, lists[ADDED, i], True)
        change += _saving(graph, watch, near, lists[ADDED, i])
    tried = _list_rivals(instance, graph, watch, near, added)
    for i in range(tried + added if added > 1 else tried):  # one of two new links may have been for nothing
        link = lists[TRIED, i] if i < tried else lists[ADDED, i - tried]
        saving = _saving(graph, watch, near, link)
        if try_drop(scene, watch, link):
            change -= saving
            lists[DROPPED, dropped] = link
            dropped += i < tried
    if change > allowance:
        for i in range(dropped):
            switch(graph, watch, lists[DROPPED, i], True)
        for i in range(added):
            if watch.links[lists[ADDED, i]].on:
                try_drop(scene, watch, lists[ADDED, i])


@kernel(allocates=False, inline=True)
def _list_rivals(instance: Instance, graph: Graph, watch: Watch, near: Neighbourhood, added: int) -> int:
    """List the old links at the ends of the added ones, by falling saving, and return their number."""
    lists, count = near.lists, 0
    for i in range(added):
        for end in ends_of(watch, lists[ADDED, i]):
            for at in range(*arcs_of(graph, end)):
                link = as_int(graph.arcs[at].link)
                known = link == lists[ADDED, 0] or link == lists[ADDED, added - 1]
                if count == _MOST_TRIED or known or not may_be_spare(instance, graph, watch, link):
                    continue
                for slot in range(count):
                    known |= lists[TRIED, slot] == link
                if not known:
                    _insert(graph, watch, near, count, link)
                    count += 1
    return count


@kernel(allocates=False, inline=True)
def _insert(graph: Graph, watch: Watch, near: Neighbourhood, slot: int, link: int) -> None:
    saving = _saving(graph, watch, near, link)
    while slot and _saving(graph, watch, near, near.lists[TRIED, slot - 1]) < saving:
        near.lists[TRIED, slot] = near.lists[TRIED, slot - 1]
        slot -= 1
    near.lists[TRIED, slot] = link


@kernel(allocates=False, inline=True)
def _saving(graph: Graph, watch: Watch, near: Neighbourhood, link: int) -> float:
    """What dropping a link that is on would save, fines included."""
    saving = watch.links[link].price
    for end in ends_of(watch, link):
        if degree(graph, end) > near.caps[end]:
            saving += near.fines[end]
    return float(saving)


@kernel(allocates=False, inline=True)
def _other_end(watch: Watch, link: int, end: int) -> int:
    a, b = ends_of(watch, link)
    return a + b - end
