"""The pairs that a designer considers, where there are too many to list them all."""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Floats, Ints

from ..demands.requests import targets_of
from ..demands.task import Task

# These affect links and speed.
_NEAREST = 10
_GROWTH = 1.5  # from the rank of one further site to that of the next
_MOST_DIRECT = 30_000


def shortlist(task: Task) -> Ints:
    """Each site's nearest others, and a few at each greater distance; the same among the sites that are not
    optional; the links that have prices of their own; and if they are few, those from sources to targets."""
    problem, requests = task.problem, task.requests
    everyone = np.arange(len(problem.sites))
    required, pairs = np.setdiff1d(everyone, problem.optional), []
    for site in everyone.tolist():
        lengths = task.listing.distances_from(site)
        costs = np.where(lengths <= problem.buildable.max_length, lengths + problem.sites.weights, np.inf)
        others = np.append(_some_of(everyone, costs, site), _some_of(required, costs, site))
        pairs.append(np.column_stack([np.full_like(others, site), others]))
    if np.diff(requests.first)[requests.goal].sum() <= _MOST_DIRECT:
        for source, goal in zip(requests.source, requests.goal, strict=True):
            targets = targets_of(requests, goal)
            pairs.append(np.column_stack([np.full_like(targets, source), targets]))
    pairs.append(np.array(list(problem.prices.links if problem.prices else ()), np.int64).reshape(-1, 2))
    return np.concatenate(pairs)


def _some_of(sites: Ints, costs: Floats, site: int) -> Ints:
    """Of those in range. Ranks are counted down from the furthest, which a limit on hops may need."""
    sites = np.compress((costs[sites] < np.inf) & (sites != site), sites)
    if len(sites) <= _NEAREST:
        return sites
    far = (len(sites) - 1) / _GROWTH ** np.arange(np.log(len(sites) / _NEAREST) / np.log(_GROWTH))
    ranks = np.append(np.arange(_NEAREST), far.astype(np.int64))
    return np.asarray(sites[np.argsort(costs[sites], kind="stable")[ranks]])
