"""The thinner `local-search`."""

from __future__ import annotations

import contextlib
from typing import ClassVar

import attrs
import numpy as np

from vftaws_core import BrokenPromiseError, Spanner, verify
from vftaws_core.plugin import Aims, Bools, Floats, Ints, Thinned
from vftaws_core.tools.arrays import canonical, find_edges
from vftaws_core.tools.stages import DEMANDS, JUNCTIONS, OWN_LENGTHS, RISKS, TOLERANCE, links_in
from vftaws_core.tools.work import progress_bar

from ..engine.graph import NONE
from ..engine.groups import find_groups
from ..engine.job import job_of
from .allowance import SMALL, allowance_for
from .annealing import STAGES, Search, anneal, cool
from .candidates import find_candidates, further_pairs
from .mending import Mender, OutOfStepsError, UnmendableError
from .starts import best_start
from .tiles import thin_tiles
from .trial import Trial

#: All of a verifier's tolerance, but for the little that its sums and a space's gates may need.
THIN_TOLERANCE = 9.9e-10

# These affect links and speed.
_MOST_SWEEPS, _SWEEPS_AFFORDED = 40, 2  # after a round, in number and in steps; then links are left undecided
_SWEEPS_WITH_PINS = 1  # for heavy sites, which have dearer sweeps
_STAGES_A_SWEEP, _SWEEP_SHARE = 4, 0.05  # a sweep during a round may take this share of its steps, ...
_STEPS_TO_BEGIN = 300_000  # ... with these for the work before it
_PINNED_SHARE = 0.5  # of the links, where not even the first sweep could be afforded
_FINE, _FINE_GROWTH = 1.0, 1.4  # for a link over a cap, in typical prices; and from round to round
_STEPS_AT_A_CAP = 200_000  # in a round of their own, for each site at or beside one that is over its cap
_MOST_IDLE_ROUNDS, _PROGRESS = 12, 0.9  # so many of those may fail to cut the excess to this share


@attrs.frozen
class LocalSearch:
    """Drops spare links, searches for a better network by simulated annealing, and drops again.

    The result keeps the promise, by the sweep behind the verifier `exact`. It is minimal: each link that is
    not kept has a failure that breaks the promise without it. Both hold in any space and for any stretch.
    The search is counted in steps, so results repeat. docs/thinning.md has the method.
    For demands, its search is that of the designer `ruin-recreate`.
    """

    understands: ClassVar = (OWN_LENGTHS, DEMANDS, RISKS, JUNCTIONS)

    def thin(self, spanner: Spanner, aims: Aims) -> Thinned:
        problem = spanner.problem
        if spanner.demands:
            from ..designer.designers import improve

            return Thinned(improve(spanner, aims))
        if problem.faults >= len(problem.sites) - 2 or len(spanner.edges) == len(spanner.kept):
            return Thinned(spanner.edges)
        try:
            return _Thinning(spanner, aims, THIN_TOLERANCE).run()
        except UnmendableError:
            return _thin_at_the_edge(spanner, aims)


def _thin_at_the_edge(spanner: Spanner, aims: Aims) -> Thinned:
    """Thin a network that needs all of a verifier's tolerance. The verifier has the last word."""
    if witness := (report := verify(spanner, time_limit=None)).witness:
        raise BrokenPromiseError(
            f"the links to be thinned do not keep the promise: with sites {list(witness.failed)} failed, "
            f"sites {witness.pair[0]} and {witness.pair[1]} have no route within the stretch",
            spanner,
            report,
        )
    with contextlib.suppress(UnmendableError):
        thinned = _Thinning(spanner, aims, TOLERANCE).run()
        edges = np.asarray(thinned.edges)
        lengths = spanner.links.union(links_in(spanner.problem, edges)).lengths_of(edges)
        if verify(attrs.evolve(spanner, edges=edges, lengths=lengths), time_limit=None).ok:
            return thinned
    return Thinned(spanner.edges, spanner.edges[find_edges(spanner.kept, spanner.edges) < 0])


@attrs.frozen(eq=False)
class _Result:
    """A proven network. The least `rank` is the best."""

    rank: tuple[float, ...]
    on: Bools
    undecided: Bools


