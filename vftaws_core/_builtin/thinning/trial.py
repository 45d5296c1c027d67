"""A network in the making. It keeps the promise for the pairs that it watches, and perhaps for no others."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import dijkstra

from vftaws_core.plugin import Bools, Floats, Ints
from vftaws_core.tools.arrays import cost_matrix
from vftaws_core.tools.stages import TOLERANCE
from vftaws_core.tools.work import check_time

from ..engine.decide import BREAKS
from ..engine.graph import Graph, make_graph
from ..engine.instance import Instance
from ..engine.search import LOGGED, Scene, aim_at, make_scratch
from ..engine.tree import ROUNDING, make_tree
from .candidates import Candidates
from .dropping import drop_some, has_route, switch_each
from .watch import Watch, aim_at_pair, certify_some, make_watch, take_over, with_pairs, with_room

_USE_SHARE = 0.1  # a link with the usual number of users is tried as if this much cheaper; affects links

# These affect speed alone.
STEPS_A_CALL = 20_000_000
_FEWEST_SIFTED = 20_000  # links; fewer are tried again sooner than their witnesses are sifted
_BANDS, _FEWEST_BANDED, _NEARBY = 16, 20_000, 512  # links of about one price go by position, for the cache


class Trial:
    """The network that the search changes. It is no result until a sweep has proven it."""

    def __init__(self, instance: Instance, candidates: Candidates, lemma: bool) -> None:
        self.instance, self.candidates = instance, candidates
        count, links = len(instance.weight), len(candidates.prices)
        self.watch = make_watch(candidates, instance.faults, lemma)
        room = np.bincount(candidates.ends[:links][~candidates.on].ravel(), minlength=count)
        self.graph = self._graph_of(np.flatnonzero(candidates.on), room)
        self.work = make_scratch(count, instance.faults, links)
        self._tree = make_tree(np.zeros((1, 1)))[0]  # no search here is for a box

    @property
    def on(self) -> Bools:
        return np.array(self.watch.links["on"])

    @property
    def degrees(self) -> Ints:
        return np.array(self.graph.slots["degree"][:-1])

    @property
    def usual_users(self) -> float:
        """The mean number of certificates that have a link, over the links that may be dropped."""
        links = self.watch.links
        users = links["users"][links["on"] & ~links["fixed"]]
        return float(max(users.sum(), 1) / max(len(users), 1))

    def certify(self, pairs: Ints) -> Ints:
        """Give the pairs certificates, and return those that break."""
        verdicts = np.empty(len(pairs), np.int64)
        self._run(lambda at: certify_some(*self.state(), pairs[at:], verdicts[at:], STEPS_A_CALL), len(pairs))
        return np.asarray(pairs[verdicts == BREAKS])

    def watch_also(self, ends: Ints, costs: Floats) -> None:
        first, self.watch = len(self.watch.pairs), with_pairs(self.watch, ends, costs)
        self.certify(np.arange(first, len(self.watch.pairs)))

    def adopt(self, on: Bools, uses: Ints | None = None) -> None:
        """Switch to another choice of links, and mend it for the watched pairs.

        `uses` has the rows (pair, link) of certificates to take over. Those stand whose links are all on.
        """
        switch_each(self.graph, self.watch, np.flatnonzero(self.on != on))
        doubtful = np.ones(len(self.watch.pairs), np.bool_)
        if uses is not None:
            self.watch = with_room(self.watch, len(uses))
            take_over(self.watch, uses)
            doubtful[uses[:, 0]] = False
            doubtful[uses[~on[uses[:, 1]], 0]] = True
        for pair in self.certify(np.flatnonzero(doubtful)).tolist():
            self._mend(pair)

    def _mend(self, pair: int) -> None:
        while len(self.certify(np.array([pair]))):
            goal = aim_at_pair(*self.state(), pair)
            if self.restore(goal.source, goal.target, goal.budget, self.watch.faults[-1].tolist()) is None:
                return

    def restore(self, source: int, target: int, budget: float, failed: list[int]) -> Ints | None:
        """Switch on the missing links of a route that survives these faults; None if there is no such route.

        The budget is first cut a little, so that the search that has just failed will not fail on that route.
        """
        work, every = self.work, Scene(self.instance, self._every_link, self._tree, self.work)
        for share, greed in ((1 - 2 * ROUNDING, self.instance.least_ratio), (1.0, 0.0)):
            goal = aim_at(every, source, target, budget * share, self.watch.lemma)
            if has_route(every, goal, np.array([failed], np.int64), 0, greed):
                links = work.log[: work.clock[LOGGED], 1]
                links = links[~self.watch.links["on"][links]]
                switch_each(self.graph, self.watch, links)
                return np.asarray(links) if len(links) or greed else None
        return None

    def drop_spare(self, penalties: Floats | float = 0.0, minimal: Bools | None = None) -> None:
        """Try every link, the dearest and least used first. Each that stays has a witness in what is left.

        `minimal` is what the last call left, if links have only been added since.
        """
        links = np.flatnonzero(self.on if minimal is None else self._in_doubt(minimal))
        use = 1 + _USE_SHARE * self.watch.links["users"][links] / self.usual_users
        links = links[np.argsort(-(self.candidates.prices + penalties)[links] / use, kind="stable")]
        if len(links) > _FEWEST_BANDED:
            band = np.arange(len(links)) * _BANDS // len(links)
            links = links[np.argsort(band << 32 | self.candidates.ends[links, 0] // _NEARBY, kind="stable")]
        self._run(lambda at: drop_some(*self.state(), links[at:], STEPS_A_CALL), len(links))

    def _in_doubt(self, minimal: Bools) -> Bools:
        """The links that are on, less those whose witnesses are out of reach of every added link."""
        on, links, pairs = self.on, self.watch.links, self.watch.pairs
        if len(on) < _FEWEST_SIFTED:
            return on
        ends, rows = self.candidates.ends[: len(on)], np.flatnonzero(on)
        graph = cost_matrix(len(self.instance.weight), ends[rows], links["cost"][rows])
        witness = pairs[links["witness"][rows]]
        budget = self.instance.stretch * witness["direct"] * (1 + TOLERANCE)
        added = np.unique(ends[on & ~minimal])
        reach = dijkstra(graph, indices=added, min_only=True, limit=budget.max(initial=0))
        near = (reach[witness["a"]] + reach[witness["b"]] <= budget) | (reach[ends[rows]] == 0).any(axis=1)
        on[rows] = near | links["undecided"][rows]
        return on

    def state(self) -> tuple[Scene, Watch]:
        """The first arguments of the kernels, with room for more certificates."""
        self.watch = with_room(self.watch)
        return Scene(self.instance, self.graph, self._tree, self.work), self.watch

    @functools.cached_property
    def _every_link(self) -> Graph:
        return self._graph_of(np.arange(len(self.candidates.prices)), 0)

    def _graph_of(self, links: Ints, spare: Ints | int) -> Graph:
        ends, costs = self.candidates.ends[links], self.candidates.costs[links]
        arcs = ends.ravel(), ends[:, ::-1].ravel(), costs.repeat(2), links.repeat(2)
        return make_graph(len(self.instance.weight), *arcs, spare)

    def _run(self, go_on: Callable[[int], int], total: int) -> None:
        """Call a kernel that pauses now and then, from where it left off, until it has done the `total`."""
        done = 0
        while done < total:
            check_time()
            done += go_on(done)
