"""A start for thinning where one fault and a great stretch let a ring through all the sites nearly do.

The ring is found by annealing with long moves. Each reverses a part of it, or puts a few sites elsewhere.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from vftaws_core import LinkTable, Spanner
from vftaws_core.plugin import Aims, Floats, Ints, kernel
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.stages import links_in
from vftaws_core.tools.work import check_time

from ..engine.greedy import Builder
from ..engine.job import Job

# These affect links and speed.
_MOST_SITES = 1500
_LEAST_SHARE = 0.25  # of the network's whole cost, which a typical link's budget must come to
_NEAREST, _DRAWN, _LONGEST_MOVED = 8, 4, 3
_MOVES_A_CALL = 2**15
_MOVES_A_SITE, _MOST_MOVES, _STAGES = 40_000, 2e7, 100  # at effort 1
_HOTTEST, _COLDEST = 0.3, 0.02  # in the prices of the widest gap, and of a typical link


def with_a_ring(job: Job, network: Spanner, aims: Aims) -> Ints | None:
    """Links that keep the promise, or None if a ring would be far from enough."""
    count, problem, costs = len(job.items), network.problem, network.costs
    if job.faults != 1 or not 5 <= count <= _MOST_SITES or job.own or not len(costs):
        return None
    if job.stretch * np.median(costs) < _LEAST_SHARE * costs.sum():
        return None
    pairs = problem.listed or links_in(problem, np.column_stack(np.triu_indices(count, 1)))
    pairs = network.links.union(pairs.where(problem.buildable.allows(pairs)))
    prices = pairs.lengths if problem.prices is None else problem.prices.of_links(pairs)
    prices = np.where(problem.existing.has(pairs.edges), 0, prices)
    table = np.full((count, count), 2 * prices.max() + 1)
    table[tuple(pairs.edges.T)] = table[tuple(pairs.edges.T[::-1])] = prices
    order = _short_ring(table, aims.effort)
    ring = canonical(np.column_stack([order, np.roll(order, 1)]), network.kept)
    links: LinkTable = pairs.where(LinkTable(ring, np.zeros(len(ring))).has(pairs.edges))
    return canonical(links.edges, Builder(job, links.edges, links.lengths).added())


def _short_ring(prices: Floats, effort: float) -> Ints:
    count, rng = len(prices), np.random.default_rng(0)
    np.fill_diagonal(prices, math.inf)
    ranked = np.argsort(prices, axis=1, kind="stable")[:, : count - 1]
    typical = float(np.take_along_axis(prices, ranked[:, :4], axis=1).mean())
    gap = minimum_spanning_tree(np.where(prices < math.inf, prices, 0)).max()  # the widest between clusters
    order, place = np.arange(count), np.arange(count)
    moves = math.ceil(effort * min(_MOVES_A_SITE * count, _MOST_MOVES) / _STAGES)
    coldest = _COLDEST * (typical or gap or 1)
    for temperature in np.geomspace(max(_HOTTEST * max(typical, gap), coldest), coldest, _STAGES).tolist():
        for done in range(0, moves, _MOVES_A_CALL):
            check_time()
            dice = rng.random((min(moves - done, _MOVES_A_CALL), 3))
            _move_some(prices, np.ascontiguousarray(_partners(ranked, rng)), order, place, dice, temperature)
    return order


def _partners(ranked: Ints, rng: np.random.Generator) -> Ints:
    """Each site's nearest sites, and a few that are drawn from all distances, to lead out of a cluster."""
    ranks = rng.integers(ranked.shape[1], size=(len(ranked), _DRAWN))
    ranks[:, ::2] = ranks[:, ::2] ** 3 // ranked.shape[1] ** 2
    return np.hstack([ranked[:, :_NEAREST], np.take_along_axis(ranked, ranks, axis=1)])


@kernel(allocates=False)
def _move_some(
    prices: Floats, nearest: Ints, order: Ints, place: Ints, dice: Floats, temperature: float
) -> None:
    """Each move links a site a to a near site c. The site after a is b, in either direction."""
    count = len(order)
    for turn in range(len(dice)):
        a, choice = int(dice[turn, 0] * count), int(dice[turn, 1] * 4 * _LONGEST_MOVED * nearest.shape[1])
        step, moved = 2 * (choice % 2) - 1, choice // 2 % (2 * _LONGEST_MOVED) + 1
        c = nearest[a, choice // (4 * _LONGEST_MOVED)]
        b, d = order[(place[a] + step) % count], order[(place[c] + step) % count]
        allowance = -temperature * math.log(1 - dice[turn, 2])
        if c == b or d == a:
            continue
        if moved > _LONGEST_MOVED:  # a-b and c-d become a-c and b-d
            if prices[a, c] + prices[b, d] - prices[a, b] - prices[c, d] < allowance:
                _exchange(order, place, a, b, c, d)
        elif (
            moved < (place[c] - place[a]) * step % count < count - 2
        ):  # the sites from a to z go between c and d
            z, after = (
                order[(place[a] + (moved - 1) * step) % count],
                order[(place[a] + moved * step) % count],
            )
            before = order[(place[a] - step) % count]
            gain = prices[before, a] + prices[z, after] + prices[c, d]
            if prices[before, after] + prices[c, a] + prices[z, d] - gain < allowance:
                _exchange(order, place, before, a, c, d)
                _exchange(order, place, before, c, after, z)
                _exchange(order, place, c, z, a, d)


@kernel(allocates=False)
def _exchange(order: Ints, place: Ints, a: int, b: int, c: int, d: int) -> None:
    """Replace the links a-b and c-d, which run the same way round, by a-c and b-d."""
    count = len(order)
    first, last = (place[b], place[c]) if order[(place[a] + 1) % count] == b else (place[a], place[d])
    size = (last - first) % count + 1
    if 2 * size > count:  # to reverse the rest gives the same ring
        first, last, size = last + 1, first - 1, count - size
    for offset in range(size // 2):
        one, other = (first + offset) % count, (last - offset) % count
        order[one], order[other] = order[other], order[one]
        place[order[one]], place[order[other]] = one, other
