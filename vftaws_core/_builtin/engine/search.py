"""Finds one route that avoids the blocked owners, and reaches or covers a target."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Ints, by_reference, kernel
from vftaws_core.tools.arrays import record

from .graph import NONE, Graph, Records, arcs_of, as_int, degree, natural
from .instance import Instance, covers, covers_box, gain_needed, onward
from .tree import ROUNDING, Tree, centre_distance

# The entries of `Scratch.clock`. Labels are never cleared: a field counts if it bears the current stamp.
# A search that would leave the vertices FIRST to STOP gives up, and sets ESCAPED.
VISIT, BLOCKED, AIM, STEPS, DEPTH, STAMP, LOGGED, FIRST, STOP, ESCAPED, PROOF, PROOF_LINKS = range(12)

FAILED = 2**62  # the mark of an owner that no route may pass, not even for a penalty

# A proof that outgrows these is not kept as a precedent, as it would be slow to try. They affect speed alone.
_PROOF, _PROOF_LINKS = 16, 4096  # routes for each of faults + 1, and links

# A search `visit`s a vertex at a `cost`, by a `link` from its `parent`. `aim` stamps the target's neighbours,
# with their `last_link` to it and its `last_cost`. An owner is blocked if its `mark` is at least BLOCKED.
_LABEL = record(
    cost="f8",
    last_cost="f8",
    visit="i8",
    aim="i8",
    mark="i8",
    parent="u4",
    link="i4",
    last_link="i4",
    queued="?",
)
_ENTRY = record(priority="f8", vertex="u4")
# A route costs `rest` from its first vertex after the source, its `entry`, to its `end`.
_ROUTE = record(entry="i8", end="i8", rest="f8", cost="f8")


@by_reference
class Scratch(NamedTuple):
    """The working memory of one thread."""

    clock: Ints
    labels: Records
    heap: Records
    suspects: Ints  # the branching's stack of owners, ...
    branches: Ints  # ... and for each depth, where its owners start, and which of them has failed
    shared: Ints  # the owners that lie on two routes of one branch
    stamps: Ints  # for each link, the STAMP under which a route last used it; empty if no log is kept
    log: Ints  # the first LOGGED rows are (stamp, link), once for each link that routes used under a stamp
    proof: Records  # the first PROOF are the routes that `decide` has found, unless there was no room, ...
    proof_links: Ints  # ... and if a log is kept, the first PROOF_LINKS are their links


def make_scratch(count: int, faults: int, links: int = 0, log: int = 0, *, proof: bool = False) -> Scratch:
    """For `count` vertices. With `links`, it logs their use, and has room for all of them and `log` more."""
    clock = np.zeros(PROOF_LINKS + 1, np.int64)
    clock[STOP] = count
    return Scratch(
        clock=clock,
        labels=np.zeros(count, _LABEL),
        heap=np.zeros(count + 1, _ENTRY),
        suspects=np.zeros(count * (faults + 1), np.int64),
        branches=np.zeros((faults + 2, 2), np.int64),
        shared=np.zeros(count, np.int64),
        stamps=np.full(links, NONE),
        log=np.zeros((links + log, 2), np.int64),
        proof=np.zeros(_PROOF * (faults + 1) * proof, _ROUTE),
        proof_links=np.zeros(_PROOF_LINKS * (proof and links > 0), np.int64),
    )


@by_reference
class Scene(NamedTuple):
    """What every search needs: the problem, the links so far, the tree of boxes, and one thread's memory."""

    instance: Instance
    graph: Graph
    tree: Tree
    work: Scratch


class Goal(NamedTuple):
    """A vertex to reach within `budget` (or to cover, if `lemma`), or else a box of the tree to cover."""

    source: int
    target: int
    budget: float
    lemma: bool
    box: int
    near: float
    middle: float


class _Place(NamedTuple):
    """A goal's weight, and in two or three dimensions its middle, which a search then keeps in registers."""

    known: bool
    x: float
    y: float
    z: float
    weight: float


