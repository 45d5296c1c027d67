"""A number of links that no network with the same promise can go below."""

from __future__ import annotations

import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Ints
from vftaws_core.tools.arrays import cost_matrix, no_edges

from .nearby import Nearby


def fewest_links(network: Spanner) -> int:
    """The greater of two bounds.

    A site needs faults + 1 links, or all that it can have, and each link serves two sites. And to join some
    sites takes one link less than their number.
    """
    count = len(network.sites)
    if network.demands:
        return max((int(_needed_for_demands(network).sum()) + 1) // 2, _to_join_demands(network))
    needed = np.minimum(_partners(network), min(network.faults + 1, count))
    pieces = len(network.weak_points.pieces) if network.problem.is_relative else 1
    return max((int(needed.sum()) + 1) // 2, count - max(pieces, 1))


def _to_join_demands(network: Spanner) -> int:
    """With all the gateways taken as one site. Two ends count if they surely can be joined, or must be."""
    count, pairs = len(network.sites), [no_edges()]
    piece, gateways = _pieces(count, network.edges), network.gateways
    for demand in network.demands:
        label = np.zeros(count, np.int64) if demand.has_limit or not network.problem.is_relative else piece
        if demand.pairs:
            ends = np.array(demand.pairs)
        elif demand.to:
            sources = np.array(demand.among)
            sources = sources[np.isin(label[sources], label[np.array(demand.to)])]
            pairs.append(np.column_stack([sources, np.full_like(sources, gateways[0])]))
            continue
        else:
            among = np.array(demand.among)
            among = among[np.argsort(label[among], kind="stable")]
            ends = np.column_stack([among[:-1], among[1:]])
        pairs.append(ends[label[ends[:, 0]] == label[ends[:, 1]]])
    merged = np.column_stack([gateways[:-1], gateways[1:]])
    return len(np.unique(_pieces(count, merged))) - len(
        np.unique(_pieces(count, np.concatenate([merged, *pairs])))
    )


def _pieces(count: int, edges: Ints) -> Ints:
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(cost_matrix(count, edges, np.ones(len(edges))))[1])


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
