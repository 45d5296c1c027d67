"""The cheapest route through a network with failures, and the best that any network could do."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from vftaws_core import InputError, Route, Spanner, Witness
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import cost_matrix, surviving
from vftaws_core.tools.text import Directory, SiteKey

from ..files.marks import Marks
from .nearby import Nearby
from .outages import Outage

_RELAYS_A_BATCH = 32  # affects speed


def route_between(network: Spanner, a: SiteKey, b: SiteKey | None, *failures: Iterable[Any]) -> Route:
    """What `Spanner.route` returns, given the failed sites, links and risks."""
    directory = Directory(network.sites.names)
    source, target = directory.index(a), None if b is None else directory.index(b)
    return _route(network, source, target, Outage.of(network, *failures, ends=(a, b)))


def marks_of(
    network: Spanner, route: Route | Witness | None, separators: bool, *failures: Iterable[Any]
) -> Marks:
    """What `Spanner.marks` returns."""
    outage, found = Outage.of(network, *failures), None
    if route is not None:
        if not isinstance(route, Route | Witness):
            raise InputError(f"route must come from Spanner.route, or be a report's witness, not {route!r}")
        outage, demand = outage.with_those_of(route), getattr(route, "demand", None)
        target = None if demand and len(demand.to or ()) > 1 else route.pair[1]
        found = _route(network, route.pair[0], target, outage)  # so that it avoids all that is shown
    shown = outage.spelled_out(network.problem)
    return Marks(
        failed=shown.sites,
        failed_links=shown.links,
        failed_risks=outage.risks,
        route=found,
        separators=separators,
        proven=False if isinstance(route, Witness) else None,
    )


def _route(network: Spanner, a: int, b: int | None, outage: Outage) -> Route:
    if network.demands:
        from .demand_routes import route_for_demand

        return route_for_demand(network, a, b, outage)
    if b is None:
        raise InputError("the network has no demand to gateways, so name both ends of the route")
    return _find_route(network, (a, b), list(outage.sites), list(outage.links))


def _find_route(
    network: Spanner, pair: tuple[int, int], down: list[int], cut: list[tuple[int, int]]
) -> Route:
    """The cheapest route without the sites that are `down` and the links that are `cut`."""
    from scipy.sparse.csgraph import dijkstra

    a, b = pair
    if failed_ends := {a, b}.intersection(down):
        raise InputError(
            f"{network.sites.describe(min(failed_ends))} has failed, so no route starts or ends there"
        )
    up = surviving(network.edges, down, cut)
    graph = cost_matrix(len(network.sites), network.edges[up], network.costs[up])
    costs, before = dijkstra(graph, indices=a, return_predecessors=True)
    stops = [b] if math.isfinite(costs[b]) else []
    while stops and stops[-1] != a:
        stops.append(int(before[stops[-1]]))
    route = Route(
        pair=pair,
        sites=tuple(reversed(stops)),
        cost=float(costs[b]),
        direct_cost=best_allowed(network, a, b, down, cut, float(costs[b])),
        failed=tuple(down),
        failed_links=tuple(cut),
    )
    return route.named(network.sites.names)


def best_allowed(
    network: Spanner, a: int, b: int, down: list[int], cut: list[tuple[int, int]], known: float
) -> float:
    """The cheapest route over all the links that can be built, less the failures. One costs `known`."""
    from scipy.sparse.csgraph import dijkstra

    if not (problem := network.problem).is_relative:
        return _best_possible(network, a, b, down, cut)
    if (listed := problem.listed) is None:
        return _best_in_range(network, (a, b), down, cut, known if problem.least_ratio == 1 else math.inf)
    up = surviving(listed.edges, down, cut)
    costs = listed.lengths[up] + network.sites.weights[listed.edges[up]].sum(axis=1)
    return float(dijkstra(cost_matrix(len(network.sites), listed.edges[up], costs), indices=a)[b])


def _best_in_range(
    network: Spanner, pair: tuple[int, int], down: list[int], cut: list[tuple[int, int]], known: float
) -> float:
    """A* over the links in range and the existing ones beyond it. It measures only those that could help."""
    (a, b), weights, count = pair, network.sites.weights, len(network.sites)
    nearby, problem = Nearby(network.space, network.sites.points), network.problem
    reach, beyond, ratio = problem.buildable.max_length, problem.beyond_range, problem.least_ratio
    ahead = ratio * nearby.bounds(b, np.arange(count)) + weights + weights[b]
    spent, estimate = np.full(count, math.inf), np.full(count, math.inf)
    ahead[b], spent[b] = 0, known
    spent[a] = estimate[a] = 0
    spent[down] = -math.inf  # so that no route improves on them
    while estimate[site := int(estimate.argmin())] < spent[b]:
        estimate[site] = math.inf
        far = beyond.edges[(beyond.edges == site).any(axis=1)].sum(axis=1) - site
        others = np.union1d(nearby.around(site, reach), far)
        least = spent[site] + weights[site] + ratio * nearby.bounds(site, others) + weights[others]
        pairs = np.sort(np.column_stack([np.full_like(others, site), others]), axis=1)
        rows = np.flatnonzero((least < spent[others]) & (least + ahead[others] < spent[b]))
        rows = rows[surviving(pairs[rows], (), cut)] if cut else rows
        others, lengths = others[rows], nearby.lengths(pairs[rows])
        lengths = np.where(lengths <= reach, lengths, beyond.lengths_of(pairs[rows]))
        costs = spent[site] + weights[site] + lengths + weights[others]
        better = costs < spent[others]  # which NaN, for no link, is not
        others, costs = others[better], costs[better]
        spent[others], estimate[others] = costs, costs + ahead[others]
        if site == a and b in others and b not in far and ratio == 1:  # by the triangle inequality
            break
    return float(spent[b])


def _best_possible(network: Spanner, a: int, b: int, down: list[int], cut: list[tuple[int, int]]) -> float:
    """The cheapest route in the complete graph, less the failures.

    By the triangle inequality, it stays among the ends of failed links, or has one other stop.
    """
    from scipy.sparse.csgraph import dijkstra

    if a == b:
        return 0.0
    if (min(a, b), max(a, b)) not in cut:
        return float(_direct_costs(network, np.array([[a, b]]))[0])
    ends = np.unique(cut)
    pairs = ends[np.column_stack(np.triu_indices(len(ends), 1))]
    pairs = pairs[surviving(pairs, down, cut)]
    best = dijkstra(cost_matrix(len(network.sites), pairs, _direct_costs(network, pairs)), indices=a)[b]

    relays = np.setdiff1d(np.arange(len(network.sites)), [*ends, *down])
    bounds = _relay_bounds(network, a, b)
    relays = relays[np.argsort(bounds[relays], kind="stable")]
    for batch in np.split(relays, range(_RELAYS_A_BATCH, len(relays), _RELAYS_A_BATCH)):
        if not len(batch) or bounds[batch[0]] >= best:
            break
        legs = [_direct_costs(network, np.column_stack([np.full_like(batch, end), batch])) for end in (a, b)]
        best = min(best, np.add(*legs).min())
    return float(best)


def _direct_costs(network: Spanner, pairs: Ints) -> Floats:
    sites = network.sites
    return np.asarray(measure.lengths(network.space, sites.points, pairs) + sites.weights[pairs].sum(axis=1))


def _relay_bounds(network: Spanner, a: int, b: int) -> Floats:
    """For each site, a lower bound on the cost of going from a to b by way of it."""
    weights = network.sites.weights
    bounds: Floats = weights[a] + 2 * weights + weights[b]
    if (embedding := network.space.embed(network.sites.points)) is not None:
        for end in (a, b):
            bounds += np.linalg.norm(embedding.coordinates - embedding.coordinates[end], axis=1)
    return bounds
