"""`verify`: prove a network's promise, or show the failure that breaks it."""

from __future__ import annotations

import math
from typing import Protocol, runtime_checkable

import attrs

from .._model.report import Report, Witness
from .._model.spanner import Spanner, require_spanner
from .._support.errors import InputError, PluginError
from .._support.notices import warn
from .._support.work import time_limited, working
from . import measure
from .contracts import Verifier
from .pipeline import require_understood, strategy, strategy_name

DEFAULT_TIME_LIMIT = 600.0

#: The note on a network whose allowed links are just its own.
AGAINST_ITSELF = (
    "the network is compared with itself: no link is allowed but its own, and any such network has stretch "
    "1. To judge it by the direct costs, give its lengths with its links, and leave out the restriction; "
    "or else allow the other links that could be built too"
)


class BrokenPromiseError(PluginError, InputError):
    """A network that had to keep its promise does not. The `report` on that `spanner` has the witness."""

    def __init__(self, message: str, spanner: Spanner, report: Report) -> None:
        super().__init__(message, spanner, report)
        self.message, self.spanner, self.report = message, spanner, report

    def __str__(self) -> str:
        return self.message


@runtime_checkable
class _WorstFinder(Protocol):
    def worst_witness(self, spanner: Spanner) -> Witness | None:
        """The failure of greatest stretch, or None if the promise is proven."""


def verify(
    spanner: Spanner,
    method: str | Verifier = "exact",
    *,
    faults: int | None = None,
    stretch: float | None = None,
    worst: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: bool = False,
) -> Report:
    """Check that `spanner` keeps its stretch after any of its number of faults.

    `method` is "exact", "pairwise" (a second opinion, for a few thousand sites), "exhaustive" (a few
    dozen), "sampled" (never a proof), or a plugin's.
    `faults` and `stretch` ask about another promise than the network's own.
    `worst` also finds the exact worst stretch; the witness of a failure is then the worst one.
    After `time_limit` seconds with no verdict, it raises a `LimitError`.
    """
    spanner = require_spanner(spanner, "verify").promising(faults, stretch)
    verifier: Verifier = strategy("verifier", method)
    require_understood(spanner.problem, "verifier", verifier)
    with (
        working(progress=progress),
        time_limited(time_limit),
        measure.remembering(spanner.space, spanner.sites.points),
    ):
        report = attrs.evolve(verifier.check(spanner), relative=spanner.restriction is not None)
        if report.relative and report.ok and spanner.is_own_yardstick:
            warn(AGAINST_ITSELF)
            report = attrs.evolve(report, against_itself=True)
        if worst and spanner.demands:
            report = _with_worst_of_demands(report, spanner, verifier, strategy_name(method))
        elif worst:
            report = _with_worst(report, spanner, verifier, strategy_name(method))
    if isinstance(report.witness, Witness):
        report.witness.named(spanner.sites.names)
    return report


def _with_worst_of_demands(report: Report, spanner: Spanner, verifier: Verifier, name: str) -> Report:
    """The worst stretch is that of all the demands together, whatever their own stretch and `max_cost`."""
    demands = tuple(attrs.evolve(it, stretch=None, max_cost=None) for it in spanner.demands)
    is_same = demands == spanner.demands
    if not (is_same or report.ok) and isinstance(verifier, _WorstFinder):
        report = attrs.evolve(report, witness=verifier.worst_witness(spanner) or report.witness)
    worst = _with_worst(
        report if is_same else Report(method=name, proven=False),
        attrs.evolve(spanner, demands=demands),
        verifier,
        name,
    )
    return worst if is_same else attrs.evolve(report, worst_stretch=worst.worst_stretch)


def _with_worst(report: Report, spanner: Spanner, verifier: Verifier, name: str) -> Report:
    """A verifier that cannot find the worst itself is run at the stretch of each witness in turn."""
    witness = report.witness
    stretch = witness.stretch if witness else 1.0
    if isinstance(verifier, _WorstFinder) and math.isfinite(stretch):
        witness = verifier.worst_witness(attrs.evolve(spanner, stretch=stretch)) or witness
        worst = witness.stretch if witness else 1.0
        return attrs.evolve(report, witness=None if report.ok else witness, worst_stretch=worst)
    while math.isfinite(stretch):
        trial = verifier.check(attrs.evolve(spanner, stretch=stretch))
        if trial.witness is None:
            if not trial.proven:
                raise InputError(f"the verifier {name!r} proves nothing, so it cannot find the worst stretch")
            break
        witness, stretch = trial.witness, trial.witness.stretch
    return attrs.evolve(report, witness=None if report.ok else witness, worst_stretch=stretch)
