"""Route costs after a failure, by SciPy's Dijkstra, which shares nothing with the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from vftaws_core import Spanner, Witness
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools import measure
from vftaws_core.tools.stages import TOLERANCE


def cost_graph(spanner: Spanner, failed: Sequence[int] = ()) -> Any:
    """The symmetric sparse matrix of the costs of the links that survive."""
    from scipy.sparse import csr_array

    count = len(spanner.sites)
    alive = ~np.isin(spanner.edges, failed).any(axis=1)
    arcs = np.concatenate([spanner.edges[alive], spanner.edges[alive, ::-1]])
    tails, heads = arcs.T.astype(np.int32)  # SciPy before 1.15 takes no wider ones
    return csr_array((np.tile(spanner.costs[alive], 2), (tails, heads)), shape=(count, count))


def route_costs(spanner: Spanner, sources: Ints, failed: Sequence[int]) -> Floats:
    """The cost from each source to each site once `failed` are gone."""
    from scipy.sparse.csgraph import dijkstra

    return np.asarray(dijkstra(cost_graph(spanner, failed), indices=sources))


def direct_costs(spanner: Spanner, sources: Ints, stop: int) -> Floats:
    """The cost of a link from each source to each of the first `stop` sites; inf where none can be built."""
    sites, problem = spanner.sites, spanner.problem
    if problem.listed is None:
        lengths = measure.matrix(spanner.space, sites.points[sources], sites.points[:stop])
        lengths = np.where(lengths <= problem.buildable.max_length, lengths, np.inf)
    else:
        pairs = np.column_stack([sources.repeat(stop), np.tile(np.arange(stop), len(sources))])
        lengths = problem.listed.lengths_of(pairs).reshape(-1, stop)
        lengths[np.isnan(lengths)] = np.inf
    return np.asarray(sites.weights[sources, None] + lengths + sites.weights[:stop])


def witness_of(spanner: Spanner, p: int, q: int, failed: Sequence[int], direct: float) -> Witness:
    """The witness for a broken pair, less any failure that adds nothing to the cost of its route."""
    p, q = sorted((p, q))

    def cost(sites: Sequence[int]) -> float:
        return float(route_costs(spanner, np.array([p]), sites)[0, q])

    route = cost(failed)
    for site in list(failed):
        if cost(rest := [other for other in failed if other != site]) >= route:
            failed = rest
    if (allowed := spanner.problem.listed) is not None:
        everything = attrs.evolve(spanner, edges=allowed.edges, lengths=allowed.lengths)
        direct = route_costs(everything, np.array([p]), failed)[0, q]  # a detour may beat the pair's own link
    return Witness((p, q), tuple(sorted(failed)), route, float(direct))


def worst_of(
    spanner: Spanner, sources: Ints, targets: Ints, failed: Sequence[int], direct: Floats
) -> Witness | None:
    """The surviving source and target that break the promise by most, given their `direct` costs."""
    routes = route_costs(spanner, sources, failed)[:, targets]
    broken = routes > spanner.stretch * (1 + TOLERANCE) * direct
    broken[np.isin(sources, failed)] = broken[:, np.isin(targets, failed)] = False
    if not broken.any():
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        i, j = np.unravel_index(np.where(broken, routes / direct, 0).argmax(), broken.shape)
    return witness_of(spanner, int(sources[i]), int(targets[j]), failed, direct[i, j])
