"""What the loss of one site, link or risk does to the demands."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.arrays import cost_matrix, no_sites, surviving
from vftaws_core.tools.work import check_time, progress_bar

from ..demands.cheapest import BUILT, YARDSTICK
from ..demands.judge import Judge
from ..demands.requests import targets_of
from .losses import DemandLoss
from .outages import Outage


def ranked_demand_losses(spanner: Spanner) -> list[tuple[DemandLoss, ...]]:
    """Those of the sites, of the links and of the risks, worst first. What cannot fail by itself is left out.

    The worst break the most limits, then cut off the most sites, then miss by most, and then cause the
    greatest stretch.
    """
    losses, count = _Losses(spanner), len(spanner.sites)
    task = losses.judge.task
    kinds = (
        np.setdiff1d(np.arange(count), np.append(spanner.unused, spanner.problem.spurs[:, 1])),
        count + np.setdiff1d(task.rows_of(spanner.edges), task.rows_of(spanner.problem.spurs)),
        count + len(task.links) + np.arange(len(spanner.risks)),
    )
    ranked = []
    with progress_bar("auditing", sum(map(len, kinds))) as advance:
        for faults in kinds:
            found = [losses.of(fault) for fault in faults.tolist()]
            ranked.append(
                tuple(
                    sorted(
                        found,
                        key=lambda it: (-it.breaks, -len(it.cut_off), -it.missed_cost, -it.worst_stretch),
                    )
                )
            )
            advance(len(faults))
    return ranked


class _Losses:
    """A fault changes only the costs of the routes that it hits."""

    def __init__(self, spanner: Spanner) -> None:
        self.spanner, self.judge = spanner, Judge.of(spanner)
        self.requests = self.judge.task.requests
        self.unbroken = {over: self._routes(over) for over in (BUILT, YARDSTICK)}
        self.pieces = self._pieces(Outage())

    def _routes(self, over: int) -> tuple[Floats, Any]:
        """The cost of each request's route, and a matrix of the requests that each fault hits."""
        from scipy.sparse import csr_array

        faults, sources = self.judge.task.faults, self.requests.source.tolist()
        paths = [self.judge.path(request, no_sites(), over) for request in range(len(sources))]
        parts = [np.append(path.parts, source) for path, source in zip(paths, sources, strict=True)]
        shape = len(faults.first_taken) - 1, len(faults.first_cause) - 1
        taking = csr_array((np.ones(len(faults.taken)), faults.taken, faults.first_taken), shape=shape)
        rows = np.concatenate(parts), np.cumsum([0, *map(len, parts)])
        using = csr_array((np.ones(len(rows[0])), *rows), shape=(len(sources), shape[1]))
        return np.array([it.cost for it in paths]), (taking @ using.T).tocsr()

    def _costs(self, fault: int, over: int) -> Floats:
        costs, hits = self.unbroken[over]
        hit = hits.indices[hits.indptr[fault] : hits.indptr[fault + 1]]
        costs, hit = costs.copy(), np.union1d(hit, np.flatnonzero(np.isinf(costs))).astype(np.int64)
        costs[hit] = self.judge.costs(hit, np.array([fault]), over)
        return costs

    def of(self, fault: int) -> DemandLoss:
        check_time()
        costs, best = self._costs(fault, BUILT), self._costs(fault, YARDSTICK)
        with np.errstate(divide="ignore", invalid="ignore"):
            stretches = np.nan_to_num(costs / best, nan=1.0, posinf=math.inf)
        worst, outage = int(stretches.argmax()), Outage(*self.judge.task.named(np.array([fault])))
        shares = self._shares_of_budgets(costs, best)
        missed = int(shares.argmax()) if shares.any() else None
        loss = DemandLoss(
            site=next(iter(outage.sites), None),
            link=next(iter(outage.links), None),
            risk=next(iter(outage.risks), None),
            worst_stretch=float(stretches[worst]),
            pair=self._pair(worst, fault) if stretches[worst] > 1 else None,
            cut_off=self._cut_off(np.flatnonzero(np.isinf(costs)), outage),
            breaks=int(np.count_nonzero(shares)),
            missed=None if missed is None else self._pair(missed, fault),
            missed_cost=0.0 if missed is None else float(costs[missed]),
        )
        return loss.named(self.spanner.sites.names)

    def _shares_of_budgets(self, costs: Floats, best: Floats) -> Floats:
        """The cost over the budget of each request that is broken, and 0 for the others."""
        terms, demand = self.requests, self.requests.demand
        with np.errstate(all="ignore"):  # an infinite stretch times 0 is NaN, which fmin passes over
            budgets = np.fmin(terms.max_cost[demand], terms.stretch[demand] * best) * terms.slack
            shares = np.where(np.isinf(costs), math.inf, np.where(costs > budgets, costs / budgets, 0))
        return np.where(terms.has_limit[demand] | (best < math.inf), shares, 0)

    def _pair(self, request: int, fault: int) -> tuple[int, int]:
        paths = (self.judge.path(request, np.array([fault]), over).sites for over in (BUILT, YARDSTICK))
        ends = self.requests.source[request], targets_of(self.requests, self.requests.goal[request])[0]
        sites = next(filter(None, paths), tuple(map(int, ends)))
        return sites[0], sites[-1]

    def _cut_off(self, stranded: Ints, outage: Outage) -> tuple[int, ...]:
        """Of the requests with no route left, the ends that the loss parts from the greater piece."""
        if not len(stranded):
            return ()
        after, sites = self._pieces(outage.spelled_out(self.spanner.problem)), set()
        sizes = np.bincount(after)
        for request in stranded.tolist():
            source, targets = (
                self.requests.source[request],
                targets_of(self.requests, self.requests.goal[request]),
            )
            if self.pieces[source] in self.pieces[targets] and after[source] not in after[targets]:
                is_pair = not self.spanner.demands[self.requests.demand[request]].to
                sites.add(
                    int(targets[0] if is_pair and sizes[after[targets[0]]] < sizes[after[source]] else source)
                )
        return tuple(sorted(sites))

    def _pieces(self, outage: Outage) -> Ints:
        from scipy.sparse.csgraph import connected_components

        left = self.spanner.edges[surviving(self.spanner.edges, outage.sites, outage.links)]
        return np.asarray(
            connected_components(cost_matrix(len(self.spanner.sites), left, np.ones(len(left))))[1]
        )
