"""Gathers sources that lie close together, and chooses a box round them. Any choice keeps the proof."""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np
from scipy.spatial import KDTree

from vftaws_core.plugin import Floats, Ints, kernel

from ..tree import Tree

# These affect speed, and links only by the order in which pairs are found.
_STRIDE, _NEIGHBOUR = 8, 12  # a margin reaches 12 of every 8th site: the 100 or so that routes use, ...
_GROWTH = 4  # ... and this many times as many at each further level, which doubles its width
_WIDEST = 5  # the spread of a box's sources, in their least margin; more share more, and measure more
_MOST_SOURCES = 512  # so that the threads get many boxes
_SMALL_BOX, _SITES_A_SOURCE = 800, 8  # sources that are few for the sites between them get boxes of their own
_MOST_DISTANCES = 2**21  # from a box's sources to its sites, which take 16 MB


@attrs.frozen(eq=False)
class Box:
    """From `low` to `high`, which is `margin` beyond its `sources`. It holds exactly the `vertices`."""

    sources: Ints
    vertices: Ints
    low: Floats
    high: Floats
    margin: float
    level: int


class Boxes:
    """Boxes among vertices that are in the order of their `tree`."""

    def __init__(self, tree: Tree, coordinates: Floats) -> None:
        self._tree, self._coordinates = tree, coordinates
        self._samples: dict[int, KDTree] = {}

    def around(self, sources: Ints, level: int) -> Iterator[Box]:
        """Boxes that share out the sources. The higher the `level`, the larger they are."""
        parts = [(sources, self._margins(sources, level))]
        while parts:
            sources, margins = parts.pop()
            points = self._coordinates[sources]
            low, high, margin = points.min(axis=0), points.max(axis=0), float(np.median(margins))
            spread = (high - low).max()
            if len(sources) <= _MOST_SOURCES and spread <= _WIDEST * margins.min():
                vertices = _within(self._tree, self._coordinates, low - margin, high + margin)
                sparse = spread > margin and len(vertices) > _SMALL_BOX + _SITES_A_SOURCE * len(sources)
                if len(sources) == 1 or not (sparse or len(sources) * len(vertices) > _MOST_DISTANCES):
                    yield Box(sources, vertices, low - margin, high + margin, margin, level)
                    continue
            axis = (high - low).argmax()
            first = points[:, axis] <= (low[axis] + high[axis]) / 2
            if first.all():  # the sources coincide
                first[len(first) // 2 :] = False
            parts += [(sources[~first], margins[~first]), (sources[first], margins[first])]

    def _margins(self, sources: Ints, level: int) -> Floats:
        sample = self._coordinates[:: _STRIDE * _GROWTH**level]
        if len(sample) <= _NEIGHBOUR:
            return np.full(len(sources), math.inf)
        if level not in self._samples:
            self._samples[level] = KDTree(sample)
        return np.asarray(self._samples[level].query(self._coordinates[sources], [_NEIGHBOUR])[0][:, 0])


@kernel()
def _within(tree: Tree, coordinates: Floats, low: Floats, high: Floats) -> Ints:
    """The vertices in a closed box, in order."""
    found, stack = [], [0]
    while stack:
        node = stack.pop()
        if not _meet(tree.low[node], tree.high[node], low, high):
            continue
        if tree.child[node]:
            stack.append(tree.child[node] + 1)
            stack.append(tree.child[node])
            continue
        for vertex in range(tree.start[node], tree.stop[node]):
            if _meet(coordinates[vertex], coordinates[vertex], low, high):
                found.append(vertex)
    return np.array(found)


@kernel(allocates=False, inline=True)
def _meet(low_a: Floats, high_a: Floats, low_b: Floats, high_b: Floats) -> bool:
    for axis in range(len(low_a)):  # noqa: SIM110  (Numba has no generators here)
        if high_a[axis] < low_b[axis] or high_b[axis] < low_a[axis]:
            return False
    return True
