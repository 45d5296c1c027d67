"""The routes found so far from one source. Most targets are covered by routes found for earlier ones."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from .graph import NONE, natural
from .instance import Instance, gain_needed
from .search import BLOCKED, STEPS, Goal, Scene, Scratch, find_route, route_covers
from .sifting import AXES, Bounds, may_cover, offset
from .tree import Tree

COUNT, CHOSEN = range(2)  # the entries of `RouteCache.sizes`

# These affect speed alone.
_LANES = 16  # routes are sifted in blocks of so many, which fill the vector registers
_ROUTES = 2 * _LANES  # the size of the cache, times (faults + 1): enough for all directions in a plane
_OWNERS_A_ROUTE = 16  # the room, on average; the cache starts afresh if routes are longer
_GREED = 2  # times the stretch: a search that heads straight for the goal finds routes that cover more
_SIFTED_A_STEP = 4  # so many routes take about as long as one step


@by_reference
class RouteCache(NamedTuple):
    sizes: Ints
    end: Ints
    cost: Floats
    gain: Floats  # see `gain_needed`
    offsets: Floats  # for each axis and route, from the source to the end
    likely: Ints  # working memory
    first: Ints  # route i has the owners `first[i] : first[i + 1]`
    owners: Ints
    chosen: Ints  # disjoint routes: those that served last


def make_cache(count: int, faults: int) -> RouteCache:
    routes = _ROUTES * (faults + 1)
    return RouteCache(
        sizes=np.zeros(2, dtype=np.int64),
        end=np.zeros(routes, dtype=np.int64),
        cost=np.zeros(routes),
        gain=np.zeros(routes),
        offsets=np.zeros((AXES, routes)),
        likely=np.zeros(routes, dtype=np.int64),
        first=np.zeros(routes + 1, dtype=np.int64),
        owners=np.zeros(_OWNERS_A_ROUTE * routes + 2 * count, dtype=np.int64),
        chosen=np.zeros(faults + 1, dtype=np.int64),
    )


@kernel(allocates=False, inline=True)
def clear(cache: RouteCache) -> None:
    cache.sizes[COUNT] = cache.sizes[CHOSEN] = 0


@kernel(allocates=False, inline=True)
def served_again(scene: Scene, cache: RouteCache, goal: Goal) -> bool:
    """Whether the faults + 1 routes that covered the last goal cover this one."""
    instance = scene.instance
    if cache.sizes[CHOSEN] <= instance.faults:
        return False
    for i in range(instance.faults + 1):
        if not _serves(instance, scene.tree, cache, cache.chosen[i], goal):
            return False
    return True


@kernel(allocates=False)
def serve(scene: Scene, cache: RouteCache, goal: Goal, bounds: Bounds, steps: int) -> bool:
    """Whether faults + 1 disjoint routes serve the goal: known ones, then new ones within `steps` arcs."""
    instance, tree, work = scene.instance, scene.tree, scene.work
    known = cache.sizes[COUNT]
    if known + instance.faults >= len(cache.end) or 2 * cache.first[known] > len(cache.owners):
        clear(cache)
    work.clock[STEPS] += cache.sizes[COUNT] // _SIFTED_A_STEP
    likely = _sift(cache, bounds)
    if likely <= instance.faults and not steps:
        return False
    work.clock[BLOCKED] += 1
    cache.sizes[CHOSEN] = 0
    for i in range(likely):
        route = natural(cache.likely[i])
        if _is_free(work, cache, route) and _serves(instance, tree, cache, route, goal):
            _choose(work, cache, route)
            if cache.sizes[CHOSEN] > instance.faults:
                return True
    if not steps:
        return False
    for _ in range(cache.sizes[CHOSEN], instance.faults + 1):
        end, arrives = find_route(scene, goal, _GREED * instance.stretch, math.inf, steps)
        if end == NONE or end == goal.source:
            return end != NONE
        _remember(instance, work, cache, goal.source, end, arrives)
    return True


@kernel(allocates=False, inline=True)
def _sift(cache: RouteCache, bounds: Bounds) -> int:
    """List the `likely` routes, and return their number. Neither loop has a branch to mispredict."""
    known, count = cache.sizes[COUNT], 0
    x, y, z, gain, likely = cache.offsets[0], cache.offsets[1], cache.offsets[2], cache.gain, cache.likely
    for route in range(-(-known // _LANES) * _LANES):
        likely[route] = may_cover(bounds, x[route], y[route], z[route], gain[route])
    for route in range(known):
        is_likely, likely[natural(count)] = likely[route], route
        count += is_likely
    return count


@kernel(allocates=False, inline=True)
def _serves(instance: Instance, tree: Tree, cache: RouteCache, route: int, goal: Goal) -> bool:
    return route_covers(instance, tree, goal, cache.end[route], cache.cost[route], cache.gain[route])


@kernel(allocates=False, inline=True)
def _is_free(work: Scratch, cache: RouteCache, route: int) -> bool:
    """Whether none of the route's owners is blocked."""
    free = True
    for i in range(cache.first[route], cache.first[route + 1]):
        free &= work.labels[natural(cache.owners[natural(i)])].mark != work.clock[BLOCKED]
    return free


@kernel(allocates=False, inline=True)
def _choose(work: Scratch, cache: RouteCache, route: int) -> None:
    """Take a route, and block its owners."""
    for i in range(cache.first[route], cache.first[route + 1]):
        work.labels[natural(cache.owners[natural(i)])].mark = work.clock[BLOCKED]
    cache.chosen[cache.sizes[CHOSEN]] = route
    cache.sizes[CHOSEN] += 1


@kernel(allocates=False, inline=True)
def _remember(
    instance: Instance, work: Scratch, cache: RouteCache, source: int, end: int, arrives: bool
) -> None:
    """Block the owners of the route just found, and keep it unless it is good for this target alone."""
    route = cache.sizes[COUNT]
    top, v = cache.first[route], end
    while v != source:
        work.labels[instance.owner[v]].mark = work.clock[BLOCKED]
        cache.owners[top] = instance.owner[v]
        top, v = top + 1, work.labels[v].parent
    if not arrives:
        cache.first[route + 1], cache.end[route], cache.cost[route] = top, end, work.labels[end].cost
        cache.gain[route] = gain_needed(instance, source, end, work.labels[end].cost)
        for axis in range(AXES):
            cache.offsets[axis, route] = offset(instance, source, end, axis)
        cache.chosen[cache.sizes[CHOSEN]] = route
        cache.sizes[CHOSEN] += 1
        cache.sizes[COUNT] += 1
