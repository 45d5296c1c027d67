"""Holds a network to its caps on degree, and says why one that is over them is so."""

from __future__ import annotations

import numpy as np

from .._model.problem import Problem
from .._model.promise import TOLERANCE
from .._model.sites import Sites
from .._model.spanner import Spanner
from .._support.arrays import Bools, Floats, Ints, find_edges
from .._support.errors import LimitError
from . import measure

# These affect only what an error can say.
_MOST_NAMED = 8
_MOST_EXAMINED, _MOST_LINKS = 16, 256  # sites over their caps, and the links of each


def require_room(problem: Problem, caps: Floats) -> None:
    """Before any long work, refuse caps that the existing links, or the faults, rule out."""
    sites, faults = problem.sites, problem.faults
    kept = np.bincount(problem.existing.edges.ravel(), minlength=len(sites))
    _refuse(sites, kept, caps, "has {} kept links", "keep fewer links")
    if np.any(caps <= faults) and not problem.promise.demands:
        partners = _partners(problem, caps <= faults)
        reason = f"needs {{}} links, or {faults} failures could cut it off" if faults else "needs {} link"
        _refuse(sites, np.minimum(partners, faults + 1), caps, reason, "plan for fewer faults")


def require_within(spanner: Spanner, caps: Floats, searched: bool) -> None:
    degrees = np.bincount(spanner.edges.ravel(), minlength=len(caps))
    if not len(over := np.flatnonzero(degrees > caps)):
        return
    needed = np.zeros(len(caps), np.int64)
    for site in over[np.argsort(caps[over] - degrees[over], kind="stable")][:_MOST_EXAMINED]:
        needed[site] = _forced_links(spanner, int(site))
    reason = "has {} links that every network needs, as no detour will do"
    _refuse(spanner.sites, needed, caps, reason, "allow a greater stretch")
    effort = "raise the effort" if searched else "use the method 'sparse' with an effort above 0"
    raise LimitError(
        f"no network within max_degree was found, but one is not proven impossible. In the best one found, "
        f"{_listing(spanner.sites, degrees, caps, 'has {} links')}. To find one, {effort}, raise those caps, "
        "allow a greater stretch, or plan for fewer faults"
    )


def _refuse(sites: Sites, least: Ints, caps: Floats, reason: str, advice: str) -> None:
    if np.any(least > caps):
        raise LimitError(
            f"max_degree is proven impossible: {_listing(sites, least, caps, reason)}. "
            f"Raise those caps, or {advice}"
        )


def _listing(sites: Sites, degrees: Ints, caps: Floats, reason: str) -> str:
    over = np.flatnonzero(degrees > caps).tolist()
    named = [
        f"{sites.describe(site)} {reason.format(degrees[site])} (cap {caps[site]:.0f})"
        for site in over[:_MOST_NAMED]
    ]
    if len(over) > _MOST_NAMED:
        named.append(f"and {len(over) - _MOST_NAMED:,} more sites are over")
    return "; ".join(named)


def _partners(problem: Problem, wanted: Bools) -> Ints:
    """To how many others each site may link. Under a range, only some of the `wanted` sites are counted."""
    count, points = len(problem.sites), problem.sites.points
    if not problem.is_relative:
        return np.full(count, count - 1)
    if problem.listed is not None:
        return np.bincount(problem.listed.edges.ravel(), minlength=count)
    partners, some = np.zeros(count, np.int64), np.flatnonzero(wanted)[:_MOST_EXAMINED]
    within = measure.matrix(problem.space, points[some], points) <= problem.buildable.max_length
    partners[some] = within.sum(axis=1) - 1
    return partners


def _forced_links(spanner: Spanner, site: int) -> int:
    """How many of a site's links every network has: the kept ones, and those with too few detours.

    By the triangle inequality, each stop of a detour would make a detour on its own. If there are no more
    such stops than faults, they can all fail. Listed or short links need not be a metric, and a demand
    need not be on the link's ends, so beside those only the kept links count.
    """
    links = spanner.edges[(spanner.edges == site).any(axis=1)][:_MOST_LINKS]
    forced = find_edges(spanner.kept, links) >= 0
    if spanner.problem.listed is None and spanner.problem.least_ratio == 1 and not spanner.demands:
        points, weights = spanner.sites.points, spanner.sites.weights
        ends = np.append(site, links[links != site])
        costs = measure.matrix(spanner.space, points[ends], points) + weights[ends, None] + weights
        stops = costs[0] + costs[1:] <= spanner.stretch * (1 + TOLERANCE) * costs[0, ends[1:], None]
        stops[:, site] = stops[np.arange(len(links)), ends[1:]] = False
        forced |= stops.sum(axis=1) <= spanner.faults
    return int(forced.sum())
