"""Keeps the separators' guarantee clear of rounding, and of sites of weight 0 that lie on a separator.

Sites closer than the coordinates can be trusted form *huddles*, which are spanned directly. Any other
pair is at least μ(p) apart, the distance from p to the nearest other position or the huddles' size if
more. So raising each weight to δ·μ(p) raises that pair's d_w by a factor of 1 + 2δ at most, and
projecting with weights above 0 takes finitely many portals.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vftaws_core.plugin import Floats, Ints, Items, Separator
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import grouped

# These affect the proof. A huddle's size is a share of the extent, and far above the coordinates' rounding.
_HUDDLE = 1e-6
_HUDDLE_IN_ULPS = 1e4


def resolve(items: Items, separators: Sequence[Separator], margin: float) -> tuple[Floats, list[Ints]]:
    """The weights with which to project, at a cost of `margin` in stretch, and the huddles."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    positions, where = np.unique(items.points, axis=0, return_inverse=True)
    huddle, weights = where.ravel(), items.weights
    if curves := [separator for separator in separators if not separator.discrete]:
        extent = max(separator.positions[-1] for separator in curves)
        largest = max(np.abs(separator.points).max() for separator in curves)
        size = max(_HUDDLE * extent, _HUDDLE_IN_ULPS * np.spacing(largest))
        nearest, close = _neighbours(items, positions, size)
        # Half of the margin is left over, for the decomposer's and the projector's rounding.
        weights = np.maximum(weights, (margin - 1) / 4 * np.maximum(nearest, size)[huddle])
        graph = coo_array((np.ones(len(close)), close.T), shape=(len(positions),) * 2)
        huddle = connected_components(graph, directed=False)[1][huddle].astype(np.int64)
    return weights, [sites for sites in grouped(huddle) if len(sites) > 1]


def _neighbours(items: Items, positions: Floats, size: float) -> tuple[Floats, Ints]:
    """A lower bound on the distance from each position to the next, and the pairs perhaps within `size`."""
    from scipy.spatial import cKDTree

    if (embedding := items.space.embed(positions)) is not None:
        tree = cKDTree(embedding.coordinates)
        return tree.query(embedding.coordinates, 2)[0][:, 1], tree.query_pairs(size, output_type="ndarray")
    distances = measure.matrix(items.space, positions, positions) + np.diag(np.full(len(positions), np.inf))
    return distances.min(axis=1), np.argwhere(distances <= size)
