"""The verifier `exact`."""

from __future__ import annotations

import contextlib
import math
from typing import ClassVar

import attrs
import numpy as np

from vftaws_core import Report, Spanner, Witness
from vftaws_core.tools.measure import check_measured
from vftaws_core.tools.stages import DEMANDS, JUNCTIONS, OWN_LENGTHS, RISKS, TOLERANCE
from vftaws_core.tools.work import require_feasible

from ..engine.job import Job, job_of
from ..engine.metric import pair_distances
from ..engine.prover import Prover
from .witness import route_costs, witness_of

# Affects speed alone. Groups depend on the stretch, so a search for the worst starts again after such a rise.
_RISE_TO_RESTART = 1.5


@attrs.frozen
class Exact:
    """Decides any network, by the cover lemma and by branching on routes. It lists no fault sets.
    Demands are decided by branching alone.

    It takes about as long as greedy takes to build. The problem is NP-hard in the number of faults, so
    a network with many faults and no slack can reach the time limit.
    """

    understands: ClassVar = (OWN_LENGTHS, DEMANDS, RISKS, JUNCTIONS)

    def check(self, spanner: Spanner) -> Report:
        witness: Witness | None = None
        if spanner.demands:
            from ..demands.verdicts import first_witness

            witness = first_witness(spanner)
        elif not _is_complete(spanner):
            witness = _Refuter(spanner, _job_of(spanner), spanner.stretch).search()
        return Report(method="exact", proven=witness is None, witness=witness)

    def worst_witness(self, spanner: Spanner) -> Witness | None:
        """One sweep will do, since what holds at one stretch holds at any greater one."""
        if spanner.demands:
            from ..demands.verdicts import worst_witness

            return worst_witness(spanner)
        if _is_complete(spanner):
            return None
        job, worst, stretch = _job_of(spanner), None, spanner.stretch
        while stretch < math.inf:
            climber = _Climber(spanner, job, stretch)
            worst = climber.search() or worst
            if climber.finished or worst is None:
                break
            stretch = worst.stretch
        return worst


def _is_complete(spanner: Spanner) -> bool:
    """Whether each pair has a link that settles it."""
    return len(spanner.edges) == math.comb(len(spanner.sites), 2) and not spanner.problem.longer


def _job_of(spanner: Spanner) -> Job:
    problem, points = spanner.problem, spanner.sites.points
    require_feasible(len(points), points.shape[1], problem.faults)
    check_measured(problem, spanner.links)
    return job_of(problem, problem.promise.stretch)


class _Stop(Exception):
    """Leaves a sweep from the middle."""


class _Refuter(Prover):
    """Stops at the first failure."""

    def __init__(self, spanner: Spanner, job: Job, stretch: float) -> None:
        super().__init__(attrs.evolve(job, stretch=stretch * (1 + TOLERANCE)), spanner.edges, spanner.lengths)
        self.spanner = spanner
        self.witness: Witness | None = None
        self.finished = False

    def search(self) -> Witness | None:
        with contextlib.suppress(_Stop):
            self.run("verifying")
            self.finished = True
        return self.witness

    def broken(self, p: int, q: int, failed: list[int], length: float) -> bool:
        self.witness = self.witness_of(p, q, failed, length)
        raise _Stop

    def witness_of(self, p: int, q: int, failed: list[int], length: float) -> Witness:
        return witness_of(self.spanner, p, q, failed, length + self.items.weights[[p, q]].sum())


class _Climber(_Refuter):
    """At each failure, raises the stretch to that of the worst pair in sight, and goes on."""

    def broken(self, p: int, q: int, failed: list[int], length: float) -> bool:
        worst = self.witness_of(p, q, failed, length)
        while worst.stretch < math.inf and not self.spanner.problem.is_relative:
            nearby = max(
                (self._worst_from(end, worst.failed) for end in worst.pair), key=lambda it: it.stretch
            )
            if nearby.stretch <= worst.stretch * (1 + TOLERANCE):
                break
            worst = nearby
        self.witness = worst
        if worst.stretch > _RISE_TO_RESTART * self.job.stretch:
            raise _Stop
        self.instance = self.instance._replace(stretch=worst.stretch * (1 + TOLERANCE))
        return True

    def _worst_from(self, p: int, failed: tuple[int, ...]) -> Witness:
        """The pair with p that suffers most from these faults, as far as the metric can tell."""
        weights, routes = self.items.weights, route_costs(self.spanner, np.array([p]), failed)[0]
        others = np.setdiff1d(np.arange(len(weights)), [p, *failed])
        pairs = np.column_stack([np.full_like(others, p), others])
        least = pair_distances(self.job.metric, pairs) + weights[pairs].sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            q = int(others[np.where(routes[others] > 0, routes[others] / least, 0).argmax()])
        if routes[q] == 0:  # as are all the routes from p
            return Witness((min(p, q), max(p, q)), failed, 0.0, 1.0)
        return self.witness_of(p, q, list(failed), self.measure(self.layout.vertex[[[p, q]]])[0])
