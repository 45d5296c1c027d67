"""The faults under which a demand is promised nothing."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from vftaws_core import Demand, DemandWitness, Risk, Spanner
from vftaws_core.plugin import Bools, Ints
from vftaws_core.tools.arrays import cost_matrix, surviving
from vftaws_core.tools.text import SiteKey

from ..demands.hopeless import find_hopeless
from ..demands.task import Task
from .outages import Outage
from .weak_points import DemandCut


def empty_promises(spanner: Spanner) -> tuple[DemandCut, ...]:
    """One cut for each set of faults that is found, the smallest sets first."""
    sites: dict[DemandCut, set[int]] = {}
    for cut in itertools.chain(_without_routes(spanner), _without_ends(spanner)):
        sites.setdefault(attrs.evolve(cut, sites=()), set()).update(cut.sites)
    cuts = (attrs.evolve(cut, sites=tuple(sorted(found))) for cut, found in sites.items())
    return tuple(
        sorted(cuts, key=lambda it: (len(it.failed + it.failed_links + it.failed_risks), -len(it.sites)))
    )


def _without_routes(spanner: Spanner) -> Iterator[DemandCut]:
    """A demand with a limit is promised a route in any case. Any other is asked as if it had one."""
    problem, demands = spanner.problem, spanner.demands
    most = max(spanner.promise.terms_of(it)[0] for it in demands)
    is_sound = not (problem.is_relative or spanner.risks) and most < len(spanner.sites) - 1
    if is_sound or all(it.has_limit for it in demands):
        return
    task = Task.of_network(spanner)
    requests = np.flatnonzero(~task.requests.has_limit[task.requests.demand] & _is_telling(task))
    asked = task.asking(stretch=np.full(len(demands), math.inf), has_limit=np.ones(len(demands), np.bool_))
    task, witnesses = find_hopeless(asked, requests)
    sizes: dict[DemandCut, Ints] = {}
    for it in witnesses:
        cut = DemandCut(it.failed, (), it.failed_links, it.failed_risks)
        if not it.demand.to and cut not in sizes:
            sizes[cut] = _sizes_of_pieces(task, it)
        yield attrs.evolve(
            cut, sites=(it.pair[0] if it.demand.to else min(it.pair, key=sizes[cut].__getitem__),)
        )


def _is_telling(task: Task) -> Bools:
    """Of all the pairs among some sites, those with a few hubs will do, if the faults must spare a hub.

    Faults that part two sites part one of them from that hub.
    """
    requests, promise = task.requests, task.problem.promise
    is_telling = np.ones(len(requests.source), np.bool_)
    for number, demand in enumerate(promise.demands):
        if demand.among and not demand.to:
            hubs: list[SiteKey] = []
            left = set(demand.among)
            while left and len(hubs) <= promise.terms_of(demand)[0]:
                hubs.append(hub := min(left))
                left -= {hub}.union(*(risk.sites for risk in promise.risks if hub in risk.sites))
            if len(hubs) > promise.terms_of(demand)[0]:
                rows = np.flatnonzero(requests.demand == number)
                targets = requests.target[requests.first[requests.goal[rows]]]
                is_telling[rows] = np.isin(requests.source[rows], hubs) | np.isin(targets, hubs)
    return is_telling


def _sizes_of_pieces(task: Task, witness: DemandWitness) -> Ints:
    """That of each site's piece, under the witness's faults."""
    from scipy.sparse.csgraph import connected_components

    gone = Outage().with_those_of(witness).spelled_out(task.problem)
    left = task.links.edges[surviving(task.links.edges, gone.sites, gone.links)]
    pieces = connected_components(cost_matrix(len(task.problem.sites), left, np.ones(len(left))))[1]
    return np.asarray(np.bincount(pieces)[pieces])


def _without_ends(spanner: Spanner) -> Iterator[DemandCut]:
    for demand in spanner.demands:
        if not (faults := spanner.promise.terms_of(demand)[0]):
            continue
        sources = _sources(demand)
        for risk in spanner.risks:
            if taken := sources.intersection(risk.sites):
                yield DemandCut((), tuple(taken), (), (risk.name,), "sites")
        if demand.to and (cover := _cover(frozenset(map(int, demand.to)), spanner.risks, faults)):
            risks = tuple(it.name for it in cover if isinstance(it, Risk))
            gateways = tuple(sorted(it for it in cover if isinstance(it, int)))
            yield DemandCut(gateways, tuple(sources), (), risks, "gateways")


def _sources(demand: Demand) -> set[int]:
    named = itertools.chain(demand.among or (), *(demand.pairs or ()))
    return set(map(int, named)).difference(demand.to or ())


def _cover(gateways: frozenset[int], risks: tuple[Risk, ...], faults: int) -> list[int | Risk] | None:
    """At most so many gateways and risks that take all the gateways between them, if there are any."""
    risks = tuple(it for it in risks if not gateways.isdisjoint(it.sites))
    if not gateways or not faults or not risks:
        return [*gateways] if len(gateways) <= faults else None
    first = min(gateways)
    choices: list[int | Risk] = [it for it in risks if first in it.sites]
    for fault in [*choices, first]:
        left = gateways.difference(fault.sites if isinstance(fault, Risk) else [fault])
        if (rest := _cover(left, risks, faults - 1)) is not None:
            return [fault, *rest]
    return None
