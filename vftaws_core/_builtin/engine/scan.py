"""Finds, for one vertex after another, the nearest pairs that the graph cannot yet be shown to serve.

Scans only read the graph, so many run at once. What they prove stays true as the graph grows.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Floats, Ints, kernel

from .decide import HOLDS, PATIENCE, UNDECIDED, at_a_glance
from .graph import NONE, degree
from .instance import RANGE_MARGIN, Instance, coverable, least_cost
from .precedents import Precedents, adopt, forget, has_precedent, prove
from .routes import RouteCache, clear, serve, served_again
from .search import LOGGED, STAMP, STEPS, Goal, Scene, aim_at
from .tree import ROUNDING, Tree, box_distance, centre_distance, corner_distance, diagonal_of

# These affect speed. A pair that a scan gives up on is settled later, so they affect links only by order.
_WIDEST_SEARCHED = 0.4  # a box is worth new routes if its diagonal is at most this times its distance
_WIDEST_TRIED = 1.1  # ... worth trying the known routes
_FEWEST_DECIDED = 32  # points in a box that is worth branching
MOST_GROWTH = 64  # of the shortlist and the effort of a vertex that keeps coming back
_EFFORT_AN_ARC = 4  # the usual effort is this many steps for each arc of the source, ...
_EFFORT_A_ROUTE = 16  # ... and this many for each route wanted
_EFFORT_A_POINT = 8  # the most that a box may get for each of its points, in usual efforts
_SEARCH_EFFORT = 4  # what branching on a box gets, or new routes to one target, in usual efforts
_BRANCH_EFFORT = 1024  # what branching on one target gets
_EARLY_EFFORT = 16  # ... and on one beyond the horizon, where links are still to come
_COSTLY = 4  # a pair that took more usual efforts than this shows that the source is in a dead end
_CHEAP_SHARE = 4  # only one in this many steps of any other pair counts as trouble
_RING_GROWTH = 4  # from one ring of a table's row to the next
_ENTRIES_A_STEP = 4  # reading this many of a row counts as one step

# The entries of `Shortlist.tally`. TROUBLE grows with the steps spent on pairs that known routes did not
# serve. Searches for boxes get a share of it, so only sources in dead ends pay for long ones.
HELD, WANTED, TROUBLE = range(3)


class Targets(NamedTuple):
    """The tree over the vertices that can be targets, with the least of some values below each node."""

    tree: Tree
    weight: Floats
    heaviest: Floats  # the greatest weight
    rank: Floats
    plain: Floats  # 0 if some vertex below is loose


class Progress(NamedTuple):
    """Vertex p has dealt with its pairs (p, q) up to (least cost, q) = (`frontier[p]`, `last[p]`)."""

    frontier: Floats
    last: Ints
    scans: Ints
    horizon: float  # the cost up to which open pairs have been linked; inf if none ever is


class Shortlist(NamedTuple):
    """The open pairs of the vertex being scanned, nearest first."""

    tally: Ints
    cost: Floats
    target: Ints
    stack: Ints  # the nodes that the walk down the tree has yet to visit, ...
    near: Floats  # ... and how far they are


class Scan(NamedTuple):
    """The targets and the progress, which all threads share, and what one thread knows of its source."""

    targets: Targets
    progress: Progress
    cache: RouteCache
    precedents: Precedents
    shortlist: Shortlist


@kernel(allocates=False, inline=True)
def first_shortlist(faults: int) -> int:
    """How many open pairs a vertex gets at first: about twice the links that it will need."""
    return 2 * faults + 4


@kernel(allocates=False)
def scan(scene: Scene, state: Scan, sources: Ints, pairs: Ints, costs: Floats, steps: int) -> int:
    """Write open pairs and their least costs, until `pairs` is full or about `steps` arcs have been seen.

    Returns the number of pairs written.
    """
    instance, graph, work = scene.instance, scene.graph, scene.work
    progress, cache, precedents, shortlist = state.progress, state.cache, state.precedents, state.shortlist
    stop = work.clock[STEPS] + steps
    written = 0
    forget(precedents)
    for p in sources:
        growth = min(1 << min(max(progress.scans[p] - 1, 0), 62), MOST_GROWTH)
        wanted = min(first_shortlist(instance.faults) * growth, len(shortlist.cost))
        if written + wanted > len(pairs) or work.clock[STEPS] > stop:
            break
        if work.clock[LOGGED] + len(work.stamps) > len(work.log):
            break
        work.clock[STAMP] = p
        shortlist.tally[HELD], shortlist.tally[WANTED], shortlist.tally[TROUBLE] = 0, wanted, 0
        effort = (_EFFORT_A_ROUTE * (instance.faults + 1) + _EFFORT_AN_ARC * degree(graph, p)) * growth
        clear(cache)
        adopt(instance, precedents, p)
        if len(instance.metric.table):
            _scan_rows(scene, state, p, effort)
        else:
            _scan_tree(scene, state, p, effort)
        for i in range(shortlist.tally[HELD]):
            pairs[written, 0], pairs[written, 1], costs[written] = p, shortlist.target[i], shortlist.cost[i]
            written += 1
        progress.frontier[p], progress.last[p] = (
            _limit(shortlist),
            shortlist.target[shortlist.tally[WANTED] - 1],
        )
        progress.scans[p] += 1
    return written


@kernel(allocates=False, inline=True)
def _scan_tree(scene: Scene, state: Scan, p: int, effort: int) -> None:
    """Walk the tree, near boxes first, and skip each box that routes from p cover."""
    instance, graph, tree = scene.instance, scene.graph, scene.tree
    targets, progress, shortlist = state.targets, state.progress, state.shortlist
    coordinates, stack = instance.metric.coordinates, shortlist.stack
    linked = degree(graph, p) > instance.faults
    stack[0], shortlist.near[0], size = 0, 0.0, 1
    while size:
        size -= 1
        node, near = stack[size], shortlist.near[size]
        if targets.rank[node] >= instance.rank[p]:
            continue
        apart = (near - instance.metric.slack) * instance.metric.scale - instance.radius[p]
        if apart > instance.max_length * (1 + 2 * RANGE_MARGIN):
            continue
        if instance.weight[p] + max(apart, 0.0) * (1 - ROUNDING) + targets.weight[node] > _limit(shortlist):
            continue
        if targets.plain[node]:
            if near < progress.frontier[p] and _is_behind(instance, targets, p, node, progress.frontier[p]):
                continue
            if linked and _cover_box(scene, state, p, node, near, effort):
                continue
        child = tree.child[node]
        if child:
            left, right = (
                box_distance(tree, child, coordinates, p),
                box_distance(tree, child + 1, coordinates, p),
            )
            second = right < left
            shortlist.near[size], shortlist.near[size + 1] = max(left, right), min(left, right)
            stack[size], stack[size + 1] = child + 1 - second, child + second
            size += 2
        else:
            for q in range(tree.start[node], tree.stop[node]):
                if instance.rank[q] < instance.rank[p]:
                    cost = least_cost(instance, p, q)
                    if _is_next(progress, shortlist, p, q, cost):
                        _examine(scene, state, p, q, cost, effort)


@kernel(allocates=False, inline=True)
def _cover_box(scene: Scene, state: Scan, p: int, node: int, near: float, effort: int) -> bool:
    """Try the last routes and precedents, then known routes, new ones and branching, as the box deserves."""
    instance, tree, work = scene.instance, scene.tree, scene.work
    progress, cache, precedents, shortlist = state.progress, state.cache, state.precedents, state.shortlist
    diagonal, middle = diagonal_of(tree, node), centre_distance(tree, node, instance.metric.coordinates, p)
    if middle == 0:
        return False
    budget = instance.stretch * (instance.weight[p] + middle)
    goal = Goal(p, NONE, budget, True, node, near, middle)
    if served_again(instance, tree, cache, goal):
        return True
    if near > 0 and has_precedent(instance, tree, work, precedents, goal):
        return True
    if diagonal > _WIDEST_TRIED * middle:
        return False
    if instance.metric.sphere:  # a box near the antipode lies in many directions, as one near p does
        middle *= math.sqrt(max(1 - ((middle + diagonal / 4) / (2 * instance.metric.sphere)) ** 2, 0.0))
    narrow = near > 0 and diagonal <= _WIDEST_SEARCHED * middle
    if serve(scene, cache, goal, effort * narrow):
        return True
    points = tree.stop[node] - tree.start[node]
    if not narrow or points < _FEWEST_DECIDED:
        return False
    trouble = shortlist.tally[TROUBLE] if instance.weight[p] + near <= progress.horizon else 0
    extra = min(trouble // 2, _EFFORT_A_POINT * effort * points)
    return prove(scene, precedents, goal, _SEARCH_EFFORT * (effort + extra))


@kernel(allocates=False, inline=True)
def _is_behind(instance: Instance, targets: Targets, p: int, node: int, frontier: float) -> bool:
    """Whether all the pairs of p with the vertices of a node, none of which is loose, are done already."""
    metric = instance.metric
    far = corner_distance(targets.tree, node, metric.coordinates, p) + metric.slack
    if metric.sphere:  # an arc is shorter than its chord times its slope
        far /= math.sqrt(max(1 - (far / (2 * metric.sphere)) ** 2, 0.0))
    return bool((instance.weight[p] + far + targets.heaviest[node]) * (1 + ROUNDING) < frontier)


@kernel(allocates=False, inline=True)
def _scan_rows(scene: Scene, state: Scan, p: int, effort: int) -> None:
    """Go through p's row of the table, in ever wider rings. Here a vertex's rank is its number."""
    instance, work = scene.instance, scene.work
    progress, shortlist = state.progress, state.shortlist
    inner, outer = -1.0, progress.frontier[p]
    while inner < _limit(shortlist):
        beyond = math.inf
        for q in range(p):
            cost = least_cost(instance, p, q)
            if cost > outer:
                beyond = min(beyond, cost)
            elif cost > inner and _is_next(progress, shortlist, p, q, cost):
                _examine(scene, state, p, q, cost, effort)
        work.clock[STEPS] += p // _ENTRIES_A_STEP
        inner, outer = next_ring(outer, _RING_GROWTH * beyond)


@kernel(allocates=False, inline=True)
def next_ring(outer: float, further: float) -> tuple[float, float]:
    """The least and the greatest cost of the ring after one that ends at `outer`. The last is at inf."""
    return (outer, further) if further < math.inf else (math.inf, math.inf)


@kernel(allocates=False, inline=True)
def _examine(scene: Scene, state: Scan, p: int, q: int, cost: float, effort: int) -> None:
    """Put the pair on the shortlist, unless a modest search proves it good."""
    instance, tree, work = scene.instance, scene.tree, scene.work
    progress, cache, precedents, shortlist = state.progress, state.cache, state.precedents, state.shortlist
    budget, begun = instance.stretch * cost, work.clock[STEPS]
    goal = Goal(p, q, budget, True, NONE, 0.0, 0.0)
    if coverable(instance, q) and (
        served_again(instance, tree, cache, goal) or has_precedent(instance, tree, work, precedents, goal)
    ):
        return
    verdict = at_a_glance(scene, p, q, budget)
    holds = verdict == HOLDS
    if verdict == UNDECIDED:
        goal = aim_at(scene, p, q, budget, coverable(instance, q))
        if goal.lemma and serve(scene, cache, goal, _SEARCH_EFFORT * effort):
            return
        early = cost > progress.horizon
        steps = min((_EARLY_EFFORT if early else _BRANCH_EFFORT) * effort, PATIENCE * (instance.faults + 1))
        holds = prove(scene, precedents, goal, steps)
    costly = work.clock[STEPS] - begun > _COSTLY * effort
    if holds:
        shortlist.tally[TROUBLE] += (work.clock[STEPS] - begun) // (1 if costly else _CHEAP_SHARE)
        return
    slot = min(shortlist.tally[HELD], shortlist.tally[WANTED] - 1)
    shortlist.tally[HELD] = slot + 1
    while slot and (shortlist.cost[slot - 1], shortlist.target[slot - 1]) > (cost, q):
        shortlist.cost[slot], shortlist.target[slot] = shortlist.cost[slot - 1], shortlist.target[slot - 1]
        slot -= 1
    shortlist.cost[slot], shortlist.target[slot] = cost, q
    if costly:  # the graph is not ready this far out, so look no further
        shortlist.tally[HELD] = shortlist.tally[WANTED] = slot + 1


@kernel(allocates=False, inline=True)
def _limit(shortlist: Shortlist) -> float:
    """The cost beyond which this scan need not look."""
    size, wanted = shortlist.tally[HELD], shortlist.tally[WANTED]
    return float(shortlist.cost[size - 1]) if size == wanted else math.inf


@kernel(allocates=False, inline=True)
def _is_next(progress: Progress, shortlist: Shortlist, p: int, q: int, cost: float) -> bool:
    """Whether the pair is past p's frontier, and would get on the shortlist."""
    if (
        cost == math.inf
        or cost < progress.frontier[p]
        or (cost == progress.frontier[p] and q <= progress.last[p])
    ):
        return False
    limit = _limit(shortlist)
    return bool(cost < limit or (cost == limit and q < shortlist.target[shortlist.tally[HELD] - 1]))
