"""Finds, for one vertex after another, the nearest pairs that the graph cannot yet be shown to serve.

Scans only read the graph, so many run at once. What they prove stays true as the graph grows.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from .decide import HOLDS, PATIENCE
from .graph import NONE, degree, natural
from .instance import RANGE_MARGIN, coverable, least_cost
from .ladder import KNOWN, Memory, climb, turn_to
from .precedents import forget
from .search import LOGGED, STEPS, Goal, Scene
from .tree import ROUNDING, Tree, box_distance, centre_distance, diagonal_of

# These affect speed. A pair that a scan gives up on is settled later, so they affect links only by order.
# A box is wide by its diagonal over its distance. One route covers a narrow cone, so a wide box seldom falls.
_WIDEST_SEARCHED, _WIDEST_TRIED = 0.45, 1.1  # the widest that is worth new routes, and worth the known ones
_FEWEST_DECIDED = 32  # points in a box; fewer are tried singly for less than branching costs
MOST_GROWTH = 64  # of the shortlist and the effort of a vertex that keeps coming back, to bound its memory
_EFFORT_AN_ARC, _EFFORT_A_ROUTE = 4, 16  # the usual effort: about what easy routes take, in steps
# The rest count in usual efforts.
_EFFORT_A_POINT = 8  # the most that a box gets for each of its points, as trying that point would cost it
_SEARCH_EFFORT = 4  # branching on a box, or new routes to one target; both have a further test behind them
_BRANCH_EFFORT = 1024  # branching on one target, which is much, as settling it later is serial
_EARLY_EFFORT = 2  # ... and on one beyond the horizon, which may well lack links that are still to come
_HEAVY_EFFORT = 24  # ... unless the weight of the source is a quarter of the cost, so that it has its links
_COSTLY = 2  # a pair that took more than this shows that the source is in a dead end
_CHEAP_SHARE = 4  # only one in this many steps of any other pair counts as trouble, as each source has such
_ENTRIES_A_STEP = 4  # reading this many entries of a table takes about as long as one step

# The entries of `Shortlist.tally`. TROUBLE grows with the steps spent on pairs that known routes did not
# serve. Searches for boxes get a share of it, so only sources in dead ends pay for long ones.
HELD, WANTED, TROUBLE = range(3)


@by_reference
class Targets(NamedTuple):
    """The tree over the vertices that can be targets, with the least of some values below each node."""

    tree: Tree
    weight: Floats
    rank: Floats
    plain: Floats  # 0 if some vertex below is loose


@by_reference
class Progress(NamedTuple):
    """Vertex p has dealt with its pairs (p, q) up to (least cost, q) = (`frontier[p]`, `last[p]`)."""

    frontier: Floats
    last: Ints
    scans: Ints
    horizon: float  # the cost up to which open pairs have been linked; inf if none ever is


@by_reference
class Shortlist(NamedTuple):
    """The open pairs of the vertex being scanned, nearest first."""

    tally: Ints
    cost: Floats
    target: Ints
    stack: Ints  # the nodes that the walk down the tree has yet to visit, ...
    near: Floats  # ... and how far they are


@by_reference
class Scan(NamedTuple):
    """The targets and the progress, which all threads share, and what one thread knows of its source."""

    targets: Targets
    progress: Progress
    memory: Memory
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
    progress, shortlist = state.progress, state.shortlist
    stop = work.clock[STEPS] + steps
    written = 0
    forget(state.memory.precedents)
    for p in sources:
        growth = min(1 << min(max(progress.scans[p] - 1, 0), 62), MOST_GROWTH)
        wanted = min(first_shortlist(instance.faults) * growth, len(shortlist.cost))
        if written + wanted > len(pairs) or work.clock[STEPS] > stop:
            break
        if work.clock[LOGGED] + len(work.stamps) > len(work.log):
            break
        shortlist.tally[HELD], shortlist.tally[WANTED], shortlist.tally[TROUBLE] = 0, wanted, 0
        effort = (_EFFORT_A_ROUTE * (instance.faults + 1) + _EFFORT_AN_ARC * degree(graph, p)) * growth
        turn_to(scene, state.memory, p)
        if len(instance.metric.table):
            _scan_row(scene, state, p, effort)
        else:
            _scan_tree(scene, state, p, effort)
        for i in range(shortlist.tally[HELD]):
            pairs[written, 0], pairs[written, 1], costs[written] = p, shortlist.target[i], shortlist.cost[i]
            written += 1
        progress.frontier[p] = _limit(shortlist)
        progress.last[p] = shortlist.target[shortlist.tally[WANTED] - 1]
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
        node, near = natural(stack[size]), shortlist.near[size]
        if targets.rank[node] >= instance.rank[p]:
            continue
        apart = (near - instance.metric.slack) * instance.metric.scale - instance.radius[p]
        if apart > instance.max_length * (1 + 2 * RANGE_MARGIN):
            continue
        if instance.weight[p] + max(apart, 0.0) * (1 - ROUNDING) + targets.weight[node] > _limit(shortlist):
            continue
        if linked and targets.plain[node] and _cover_box(scene, state, p, node, near, effort):
            continue
        child = natural(tree.child[node])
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
    """Whether routes from p cover the box. The narrower and the fuller it is, the harder they are sought."""
    instance, tree = scene.instance, scene.tree
    diagonal, middle = diagonal_of(tree, node), centre_distance(tree, node, instance.metric.coordinates, p)
    if middle == 0 or (diagonal > _WIDEST_TRIED * middle and instance.weight[p] <= near):
        return False
    goal = Goal(p, NONE, instance.stretch * (instance.weight[p] + middle), True, node, near, middle)
    route_steps, branch_steps = NONE, 0
    if diagonal <= _WIDEST_TRIED * middle:
        if instance.metric.sphere:  # a box near the antipode lies in many directions, as one near p does
            middle *= math.sqrt(max(1 - ((middle + diagonal / 4) / (2 * instance.metric.sphere)) ** 2, 0.0))
        route_steps = effort * (near > 0 and diagonal <= _WIDEST_SEARCHED * middle)
        points = tree.stop[node] - tree.start[node]
        if route_steps and points >= _FEWEST_DECIDED:
            trouble = state.shortlist.tally[TROUBLE] * (instance.weight[p] + near <= state.progress.horizon)
            branch_steps = _SEARCH_EFFORT * (effort + min(trouble // 2, _EFFORT_A_POINT * effort * points))
    return climb(scene, state.memory, goal, route_steps, branch_steps) <= HOLDS


@kernel(allocates=False, inline=True)
def _scan_row(scene: Scene, state: Scan, p: int, effort: int) -> None:
    """Go through p's row of the table. Here a vertex's rank is its number."""
    for q in range(p):
        cost = least_cost(scene.instance, p, q)
        if _is_next(state.progress, state.shortlist, p, q, cost):
            _examine(scene, state, p, q, cost, effort)
    scene.work.clock[STEPS] += p // _ENTRIES_A_STEP


@kernel(allocates=False)
def _examine(scene: Scene, state: Scan, p: int, q: int, cost: float, effort: int) -> None:
    """Put the pair on the shortlist, unless a modest search proves it good."""
    instance, work, shortlist = scene.instance, scene.work, state.shortlist
    goal, begun = (
        Goal(p, q, instance.stretch * cost, coverable(instance, q), NONE, 0.0, 0.0),
        work.clock[STEPS],
    )
    early = _HEAVY_EFFORT if 4 * instance.weight[p] > cost else _EARLY_EFFORT
    steps = (early if cost > state.progress.horizon else _BRANCH_EFFORT) * effort
    steps = min(steps, PATIENCE * (instance.faults + 1))
    verdict = climb(scene, state.memory, goal, _SEARCH_EFFORT * effort, steps)
    if verdict == KNOWN:
        return
    costly = work.clock[STEPS] - begun > _COSTLY * effort
    if verdict == HOLDS:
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
