"""Splits demands into requests. A request is one source, with the targets of which it must reach any."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core import Demand, LimitError, Promise
from vftaws_core.plugin import Bools, Floats, Ints, by_reference
from vftaws_core.tools.work import MOST_FAULTS

NONE = -1
MOST_REQUESTS = 5_000_000


@by_reference
class Requests(NamedTuple):
    """Requests with the same targets share a `goal`, whose are `target[first[goal] : first[goal + 1]]`."""

    source: Ints
    goal: Ints
    demand: Ints
    first: Ints
    target: Ints
    # For each demand:
    faults: Ints
    stretch: Floats
    max_cost: Floats
    max_hops: Ints  # or NONE
    has_limit: Bools
    # For each goal and site, lower bounds on the way from there to a target:
    cost_ahead: Floats
    hops_ahead: Floats
    slack: float  # a factor on every budget
    in_hops: bool  # whether a route's cost is the number of its hops


def requests_of(promise: Promise, count: int, slack: float) -> Requests:
    """Those of the demands among `count` sites. The bounds are still 0."""
    demands = promise.demands
    if (total := sum(it.size for it in demands)) > MOST_REQUESTS:
        raise LimitError(
            f"the demands are on {total:,} pairs, which is past the limit of {MOST_REQUESTS:,}; "
            "serve fewer sites, or serve them from gateways"
        )
    terms = [promise.terms_of(it) for it in demands]
    if (most := max(faults for faults, _ in terms)) > MOST_FAULTS:
        raise LimitError(f"{most} faults are past the limit of {MOST_FAULTS}; plan for fewer at once")
    goals: dict[tuple[int, ...], int] = {}
    rows = [_rows(it, goals) for it in demands]
    source, goal = np.concatenate(rows).T.copy()
    hops = [it.max_hops if it.max_hops and it.max_hops < count - 1 else NONE for it in demands]
    return Requests(
        source=source,
        goal=goal,
        demand=np.arange(len(demands)).repeat([len(it) for it in rows]),
        first=np.cumsum([0, *map(len, goals)]),
        target=np.array([site for targets in goals for site in targets], np.int64),
        faults=np.array([faults for faults, _ in terms], np.int64),
        stretch=np.array([stretch for _, stretch in terms], np.float64),
        max_cost=np.array([math.inf if it.max_cost is None else it.max_cost for it in demands], np.float64),
        max_hops=np.array(hops, np.int64),
        has_limit=np.array([it.has_limit for it in demands]),
        cost_ahead=np.zeros((len(goals), count)),
        hops_ahead=np.zeros((len(goals), count)),
        slack=slack,
        in_hops=False,
    )


def targets_of(requests: Requests, goal: int) -> Ints:
    return requests.target[requests.first[goal] : requests.first[goal + 1]]


def _rows(demand: Demand, goals: dict[tuple[int, ...], int]) -> Ints:
    """(source, goal) for each request. Any new goal is added."""
    if demand.to:
        sources = np.setdiff1d(demand.among or (), demand.to)
        goal = goals.setdefault(tuple(map(int, demand.to)), len(goals))
        return np.column_stack([sources, np.full_like(sources, goal)])
    among = np.array(demand.among or (), np.int64)
    pairs = np.array(demand.pairs) if demand.pairs else among[np.column_stack(np.triu_indices(len(among), 1))]
    targets, rows = np.unique(pairs[:, 1], return_inverse=True)
    numbers = np.array([goals.setdefault((site,), len(goals)) for site in targets.tolist()])
    return np.column_stack([pairs[:, 0], numbers[rows]])
