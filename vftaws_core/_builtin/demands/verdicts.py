"""The verdict on a network with demands."""

from __future__ import annotations

from vftaws_core import DemandWitness, Spanner

from .judge import Judge


def first_witness(spanner: Spanner) -> DemandWitness | None:
    """A failure that breaks the promise, or None if it is proven."""
    judge = Judge.of(spanner)
    failure = next(judge.failures(judge.task.essential, "verifying"), None)
    return failure and judge.witness(failure)


def worst_witness(spanner: Spanner) -> DemandWitness | None:
    """The failure in which a route is over its budget by the greatest factor, or None if there is none."""
    judge = Judge.of(spanner)
    failure = judge.closest(judge.task.essential, least=1)
    return failure and judge.witness(failure)
