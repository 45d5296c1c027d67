"""Step 1: distances, which are all that vftaws needs.

SciPy and NetworkX are imported where they are used, so that `vftaws plugins` stays quick.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints, as_points

if TYPE_CHECKING:
    import networkx


class RoadDistances:
    """Shortest drives in a graph whose nodes have `x` and `y`. A point stands for its nearest junction.

    A road runs both ways, and is as long as its `length`, or else the straight line.
    """

    def __init__(self, graph: networkx.Graph) -> None:
        from scipy.sparse import csr_array
        from scipy.spatial import KDTree

        try:
            self.junctions = as_points([(float(it["x"]), float(it["y"])) for it in graph.nodes.values()])
        except (KeyError, TypeError, ValueError):
            raise InputError("every junction needs the finite numbers x and y") from None
        if not 0 < len(np.unique(self.junctions, axis=0)) == len(graph):
            raise InputError("a road network needs junctions, each at a place of its own")
        number = {node: index for index, node in enumerate(graph)}
        shortest: dict[tuple[int, int], float] = {}
        for tail, head, road in graph.edges(data=True):
            a, b = sorted((number[tail], number[head]))
            length = float(road.get("length", math.dist(self.junctions[a], self.junctions[b])))
            if not 0 <= length < math.inf:
                raise InputError(f"the road from {tail!r} to {head!r} has length {length}")
            shortest[a, b] = min(length, shortest.get((a, b), math.inf))
        self.ends = np.array(list(shortest), dtype=np.int32).reshape(-1, 2)
        self.lengths = np.array(list(shortest.values()))
        self.matrix = csr_array((self.lengths, tuple(self.ends.T)), shape=(len(graph), len(graph)))
        self._tree = KDTree(self.junctions)

    def nearest(self, points: ArrayLike) -> Ints:
        """The number of the junction that each point stands for."""
        places = as_points(points)
        if places.shape[1] != 2:
            raise InputError(f"points on roads are (x, y), but these have {places.shape[1]} coordinates")
        return np.asarray(self._tree.query(places)[1], dtype=np.int64)

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        rows = dijkstra(self.matrix, directed=False, indices=self.nearest(points_a))
        return np.asarray(rows[:, self.nearest(points_b)])
