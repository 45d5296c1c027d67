"""A sweep that links no pair, and is certain of each failure that it reports."""

from __future__ import annotations

import functools
from abc import abstractmethod

import numpy as np

from vftaws_core.plugin import Floats, Ints

from .decide import BREAKS, UNDECIDED, decide, failed_owner, reset
from .graph import Graph, copied
from .job import Job
from .search import DEPTH, aim_at
from .settle import Batch, Policy
from .sweep import Sweep

_STEPS_A_CALL = 10_000_000  # a fraction of a second, between two looks at the clock; affects speed alone


class Prover(Sweep):
    def __init__(self, job: Job, edges: Ints, lengths: Floats, links: Ints | None = None) -> None:
        super().__init__(job, edges, lengths, Policy(False, job.exact, 0.0), links)
        self._edges, self._costs = edges, lengths + job.items.weights[edges].sum(axis=1)

    @abstractmethod
    def broken(self, p: int, q: int, failed: list[int], length: float) -> bool:
        """Deal with two items, `length` apart, that the `failed` ones break. Returns whether to try again."""

    @functools.cached_property
    def whole_graph(self) -> Graph:
        if not self.layout.groups and self.graph.slots["degree"].sum() == 2 * len(self._edges):
            return copied(self.graph)
        return self.layout.graph(self._edges, self._costs, np.zeros(len(self._edges), np.int64), lean=False)

    def fail(self, batch: Batch, row: int) -> bool:
        """The quick test has failed, so run the certain one, on all links and the true distance."""
        a, b = batch.pairs[row].tolist()
        if a in self.layout.groups or b in self.layout.groups:
            self.expand(a, b)
            return False
        instance, scene, work = self.instance, self.scene(self.whole_graph), self.work
        length = float(batch.length[row] if batch.measured[row] else self.measure(batch.pairs[[row]])[0])
        budget = instance.stretch * (instance.weight[a] + length + instance.weight[b])
        goal = aim_at(scene, a, b, budget, self.job.exact)
        while (verdict := decide(scene, goal, _STEPS_A_CALL, True)) == UNDECIDED:
            self.pause()
        faults = [failed_owner(work, depth) for depth in range(work.clock[DEPTH])]
        p, q, *failed = self.layout.item[[a, b, *faults]].tolist()
        reset(work)
        return verdict == BREAKS and self.broken(p, q, failed, length)
