"""Step 2: a full `Space`, which the command line can read, save and draw."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Space
from vftaws_core.plugin import Floats, reading

from ._distances import RoadDistances

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class RoadNetwork(RoadDistances, Space):
    """`RoadDistances`, with sites that move to their junctions and links that follow the roads."""

    decomposer = "junction-cut"

    def locate(self, points: ArrayLike) -> Floats:
        return self.junctions[self.nearest(points)]

    def path(self, p: ArrayLike, q: ArrayLike) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        start, end = self.nearest([np.ravel(p), np.ravel(q)])
        _, onward = dijkstra(self.matrix, directed=False, indices=end, return_predecessors=True)
        stops = [start]
        while stops[-1] != end:
            if onward[stops[-1]] < 0:
                raise InputError(f"no road leads from {self.junctions[start]} to {self.junctions[end]}")
            stops.append(onward[stops[-1]])
        return self.junctions[stops]

    @classmethod
    def from_file(cls, path: Path) -> Self:
        import networkx

        with reading(Path(path), "a road network in GraphML"):
            return cls(networkx.read_graphml(path))

    def to_state(self) -> dict[str, Any]:
        return {"junctions": self.junctions, "ends": self.ends, "lengths": self.lengths}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        import networkx

        graph = networkx.Graph()
        graph.add_nodes_from((index, {"x": x, "y": y}) for index, (x, y) in enumerate(state["junctions"]))
        graph.add_weighted_edges_from(zip(*state["ends"].T.tolist(), state["lengths"], strict=True), "length")
        return cls(graph)

    def draw(self, axes: Axes) -> None:
        from matplotlib.collections import LineCollection

        axes.add_collection(LineCollection(list(self.junctions[self.ends]), colors="0.85", zorder=0))

    def __repr__(self) -> str:
        return f"RoadNetwork({len(self.junctions):,} junctions, {len(self.ends):,} roads)"
