"""Tells from a sample whether straight lines say so little, as in a maze, that a table is the faster way."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from vftaws_core.plugin import Floats, Items
from vftaws_core.tools import measure

# These affect speed, and links slightly. The proof holds either way.
_FEWEST, _MOST = 200, 8192  # items; for fewer either way is quick, and for more no table is
_SAMPLES, _SOURCES, _NEIGHBOURS = 3, 8, 12  # a sample's items and their neighbours; a plain stops at one
_DETOUR, _FAR = 4, 0.25  # in straight lines and in widths of the whole: more than any hill causes
_SHARE = 0.25  # of the sampled items, which must each have one; for fewer, their own rows are cheaper


def bounds_mislead(items: Items, coordinates: Floats, max_length: float) -> bool:
    """Whether many items are a long way round from a near neighbour. Each would need its row measured."""
    if not _FEWEST <= len(items) <= _MOST:
        return False
    tree, far = KDTree(coordinates), _FAR * np.linalg.norm(np.ptp(coordinates, axis=0))
    misled: list[bool] = []
    for sources in np.random.default_rng(0).choice(len(items), (_SAMPLES, _SOURCES), replace=False):
        straight, neighbours = tree.query(coordinates[sources], 1 + _NEIGHBOURS)
        pairs = np.column_stack([sources.repeat(1 + _NEIGHBOURS), neighbours.ravel()])
        lengths = measure.lengths(items.space, items.points, pairs).reshape(straight.shape)
        long = (lengths > np.maximum(_DETOUR * straight, far)) & (straight <= max_length)
        misled += long.any(axis=1).tolist()
        if not any(misled):
            return False
    return bool(np.mean(misled) >= _SHARE)
