"""Gives good routes to the ends of each existing link that is longer than its own pair's budget.

Such a pair cannot be linked again. So while some faults break it, it gets a *bypass* that avoids them.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from vftaws_core import LimitError, LinkTable, Problem
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import cost_matrix, surviving
from vftaws_core.tools.stages import links_in

from .job import Job, ListedJob
from .metric import pair_distances
from .prover import Prover
from .settle import add_links


class NoBypassError(LimitError):
    """Even if every link were built, some faults would leave the ends of a long link no good route."""


def with_bypasses(problem: Problem, job: Job, edges: Ints) -> Ints:
    """The `edges`, and the links that the ends of those over their budgets need."""
    pairs, weights = problem.yardsticks, job.items.weights[problem.existing.edges].sum(axis=1)
    over = pairs.where(problem.existing.lengths + weights > job.stretch * (pairs.lengths + weights))
    if not over:
        return edges
    listed = ListedJob(
        job.items, job.metric, job.faults, job.stretch, links=over, least_ratio=job.least_ratio
    )
    bypasser = _Bypasser(problem, listed, links_in(problem, edges))
    bypasser.run("")
    return bypasser.network.edges


class _Bypasser(Prover):
    def __init__(self, problem: Problem, job: Job, network: LinkTable) -> None:
        super().__init__(job, network.edges, network.lengths)
        self.problem, self.network = problem, network

    def broken(self, p: int, q: int, failed: list[int], length: float) -> bool:
        weights = self.items.weights
        budget = self.job.stretch * (weights[p] + length + weights[q])
        new = self._one_link(p, q, failed, budget) or self._one_link(q, p, failed, budget)
        if not new:
            cost, route = self._cheapest_route(p, q, failed)
            new = route.where(~self.network.has(route.edges))
            if cost > budget or not new:
                raise self._refusal(p, q, failed, cost / (weights[p] + length + weights[q] or math.nan))
        self.network = self.network.union(new)
        ends, costs = self.layout.vertex[new.edges], new.lengths + weights[new.edges].sum(axis=1)
        numbers = np.zeros(len(new), np.int64)
        self.graph = add_links(self.instance, self.graph, ends, costs, numbers, True)
        self.whole_graph = add_links(self.instance, self.whole_graph, ends, costs, numbers, False)
        return True

    def _one_link(self, p: int, q: int, failed: list[int], budget: float) -> LinkTable:
        """The shortest new link at p that completes a good route to q, if there is one."""
        from scipy.sparse.csgraph import dijkstra

        weights, up = self.items.weights, surviving(self.network.edges, failed, ())
        edges = self.network.edges[up]
        graph = cost_matrix(len(weights), edges, self.network.lengths[up] + weights[edges].sum(axis=1))
        onward = dijkstra(graph, indices=q, limit=budget)
        others = np.flatnonzero(self._least_costs(p) + onward <= budget)
        others = others[(others != p) & ~self.network.has(_from(p, others))]
        lengths = self._lengths(p, others)
        good = np.flatnonzero(weights[p] + lengths + weights[others] + onward[others] <= budget)
        best = good[np.argsort(lengths[good], kind="stable")[:1]]
        return LinkTable.of(_from(p, others[best]), lengths[best])

    def _cheapest_route(self, p: int, q: int, failed: list[int]) -> tuple[float, LinkTable]:
        """The cost and the links of the best route over all that exist or can be built, by A*."""
        weights, ahead = self.items.weights, self._least_costs(q)
        spent, waiting = np.full((2, len(weights)), math.inf)
        before = np.full(len(weights), p)
        spent[p] = waiting[p] = ahead[q] = 0
        spent[q] = self.network.lengths_of(_from(p, np.array([q])))[0] + weights[p] + weights[q]
        spent[failed] = -math.inf  # so that no route improves on them
        while waiting[site := int(waiting.argmin())] < spent[q]:
            waiting[site] = math.inf
            least = spent[site] + self._least_costs(site)
            others = np.flatnonzero((least < spent) & (least + ahead < spent[q]))
            costs = spent[site] + weights[site] + self._lengths(site, others) + weights[others]
            others, costs = others[costs < spent[others]], costs[costs < spent[others]]
            spent[others], waiting[others], before[others] = costs, costs + ahead[others], site
        stops = [q]
        while stops[-1] != p:
            stops.append(int(before[stops[-1]]))
        steps = LinkTable.of(np.array(list(itertools.pairwise(stops))), np.zeros(len(stops) - 1))
        return float(spent[q]), links_in(self.problem, steps.edges)

    def _least_costs(self, site: int) -> Floats:
        """Lower bounds on the cost of any route from a site to each other."""
        weights = self.items.weights
        distances = pair_distances(self.job.metric, _from(site, np.arange(len(weights))))
        return np.asarray(weights[site] + self.job.least_ratio * distances + weights)

    def _lengths(self, site: int, others: Ints) -> Floats:
        """The length of the link from a site to each of the others, or inf if there can be none."""
        pairs = _from(site, others)
        lengths = self.network.lengths_of(pairs)
        new = np.isnan(lengths)
        distances = measure.lengths(self.items.space, self.items.points, pairs[new])
        lengths[new] = np.where(distances <= self.problem.buildable.max_length, distances, math.inf)
        return lengths

    def _refusal(self, p: int, q: int, failed: list[int], stretch: float) -> NoBypassError:
        sites = self.problem.sites
        a, b = map(sites.describe, sorted((p, q)))
        lost = ", ".join(map(sites.describe, failed)) or "no site"
        best = f"stretch {stretch:.6g}" if math.isfinite(stretch) else "an infinite stretch"
        return NoBypassError(
            f"the existing link from {a} to {b} is too long for stretch {self.problem.promise.stretch:g}, "
            f"and no other links can mend that: with {lost} failed, the best route that can be built has "
            f"{best}; allow a greater stretch or fewer faults, or leave that link out to build it anew"
        )


def _from(site: int, others: Ints) -> Ints:
    return np.column_stack([np.full_like(others, site), others])
