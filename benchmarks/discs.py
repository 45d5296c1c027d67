"""How few sites would a disc round each site have to hold, for its neighbours to cover all beyond it?

This is an estimate on sampled sites and probe points, not a part of any proof.
"""

import inputs
import numpy as np
from harness import heading, row
from scipy.sparse.csgraph import dijkstra

from vftaws_core import build

_SITES, _PROBES, _SAMPLED, _NEIGHBOURS = 4000, 20_000, 100, 60


def discs():
    heading(f"Sites in a covering disc, of {_SITES:,}", "region", "median", "90th percentile", "most")
    for name in ("Great Britain", "Helsinki") if inputs.DATA.exists() else ("star", 64):
        sites, prepare = inputs.region(_SITES, name)
        spanner = build(sites, prepare(), 2)
        targets = np.concatenate([sites.points, inputs.region(_SITES + _PROBES, name)[0].points[_SITES:]])
        counts = [_held(spanner, p, targets) for p in range(_SAMPLED)]
        row(name, *(f"{count:,.0f}" for count in np.percentile(counts, [50, 90, 100])))


def _held(spanner, p, targets):
    weights, graph = spanner.sites.weights, spanner.to_scipy_sparse()
    from_p = spanner.space.distances(targets[[p]], targets)[0]
    near = np.argsort(from_p[:_SITES])[1 : _NEIGHBOURS + 1]
    sure = np.array([_sure_cost(graph, p, r, spanner.faults) for r in near])
    leads = sure / spanner.stretch + weights[near] - weights[p]
    covers = leads[:, None] + spanner.space.distances(targets[near], targets) < from_p
    radius = from_p[covers.sum(axis=0) <= spanner.faults].max(initial=0)
    return np.count_nonzero(from_p[:_SITES] <= radius)


def _sure_cost(graph, p, r, faults):
    """The cost of the last of faults + 1 disjoint routes, found one after another."""
    graph = graph.copy()
    for _ in range(faults + 1):
        costs, before = dijkstra(graph, indices=p, return_predecessors=True)
        inner = before[r]
        while inner not in (p, -9999):
            graph.data[graph.indptr[inner] : graph.indptr[inner + 1]] = np.inf
            inner = before[inner]
    return costs[r]
