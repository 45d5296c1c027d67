"""Finds the small vertex cuts of a graph, by Menger's theorem. docs/guarantees.md has the argument.

The sites of a piece are tried in a seeded random order. Each joins a *core*, of which no two can be
separated, or else shows a cut, whose smaller side is set aside. The order spreads the core evenly, so most
searches are short.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Bools, Ints, kernel
from vftaws_core.tools.arrays import grouped

# A path first ends wherever its search has seen this many nodes, which finds a small side without walking
# all the way to the core. They affect speed, and which of several cuts is found.
_FIRST_REACH, _GROWTH = 256, 8

_JOINED, _CUT, _UNSURE = range(3)


class _Flow(NamedTuple):
    """Site v is the arc of capacity 1 from node 2v to node 2v + 1. Arc a ^ 1 is the reverse of arc a."""

    first: Ints  # the arcs that leave node u are arcs[first[u] : first[u + 1]]
    arcs: Ints
    head: Ints
    room: Ints
    is_goal: Bools
    came_by: Ints  # -1 for a node that the search has not seen
    queue: Ints


def pieces_of(count: int, edges: Ints) -> list[Ints]:
    """The connected components, largest first."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph = csr_array((np.ones(len(edges)), tuple(edges.T.astype(np.int32))), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    return sorted(grouped(labels), key=len, reverse=True)


def cuts_of(pieces: list[Ints], edges: Ints, faults: int) -> Iterator[tuple[Ints, Ints]]:
    """At most `faults` sites, and all of a side that they cut off, which is under half of its piece.

    No `faults` sites separate two sites of a piece that are on none of these sides.
    """
    count, rng = sum(map(len, pieces)), np.random.default_rng(0)
    if not faults:
        return
    flow, aside = _flow_of(count, edges, faults), np.zeros(count, np.bool_)
    core = np.empty(count, np.int64)
    for piece in (piece for piece in pieces if len(piece) > 2):
        order, at, size = rng.permutation(piece), 0, 0
        while True:
            at, size, seen = _grow(flow, order, at, aside, core, size, faults)
            if at == len(order):
                break
            nodes = flow.queue[:seen]
            side, entered = np.sort(nodes[nodes & 1 == 1] >> 1), nodes[nodes & 1 == 0]
            failed = np.sort(entered[flow.came_by[entered + 1] < 0] >> 1)
            flow.came_by[nodes] = -1
            if 2 * len(side) > len(piece) - len(failed):  # the core is on the smaller side
                side = np.setdiff1d(piece, np.append(side, failed), assume_unique=True)
                flow.is_goal[2 * core[:size] + 1] = False
                left = np.intersect1d(core[:size], failed)
                size, core[: len(left)] = len(left), left
            aside[side] = True
            yield failed, side
    degrees, ends = np.bincount(edges.ravel(), minlength=count), flow.head[flow.arcs] >> 1
    for piece in (piece for piece in pieces if len(piece) > 2):
        for site in piece[~aside[piece] & (degrees[piece] <= min(faults, len(piece) - 2))].tolist():
            around = ends[flow.first[2 * site + 1] : flow.first[2 * site + 2]]
            yield np.sort(around[around != site]), np.array([site])


def _flow_of(count: int, edges: Ints, faults: int) -> _Flow:
    links = np.concatenate([edges, edges[:, ::-1]])
    forward = np.concatenate([np.arange(2 * count).reshape(-1, 2), 2 * links + [1, 0]])
    tail, room = forward.ravel(), np.zeros(forward.size, np.int64)
    room[::2] = np.where(np.arange(len(forward)) < count, 1, faults + 1)
    return _Flow(
        first=np.append(0, np.cumsum(np.bincount(tail, minlength=2 * count))),
        arcs=np.argsort(tail, kind="stable"),
        head=forward[:, ::-1].ravel(),
        room=room,
        is_goal=np.zeros(2 * count, np.bool_),
        came_by=np.full(2 * count, -1),
        queue=np.empty(2 * count, np.int64),
    )


