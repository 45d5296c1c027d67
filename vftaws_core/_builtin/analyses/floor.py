"""A number of links that no network with the same promise can go below."""

from __future__ import annotations

import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Ints

from .nearby import Nearby


def fewest_links(network: Spanner) -> int:
    """A site needs faults + 1 links, or all that it can have, and each link serves two sites."""
    if network.demands:
        return (int(_needed_for_demands(network).sum()) + 1) // 2
    needed = np.minimum(_partners(network), min(network.faults + 1, len(network.sites)))
    return (int(needed.sum()) + 1) // 2


def _needed_for_demands(network: Spanner) -> Ints:
    """Only the ends of demands count, and under a restriction only where a limit promises a route."""
    needed = np.zeros(count := len(network.sites), np.int64)
    for demand in network.demands:
        if demand.has_limit or not network.problem.is_relative:
            faults, has_spurs = network.promise.terms_of(demand)[0], network.space.has_junctions
            ends = np.setdiff1d(np.array(demand.pairs or demand.among), demand.to or [])
            needed[ends] = np.maximum(needed[ends], 1 if has_spurs else min(faults + 1, count - 1))
    return needed


def _partners(network: Spanner) -> Ints:
    """To how many others each site can be linked. Any number above the faults may stand for another."""
    count, problem = len(network.sites), network.problem
    if not problem.is_relative:
        return np.full(count, count - 1)
    if problem.listed is not None:
        return np.bincount(problem.listed.edges.ravel(), minlength=count)
    partners, reach = np.zeros(count, np.int64), problem.buildable.max_length
    for piece in network.weak_points.pieces:
        partners[list(piece)] = len(piece) - 1
    nearby, degrees = (
        Nearby(network.space, network.sites.points),
        np.bincount(network.edges.ravel(), minlength=count),
    )
    beyond = np.bincount(problem.beyond_range.edges.ravel(), minlength=count)
    for site in network.weak_points.cut_off:  # any other site has more partners than faults, or all its piece
        if degrees[site] <= network.faults:
            others = nearby.around(site, reach)
            pairs = np.column_stack([np.full_like(others, site), others])[others != site]
            partners[site] = beyond[site] + np.count_nonzero(nearby.lengths(pairs) <= reach)
    return partners
