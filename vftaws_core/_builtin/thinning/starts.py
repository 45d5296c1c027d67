"""Networks that no short move would lead to, for thinning to start from."""

from __future__ import annotations

import attrs
import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Aims
from vftaws_core.tools.stages import BUILD_TOLERANCE, links_in

from ..engine.job import Job
from .crowds import with_cliques
from .tour import with_a_ring


def best_start(job: Job, network: Spanner, aims: Aims) -> Spanner:
    """The network itself, or else one that keeps the promise and is better."""
    job, starts = attrs.evolve(job, stretch=network.stretch * (1 + BUILD_TOLERANCE)), [network]
    for edges in (with_cliques(job, network, aims.max_degree), with_a_ring(job, network, aims)):
        if edges is not None:
            lengths = network.links.union(links_in(network.problem, edges)).lengths_of(edges)
            starts.append(attrs.evolve(network, edges=edges, lengths=lengths))
    return min(starts, key=lambda it: _rank(it, aims))


def _rank(network: Spanner, aims: Aims) -> tuple[float, ...]:
    degrees = np.bincount(network.edges.ravel(), minlength=len(aims.max_degree))
    totals = len(network.edges), float(network.lengths.sum())
    excess = float(np.maximum(degrees - aims.max_degree, 0).sum())
    return excess, network.price or 0.0, *(totals if aims.objective == "links" else totals[::-1])
