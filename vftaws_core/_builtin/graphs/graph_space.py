"""Sites that have no positions: the nodes of a weighted graph."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Space
from vftaws_core.plugin import Embedding, Floats, Ints
from vftaws_core.tools.arrays import LARGEST_VALUE, cost_matrix


class Graph(Space):
    """Only listed links have lengths here. Points are a sketch, which guides searches and draws maps."""

    thread_safe = True
    has_distances = False

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        raise InputError(
            "the sites of a graph have no distances, so each link must be an allowed one with its own length"
        )

    def path(self, p: ArrayLike, q: ArrayLike) -> Floats:
        return np.array([p, q], dtype=np.float64)

    def pieces(self, points: Floats) -> Ints:
        return np.zeros(len(points), np.int64)

    def embed(self, points: Floats) -> Embedding:
        return Embedding(points)


def sketch(count: int, edges: Ints, lengths: Floats) -> Floats:
    """Two coordinates for each node. Along either axis, the ends of a link differ by at most its length.

    A coordinate is half the difference between the distances to two nodes that are far apart.
    The pieces of the graph stand side by side.
    """
    from scipy.sparse.csgraph import connected_components, dijkstra

    if not len(edges):
        return np.column_stack([np.arange(count), np.zeros(count)])
    graph = cost_matrix(count, edges, lengths)
    piece = connected_components(graph, directed=False)[1]
    lasts = np.cumsum(np.bincount(piece)) - 1

    def from_greatest(scores: Floats) -> Floats:
        """The distances from the node of greatest score in each piece."""
        return np.asarray(dijkstra(graph, indices=np.lexsort((scores, piece))[lasts], min_only=True))

    west = from_greatest(from_greatest(np.zeros(count)))
    east = from_greatest(west)
    south = from_greatest(np.minimum(west, east))
    north = from_greatest(np.minimum(np.minimum(west, east), south))
    widths = np.full(len(lasts), lengths.mean())
    np.maximum.at(widths, piece, west + lengths.mean())
    points = np.column_stack(
        [(west - east) / 2 + (np.cumsum(widths) - widths / 2)[piece], (south - north) / 2]
    )
    return np.where(np.abs(points) < 1 / LARGEST_VALUE, 0.0, np.clip(points, -LARGEST_VALUE, LARGEST_VALUE))
