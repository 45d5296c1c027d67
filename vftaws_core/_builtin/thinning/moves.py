"""The moves of the local search: add a link or two, drop what that makes spare, and keep or undo it all."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel
from vftaws_core.tools.arrays import record

from ..engine.graph import NONE, Graph, Records, arcs_of, as_int, degree, find_arc, natural
from ..engine.instance import Instance
from ..engine.search import STEPS, Scene
from .dropping import ends_of, may_be_spare, switch, try_drop
from .watch import Watch, has_room

# A move starts at a `vertex`. Four random numbers from 0 to 1 choose its links. It may raise the price by
# `allowance` times that of its first link, and tries to drop the links that have about `users` or fewer.
MOVE = record(vertex="i8", link="f8", double="f8", neighbour="f8", second="f8", allowance="f8", users="f8")

# These affect links and speed.
_STEPS_A_MOVE = 75  # what a move counts for before any search
_MOST_TRIED = 64  # links that one move tries to drop, which matters at hubs
_A_BYPASS, _AFTER_A_DROP = 0.4, 1.8  # a link may have this share more users for each; and so many times more
_MOST_COMPARED = 1000  # pairs of arcs; between hubs, a link is sooner tried than its bypasses are counted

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
def move_some(scene: Scene, watch: Watch, near: Neighbourhood, moves: Records, steps: int) -> None:
    """Make the moves in turn, for as long as there are room and steps."""
    work = scene.work
    stop = work.clock[STEPS] + steps
    for move in moves:
        if not has_room(watch) or work.clock[STEPS] > stop:
            return
        work.clock[STEPS] += _STEPS_A_MOVE
        added = _choose(scene.graph, watch, near, move)
        if added:
            _move(scene, watch, near, added, move)


@kernel(allocates=False, inline=True)
def _choose(graph: Graph, watch: Watch, near: Neighbourhood, move: Records) -> int:
    """List the links to add, and return their number.

    The first joins the move's vertex a to some b. A second starts at a neighbour of a, and if it can it ends
    at one of b, so that the two links to those neighbours may go.
    """
    a = move.vertex
    first = _pick(graph, watch, near, a, move.link**2, NONE)
    near.lists[ADDED, 0] = first
    if first == NONE or move.double >= near.doubles or not degree(graph, a):
        return int(first != NONE)
    neighbour = as_int(graph.arcs[arcs_of(graph, a)[0] + int(move.neighbour * degree(graph, a))].head)
    beside = _other_end(watch, first, a) if move.double < near.doubles / 2 else NONE
    second = _pick(graph, watch, near, neighbour, move.second**2, beside)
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
def _move(scene: Scene, watch: Watch, near: Neighbourhood, added: int, move: Records) -> None:
    instance, graph = scene.instance, scene.graph
    lists, change, dropped = near.lists, 0.0, 0
    for i in range(added):
        switch(graph, watch, lists[ADDED, i], True)
        change += _saving(graph, watch, near, lists[ADDED, i])
    tried = _list_rivals(instance, graph, watch, near, added)
    for i in range(tried + added if added > 1 else tried):  # one of two new links may have been for nothing
        link = lists[TRIED, i] if i < tried else lists[ADDED, i - tried]
        saving, users = _saving(graph, watch, near, link), move.users * (_AFTER_A_DROP if dropped else 1)
        if i < tried and not _is_promising(graph, watch, near, added, link, users):
            continue
        if try_drop(scene, watch, link):
            change -= saving
            lists[DROPPED, dropped] = link
            dropped += i < tried
    if change > move.allowance * watch.links[lists[ADDED, 0]].price:
        for i in range(dropped):
            switch(graph, watch, lists[DROPPED, i], True)
        for i in range(added):
            if watch.links[lists[ADDED, i]].on:
                try_drop(scene, watch, lists[ADDED, i])


@kernel(allocates=False, inline=True)
def _is_promising(
    graph: Graph, watch: Watch, near: Neighbourhood, added: int, link: int, users: float
) -> bool:
    """Whether a link has so few `users` that it may well be spare. Trying one costs ten times as much.

    It may have more if it is dearer than the new link, and for each bypass of two or three links over that.
    """
    new = near.lists[ADDED, 0]
    if added > 1 and _shared_end(watch, link, new) == NONE:
        new = near.lists[ADDED, 1]
    a, bypasses = _shared_end(watch, link, new), 0
    b, c = _other_end(watch, new, a), _other_end(watch, link, a)
    if degree(graph, b) * degree(graph, c) > _MOST_COMPARED:
        return True
    for at in range(*arcs_of(graph, c)):
        v = as_int(graph.arcs[natural(at)].head)
        bypasses += v == b or (v != a and find_arc(graph, b, v) != NONE)
    worth = users * (1 + _A_BYPASS * bypasses) * _saving(graph, watch, near, link)
    return bool(watch.links[link].users * watch.links[new].price <= worth)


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
def _shared_end(watch: Watch, link: int, other: int) -> int:
    (a, b), ends = ends_of(watch, link), ends_of(watch, other)
    return a if a in ends else b if b in ends else NONE


@kernel(allocates=False, inline=True)
def _other_end(watch: Watch, link: int, end: int) -> int:
    a, b = ends_of(watch, link)
    return a + b - end
