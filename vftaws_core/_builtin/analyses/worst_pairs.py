"""The exact worst stretch after the loss of each single site, and of each single link.

Seen from one source, a loss changes only the routes to the sites below it in the tree of cheapest routes.
So only those are searched again. docs/audits.md shows why this gives the worst stretch.
"""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Floats, Ints, kernel
from vftaws_core.tools.arrays import find_edges
from vftaws_core.tools.work import check_time, progress_bar

from ..verifiers.witness import cost_graph, direct_costs

_SOURCES_A_BATCH = 32  # affects speed and memory


class Worst(NamedTuple):
    """A row for each loss, sites before links: a stretch, and the pair that has it, or -1 if it is 1."""

    stretch: Floats
    pair: Ints


class _Links(NamedTuple):
    """The links of site v are `first[v] : first[v + 1]`."""

    first: Ints
    head: Ints
    cost: Floats


class _Tree(NamedTuple):
    """The cheapest routes from one source. The sites below v are `order[place[v] + 1 : end[v]]`."""

    cost: Floats
    parent: Ints
    order: Ints
    place: Ints
    end: Ints


def worst_after_each_loss(spanner: Spanner) -> tuple[Worst, Worst]:
    """The worst of the pairs whose routes each loss makes dearer, and the worst of all that it leaves."""
    from scipy.sparse.csgraph import dijkstra

    count, graph = len(spanner.sites), cost_graph(spanner)
    links = _Links(graph.indptr.astype(np.int64), graph.indices.astype(np.int64), graph.data)
    losses = count + len(spanner.edges)
    hurt = Worst(np.ones(losses), np.full((losses, 2), -1, dtype=np.int64))
    unbroken: list[tuple[float, int, int]] = []
    with progress_bar("failing each site and link", count) as advance:
        for start in range(0, count, _SOURCES_A_BATCH):
            sources = np.arange(start, min(start + _SOURCES_A_BATCH, count))
            rows = direct_costs(spanner, sources, count), *dijkstra(graph, True, sources, True)
            for source, direct, cost, parent in zip(sources.tolist(), *rows, strict=True):
                check_time()
                tree = _tree_of(source, cost, parent.astype(np.int64))
                up = find_edges(spanner.edges, np.column_stack([np.arange(count), tree.parent.clip(0)]))
                _lose_each(links, tree, direct, count + up, hurt)
                unbroken += _two_worst(source, cost, direct)
            advance(len(sources))
    return hurt, _with_unbroken(spanner, hurt, sorted(unbroken, key=lambda it: -it[0]))


def _two_worst(source: int, cost: Floats, direct: Floats) -> list[tuple[float, int, int]]:
    """The source's two worst pairs with no loss. No loss but the source's own takes away both."""
    with np.errstate(divide="ignore", invalid="ignore"):
        stretch = np.where(cost > direct, cost / direct, 1.0)
    worst = np.argsort(-stretch, kind="stable")[:2].tolist()
    return [(float(stretch[it]), min(source, it), max(source, it)) for it in worst if stretch[it] > 1]


def _with_unbroken(spanner: Spanner, hurt: Worst, unbroken: list[tuple[float, int, int]]) -> Worst:
    """A loss makes no route cheaper, so the worst pair that it leaves is as bad as before, at least."""
    worst = Worst(hurt.stretch.copy(), hurt.pair.copy())
    lost = [{site} for site in range(len(spanner.sites))] + [set(link) for link in spanner.edges.tolist()]
    for row, sites in enumerate(lost):
        stretch, *pair = next((it for it in unbroken if not sites <= set(it[1:])), (1.0, -1, -1))
        if stretch > worst.stretch[row]:
            worst.stretch[row], worst.pair[row] = stretch, pair
    return worst


