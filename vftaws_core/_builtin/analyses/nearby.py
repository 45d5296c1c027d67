"""Finds short links between sites, without listing all the pairs that are within a range."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from vftaws_core import Space
from vftaws_core.plugin import Floats, Ints, error_bound
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.measure import RELATIVE_ERROR, checked_embedding

_BLOCK = 2**21  # distances at a time; affects memory alone


class Nearby:
    """Straight lines in the space's embedding rule pairs out. Without one, every pair is measured."""

    def __init__(self, space: Space, points: Floats) -> None:
        self.space, self.points = space, points
        embedding = checked_embedding(space, points)
        self._coordinates = None if embedding is None else embedding.coordinates
        self._slack = 0.0 if embedding is None else float(error_bound(0, embedding.coordinates))

    def lengths(self, pairs: Ints) -> Floats:
        return measure.lengths(self.space, self.points, np.sort(pairs, axis=1))

    def bounds(self, site: int, others: Ints) -> Floats:
        """Lower bounds on the distances from a site to others."""
        if self._coordinates is None:
            return np.zeros(len(others))
        return self._lowered(np.linalg.norm(self._coordinates[others] - self._coordinates[site], axis=1))

    def around(self, site: int, reach: float) -> Ints:
        """All the sites within `reach` of one, and perhaps others."""
        if self._coordinates is None:
            return np.arange(len(self.points))
        return np.array(self._tree.query_ball_point(self._coordinates[site], self._raised(reach)), np.int64)

    def nearest(self, count: int) -> tuple[Ints, Floats]:
        """Links from each site to `count` near ones, and for each a length below which none is missing."""
        everyone = np.arange(len(self.points))
        if count + 1 >= len(everyone):
            return np.column_stack(np.triu_indices(len(everyone), 1)), np.full(len(everyone), math.inf)
        if self._coordinates is None:
            apart, others = self._measure_nearest(everyone, everyone, count + 1)
        else:
            apart, others = self._tree.query(self._coordinates, count + 1)
        pairs = np.column_stack([everyone.repeat(count + 1), others.ravel()])
        return canonical(pairs), self._lowered(apart.max(axis=1))

    def shortest(self, sources: Ints, targets: Ints, reach: float) -> tuple[Ints, float] | None:
        """The shortest link from one of the `sources` to one of the `targets`, if it is within `reach`."""
        if self._coordinates is None:
            apart, others = (it[:, 0] for it in self._measure_nearest(sources, targets, 1))
        else:
            tree = _tree_of(self._coordinates[targets])
            apart, others = tree.query(self._coordinates[sources])
        first = apart.argmin()
        if self._lowered(apart[first]) > reach:
            return None
        pairs = np.array([[sources[first], targets[others[first]]]])
        if self._coordinates is not None and (length := self.lengths(pairs)[0]) > 0:
            radius = self._raised(min(reach, length))
            for site in sources[apart <= radius].tolist():
                rivals = targets[tree.query_ball_point(self._coordinates[site], radius)]
                pairs = np.concatenate([pairs, np.column_stack([np.full_like(rivals, site), rivals])])
                pairs = pairs[[self.lengths(pairs).argmin()]]
                radius = self._raised(min(reach, self.lengths(pairs)[0]))
        length = float(self.lengths(pairs)[0])
        return (pairs, length) if length <= reach else None

    @functools.cached_property
    def _tree(self) -> Any:
        return _tree_of(self._coordinates)

    def _measure_nearest(self, sources: Ints, targets: Ints, count: int) -> tuple[Floats, Ints]:
        """For each source, the distances to its `count` nearest targets, and their places in `targets`."""
        apart, others = [], []
        for rows in np.array_split(sources, min(len(sources), 1 + len(sources) * len(targets) // _BLOCK)):
            block = measure.matrix(self.space, self.points[rows], self.points[targets])
            others.append(np.argpartition(block, count - 1, axis=1)[:, :count].copy())
            apart.append(np.take_along_axis(block, others[-1], axis=1))
        return np.concatenate(apart), np.concatenate(others)

    def _lowered(self, straight: Floats) -> Floats:
        return np.asarray(np.maximum(straight * (1 - 2 * RELATIVE_ERROR) - self._slack, 0))

    def _raised(self, length: float) -> float:
        return length * (1 + 2 * RELATIVE_ERROR) + self._slack


def _tree_of(coordinates: Floats | None) -> Any:
    from scipy.spatial import KDTree

    return KDTree(coordinates, balanced_tree=False)
