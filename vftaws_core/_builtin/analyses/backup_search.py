"""Finds a short list of routes such that any faults spare one that keeps a request's promise."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from vftaws_core.tools.arrays import spans
from vftaws_core.tools.work import check_time

from ..demands.cheapest import YARDSTICK
from ..demands.judge import Judge
from ..demands.requests import targets_of

Faults = frozenset[int]


class Candidate(NamedTuple):
    """A route, with the faults that would hit it in their order along it."""

    cost: float
    sites: tuple[int, ...]
    hops: int
    threats: tuple[int, ...]
    exposure: Faults


class Request:
    """One request of a judge's. `best` gives its yardstick under some faults, if the judge cannot."""

    def __init__(self, judge: Judge, number: int, best: Callable[[Faults], float] | None = None) -> None:
        terms = judge.task.requests
        self.judge, self.number, self.slack = judge, number, terms.slack
        self.source, self.targets = (
            int(terms.source[number]),
            set(targets_of(terms, terms.goal[number]).tolist()),
        )
        self.demand = judge.task.problem.promise.demands[demand := terms.demand[number]]
        self.faults, self.stretch = int(terms.faults[demand]), float(terms.stretch[demand])
        self.max_cost = float(terms.max_cost[demand])
        self.best = functools.cache(best or self._best)
        self._taken = functools.cache(self._parts_of)

    def _best(self, faults: Faults) -> float:
        return self.judge.path(self.number, np.fromiter(faults, np.int64), YARDSTICK).cost

    def _parts_of(self, fault: int) -> list[int]:
        faults = self.judge.task.faults
        return list(faults.taken[faults.first_taken[fault] : faults.first_taken[fault + 1]].tolist())

    def spares_the_ends(self, faults: Iterable[int]) -> bool:
        gone = {part for fault in faults for part in self._taken(fault)}
        return self.source not in gone and not self.targets <= gone

    def budget(self, faults: Faults) -> float | None:
        """None if nothing is promised."""
        if self.demand.has_limit and self.stretch == math.inf:
            return self.max_cost
        if (best := self.best(faults)) == math.inf and not self.demand.has_limit:
            return None
        return self.max_cost if self.stretch == math.inf else min(self.max_cost, self.stretch * best)

    def accepts(self, route: Candidate, budget: float) -> bool:
        is_short = route.cost <= budget * self.slack and route.hops <= (self.demand.max_hops or math.inf)
        return is_short and route.sites[-1] in self.targets

    def cheapest(self, avoided: Iterable[int]) -> Candidate | None:
        path, task = self.judge.path(self.number, np.fromiter(avoided, np.int64)), self.judge.task
        if not path.sites:
            return None
        first, cause = task.faults.first_cause, task.faults.cause
        places = spans(first[path.parts], first[path.parts + 1] - first[path.parts])
        threats = dict.fromkeys(cause[places].tolist())
        hops = int(task.net.hop[list(path.sites[1:])].sum())
        return Candidate(path.cost, path.sites, hops, tuple(threats), frozenset(threats))


class Backup(NamedTuple):
    """A route, and a case in which no other of the list serves the `request`."""

    route: Candidate
    request: Request
    faults: Faults


class NoBackupError(Exception):
    """The network breaks its promise."""


def find_backups(requests: Sequence[Request]) -> list[Backup]:
    """One list for all the requests, which have the same source. The cheapest route comes first."""
    routes: list[Candidate] = []
    for request in requests:
        while (faults := _uncovered(request, routes)) is not None:
            routes.append(_fresh_route(request, routes, faults))
    routes.sort()
    backups = []
    for route in routes[::-1]:
        others = [it for it in routes if it is not route]
        cases = ((it, _uncovered(it, others)) for it in requests)
        if case := next(((it, faults) for it, faults in cases if faults is not None), None):
            backups.append(Backup(route, *case))
        else:
            routes = others
    return backups[::-1]


def _fresh_route(request: Request, routes: list[Candidate], faults: Faults) -> Candidate:
    """A good route under the faults that shares little with the others, so that it serves many more cases.

    It avoids all of them if it can, and else ever shorter stretches of them about the faults.
    """
    budget = request.budget(faults)
    reach = max((len(it.threats) for it in routes), default=0) if faults else 0
    while True:
        avoided = set(faults)
        for threats in (it.threats for it in routes if reach):
            for at in (at for at, fault in enumerate(threats) if fault in faults):
                avoided.update(threats[max(at - reach, 0) : at + reach + 1])
        spared = [it for it in avoided - faults if not request.spares_the_ends([*faults, it])]
        route = request.cheapest(avoided.difference(spared))
        if route and budget is not None and request.accepts(route, budget):
            return route
        if not reach:
            raise NoBackupError
        reach //= 2


def _uncovered(request: Request, routes: list[Candidate]) -> Faults | None:
    """Faults under which something is promised and none of the routes will do, if there are any."""
    tried: set[int] = set()

    def search(faults: Faults, alive: list[Candidate], budget: float | None) -> Faults | None:
        """`budget` is that of fewer faults, and so no greater."""
        check_time()
        good = [it for it in alive if budget is not None and request.accepts(it, budget)]
        if not good:
            if (budget := request.budget(faults)) is None:
                return None
            if not (good := [it for it in alive if request.accepts(it, budget)]):
                return faults
        if not _can_hit_all(good, request.faults - len(faults)):
            return None
        threats = min((it.threats for it in good), key=len)
        branches = [it for it in threats if it not in tried and request.spares_the_ends([*faults, it])]
        for fault in branches:
            tried.add(fault)
            found = search(faults | {fault}, [it for it in alive if fault not in it.exposure], budget)
            if found is not None:
                return found
        tried.difference_update(branches)
        return None

    return search(frozenset(), routes, None)


def _can_hit_all(routes: list[Candidate], faults: int) -> bool:
    """Whether so many faults of any kind could. Of those that hit the same routes, only one is tried."""
    if not routes or not faults or len(routes) <= faults:
        return len(routes) <= faults
    first, *others = routes
    survivors = {
        tuple(at for at, it in enumerate(others) if fault not in it.exposure) for fault in first.threats
    }
    return any(_can_hit_all([others[at] for at in left], faults - 1) for left in survivors)