@kernel()
def _grow(
    flow: _Flow, order: Ints, start: int, aside: Bools, core: Ints, size: int, faults: int
) -> tuple[int, int, int]:
    """Add sites to the core until one shows a cut. Returns its place, the core's size and the nodes seen."""
    for at in range(start, len(order)):
        site = order[at]
        if aside[site] or flow.is_goal[2 * site + 1] or (size <= faults and site in core[:size]):
            continue
        if size > faults:
            seen = _separate(flow, site, faults, True)
        else:
            seen = _separate_from(flow, site, core[:size], faults)
        if seen:
            return at, size, seen
        core[size] = site
        size += 1
        if size > faults:  # from now on, paths to any faults + 1 members will do
            for place in range(size - 1 - faults, size):
                flow.is_goal[2 * core[place] + 1] = True
            size = _spread(flow, aside, core, size, faults)
    return len(order), size, 0


@kernel()
def _spread(flow: _Flow, aside: Bools, core: Ints, size: int, faults: int) -> int:
    """Outward from the newest member, add each site that a short search can join. Returns the core's size."""
    done = size - 1
    while done < size:
        node = 2 * core[done] + 1
        done += 1
        for arc in flow.arcs[flow.first[node] : flow.first[node + 1]]:
            site = flow.head[arc] >> 1
            if aside[site] or flow.is_goal[2 * site + 1]:
                continue
            seen = _separate(flow, site, faults, False)
            for place in range(seen):
                flow.came_by[flow.queue[place]] = -1
            if seen == 0:
                core[size], flow.is_goal[2 * site + 1] = site, True
                size += 1
    return size


@kernel()
def _separate_from(flow: _Flow, site: int, members: Ints, faults: int) -> int:
    """As `_separate`, with each of the members in turn as the only goal."""
    for member in members:
        flow.is_goal[2 * member] = True
        seen = _separate(flow, site, faults, True)
        flow.is_goal[2 * member] = False
        if seen:
            return seen
    return 0


@kernel()
def _separate(flow: _Flow, site: int, faults: int, persist: bool) -> int:
    """0 if faults + 1 disjoint paths lead to goals. Otherwise, how many nodes of the queue are cut off.

    Unless it may `persist`, it gives -1 where short searches leave a doubt.
    """
    source, reach, verdict, seen = 2 * site + 1, _FIRST_REACH, _UNSURE, 0
    while verdict == _UNSURE:
        verdict = _JOINED
        used = []
        for _ in range(faults + 1):
            node, seen = _search(flow, source, reach)
            if node < 0:
                verdict = _CUT
                break
            if not flow.is_goal[node]:
                verdict = _UNSURE
            while node != source:
                arc = flow.came_by[node]
                flow.room[arc] -= 1
                flow.room[arc ^ 1] += 1
                used.append(arc)
                node = flow.head[arc ^ 1]
            for node in flow.queue[:seen]:
                flow.came_by[node] = -1
        for arc in used:
            flow.room[arc] += 1
            flow.room[arc ^ 1] -= 1
        if verdict == _UNSURE and not persist:
            return -1
        reach *= _GROWTH
    return seen if verdict == _CUT else 0


@kernel(allocates=False)
def _search(flow: _Flow, source: int, reach: int) -> tuple[int, int]:
    """Breadth first, to a goal or until `reach` nodes are seen. Returns that node or -1, and the count."""
    flow.queue[0], flow.came_by[source] = source, 0
    done, seen = 0, 1
    while done < seen:
        tail = flow.queue[done]
        done += 1
        for place in range(flow.first[tail], flow.first[tail + 1]):
            arc = flow.arcs[place]
            node = flow.head[arc]
            if flow.room[arc] > 0 and flow.came_by[node] < 0:
                flow.queue[seen], flow.came_by[node] = node, arc
                seen += 1
                if flow.is_goal[node] or seen == reach:
                    return node, seen
    return -1, seen
