"""`Spanner.backups`: the routes to switch to."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from vftaws_core import BrokenPromiseError, Demand, DemandRoute, InputError, LinkTable, Route, Spanner, verify
from vftaws_core.plugin import Listed
from vftaws_core.tools import measure
from vftaws_core.tools.stages import TOLERANCE
from vftaws_core.tools.text import Directory, SiteKey, note_integer_names
from vftaws_core.tools.work import progress_bar, warn

from ..demands.judge import Judge
from ..demands.task import Task
from .backup_search import Backup, Faults, NoBackupError, Request, find_backups
from .demand_routes import demands_on, narrowed
from .routing import best_allowed


def backups_of(spanner: Spanner, a: SiteKey | None, b: SiteKey | None) -> list[Route]:
    if a is None and b is not None:
        raise InputError("the backups to a site need the site that they start from")
    with measure.remembering(spanner.space, spanner.sites.points):
        groups = _every_request(spanner) if a is None else [_requests_on(spanner, a, b)]
        routes: list[Route] = []
        with progress_bar("finding backups", len(groups)) as advance:
            for requests in groups:
                routes += [_as_route(spanner, it) for it in _found(spanner, requests)]
                advance(1)
    return routes


def _found(spanner: Spanner, requests: list[Request]) -> list[Backup]:
    try:
        return find_backups(requests)
    except NoBackupError:
        labels, report = list(spanner.sites.labels), verify(spanner, time_limit=None)
        case = f", as in: {report.witness.in_words(labels)}" if report.witness else ""
        message = f"{labels[requests[0].source]} has no full list of backups, since the promise fails{case}"
        raise BrokenPromiseError(message, spanner, report) from None


def _every_request(spanner: Spanner) -> list[list[Request]]:
    """Each by itself. With no demands, they are all the pairs."""
    if spanner.demands:
        judge = Judge.of(spanner)
        return [[Request(judge, number)] for number in range(len(judge.task.requests.source))]
    if len(spanner.sites) < 2:
        return []
    return [[it] for it in _plain_requests(spanner, Demand(among=range(len(spanner.sites))))]


def _requests_on(spanner: Spanner, a: SiteKey, b: SiteKey | None) -> list[Request]:
    directory = Directory(spanner.sites.names)
    source, target = directory.index(a), None if b is None else directory.index(b)
    note_integer_names(spanner.sites, [it for it in (a, b) if it is not None])
    if source == target:
        raise InputError(f"backups need two different sites, not {spanner.sites.describe(source)} twice")
    if not spanner.demands:
        if target is None:
            raise InputError("the network has no demand to gateways, so name both ends of the backups")
        return _plain_requests(spanner, narrowed(Demand(), source, target))
    task = Task.of_network(spanner)
    demands = [it for it in demands_on(spanner, source, target) if narrowed(it, source, target).size]
    if not demands:
        labels = spanner.sites.labels
        goal = "a gateway" if target is None else repr(labels[target])
        warn(f"no demand promises a route from {labels[source]!r} to {goal}, so there are no backups")
    requests = []
    for demand in demands:
        requests.append(
            Request(Judge(task.serving(narrowed(demand, source, target)), task.rows_of(spanner.edges)), 0)
        )
        requests[-1].demand = demand
    return requests


def _plain_requests(spanner: Spanner, demand: Demand) -> list[Request]:
    """A network of any size will do, as only its own links are listed, and the yardstick is found apart."""
    promise = attrs.evolve(spanner.promise, demands=(demand,))
    alone = attrs.evolve(
        spanner.problem,
        promise=promise,
        existing=LinkTable(),
        displaced=LinkTable(),
        buildable=Listed(spanner.links),
    )
    task = Task.of(alone, spanner.links, TOLERANCE)
    judge, terms = Judge(task, np.arange(len(task.links))), task.requests

    def best(source: int, target: int, faults: Faults) -> float:
        sites, links, _ = task.named(np.fromiter(faults, np.int64))
        return best_allowed(spanner, source, target, list(sites), list(links), math.inf)

    ends = zip(terms.source.tolist(), terms.target[terms.first[terms.goal]].tolist(), strict=True)
    return [Request(judge, at, functools.partial(best, *pair)) for at, pair in enumerate(ends)]


def _as_route(spanner: Spanner, backup: Backup) -> Route:
    (cost, sites, hops, *_), request, faults = backup
    failed, links, risks = request.judge.task.named(np.fromiter(faults, np.int64))
    route = Route(
        pair=(sites[0], sites[-1]),
        sites=sites,
        cost=cost,
        direct_cost=request.best(faults),
        failed=failed,
        failed_links=links,
    )
    if spanner.demands:
        fields, budget = attrs.asdict(route, recurse=False), request.budget(faults)
        budget = math.inf if budget is None else budget
        route = DemandRoute(**fields, demand=request.demand, budget=budget, hops=hops, failed_risks=risks)
    return route.named(spanner.sites.names)
