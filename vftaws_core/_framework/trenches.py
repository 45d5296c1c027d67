"""Holds existing links to the roads, in a space that has junctions."""

from __future__ import annotations

import itertools
import math

import attrs
import numpy as np

from .._model.links import LinkTable
from .._model.problem import Problem
from .._support.arrays import Ints, cost_matrix
from .._support.errors import InputError
from . import measure

_SAME_LENGTH = 1e-6


def in_trenches(problem: Problem, roads: Ints) -> Problem:
    """An existing link at a junction must be one of the `roads`, or else as long as the way along them.

    It then becomes the trenches of that way. Any other would pass for a second route in the same street.
    """
    from scipy.sparse.csgraph import dijkstra

    existing, sites = problem.existing, problem.sites
    trenches = LinkTable(roads, np.full(len(roads), np.nan))
    is_odd = np.isin(existing.edges, problem.junctions).any(axis=1) & ~trenches.has(existing.edges)
    if not is_odd.any():
        return problem
    graph = cost_matrix(len(sites), roads, measure.lengths(problem.space, sites.points, roads))
    steps: list[tuple[int, int]] = []
    for (a, b), length in zip(existing.edges[is_odd].tolist(), existing.lengths[is_odd], strict=True):
        along, before = dijkstra(graph, indices=a, return_predecessors=True)
        if not math.isclose(along[b], length, rel_tol=_SAME_LENGTH):
            raise InputError(
                f"the existing link from {sites.describe(a)} to {sites.describe(b)} is no trench of these "
                "roads, and does not have the length of the way along them; list the trenches that it runs in"
            )
        way = [b]
        while way[-1] != a:
            way.append(int(before[way[-1]]))
        steps += itertools.pairwise(way)
    split = LinkTable.of(np.array(steps), np.full(len(steps), np.nan))
    return attrs.evolve(problem, existing=existing.where(~is_odd).union(split))
