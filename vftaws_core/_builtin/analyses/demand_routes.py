"""The route that a demand gets under some failures."""

from __future__ import annotations

import math

import attrs
import numpy as np

from vftaws_core import Demand, DemandRoute, InputError, Spanner

from ..demands.cheapest import YARDSTICK
from ..demands.judge import Judge
from ..demands.task import Task
from .outages import Outage


def demands_on(spanner: Spanner, a: int, b: int | None) -> list[Demand]:
    """Those on a pair, or on a site and its gateways, the strictest first."""

    def is_on(demand: Demand) -> bool:
        among, pairs = demand.among or (), demand.pairs or ()
        if b is None:
            return bool(demand.to) and (a in among or a in (demand.to or ()))
        if demand.to:
            return (a in among and demand.to == (b,)) or (b in among and demand.to == (a,))
        return (a in among and b in among) or (a, b) in pairs or (b, a) in pairs

    def looseness(demand: Demand) -> tuple[float, ...]:
        faults, stretch = spanner.promise.terms_of(demand)
        cost = math.inf if demand.max_cost is None else float(demand.max_cost)
        return demand.max_hops or math.inf, cost, stretch, -faults

    found = sorted(filter(is_on, spanner.demands), key=looseness)
    if b is None and not found:
        raise InputError(f"{spanner.sites.describe(a)} has no demand to gateways, so name the other end too")
    return found


def narrowed(demand: Demand | None, a: int, b: int | None) -> Demand:
    """The same limits on this one request."""
    if b is not None:
        return attrs.evolve(demand or Demand(stretch=math.inf), among=(a,), to=(b,), pairs=None)
    return attrs.evolve(demand or Demand(), among=(a,))


def route_for_demand(spanner: Spanner, a: int, b: int | None, outage: Outage) -> DemandRoute:
    """That of the strictest demand on its ends, or else of one whose limit is missed."""
    gone = set(outage.spelled_out(spanner.problem).sites)
    demands = demands_on(spanner, a, b)
    alive = [it for it in demands if not (it.to and gone.issuperset(it.to))] or demands[:1]
    routes = [_route_of(spanner, it, a, b, outage) for it in alive] or [
        _route_of(spanner, None, a, b, outage)
    ]
    return next((it for it in routes if it.missed), routes[0])


def _route_of(spanner: Spanner, demand: Demand | None, a: int, b: int | None, outage: Outage) -> DemandRoute:
    """The cheapest route within the demand's hops, or else the cheapest of all."""
    asked, gone = narrowed(demand, a, b), outage.spelled_out(spanner.problem).sites
    targets = [int(it) for it in asked.to or () if it not in gone]
    if a in gone or not targets:
        end = a if a in gone else b
        lost = "every gateway" if end is None else spanner.sites.describe(end)
        raise InputError(f"{lost} has failed, so no route starts or ends there")
    sites: tuple[int, ...] = (a,)
    cost, best, budget = 0.0, 0.0, math.inf
    if a not in targets:
        sites, cost, best = _cheapest(spanner, asked, outage)
        if (stretch := spanner.promise.terms_of(asked)[1]) < math.inf:
            budget = stretch * best
        if not sites and asked.max_hops:
            sites, cost, best = _cheapest(spanner, attrs.evolve(asked, max_hops=None), outage)
    route = DemandRoute(
        pair=(a, sites[-1] if sites else targets[0]),
        sites=sites,
        cost=cost,
        direct_cost=best,
        failed=outage.sites,
        failed_links=outage.links,
        failed_risks=outage.risks,
        hops=hops_of(sites, spanner),
        demand=demand,
        budget=min(budget, math.inf if asked.max_cost is None else float(asked.max_cost)),
    )
    return route.named(spanner.sites.names)


def hops_of(sites: tuple[int, ...], spanner: Spanner) -> int:
    return int(np.isin(sites[1:], spanner.problem.junctions, invert=True).sum())


def _cheapest(spanner: Spanner, demand: Demand, outage: Outage) -> tuple[tuple[int, ...], float, float]:
    """The stops and the cost of the network's route, and the cost of the best one."""
    task = Task.of_network(spanner)
    if outage.links and not task.listing.is_whole:
        task = task.widened(np.array(outage.links))
    judge = Judge(task.serving(demand), task.rows_of(spanner.edges))
    faults = task.numbered(outage.sites, outage.links, outage.risks)
    found = judge.path(0, faults)
    return found.sites, found.cost, judge.path(0, faults, YARDSTICK).cost
