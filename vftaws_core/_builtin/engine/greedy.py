"""The base spanner `greedy`."""

from __future__ import annotations

import attrs
import numpy as np

from vftaws_core import LinkTable, Problem
from vftaws_core.plugin import Floats, Ints, Items
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical, no_edges
from vftaws_core.tools.stages import BUILD_TOLERANCE
from vftaws_core.tools.work import require_links

from .graph import NONE, find_arc
from .groups import Group, all_pairs, entry_costs, seed_links
from .instance import RANGE_MARGIN
from .job import Job, job_of, make_job
from .metric import FiniteMetric, pair_distances
from .settle import Batch, Policy, add_links
from .sweep import Sweep

_TRUSTED_RATIO = 1.25  # see `Policy`; more saves measuring, and can add links

# When and how to look for a job that needs too many links. They affect neither links nor the proof.
_FEWEST_SAMPLED, _DENSE_BELOW = 2000, 2.2  # fewer sites always fit, and a greater stretch needs few links
_SAMPLES, _FEWEST_FORCED = 24, 3  # pairs; fewer that need a link could be chance


@attrs.frozen
class Greedy:
    """The fault-tolerant greedy spanner under d_w: by rising cost, link each pair that some faults break.

    Works in any metric, for any stretch ≥ 1. With an embedding the time is near-linear for stretches well
    above 1 in low dimensions; otherwise it is quadratic. Three departures from the textbook keep it fast:
    the order is only approximate, a pair too tangled to decide quickly is linked, and dense clusters of
    heavy items are first linked to guards. Each can add links, and none can weaken the guarantee.
    """

    least_stretch = 1.0

    def span(self, items: Items, faults: int, stretch: float) -> Ints:
        count = len(items)
        if faults >= count - 2:  # any pair can lose all the others
            require_links(count**2 / 2, f"linking all pairs of {count:,} sites")
            return np.column_stack(np.triu_indices(count, 1))
        job = make_job(items, faults, stretch * (1 + BUILD_TOLERANCE))
        if job.exact and count > _FEWEST_SAMPLED and stretch < _DENSE_BELOW:
            _refuse_if_too_dense(job.metric, items.weights, faults, job.stretch)
        return _link_greedily(job, measure.lengths(items.space, items.points, items.kept))

    def span_problem(self, problem: Problem) -> Ints:
        job = job_of(problem, problem.promise.stretch * (1 + BUILD_TOLERANCE))
        edges = _link_greedily(job, problem.existing.lengths)
        if not job.own:
            return edges
        from .bypasses import with_bypasses

        return with_bypasses(problem, job, edges)


def _link_greedily(job: Job, kept_lengths: Floats) -> Ints:
    """The items' kept links, and those that greedy adds."""
    items, seeds = job.items, no_edges()
    if job.may_group:
        unlinked = np.setdiff1d(np.arange(len(items)), items.kept)
        seeds = seed_links(job.metric, items.weights, unlinked, job.faults, job.stretch)
    lengths = measure.lengths(items.space, items.points, seeds)
    within = lengths <= job.max_length
    edges, lengths = np.concatenate([items.kept, seeds[within]]), np.append(kept_lengths, lengths[within])
    # An existing network gets no link on the word of a lower bound: it may be good as it is.
    trusted_ratio = 0.0 if len(items.kept) else min(_TRUSTED_RATIO, job.stretch)
    return canonical(edges, Builder(job, edges, lengths, trusted_ratio).added())


