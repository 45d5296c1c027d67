"""The cases in which the demands come closest to their limits."""

from __future__ import annotations

import math

import numpy as np

from vftaws_core import DemandWitness, Spanner

from ..demands.judge import Judge


def least_room(spanner: Spanner) -> list[DemandWitness]:
    """For `max_cost`, `stretch` and `max_hops`, the exact case that takes most of each, the closest first.

    Each limit is looked at by itself. So the hops are the fewest of any route, whatever it costs.
    """
    if not spanner.demands:
        return []
    judge = Judge.of(spanner)
    terms, essential, found = judge.task.requests, judge.task.essential, []
    unbounded = np.full(len(spanner.demands), math.inf)
    hops = np.array([it.max_hops or math.inf for it in spanner.demands], np.float64)
    for limit, bounds in (("max_cost", terms.max_cost), ("stretch", terms.stretch), ("max_hops", hops)):
        if len(requests := essential[np.isfinite(bounds)[terms.demand[essential]]]):
            other = "stretch" if limit == "max_cost" else "max_cost"
            asked = judge.in_hops() if limit == "max_hops" else judge.asking(**{other: unbounded})
            if failure := asked.closest(requests):
                found.append(judge.witness(failure, limit=limit))
    return sorted(found, key=lambda it: -it.reached / it.bound if it.bound else -math.inf)