@kernel(allocates=False, inline=True)
def aim_at(scene: Scene, source: int, target: int, budget: float, lemma: bool) -> Goal:
    """A goal, whose neighbours are stamped as one link from it. So no arc need lead to a terminal target."""
    graph, work = scene.graph, scene.work
    work.clock[AIM] += 1
    for at in range(*arcs_of(graph, target)):
        arc = graph.arcs[at]
        label = work.labels[arc.head]
        label.aim, label.last_cost, label.last_link = work.clock[AIM], arc.cost, arc.link
    return Goal(int(source), int(target), budget, lemma, NONE, 0.0, 0.0)


@kernel(allocates=False)
def find_route(scene: Scene, goal: Goal, greed: float, penalty: float, steps: int) -> tuple[int, bool]:
    """The last vertex of a route short of the target (or NONE), and whether the target is one link on.

    Follow the labels' `parent` from there back to the source. The search is A*, with its estimate multiplied
    by `greed`, and looks at about `steps` arcs at most. With greed above 1 it is quick but may miss a route.
    With greed 0 it relies on nothing, not even the triangle inequality.
    A finite `penalty` lets it pass blocked owners when it is stuck: that much is added to their priority.
    """
    instance, graph, tree, work = scene.instance, scene.graph, scene.tree, scene.work
    work.clock[VISIT] += 1
    labels, visit, blocked, aim = work.labels, work.clock[VISIT], work.clock[BLOCKED], work.clock[AIM]
    source, target, budget = goal.source, goal.target, goal.budget
    here = labels[source]
    if target != NONE and here.aim == aim and here.last_cost <= budget:
        return _found(work, source, source, here.last_link)
    here.visit, here.cost = visit, 0.0
    place, hop = _place_of(instance, tree, goal), _least_hop(instance, goal) if greed else 0.0
    two_links = 2 * instance.cheapest * (1 - ROUNDING) if greed else 0.0
    size = _push(work, 0, source, 0.0)
    while size and steps > 0:
        u = _pop(work, size)
        size -= 1
        if not work.clock[FIRST] <= u < work.clock[STOP]:
            work.clock[ESCAPED] = 1
            break
        steps -= degree(graph, u)
        work.clock[STEPS] += degree(graph, u)
        so_far, best, least, last = labels[u].cost, NONE, math.inf, NONE
        for at in range(*arcs_of(graph, u)):
            arc = graph.arcs[natural(at)]
            v, cost = as_int(arc.head), so_far + arc.cost
            if v == target:
                if cost <= budget:
                    return _found(work, source, u, arc.link)
                continue
            label = labels[v]
            seen = label.visit == visit
            if seen and (label.cost <= cost or (greed > 1 and not label.queued)):
                continue
            if target != NONE and label.aim != aim and cost + two_links > budget:
                continue
            mark = labels[natural(instance.owner[v])].mark
            if mark >= blocked and (penalty == math.inf or mark == FAILED):
                continue
            remaining = instance.weight[v] + _distance_left(instance, tree, goal, place, v) + place.weight
            if cost + min(greed, 1 - ROUNDING) * remaining > budget:
                continue
            covered = _is_covered(instance, tree, goal, v, cost, remaining)
            reached = target != NONE and label.aim == aim and cost + label.last_cost <= budget
            priority = cost + greed * remaining
            label.visit, label.cost, label.parent, label.link = visit, cost, u, arc.link
            if mark >= blocked:
                priority += penalty
            elif (covered or reached) and priority < least:
                best, least, last = v, priority, NONE if covered else label.last_link
            label.queued &= seen
            if not label.queued and cost + min(greed, 1 - ROUNDING) * (remaining + hop) <= budget:
                size = _push(work, size, v, priority)
        if best != NONE:
            return _found(work, source, best, last)
    return NONE, False


@kernel(allocates=False, inline=True)
def _least_hop(instance: Instance, goal: Goal) -> float:
    """The least that one more vertex adds to a route. The stamps show which routes can do without one."""
    return (instance.stretch + 1 if goal.target == NONE else 2) * instance.lightest


@kernel(allocates=False, inline=True)
def _place_of(instance: Instance, tree: Tree, goal: Goal) -> _Place:
    coordinates, target = instance.metric.coordinates, goal.target
    weight, last = 0.0 if target == NONE else instance.weight[target], coordinates.shape[1] - 1
    if not 1 <= last <= 2 or (target != NONE and instance.row_of[target] >= 0):
        return _Place(False, 0.0, 0.0, 0.0, weight)
    if target != NONE:
        return _Place(True, coordinates[target, 0], coordinates[target, 1], coordinates[target, last], weight)
    low, high = tree.low[goal.box], tree.high[goal.box]
    return _Place(True, (low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[last] + high[last]) / 2, weight)


