"""A start for thinning in which the members of crowds have 1 + faults/2 links each, and not faults + 1.

docs/guarantees.md, under "Crowds", proves the construction. Greedy completes it, and has the last word.
"""

from __future__ import annotations

import itertools

import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.arrays import canonical, grouped
from vftaws_core.tools.stages import links_in

from ..engine.greedy import Builder
from ..engine.groups import all_pairs
from ..engine.job import Job
from ..engine.metric import pair_distances, select
from ..engine.nets import gather
from ..engine.tree import make_tree

# These affect links and speed.
_REACH = 2.0  # of a crowd, in weights of its lightest site
_LEAST_SHARE = 0.5  # of a crowd, in cliques; a site that is far from the guards links to them all
_LEAST_GAIN = 0.03  # of all the links
_ALIKE = 1.02  # weights within this factor count as equal, so that a clique's sites can be near each other
_FEWEST_CLIQUES, _ATTEMPTS = 3, 3


def with_cliques(job: Job, network: Spanner, caps: Floats) -> Ints | None:
    """Links that keep the promise, or None if the network has no crowds that would gain."""
    weights = job.items.weights
    if not (job.faults and job.stretch > 4 and job.may_group) or job.own:
        return None
    if np.count_nonzero(weights[network.edges].min(axis=1) > network.lengths) < _LEAST_GAIN * len(
        network.edges
    ):
        return None
    among = np.setdiff1d(np.flatnonzero(weights > 0), network.kept)
    centres = gather(select(job.metric, among), weights[among], _REACH, compact=True)
    crowded = np.bincount(centres)[centres] >= _FEWEST_CLIQUES * (job.faults + 1)
    among, crowds = among[crowded], grouped(centres[crowded])
    plans = [it for rows in crowds if (it := _plan(job, among[rows], caps)) is not None]
    for _ in range(_ATTEMPTS):
        members = np.concatenate([np.empty(0, np.int64), *(it for it, _ in plans)])
        if len(members) * job.faults / 2 < _LEAST_GAIN * len(network.edges):
            break
        others = network.edges[~np.isin(network.edges, members).any(axis=1)]
        links = links_in(network.problem, canonical(others, *(it for _, it in plans)))
        links = links.where(network.problem.buildable.allows(links) | network.links.has(links.edges))
        builder = _CrowdBuilder(job, links.edges, links.lengths)
        edges = canonical(links.edges, builder.added())
        if not builder.too_close:
            return edges
        plans = [it for it in plans if builder.too_close.isdisjoint(it[0].tolist())]
    return None


def _plan(job: Job, crowd: Ints, caps: Floats) -> tuple[Ints, Ints] | None:
    """A crowd's sites and links, or None if too few of them can be in cliques."""
    size, weights = job.faults + 1, job.items.weights
    guards = _guards(job, crowd[caps[crowd] >= (len(crowd) / size + 2 * size)], crowd)
    if len(guards) < size:
        return None
    rest = np.setdiff1d(crowd, guards)
    rest = rest[make_tree(job.metric.coordinates[rest])[1]]
    rest = rest[np.argsort(-np.floor(np.log(weights[rest]) / np.log(_ALIKE)), kind="stable")]
    cliques = rest[: len(rest) // size * size].reshape(-1, size)

    def costs(pairs: Ints) -> Floats:
        return np.asarray(pair_distances(job.metric, pairs) + weights[pairs].sum(axis=1))

    fits = np.ones(len(cliques), np.bool_)
    for one, other in itertools.permutations(range(size), 2):
        to_guard = np.column_stack([cliques[:, other], np.full(len(cliques), guards[other])])
        fits &= costs(cliques[:, [one, other]]) + costs(to_guard) <= job.stretch * weights[cliques[:, one]]
    cliques = cliques[fits]
    if cliques.size < _LEAST_SHARE * len(rest):
        return None
    within = [np.vstack([guards, cliques])[:, list(pair)] for pair in itertools.combinations(range(size), 2)]
    spokes = np.column_stack([cliques.ravel(), np.tile(guards, len(cliques))])
    return crowd, canonical(*within, spokes, all_pairs(np.setdiff1d(rest, cliques), guards))


def _guards(job: Job, able: Ints, crowd: Ints) -> Ints:
    """Light sites in the middle. A route pays for a guard twice, and for the way to it."""
    weights, far = job.items.weights, crowd[:1]
    reach = np.zeros(len(able))
    for _ in range(4):  # a few sites on the rim, each far from those before it
        apart = pair_distances(job.metric, all_pairs(far, crowd)).reshape(len(far), -1).min(axis=0)
        far = np.append(far, crowd[apart.argmax()])
        reach = np.maximum(reach, pair_distances(job.metric, all_pairs(far[-1:], able)))
    return np.asarray(able[np.argsort(weights[able] + reach, kind="stable")[: job.faults + 1]])


class _CrowdBuilder(Builder):
    """Notes the centres of the crowds that are `too_close` to others for cliques. It then proves nothing."""

    def __init__(self, job: Job, edges: Ints, lengths: Floats) -> None:
        super().__init__(job, edges, lengths)
        self.too_close: set[int] = set()

    def fall_back(self, a: int, b: int, budget: float) -> bool:
        crowds = [it for it in (a, b) if it in self.layout.groups and self.layout.groups[it].has_cliques]
        self.too_close.update(self.layout.item[crowds].tolist())
        return not crowds and super().fall_back(a, b, budget)
