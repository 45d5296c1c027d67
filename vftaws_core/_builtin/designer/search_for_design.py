"""Runs chains of rounds in stages, and holds the best network of each stage to all the requests."""

from __future__ import annotations

import math

import numpy as np

from vftaws_core.plugin import Aims, Ints
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.work import check_time, progress_bar, spread

from ..demands.judge import STEPS_A_CALL
from ..demands.requests import NONE
from ..demands.state import STEPS
from ..demands.task import Task
from .buying import serve_some
from .chain import Chain, Start, links_of, make_chain
from .market import Market, market_of, rank_of
from .rounds import BEST_SIZE, make_notes, run_rounds
from .spare_links import drop_some

# These affect links and speed. A step is one arc of a search.
_CHAINS, _STAGES = 4, 4
_STEPS = 1e8  # of one chain in one stage, at effort 1
_ROUNDS_A_LINK, _ROUNDS_A_CHOICE = 40, 1  # or fewer: so many for each link that is bought, and each on offer
_HOTTEST, _COLDEST, _LEVELS = 0.25, 0.025, 16
_MOST_WATCHED = 600  # requests; of more, a chain serves only those that have needed a link
_MOST_PASSES, _FEW_SPARE = 8, 6  # over all the requests, before they are all asked about each link
_FINE_GROWTH, _MOST_EXTRA_STAGES = 4, 4  # while the best network is over a cap


class UnservableError(Exception):
    """Some request cannot be served by the links on offer."""


def design(task: Task, aims: Aims, kept: Ints, first: Ints) -> Ints:
    """Links that include the `kept` ones, and with which every request holds. No other is spare.

    The search starts from the links `first`.
    """
    search = _Search(task, market_of(task, aims, kept), task.rows_of(first))
    stages = math.ceil(aims.effort * _STAGES)
    with progress_bar("designing", stages) as advance:
        for stage in range(stages):
            search.run_stage(stage, min(aims.effort * _STAGES - stage, 1))
            advance(1)
    for stage in range(stages, stages + _MOST_EXTRA_STAGES * (stages > 0)):
        if search.rank[0]:
            search.run_stage(stage, min(aims.effort * _STAGES, 1))
    return canonical(task.links.edges[search.best], kept)


class _Search:
    def __init__(self, task: Task, market: Market, first: Ints) -> None:
        self.task, self.market, requests = task, market, task.requests
        essential = task.essential
        apart = requests.cost_ahead[requests.goal[essential], requests.source[essential]]
        self.nearest_first = essential[np.argsort(apart, kind="stable")]
        self.is_watched = np.full(len(requests.source), len(essential) <= _MOST_WATCHED)
        self.best = self.latest = self._finished(first)
        self.rank = self._rank(self.best)

    def run_stage(self, stage: int, share: float) -> None:
        """Each chain goes on from the best network that the last stage ended in."""
        if not len(self.latest):
            return
        if self.rank[0] and stage:
            self.market = self.market._replace(fine=self.market.fine * _FINE_GROWTH)
        rounds = _ROUNDS_A_LINK * len(self.latest) + _ROUNDS_A_CHOICE * np.isfinite(self.task.net.cost).sum()
        start = self._start(self._watched(), self.latest)
        jobs = [(start, stage * _CHAINS + it, share * rounds, share * _STEPS) for it in range(_CHAINS)]
        found = min(spread(_run_chain, jobs), key=self._rank)
        if not np.array_equal(found, self.latest):
            self.latest = self._finished(found)
        if (rank := self._rank(self.latest)) < self.rank:
            self.best, self.rank = self.latest, rank

    def _finished(self, links: Ints) -> Ints:
        """The links, with what any request lacks and without the spare ones.

        It is slow to show all the requests that a link is spare. So if many are, the watched ones say first.
        """
        for passes_left in reversed(range(_MOST_PASSES)):
            order = self.nearest_first[np.argsort(~self.is_watched[self.nearest_first], kind="stable")]
            chain = _served(self._start(order, links), label="proving")
            self.is_watched[order[chain.has_mattered]] = True
            if self.is_watched[order].all() or not passes_left:
                break
            links = _without_spare(_served(self._start(self._watched(), links_of(chain))))
            if len(links_of(chain)) - len(links) <= _FEW_SPARE:
                break
        links = _without_spare(chain)
        self.is_watched[order[chain.has_mattered]] = True
        return links

    def _watched(self) -> Ints:
        return np.asarray(self.nearest_first[self.is_watched[self.nearest_first]])

    def _start(self, requests: Ints, links: Ints) -> Start:
        return Start(self.task.net, self.task.faults, self.task.requests, self.market, requests, links)

    def _rank(self, links: Ints) -> tuple[float, float]:
        return rank_of(self.market, self.task.net.ends, np.append(links, np.flatnonzero(self.market.is_kept)))


def _served(start: Start, seed: int = 0, label: str = "") -> Chain:
    chain, slot = make_chain(start, seed), 0
    with progress_bar(label, len(start.requests)) as advance:
        while slot < len(start.requests):
            check_time()
            if (further := serve_some(chain, slot, STEPS_A_CALL)) == NONE:
                raise UnservableError
            advance(further - slot)
            slot = further
    return chain


def _without_spare(chain: Chain) -> Ints:
    """Try each link, the dearest first."""
    market, degrees, links, at = chain.market, chain.desk.state.degree, links_of(chain), 0
    at_sites = market.site_price / np.maximum(degrees, 1) + market.fine * (degrees > market.cap)
    savings = market.price[links] + at_sites[chain.desk.net.ends[links]].sum(axis=1)
    links = links[np.argsort(-savings, kind="stable")]
    with progress_bar("dropping", len(links)) as advance:
        while at < len(links):
            check_time()
            further = drop_some(chain, links, at, len(links), STEPS_A_CALL)
            advance(further - at)
            at = further
    return links_of(chain)


def _run_chain(start: Start, seed: int, rounds: float, steps: float) -> Ints:
    """The best links that a chain sees while it cools, within so many rounds and steps."""
    chain = _served(start, seed)
    notes, clock = make_notes(chain), chain.desk.state.clock
    begun = clock[STEPS]
    for level, heat in enumerate(np.geomspace(_HOTTEST, _COLDEST, _LEVELS).tolist(), 1):
        left = int(begun + steps * level / _LEVELS - clock[STEPS])
        run_rounds(chain, notes, heat, math.ceil(rounds / _LEVELS), left)
    return np.sort(notes.best[: int(notes.figures[BEST_SIZE])])