@kernel()
def _tree_of(source: int, cost: Floats, parent: Ints) -> _Tree:
    count = len(cost)
    child, sibling = np.full(count, -1), np.full(count, -1)
    for site in range(count):
        if parent[site] >= 0:
            sibling[site], child[parent[site]] = child[parent[site]], site
    order, place, end = np.empty(count, np.int64), np.full(count, -1), np.full(count, -1)
    pending, reached = [source], 0
    while pending:
        site = pending[-1]
        if place[site] < 0:
            order[reached], place[site] = site, reached
            reached += 1
        if child[site] >= 0:
            pending.append(child[site])
            child[site] = sibling[child[site]]
        else:
            end[pending.pop()] = reached
    return _Tree(cost, parent, order[:reached], place, end)


@kernel(allocates=False, inline=True)
def _is_at_worst(hurt: Worst, loss: int) -> bool:
    """No other source can find a greater stretch than an infinite one."""
    return bool(hurt.stretch[loss] == math.inf)


@kernel()
def _lose_each(links: _Links, tree: _Tree, direct: Floats, up: Ints, hurt: Worst) -> None:
    """Lose each site of the tree in turn, and then in its place the link above it, whose row is in `up`."""
    first, head, price = links
    cost, parent, order, place, end = tree
    source, detour, heap = order[0], cost.copy(), [(0.0, order[0])][:0]
    for site in order[1:]:
        if _is_at_worst(hurt, site) and _is_at_worst(hurt, up[site]):
            continue
        below = order[place[site] + 1 : end[site]]
        _search_without(links, place, site, below, detour, heap)
        back = math.inf  # the cost of reaching the site by another link
        for link in range(first[site], first[site + 1]):
            if head[link] != parent[site]:
                back = min(back, detour[head[link]] + price[link])
        # The worst stretch and its target: without the site, and without the link.
        no_site, no_link = (1.0, site), (1.0, site)
        if parent[site] != source:  # a lost link's own pair is not judged
            no_link = _worse(no_link, site, cost[site], back, direct[site])
        for target in below:
            before, after = cost[target], detour[target]
            no_site = _worse(no_site, target, before, after, direct[target])
            no_link = _worse(
                no_link, target, before, min(after, before + (back - cost[site])), direct[target]
            )
            detour[target] = before
        detour[site] = cost[site]
        _note(hurt, site, source, no_site)
        _note(hurt, up[site], source, no_link)


@kernel()
def _search_without(
    links: _Links, place: Ints, lost: int, below: Ints, detour: Floats, heap: list[tuple[float, int]]
) -> None:
    """Put in `detour` the costs of the sites `below` the lost one, by Dijkstra's search from all others."""
    first, head, price = links
    low, high = place[lost], place[lost] + len(below)
    for site in below:
        least = math.inf
        for link in range(first[site], first[site + 1]):
            if place[head[link]] < low or place[head[link]] > high:
                least = min(least, detour[head[link]] + price[link])
        detour[site] = least
        if least < math.inf:
            heapq.heappush(heap, (least, site))
    detour[lost] = -math.inf  # so that no route improves on it
    while heap:  # a site that is taken too early is taken again when its cost falls
        cost, site = heapq.heappop(heap)
        while cost == detour[site]:  # along a chain of sites, this goes on with no use of the heap
            next_cost, next_site = math.inf, site
            for link in range(first[site], first[site + 1]):
                other, further = head[link], cost + price[link]
                if further < detour[other]:
                    detour[other] = further
                    if next_site == site and (len(heap) == 0 or further <= heap[0][0]):
                        next_cost, next_site = further, other
                    else:
                        heapq.heappush(heap, (further, other))
            cost, site = next_cost, next_site
    detour[lost] = math.inf


@kernel(allocates=False, inline=True)
def _worse(
    worst: tuple[float, int], target: int, before: float, after: float, direct: float
) -> tuple[float, int]:
    """The worst stretch and its target, once this target's route, if it has become dearer, is counted."""
    if after > before and after > worst[0] * direct:
        return (after / direct if direct > 0 else math.inf), target
    return worst


@kernel(allocates=False, inline=True)
def _note(hurt: Worst, row: int, source: int, worst: tuple[float, int]) -> None:
    stretch, target = worst
    if stretch > hurt.stretch[row]:
        hurt.stretch[row] = stretch
        hurt.pair[row, 0], hurt.pair[row, 1] = min(source, target), max(source, target)