class _Thinning:
    def __init__(self, spanner: Spanner, aims: Aims, tolerance: float) -> None:
        job = job_of(spanner.problem, spanner.stretch * (1 + tolerance))
        job = attrs.evolve(job, items=attrs.evolve(job.items, kept=spanner.kept))
        may_add = aims.may_add and aims.effort > 0
        spanner = best_start(job, spanner, aims) if may_add else spanner
        self.job, self.aims, self.count = job, aims, len(job.items)
        self.is_priced = spanner.prices is not None
        self.layout = job.lay_out([])
        self.allowance = allowance_for(job, spanner, aims.effort)
        self.candidates = find_candidates(
            job, self.layout, spanner, attrs.evolve(aims, may_add=may_add), self.allowance.watched
        )
        self.trial = Trial(self.layout.instance, self.candidates, job.exact)
        self.mender = Mender(job, self.layout, self.trial, self.allowance.heavy)
        self.caps = aims.max_degree[self.layout.item]
        nearest = self.candidates.nearest
        self.fines = _FINE * np.where(nearest == NONE, 0, self.candidates.prices[nearest]).max(axis=1)
        self.pinned = np.zeros_like(self.candidates.on)
        self.movable = self._leave_groups_alone(spanner.edges, spanner.lengths)
        self.best: _Result | None = None

    def run(self) -> Thinned:
        with contextlib.suppress(OutOfStepsError):
            self._improve()
        if self.best is None:
            with contextlib.suppress(OutOfStepsError):
                self._drop_short_links()
        candidates = self.candidates
        best = self.best or _Result((), candidates.on, candidates.on & ~candidates.fixed)
        ends = self.layout.item[candidates.ends[: len(best.on)]]
        degrees = np.bincount(ends[best.on].ravel(), minlength=self.count)
        undecided = best.undecided & (degrees[ends].min(axis=1) > self.job.faults + 1)
        return Thinned(canonical(ends[best.on]), canonical(ends[undecided]))

    def _improve(self) -> None:
        rounds, heavy = self.allowance.rounds, self.allowance.heavy
        inexact = self.job.scans and not self.job.exact  # then only a tile may use the lemma
        if self.allowance.pinned:
            self._pin(self._longest(self.allowance.pinned))
        if self.count > (SMALL if inexact and rounds else self.allowance.tile):
            for number, steps in enumerate(rounds or [0]):
                search = self._search(self.movable, steps, number)
                thin_tiles(self.layout, self.trial, self.job.scans, search, self.allowance.tile)
                self._finish()
        else:
            self.trial.certify(np.arange(len(self.candidates.ends)))
            (self._drop_spare if heavy else self._finish)()
            with progress_bar("thinning", sum(rounds)) as advance:
                for number, steps in enumerate(rounds):
                    for left in cool(self.trial, self._search(self.movable, steps, number)):
                        advance(steps // STAGES)
                        if left and not left % _STAGES_A_SWEEP and self._is_sweep_cheap(steps):
                            self.mender.sweep()
                    self._finish()
        if rounds:
            self._meet_caps(len(rounds))

    def _is_sweep_cheap(self, steps: int) -> bool:
        """Beside a search of so many steps. What a sweep mends early, the search can still make good."""
        return _SWEEP_SHARE * steps >= self.mender.dearest + _STEPS_TO_BEGIN and not self.allowance.heavy

    def _drop_short_links(self) -> None:
        """Start again, but pin the longest links, which give far pairs their slack."""
        self._pin(self._longest(_PINNED_SHARE))
        self.trial.adopt(self.candidates.on)
        self._finish()

    def _longest(self, share: float) -> Bools:
        lengths = self.candidates.lengths[: len(self.pinned)]
        return np.asarray(lengths >= np.quantile(lengths[self.candidates.on], 1 - share))

    def _pin(self, links: Bools) -> None:
        """Those of the given links stay, whether or not they are needed."""
        self.pinned |= links & self.candidates.on & ~self.candidates.fixed
        self.trial.watch.links["fixed"] = self.candidates.fixed | self.pinned

    def _leave_groups_alone(self, edges: Ints, lengths: Floats) -> Ints:
        """The vertices at which moves are made. Groups are left as they are, as a proof without them is slow.

        So the links between the guards of cliques are pinned, where members that link to all guards could
        make them spare.
        """
        job, movable = self.job, np.ones(self.count, np.bool_)
        if job.may_group and self.count > SMALL and not self.allowance.heavy and np.isinf(self.caps).all():
            weights, degrees = job.items.weights, np.bincount(edges.ravel(), minlength=self.count)
            costs, ends = lengths + weights[edges].sum(axis=1), self.candidates.ends[: len(self.pinned)]
            for group in find_groups(job.metric, weights, edges, costs, job.faults, job.stretch):
                movable[self.layout.vertex[group.members]] = False
                if group.has_cliques and (degrees[group.guards] - job.faults + 1).sum() > len(group.members):
                    self._pin(np.asarray(np.isin(ends, self.layout.vertex[group.guards]).all(axis=1)))
        nearest = self.candidates.nearest
        nearest[(nearest != NONE) & ~movable[self.candidates.ends[nearest]].all(axis=2)] = NONE
        return np.flatnonzero(movable)

    def _search(self, vertices: Ints, steps: int, number: int) -> Search:
        return Search(vertices=vertices, steps=steps, caps=self.caps, fines=self.fines, seed=(number,))

    def _meet_caps(self, number: int) -> None:
        """Search around the sites that are over their caps, with rising fines, for as long as that helps."""
        idle = 0
        while (
            self.best
            and (excess := self.best.rank[0])
            and idle < _MOST_IDLE_ROUNDS * max(self.aims.effort, 1)
        ):
            over = self.trial.degrees > self.caps
            self.fines[over] *= _FINE_GROWTH
            ends = self.candidates.ends[np.flatnonzero(self.trial.on)]
            vertices = np.unique(ends[over[ends].any(axis=1)])
            steps = min(_STEPS_AT_A_CAP * len(vertices), self.allowance.rounds[0])
            anneal(self.trial, self._search(vertices, steps, number := number + 1))
            self._finish()
            idle = 0 if self.best.rank[0] < _PROGRESS * excess else idle + 1

    def _finish(self) -> None:
        """Drop spare links and prove the rest, in turns, until neither changes anything."""
        begun = self.mender.steps
        if self.best is None and self.allowance.watched_at_last:
            self.trial.watch_also(
                *further_pairs(self.job, self.layout, self.candidates, self.allowance.watched_at_last)
            )
            self.trial.adopt(self.trial.on)
        self._drop_spare()
        for _ in range(_SWEEPS_WITH_PINS if self.allowance.pinned else _MOST_SWEEPS):
            minimal, unchanged = self.trial.on, self.mender.sweep()
            proven, degrees = self.trial.on, self.trial.degrees
            if not unchanged:
                self._drop_spare(minimal)
            self._consider(proven, degrees)
            if np.array_equal(self.trial.on, proven):
                return
            if not self.mender.affords((self.mender.steps - begun) / _SWEEPS_AFFORDED):
                raise OutOfStepsError

    def _drop_spare(self, minimal: Bools | None = None) -> None:
        fines, ends = (self.trial.degrees > self.caps) * self.fines, self.candidates.ends[: len(self.pinned)]
        self.trial.drop_spare(fines[ends[:, 0]] + fines[ends[:, 1]] if fines.any() else 0.0, minimal)

    def _consider(self, proven: Bools, degrees: Ints) -> None:
        """Keep a proven network if it is the best yet. Witnesses count only if the trial is the same."""
        totals = float(proven.sum()), float(self.candidates.lengths[: len(proven)][proven].sum())
        moved_on = not np.array_equal(self.trial.on, proven)
        undecided = (
            proven & ~self.candidates.fixed & (moved_on | self.trial.watch.links["undecided"] | self.pinned)
        )
        excess = float(np.maximum(degrees - self.caps, 0).sum())
        if self.is_priced:
            totals = (float(self.candidates.prices[proven].sum()),) * 2
        rank = (excess, bool(undecided.any()), *(totals if self.aims.objective == "links" else totals[::-1]))
        if self.best is None or rank < self.best.rank:
            self.best = _Result(rank, proven, undecided)
