"""Puts questions about one network to the kernels."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vftaws_core import DemandWitness, Spanner
from vftaws_core.plugin import Floats, Ints, kernel
from vftaws_core.tools.stages import TOLERANCE
from vftaws_core.tools.work import check_time, progress_bar

from .branching import HOLDS, UNDECIDED, decide_some
from .cheapest import BUILT, YARDSTICK, cheapest
from .requests import NONE, targets_of
from .state import ALIVE, TRACED, Desk, aim_for, fail, make_desk
from .task import Task

STEPS_A_CALL = 30_000_000  # between two looks at the clock


class Failure(NamedTuple):
    """Under these `faults`, a request has no route within its `budget`."""

    request: int
    faults: Ints
    budget: float


class Path(NamedTuple):
    """A route's `cost`, its `sites` from the source on, and the `parts` whose loss would break it."""

    cost: float
    sites: tuple[int, ...]
    parts: Ints


class Judge:
    def __init__(self, task: Task, built: Ints) -> None:
        self.task = task
        self.desk = make_desk(task.net, task.faults, task.requests, built)

    @classmethod
    def of(cls, spanner: Spanner) -> Judge:
        task = Task.of_network(spanner)
        return cls(task, task.rows_of(spanner.edges))

    @property
    def built(self) -> Ints:
        return np.flatnonzero(self.desk.state.built)

    def asking(self, **changes: object) -> Judge:
        """A judge of the same network, with other fields of `Requests`."""
        return Judge(self.task.asking(**changes), self.built)

    def failures(
        self, requests: Ints | None = None, label: str = "", again: bool = False
    ) -> Iterator[Failure]:
        """A failure of each request that has one. With `again`, a request is decided until it holds."""
        requests = np.arange(len(self.task.requests.source)) if requests is None else requests
        at, steps, state = 0, STEPS_A_CALL, self.desk.state
        with progress_bar(label, len(requests)) as advance:
            while at < len(requests):
                check_time()
                done, verdict = decide_some(self.desk, requests[at:], steps)
                if verdict == UNDECIDED:
                    steps = STEPS_A_CALL if done else 2 * steps
                elif verdict != HOLDS:
                    budget = float(state.levels["budget"][verdict])
                    yield Failure(int(requests[at + done]), state.failed[:verdict].copy(), budget)
                    done += not again
                at += done
                advance(done)

    def closest(self, requests: Ints | None = None, least: float = 1e-30) -> Failure | None:
        """The case in which a route takes the greatest share of its budget, if that is above `least`."""
        found, terms = None, self.task.requests
        self._allow(least)
        for found in self.failures(requests, again=True):
            cost = self.path(found.request, found.faults).cost
            if cost == math.inf or not found.budget:
                break
            self._allow(cost / (found.budget / self.desk.requests.slack))
        self.desk = self.desk._replace(requests=terms)
        return found

    def _allow(self, share: float) -> None:
        self.desk = self.desk._replace(requests=self.task.requests._replace(slack=share * (1 + TOLERANCE)))

    def costs(self, requests: Ints, faults: Ints, over: int = BUILT) -> Floats:
        """That of each request's cheapest route within its hops. NaN where the faults take its ends."""
        costs = np.empty(len(requests))
        _measure(self.desk, requests, faults, over, costs)
        return costs

    def path(self, request: int, faults: Ints, over: int = BUILT) -> Path:
        cost, state = float(self.costs(np.array([request]), faults, over)[0]), self.desk.state
        parts = state.route[: state.clock[TRACED] if cost < math.inf else 0].copy()
        sites = (int(self.task.requests.source[request]), *parts[::2][::-1].tolist()) if len(parts) else ()
        return Path(cost, sites, parts[parts != NONE])

    def in_hops(self) -> Judge:
        """A judge for whom a route's cost is its number of hops, and the limit on hops is that on cost."""
        requests, demands = self.task.requests, self.task.problem.promise.demands
        return self.asking(
            stretch=np.full(len(demands), math.inf),
            max_cost=np.array([it.max_hops or math.inf for it in demands], np.float64),
            max_hops=np.full(len(demands), NONE),
            cost_ahead=requests.hops_ahead,
            in_hops=True,
        )

    def witness(self, failure: Failure, over: int = BUILT, limit: str | None = None) -> DemandWitness:
        """The failure as it strikes the links `over`. It is about a given `limit`, or the missed one."""
        promise, requests = self.task.problem.promise, self.task.requests
        request, faults = failure.request, failure.faults
        demand = promise.demands[requests.demand[request]]
        found, best = self.path(request, faults, over), self.path(request, faults, YARDSTICK)
        max_cost = math.inf if demand.max_cost is None else float(demand.max_cost)
        if limit == "max_hops" or (limit is None and demand.max_hops and found.cost == math.inf):
            fewest = self.in_hops().path(request, faults, over)
            limit, bound, reached, ends = "max_hops", float(demand.max_hops or 0), fewest.cost, fewest.sites
        elif limit == "max_cost" or (limit is None and found.cost > max_cost * requests.slack):
            limit, bound, reached, ends = "max_cost", max_cost, found.cost, found.sites
        else:
            limit, bound, ends = "stretch", promise.terms_of(demand)[1], found.sites
            reached = found.cost / best.cost if 0 < best.cost < math.inf else math.inf if found.cost else 1.0
        sites, links, risks = self.task.named(faults)
        witness = DemandWitness(
            (int(requests.source[request]), (ends or best.sites or self._survivors(failure))[-1]),
            sites,
            found.cost,
            best.cost,
            failed_links=links,
            failed_risks=risks,
            demand=demand,
            limit=limit,  # type: ignore[arg-type]
            bound=bound,
            reached=reached,
        )
        return witness.named(self.task.problem.sites.names)

    def _survivors(self, failure: Failure) -> tuple[int, ...]:
        faults, requests = self.task.faults, self.task.requests
        taken = [faults.taken[faults.first_taken[it] : faults.first_taken[it + 1]] for it in failure.faults]
        targets = targets_of(requests, requests.goal[failure.request])
        return tuple(np.setdiff1d(targets, np.concatenate([targets[:0], *taken])).tolist())


@kernel(allocates=False)
def _measure(desk: Desk, requests: Ints, faults: Ints, over: int, costs: Floats) -> None:
    for at in range(len(requests)):
        aim = aim_for(desk, requests[at])
        for fault in faults:
            fail(desk, fault, 1)
        has_ends = desk.state.clock[ALIVE] > 0 and not desk.state.lost[aim.source]
        costs[at] = cheapest(desk, aim, over, math.inf) if has_ends else math.nan
        for fault in faults:
            fail(desk, fault, -1)