@kernel(allocates=False, inline=True)
def _distance_left(instance: Instance, tree: Tree, goal: Goal, place: _Place, v: int) -> float:
    """An estimate of the distance from v to the goal. On a sphere, it may be the chord."""
    coordinates = instance.metric.coordinates
    if place.known:
        square = (coordinates[v, 0] - place.x) ** 2 + (coordinates[v, 1] - place.y) ** 2
        if coordinates.shape[1] == 3:
            square += (coordinates[v, 2] - place.z) ** 2
        return instance.metric.scale * math.sqrt(square)
    if goal.target == NONE:
        return centre_distance(tree, goal.box, coordinates, v)
    return onward(instance, v, goal.target)


@kernel(allocates=False, inline=True)
def _is_covered(instance: Instance, tree: Tree, goal: Goal, v: int, cost: float, remaining: float) -> bool:
    """Whether a route to v of that `cost` covers the goal. The estimate of what remains rules out most."""
    excess = cost + instance.stretch * remaining - goal.budget
    if instance.metric.sphere and goal.target == NONE:  # a route gains more on arcs than on their chords
        spent = cost + instance.stretch * (instance.weight[v] - instance.weight[goal.source])
        excess -= max(spent, 0.0) * min((remaining / (2 * instance.metric.sphere)) ** 2, 1.0)
    if excess >= 0 or not goal.lemma:
        return False
    gain = gain_needed(instance, goal.source, v, cost) if goal.target == NONE else 0.0
    return route_covers(instance, tree, goal, v, cost, gain)


@kernel(allocates=False, inline=True)
def route_covers(instance: Instance, tree: Tree, goal: Goal, end: int, cost: float, gain: float) -> bool:
    """Whether a known route covers the goal. See `gain_needed` for its `gain`."""
    if goal.target == NONE:
        return covers_box(instance, tree, goal.box, goal.near, goal.middle, goal.source, end, gain)
    return covers(instance, cost, end, onward(instance, end, goal.target), goal.target, goal.budget)


@kernel(allocates=False, inline=True)
def _found(work: Scratch, source: int, end: int, last_link: int) -> tuple[int, bool]:
    """Log the links of a route. Its `last_link` leads from its end to the target, or is NONE."""
    if len(work.stamps):
        if last_link != NONE:
            log_link(work, last_link)
        v = end
        while v != source:
            log_link(work, work.labels[v].link)
            v = work.labels[v].parent
    return int(end), last_link != NONE


@kernel(allocates=False, inline=True)
def log_link(work: Scratch, link: int) -> None:
    row, stamp = work.clock[LOGGED], work.clock[STAMP]
    if len(work.stamps) > 0 and work.stamps[link] != stamp:
        work.stamps[link], work.log[row, 0], work.log[row, 1] = stamp, stamp, link
        work.clock[LOGGED] += 1


@kernel(allocates=False, inline=True)
def _push(work: Scratch, size: int, vertex: int, priority: float) -> int:
    heap, slot = work.heap, natural(size)
    while slot > 0 and heap[(slot - 1) >> 1].priority > priority:
        above = (slot - 1) >> 1
        heap[slot].vertex, heap[slot].priority = heap[above].vertex, heap[above].priority
        slot = above
    heap[slot].vertex, heap[slot].priority = vertex, priority
    work.labels[vertex].queued = True
    return size + 1


@kernel(allocates=False, inline=True)
def _pop(work: Scratch, size: int) -> int:
    heap, last = work.heap, natural(size - 1)
    first, slot, priority = heap[0].vertex, 0, heap[last].priority
    while 2 * slot + 1 < last:
        below = natural(2 * slot + 1)
        below += (below + 1 < last) & (heap[below + 1].priority < heap[below].priority)
        if heap[below].priority >= priority:
            break
        heap[slot].vertex, heap[slot].priority = heap[below].vertex, heap[below].priority
        slot = below
    heap[slot].vertex, heap[slot].priority = heap[last].vertex, priority
    work.labels[first].queued = False
    return as_int(first)
