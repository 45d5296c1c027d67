"""Decides demands for the verifier `exhaustive`, by Bellman and Ford's method under every set of faults.

It shares nothing with the designers or with `exact`.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vftaws_core import Demand, DemandWitness, LimitError, Risk, Spanner
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.stages import TOLERANCE
from vftaws_core.tools.work import check_time

from .witness import direct_costs

_MOST_WORK = 2e10  # entries of matrices, summed over the fault sets
_OVERHEAD = 30_000  # of one demand under one fault set


class _Case(NamedTuple):
    """Some faults, the sites that they take, and the costs of the links that they leave."""

    faults: tuple[Risk, ...]
    gone: list[int]
    built: Floats
    possible: Floats


def first_broken_demand(spanner: Spanner) -> DemandWitness | None:
    """A link that is not built need not be failed, as that could only raise a budget."""
    count, terms = len(spanner.sites), [spanner.promise.terms_of(it) for it in spanner.demands]
    spurs = spanner.problem.spurs.tolist()
    faults = [Risk("", (site,)) for site in range(count) if all(site != end for _, end in spurs)]
    links = [(a, b) for a, b in spanner.edges.tolist() if [a, b] not in spurs and [b, a] not in spurs]
    faults += [*(Risk("", (), (link,)) for link in links), *spanner.risks]
    work = 0.0
    for demand, (most, _) in zip(spanner.demands, terms, strict=True):
        sets = sum(math.comb(len(faults), size) for size in range(min(most, len(faults), 20) + 1))
        work += sets * (_OVERHEAD + count**2 * sum(1 for _ in _goals(demand)))
    if work > _MOST_WORK:
        raise LimitError(
            f"{count:,} sites and {len(spanner.edges):,} links have too many sets of faults to list; "
            "the verifier 'exact' gives the same verdict without listing them"
        )
    built, possible = _matrices(spanner)
    for size in range(min(max(most for most, _ in terms), len(faults)) + 1):
        for chosen in itertools.combinations(faults, size):
            check_time()
            gone = [site for it in chosen for site in it.sites]
            gone += [end for site, end in spurs if site in gone]
            case = _Case(chosen, gone, _without(built, chosen, gone), _without(possible, chosen, gone))
            for demand, (most, stretch) in zip(spanner.demands, terms, strict=True):
                if size <= most and (witness := _broken(spanner, demand, stretch, case)):
                    return witness
    return None


def _matrices(spanner: Spanner) -> tuple[Floats, Floats]:
    """The cost of each link of the network, and of each in the yardstick; inf where there is none."""
    count, weights = len(spanner.sites), spanner.sites.weights
    built, possible = np.full((count, count), math.inf), direct_costs(spanner, np.arange(count), count)
    existing = spanner.problem.yardsticks.union(spanner.links)
    for matrix, links in ((built, spanner.links), (possible, existing)):
        a, b = links.edges.T
        matrix[a, b] = matrix[b, a] = weights[a] + links.lengths + weights[b]
    return built, possible


def _without(costs: Floats, faults: tuple[Risk, ...], gone: list[int]) -> Floats:
    costs = costs.copy()
    costs[gone, :] = costs[:, gone] = math.inf
    for a, b in (link for fault in faults for link in fault.links):
        costs[a, b] = costs[b, a] = math.inf
    return costs


def _goals(demand: Demand) -> Iterator[tuple[Ints, Ints]]:
    """Sources, and the targets of which each must reach any."""
    among = np.array(demand.among or (), np.int64)
    if demand.to:
        yield among, np.array(demand.to)
    elif demand.pairs:
        pairs = np.array(demand.pairs)
        yield from ((pairs[pairs[:, 1] == it, 0], np.array([it])) for it in np.unique(pairs[:, 1]))
    else:
        yield from ((among[:at], among[at : at + 1]) for at in range(1, len(among)))


def _to_targets(costs: Floats, targets: Ints, hops: int | None, junctions: Ints) -> Floats:
    """The least cost from each site to any of the targets, in so many hops. To enter a junction is none."""
    least = np.full(len(costs), math.inf)
    least[targets] = 0
    for _ in range(min(hops or len(costs), len(costs))):
        before, least = least, np.minimum(least, (costs + least).min(axis=1))
        while len(junctions) and ((onward := (costs + least)[:, junctions].min(axis=1)) < least).any():
            least = np.minimum(least, onward)
        if np.array_equal(before, least):
            break
    return least


def _broken(spanner: Spanner, demand: Demand, stretch: float, case: _Case) -> DemandWitness | None:
    max_cost = math.inf if demand.max_cost is None else float(demand.max_cost)
    junctions = spanner.problem.junctions
    for sources, targets in _goals(demand):
        targets = np.array([it for it in targets.tolist() if it not in case.gone], np.int64)
        found, best = (
            _to_targets(it, targets, demand.max_hops, junctions) for it in (case.built, case.possible)
        )
        for source in sources.tolist() if len(targets) else ():
            if source in case.gone or (best[source] == math.inf and not demand.has_limit):
                continue
            budget = max_cost if stretch == math.inf else min(max_cost, stretch * best[source])
            if found[source] == math.inf or found[source] > budget * (1 + TOLERANCE):
                return _witness(spanner, demand, case, source, targets)
    return None


def _witness(spanner: Spanner, demand: Demand, case: _Case, source: int, targets: Ints) -> DemandWitness:
    junctions = spanner.problem.junctions
    max_cost = math.inf if demand.max_cost is None else float(demand.max_cost)
    found, best = (
        _to_targets(it, np.array([source]), demand.max_hops, junctions)[targets]
        for it in (case.built, case.possible)
    )
    cost, direct = float(found.min()), float(best.min())
    if cost == math.inf and demand.max_hops:
        steps = np.where(
            case.built < math.inf, np.isin(np.arange(len(case.built)), junctions, invert=True), math.inf
        )
        hops = _to_targets(steps, targets, None, junctions)[source]
        limit, bound, reached = "max_hops", float(demand.max_hops), float(hops)
    elif cost > max_cost * (1 + TOLERANCE):
        limit, bound, reached = "max_cost", max_cost, cost
    else:
        limit, bound = "stretch", spanner.promise.terms_of(demand)[1]
        reached = cost / direct if 0 < direct < math.inf else math.inf
    is_risk = [any(it is risk for risk in spanner.risks) for it in case.faults]
    plain = [it for it, grouped in zip(case.faults, is_risk, strict=True) if not grouped]
    return DemandWitness(
        (source, int(targets[np.lexsort((best, found))[0]])),
        tuple(site for it in plain for site in it.sites),
        cost,
        direct,
        failed_links=tuple(link for it in plain for link in it.links),
        failed_risks=tuple(it.name for it in itertools.compress(case.faults, is_risk)),
        demand=demand,
        limit=limit,  # type: ignore[arg-type]
        bound=bound,
        reached=reached,
    )
