"""Deals with every pair of items, in about the order of their cost.

Each round scans for open pairs, then settles those below a rising horizon. Every pair ends up covered,
searched, or in the hands of `fail`, where the builder links and the prover looks harder.

With a metric of lower bounds δ ≤ d, pairs are held to the stricter budget t·δ_w, and the lemma's induction
runs on δ. A pair that misses that budget is tried on its true distance, and its ends become *loose*:
each goes over all its pairs again, and the lemma is used for it as a target only once its row is measured.

Where the pairs are listed, there is no scan and no lemma: each is settled on its own length. So are the
open pairs that scans find in a space with gates (see `patches`).
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np

from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.arrays import no_edges
from vftaws_core.tools.work import check_time, progress_bar, spread

from .bounds import TrueDistances
from .graph import Graph, copied, enlarged
from .groups import Group, all_pairs, find_groups
from .job import Job, OpenPairs
from .metric import pair_distances
from .scan import first_shortlist
from .search import STEPS, Scene, make_scratch
from .settle import (
    DOUBTFUL,
    GOOD,
    LINKED,
    NEEDS_HELP,
    NEEDS_LENGTH,
    NEEDS_ROOM,
    OPEN,
    Batch,
    Policy,
    settle,
    settle_within,
)
from .tree import least_below, tile_cuts

# These affect speed, and links by the order in which pairs are settled.
_HORIZON_GROWTH = 1.5  # more means fewer rounds, but scans that look at a graph which is less ready
_TILES, _SMALLEST_TILE = 16, 1024  # enough ranges for the threads, and so large that few searches leave one
_FEWEST_TILED = 256  # pairs; fewer take less time than starting the threads
_PAIRS_AT_ONCE = 2**20  # of two groups' members, to bound the memory
_MOST_AHEAD = 256  # pairs that are measured before they are known to need it; a space is quicker on a batch
_DOUBTS_AN_ITEM = 2  # on average, before any row is measured; a few doubts are cheaper one by one
_FEWEST_DOUBTS, _ITEMS_A_DOUBT = 8, 50  # so many doubts of one item cost about what its row does
_MOST_IN_ROWS = 2**26  # distances, which take half a gigabyte


class Sweep(ABC):
    """Starts from the network of `edges`, which a log knows by the numbers `links`."""

    def __init__(
        self, job: Job, edges: Ints, lengths: Floats, policy: Policy, links: Ints | None = None
    ) -> None:
        self.job, self.items, self.policy = job, job.items, policy
        costs = lengths + job.items.weights[edges].sum(axis=1)
        self.layout = job.lay_out(self.find_groups(edges, costs))
        self.instance, self.tree = self.layout.instance, self.layout.targets.tree
        links = np.zeros(len(edges), dtype=np.int64) if links is None else links
        self.graph = self.layout.graph(
            edges, costs, links, lean=True, spare=first_shortlist(job.faults) * policy.link
        )
        self.scanner = job.scanner(self.layout)
        self.work = make_scratch(len(self.layout.item), job.faults)
        self.links = [no_edges()]  # those that were added, between vertices
        self._true = job.true_distances(edges, lengths)
        self._open = [
            OpenPairs.measured(self.layout, self.layout.vertex[job.listed.edges], job.listed.lengths)
        ]
        self._doubts = np.zeros(len(self.layout.item), dtype=np.int64)  # each vertex's doubtful pairs
        self._arcs_at_first = self._arcs_in_cliques()

    @abstractmethod
    def fail(self, batch: Batch, row: int) -> bool:
        """Deal with a pair that `settle` could not. Returns whether to try it again."""

    @property
    def steps(self) -> int:
        return self.scanner.steps + int(self.work.clock[STEPS])

    @property
    def opened_a_clique(self) -> bool:
        """Whether a member of a clique has gained a link. A route may then pass it, and nothing is proven."""
        return self._arcs_in_cliques() != self._arcs_at_first

    def _arcs_in_cliques(self) -> int:
        crowds = (np.setdiff1d(it.members, it.guards) for it in self.layout.groups.values() if it.has_cliques)
        return sum(int(self.graph.slots["degree"][members].sum()) for members in crowds)

    def scene(self, graph: Graph) -> Scene:
        return Scene(self.instance, graph, self.tree, self.work)

    def pause(self) -> None:
        """Called every fraction of a second. It may end the sweep by raising an error."""
        check_time()

    def find_groups(self, edges: Ints, costs: Floats) -> list[Group]:
        job, items = self.job, self.items
        if not job.may_group:
            return []
        return find_groups(job.metric, items.weights, edges, costs, job.faults, job.stretch)

    def run(self, label: str) -> None:
        frontier, targets = self.scanner.frontier, self.layout.target_count
        finished = 0
        with progress_bar(label, targets) as advance:
            while True:
                horizon = _HORIZON_GROWTH * self.scanner.next_cost()
                if len((batch := self._take(horizon)).pairs):
                    self._settle(batch)
                    self._reconsider(batch)
                if len(sources := np.flatnonzero((frontier <= max(horizon, -1)) & (frontier < math.inf))):
                    linked = horizon if self.policy.link else math.inf
                    found = self.scanner.scan(self.instance, self.graph, sources, linked, label, self.pause)
                    self._open.append(self.job.open_pairs(self.layout, *found))
                elif not len(batch.pairs) and horizon == math.inf:
                    return
                advance(max((now := int(np.isinf(frontier[:targets]).sum())) - finished, 0))
                finished = max(finished, now)

    def measure(self, pairs: Ints) -> Floats:
        """The true distances within pairs of vertices."""
        if self._true is None:
            return self.job.measure(self.layout, pairs)
        return self._true.of_pairs(self.layout.item[pairs])

    def expand(self, a: int, b: int) -> None:
        """Give up on a pair with a group in it, and settle its members' pairs one by one, at once."""
        rows, columns = self.layout.members(a), self.layout.members(b)
        for part in np.array_split(rows, 1 + len(rows) * len(columns) // _PAIRS_AT_ONCE):
            pairs = all_pairs(part, columns)
            pairs = pairs[(pairs[:, 0] != pairs[:, 1]) & self.job.may_need_route(self.layout, pairs)]
            costs = pair_distances(self.instance.metric, pairs) + self.instance.weight[pairs].sum(axis=1)
            batch = make_batch(pairs[np.argsort(costs, kind="stable")], np.full(len(pairs), np.nan))
            self._settle(batch)
            self._reconsider(batch)

    def _take(self, horizon: float) -> Batch:
        """Remove the open pairs up to the horizon, cheapest first."""
        pairs, costs, lengths = map(np.concatenate, zip(*self._open, strict=True))
        due, later = np.flatnonzero(costs <= horizon), np.flatnonzero(costs > horizon)
        self._open = [OpenPairs(pairs.take(later, axis=0), costs[later], lengths[later])]
        rows = due[np.argsort(costs[due], kind="stable")]
        return make_batch(pairs.take(rows, axis=0), lengths[rows])

    def _settle(self, batch: Batch) -> None:
        if self.policy.link and self.job.own:
            self._pass_over_own(batch)
        if self.policy.link and self.job.exact:
            self._settle_tiles(batch)
        elif self.policy.trusted_ratio and self._true:
            self._measure_ahead(batch)
        row = ahead = measured = 0
        while row < len(batch.pairs):
            row, reason = settle(self.scene(self.graph), batch, self.policy, row)
            self.pause()
            if reason == NEEDS_ROOM:
                self.graph = enlarged(self.graph)
            elif reason == NEEDS_LENGTH:  # while surprises come thick and fast, measure further ahead
                ahead = min(2 * ahead, _MOST_AHEAD) if row < measured + 2 * ahead else 1
                measured = row + ahead
                batch.length[row:measured] = self.measure(batch.pairs[row:measured])
            elif reason == NEEDS_HELP and not self.fail(batch, row):
                batch.outcome[row] = GOOD
        self.links.append(batch.pairs[batch.outcome == LINKED])

    def _pass_over_own(self, batch: Batch) -> None:
        """A pair cannot be linked twice, so the builder sees to those with lengths of their own afterwards.

        They count as good on their true distances, and not on lower bounds.
        """
        are_items = (self.instance.owner[batch.pairs] >= 0).all(axis=1)
        rows = are_items & self.job.own.has(self.layout.item[batch.pairs])
        batch.outcome[rows] = np.where(batch.measured[rows] | self.job.exact, GOOD, DOUBTFUL)

    def _settle_tiles(self, batch: Batch) -> None:
        """Settle on several threads the pairs that lie well within one range of the tree's order."""
        count = len(self.items)
        if self.layout.groups or count < 2 * _SMALLEST_TILE or len(batch.pairs) < _FEWEST_TILED:
            return
        cuts = tile_cuts(self.tree, max(count // _TILES, _SMALLEST_TILE))
        tile = np.searchsorted(cuts, batch.pairs, side="right") - 1
        tile = np.where((tile[:, 0] == tile[:, 1]) & (batch.outcome == OPEN), tile[:, 0], -1)

        def settle_tile(number: int) -> None:
            with self.scanner.tools() as (work, *_):
                scene = self.scene(self.graph)._replace(work=work)
                settle_within(scene, batch, np.flatnonzero(tile == number), *cuts[number : number + 2])

        list(spread(settle_tile, [(number,) for number in range(len(cuts) - 1)], local=True))

    def _measure_ahead(self, batch: Batch) -> None:
        """Rehearse on the lower bounds, so that the likely links are measured together."""
        graph, rehearsal = copied(self.graph), batch._replace(outcome=batch.outcome.copy())
        row = 0
        while row < len(batch.pairs):
            row, reason = settle(self.scene(graph), rehearsal, Policy(True, True, 0.0), row)
            graph = enlarged(graph) if reason == NEEDS_ROOM else graph
            row += reason == NEEDS_HELP
        likely = (rehearsal.outcome == LINKED) & ~batch.measured
        batch.length[likely] = self.measure(batch.pairs[likely])

    def _reconsider(self, batch: Batch) -> None:
        """Queue the doubtful pairs at their true cost, and mark the ends of those that missed the bound."""
        if self._true is None:
            return
        instance, doubtful = self.instance, batch.pairs[batch.outcome == DOUBTFUL]
        lengths = self.measure(doubtful)
        within = lengths <= instance.max_length
        self._open.append(OpenPairs.measured(self.layout, doubtful[within], lengths[within]))
        np.add.at(self._doubts, doubtful, 1)
        self.scanner.slow |= bool(len(doubtful))

        pairs, weights = batch.pairs, instance.weight[batch.pairs].sum(axis=1)
        bound = instance.stretch * (weights + pair_distances(instance.metric, pairs))
        missed = batch.measured & ((batch.outcome == GOOD) | (weights + batch.length > bound))
        ends = np.union1d(pairs[missed], doubtful[~within])
        if len(ends := ends[~instance.loose[ends]]):
            instance.loose[ends] = instance.loose[self.layout.target[ends]] = True
            instance.rank[ends] = instance.rank.max() + 1 + np.arange(len(ends))
            self.layout.targets.plain[:] = least_below(self.tree, np.where(instance.loose, 0.0, 1.0))
            self.scanner.frontier[ends] = -1
        if self._doubts.sum() > _DOUBTS_AN_ITEM * len(self.items):
            self._measure_rows(self._true)

    def _measure_rows(self, true: TrueDistances) -> None:
        """Measure from the items that keep raising doubts to all others, to restore the lemma for them."""
        instance, enough = self.instance, max(_FEWEST_DOUBTS, len(self.items) / _ITEMS_A_DOUBT)
        troubled = instance.loose & (instance.owner >= 0) & (self._doubts >= enough)
        room = _MOST_IN_ROWS // len(instance.weight) - len(instance.rows)
        if len(chosen := np.flatnonzero(troubled & (instance.row_of < 0))[:room]):
            rows = true.of_rows(self.layout.item[chosen])[:, self.layout.item]
            instance.row_of[chosen] = len(instance.rows) + np.arange(len(chosen))
            self.instance = instance._replace(
                rows=np.ascontiguousarray(np.concatenate([instance.rows, rows]))
            )


def make_batch(pairs: Ints, lengths: Floats) -> Batch:
    return Batch(pairs, ~np.isnan(lengths), lengths, np.full(len(pairs), OPEN))