class Builder(Sweep):
    """`settle` links items by itself. This adds the links that groups need."""

    def __init__(self, job: Job, edges: Ints, lengths: Floats, trusted_ratio: float = 0.0) -> None:
        super().__init__(job, edges, lengths, Policy(link=True, exact=job.exact, trusted_ratio=trusted_ratio))
        self._given = edges, lengths

    def added(self) -> Ints:
        """The links with which the given ones keep the promise."""
        self.run("linking")
        added = np.asarray(self.layout.item[pairs := np.concatenate(self.links)])
        if not self.opened_a_clique:
            return added
        links = LinkTable.of(*self._given).union(LinkTable.of(added, self.measure(pairs)))
        again = Builder(self.job, links.edges, links.lengths, self.policy.trusted_ratio)
        return np.concatenate([added, again.added()])

    def fail(self, batch: Batch, row: int) -> bool:
        a, b = batch.pairs[row].tolist()
        instance = self.instance
        if instance.weight[a] < instance.weight[b]:
            a, b = b, a
        apart = pair_distances(instance.metric, np.array([[a, b]]))[0] - instance.radius[[a, b]].sum()
        budget = instance.stretch * (instance.weight[a] + max(apart, 0) + instance.weight[b])
        return self._link_guards(a, b, budget) or self.fall_back(a, b, budget)

    def fall_back(self, a: int, b: int, budget: float) -> bool:
        """Serve a pair for which links between guards are not enough. Returns whether to try it again."""
        if self._link_members(a, b, budget):
            return True
        self.expand(a, b)
        return False

    def _guards(self, vertex: int) -> tuple[Ints, Floats]:
        """Faults + 1 ways out of a group and their costs. An item is its own way out each time."""
        count = self.instance.faults + 1
        if group := self.layout.groups.get(vertex):
            return group.guards[:count], group.entries[:count]
        return np.full(count, vertex), np.zeros(count)

    def _link_guards(self, a: int, b: int, budget: float) -> bool:
        """Link the i-th guard of a to the i-th of b, which gives disjoint routes if they are cheap enough."""
        (guards_a, entries_a), (guards_b, entries_b) = self._guards(a), self._guards(b)
        pairs = np.column_stack([guards_a, guards_b])
        costs = self._costs(pairs)
        if (entries_a + costs + entries_b > budget).any():
            return False
        missing = [i for i, (u, v) in enumerate(pairs.tolist()) if u != v and not self._linked(u, v)]
        if not (a in self.layout.groups and b in self.layout.groups):
            missing = missing[:1]  # a lone item may well need no more
        self._add(pairs[missing], costs[missing])
        self.links.append(pairs[missing])
        return bool(missing)

    def _link_members(self, a: int, b: int, budget: float) -> bool:
        """Link the members of a to the guards of b, which saves each route a link."""
        group: Group | None = self.layout.groups.get(a)
        guards, entries = self._guards(b)
        if group is None or b not in self.layout.groups:
            return False
        new = np.array([not self._linked(a, guard) for guard in guards.tolist()])
        pairs = all_pairs(group.members, guards[new])
        costs = self._costs(pairs)
        weights = self.instance.weight[group.members]
        arrivals = entry_costs(costs.reshape(len(weights), -1), weights, self.instance.stretch)
        if not new.any() or (arrivals + entries[new] > budget).any():
            return False
        real = pairs[:, 0] != pairs[:, 1]
        self._add(pairs[real], costs[real])
        self._add(all_pairs(np.array([a]), guards[new]), arrivals)
        self.links.append(pairs[real])
        return True

    def _linked(self, a: int, b: int) -> bool:
        """A link to a terminal vertex is an arc in one direction only."""
        return bool(find_arc(self.graph, a, b) != NONE or find_arc(self.graph, b, a) != NONE)

    def _costs(self, pairs: Ints) -> Floats:
        """A link that may be out of range costs inf. One that has a length of its own costs that."""
        lengths = self.measure(pairs)
        lengths[lengths > self.job.max_length * (1 - RANGE_MARGIN)] = np.inf
        if self.job.own:
            own = self.job.own.lengths_of(self.layout.item[pairs])
            lengths = np.where(np.isnan(own), lengths, own)
        return np.where(pairs[:, 0] == pairs[:, 1], 0, lengths + self.instance.weight[pairs].sum(axis=1))

    def _add(self, pairs: Ints, costs: Floats) -> None:
        self.graph = add_links(self.instance, self.graph, pairs, costs, np.zeros(len(pairs), np.int64), True)


def _refuse_if_too_dense(metric: FiniteMetric, weights: Floats, faults: int, stretch: float) -> None:
    """Estimate, from random pairs, how many have too few detours to do without a link of their own."""
    count = len(weights)
    everyone = np.arange(count)
    forced = 0
    for p, q in np.random.default_rng(0).choice(count, (_SAMPLES, 2), replace=False):
        from_p, from_q = (
            pair_distances(metric, all_pairs(np.array([end]), everyone)) + weights + weights[end]
            for end in (p, q)
        )
        detours = np.delete(from_p + from_q, [p, q])
        forced += int(np.count_nonzero(detours <= stretch * from_p[q]) <= faults)
    if forced >= _FEWEST_FORCED:
        require_links(forced / _SAMPLES * count**2 / 2, f"stretch {stretch:.6g} on these sites")
