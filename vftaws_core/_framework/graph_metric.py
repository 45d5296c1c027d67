"""Distances for a base spanner, where the space has none but those of its listed links."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._model.items import Items
from .._model.links import LinkTable
from .._model.problem import Problem
from .._model.space import Space
from .._support.arrays import Floats, as_points, cost_matrix, grouped


class _AlongLinks(Space):
    """A point is the index of a site, and distances are those of shortest paths over the links."""

    def __init__(self, count: int, links: LinkTable) -> None:
        self.matrix = cost_matrix(count, links.edges, links.lengths)

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        sources, targets = (as_points(it)[:, 0].astype(np.int64) for it in (points_a, points_b))
        return np.asarray(dijkstra(self.matrix, indices=sources)[:, targets])


def pieces_as_items(problem: Problem) -> list[Items]:
    """Items for each set of sites that the listed links join. An item's owner is its site."""
    from scipy.sparse.csgraph import connected_components

    space = _AlongLinks(len(problem.sites), problem.listed or LinkTable())
    pieces = grouped(connected_components(space.matrix, directed=False)[1])
    return [Items(space, it[:, None].astype(np.float64), problem.sites.weights[it], it) for it in pieces]
