"""Proves a trial for all pairs, and restores links where it fails.

The first sweep logs which links each source's proof used. A later one scans only the sources that have lost
such a link: any other's routes are all still there, and so is its proof.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

from vftaws_core.plugin import Bools, Floats, Ints

from ..engine.groups import Group
from ..engine.job import Job
from ..engine.layout import Layout
from ..engine.prover import Prover
from ..engine.settle import add_links
from .trial import Trial

# These affect speed, and whether links are left undecided. In some networks, mostly of equal heavy weights,
# dropping every spare link leaves so little slack that no route covers a box, and the proof is quadratic.
_FEWEST_STEPS, _STEPS_A_ROUTE = 1e8, 4000  # any sweep may take the first, or the second × sites × (k + 1)
_BOUNDED_PLENTY = 6  # times the first under lower bounds, where each sweep is whole and goes over loose sites
_SLOWDOWN = 4  # or else this many times what a sweep of the given network takes, ...
_HEAVY_PLENTY = 80  # times as many for heavy sites, as there the search saves a fifth of the links
_SAMPLE = 48  # ... as estimated from so many sources
_FEWEST_GROUPED = 0.2  # the share of the sites that groups must hold, to be worth more than a log


class OutOfStepsError(Exception):
    """A sweep has taken all the steps that it may, and has proven nothing."""


class UnmendableError(Exception):
    """Some faults break a pair, whichever of the candidates are links."""


class Mender:
    def __init__(self, job: Job, layout: Layout, trial: Trial, heavy: bool) -> None:
        self.job, self.layout, self.trial, self._heavy = job, layout, trial, heavy
        self.steps = self.dearest = 0  # of all sweeps so far, and of one
        self._log: list[NDArray[np.int32]] = []  # rows (source, link), if the last sweep kept one
        self._settled = np.zeros(0, np.bool_)
        self.by_cost = np.argsort(trial.watch.links["cost"], kind="stable")  # the order that sweeps need

    def affords(self, steps: float) -> bool:
        """Whether one sweep may take that many steps."""
        job = self.job
        fewest = _FEWEST_STEPS * (1 if job.repeats else _BOUNDED_PLENTY)
        plenty = max(fewest, _STEPS_A_ROUTE * len(job.items) * (job.faults + 1))
        plenty *= _HEAVY_PLENTY if self._heavy else 1
        return not job.scans or steps <= plenty or steps <= _SLOWDOWN * self._steps_for_given

    @functools.cached_property
    def _steps_for_given(self) -> float:
        candidates = self.trial.candidates
        given = np.flatnonzero(candidates.on)
        sample = _Sample(self.job, self.layout.item[candidates.ends[given]], candidates.lengths[given])
        stride = -(-sample.layout.target_count // _SAMPLE)
        sample.scanner.frontier[np.arange(len(sample.layout.item)) % stride != stride // 2] = np.inf
        sample.run("")
        return sample.steps * stride

    def sweep(self) -> bool:
        """Make the trial keep the promise. Returns whether it did so already."""
        stale = None
        if self._log:
            stale = self._settled.copy()
            on = self.trial.on
            for part in self._log:
                stale[part[np.flatnonzero(~on.take(part[:, 1])), 0]] = True
        sweep = _Sweep(self, stale)
        sweep.run("proving")
        self.steps, self.dearest = self.steps + sweep.steps, max(self.dearest, sweep.steps)
        if sweep.scanner.logged_links:
            earlier = [] if stale is None else [it.compress(~stale.take(it[:, 0]), 0) for it in self._log]
            self._log, self._settled = [*earlier, *sweep.scanner.log], sweep.scanner.settled
        if sweep.failures:
            self.trial.watch_also(np.array(list(sweep.failures)), np.array(list(sweep.failures.values())))
        if sweep.opened_a_clique:
            self.sweep()
        return not sweep.failures


class _Sample(Prover):
    def broken(self, p: int, q: int, failed: list[int], length: float) -> bool:
        """Only the steps are wanted."""
        return False


class _Sweep(Prover):
    """Goes over the `stale` sources, or over all. `failures` has the cost of each pair that it mended."""

    def __init__(self, mender: Mender, stale: Bools | None) -> None:
        self._mender, self._trial, self._stale = mender, mender.trial, stale
        self._item, self._vertex = mender.layout.item, mender.layout.vertex  # as the trial numbers them
        self.failures: dict[tuple[int, int], float] = {}
        candidates, links = self._trial.candidates, mender.by_cost[self._trial.on[mender.by_cost]]
        super().__init__(mender.job, self._item[candidates.ends[links]], candidates.lengths[links], links)
        if self.job.repeats and not self.layout.groups:
            self.scanner.logged_links = len(candidates.prices)
        if stale is not None:
            self.scanner.frontier[~stale] = np.inf

    def find_groups(self, edges: Ints, costs: Floats) -> list[Group]:
        groups = super().find_groups(edges, costs) if self._stale is None else []
        return groups if sum(len(it.members) for it in groups) >= _FEWEST_GROUPED * len(self.items) else []

    def pause(self) -> None:
        super().pause()
        if not self._mender.affords(self.steps):
            raise OutOfStepsError

    def broken(self, p: int, q: int, failed: list[int], length: float) -> bool:
        a, b = self._vertex[[p, q]].tolist()
        cost = float(self.items.weights[p] + length + self.items.weights[q])
        links = self._trial.restore(a, b, self.instance.stretch * cost, self._vertex[failed].tolist())
        if links is None:
            raise UnmendableError
        self.failures[a, b] = cost
        candidates = self._trial.candidates
        pairs, costs = self.layout.vertex[self._item[candidates.ends[links]]], candidates.costs[links]
        self.graph = add_links(self.instance, self.graph, pairs, costs, links, True)
        self.whole_graph = add_links(self.instance, self.whole_graph, pairs, costs, links, False)
        return True
