"""Lower bounds on the way from each site to each goal, which hold in any network and under any faults."""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Floats, Ints, error_bound, require_memory
from vftaws_core.tools.arrays import cost_matrix
from vftaws_core.tools.work import check_time

from .link_list import LinkList
from .requests import NONE, Requests, targets_of

_MOST_SEARCHED = 3e7  # links times goals, where a table would do too; affects speed


def with_estimates(requests: Requests, listing: LinkList, hop: Ints) -> Requests:
    problem, edges = listing.problem, listing.links.edges
    goals = len(requests.first) - 1
    require_memory(16 * requests.cost_ahead.size, f"routing to {goals:,} targets", "serve fewer sites")
    if not listing.is_whole or (len(listing.table) and len(edges) * goals > _MOST_SEARCHED):
        return requests._replace(cost_ahead=_direct(requests, listing))
    costs = np.minimum(listing.links.lengths, listing.yardsticks) + problem.sites.weights[edges].sum(axis=1)
    requests = requests._replace(cost_ahead=_along(requests, edges, costs))
    if (requests.max_hops == NONE).all():
        return requests
    # A link counts half of the hop at each end. A target is always a hop, and the site itself is none.
    return requests._replace(hops_ahead=_along(requests, edges, hop[edges].mean(axis=1)) + (1 - hop) / 2)


def _along(requests: Requests, edges: Ints, costs: Floats) -> Floats:
    from scipy.sparse.csgraph import dijkstra

    ahead = np.empty_like(requests.cost_ahead)
    graph = cost_matrix(ahead.shape[1], edges, costs)
    for goal in range(len(ahead)):
        check_time()
        ahead[goal] = dijkstra(graph, indices=targets_of(requests, goal), min_only=True)
    return ahead


def _direct(requests: Requests, listing: LinkList) -> Floats:
    """By the triangle inequality, less what the space's errors and short existing links could gain."""
    problem, ahead = listing.problem, np.full_like(requests.cost_ahead, np.inf)
    weights, points = problem.sites.weights, problem.sites.points
    floor = len(points) * error_bound(0, points)
    for goal, row in enumerate(ahead):
        for target in (targets := targets_of(requests, goal)).tolist():
            distances = listing.distances_from(target)
            least = np.maximum(distances - 3 * error_bound(distances, 0) - floor, 0)
            np.minimum(row, weights + problem.least_ratio * least + weights[target], out=row)
        row[targets] = 0
    return ahead
