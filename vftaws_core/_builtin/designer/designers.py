"""The designers `ruin-recreate` and `greedy`, and thinning for demands."""

from __future__ import annotations

from typing import ClassVar

import attrs
import numpy as np

from vftaws_core import LinkTable, Problem, Spanner
from vftaws_core.plugin import Aims, Ints
from vftaws_core.tools.arrays import no_edges
from vftaws_core.tools.stages import BUILD_TOLERANCE, DEMANDS, JUNCTIONS, OWN_LENGTHS, RISKS
from vftaws_core.tools.work import warn

from ..demands.hopeless import find_hopeless, refusal
from ..demands.task import Task
from .search_for_design import UnservableError, design
from .shortlist import shortlist

#: All of a verifier's tolerance, but for the little that its sums may need.
_PRUNING_TOLERANCE = 9.9e-10


@attrs.frozen
class RuinRecreate:
    """Buys what each demand lacks, drops spare links, and then searches for a lower price by annealing.

    The result keeps the promise, by the branching behind the verifier `exact`, and no link of it is spare.
    Its price need not be the least there is. The search is counted in steps, so results repeat.
    """

    understands: ClassVar = (DEMANDS, RISKS, JUNCTIONS, OWN_LENGTHS)

    def design(self, problem: Problem, aims: Aims) -> Ints:
        return design(_servable(problem, LinkTable()), aims, problem.existing.edges, no_edges())


@attrs.frozen
class Greedy:
    """The same without the search."""

    understands: ClassVar = RuinRecreate.understands

    def design(self, problem: Problem, aims: Aims) -> Ints:
        return RuinRecreate().design(problem, attrs.evolve(aims, effort=0))


def _servable(problem: Problem, network: LinkTable) -> Task:
    """A task whose listed links can keep the promise, or else the error that says why no links can.

    All the links together keep any stretch, unless some existing ones are longer than their yardsticks.
    """
    task = Task.of(problem, network, BUILD_TOLERANCE)
    is_whole, requests = task.listing.is_whole, task.requests
    in_doubt = (
        requests.has_limit[requests.demand] | (not is_whole) | (task.net.cost > task.net.yardstick).any()
    )
    task, hopeless = find_hopeless(
        task if is_whole else task.widened(shortlist(task)), np.flatnonzero(in_doubt)
    )
    if hopeless:
        raise refusal(task, hopeless)
    if not is_whole:
        warn(
            f"with {len(problem.sites):,} sites, links are chosen from a shortlist of {len(task.links):,} "
            "pairs; the promise and its proof count all pairs"
        )
    return task


def improve(spanner: Spanner, aims: Aims) -> Ints:
    """The same search from a network that keeps its promise. Unless it `may_add` links, it finds a part."""
    if aims.may_add:
        return design(_servable(spanner.problem, spanner.links), aims, spanner.kept, spanner.edges)
    task = Task.of(spanner.problem, spanner.links, _PRUNING_TOLERANCE)
    net = task.net._replace(cost=np.where(spanner.links.has(task.links.edges), task.net.cost, np.inf))
    try:
        return design(attrs.evolve(task, net=net), aims, spanner.kept, spanner.edges)
    except UnservableError:  # it needs the very last of the tolerance
        return spanner.edges
