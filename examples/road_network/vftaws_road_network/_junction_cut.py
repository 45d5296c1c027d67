"""Step 3: a separator of the network's own."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from vftaws_core import InputError, Space
from vftaws_core.plugin import Curves, Floats, Part, Separator, Split

from ._network import RoadNetwork


class JunctionCut:
    """Halves the sites by x or y, and cuts at the junctions from which a road crosses to the upper half.

    A cell is a mask of junctions. Every road out of a cell leads to an earlier cut, so a drive between the
    halves meets this cut or an earlier one.
    """

    curves: Curves = "any"  # a row of junctions is no shortest path

    def split(self, space: Space, points: Floats, cell: NDArray[np.bool_] | None) -> Split:
        if not isinstance(space, RoadNetwork):
            raise InputError(f"'junction-cut' splits a RoadNetwork, not {space!r}")
        if cell is None:
            cell = np.ones(len(space.junctions), dtype=np.bool_)
        axis = int(np.ptp(points, axis=0).argmax())
        levels = np.unique(points[:, axis])
        upper = cell & (space.junctions[:, axis] >= levels[len(levels) // 2])
        lower = cell & ~upper

        tails, heads = np.concatenate([space.ends, space.ends[:, ::-1]]).T
        cut = np.unique(tails[lower[tails] & upper[heads]])
        lower[cut] = False
        row = space.junctions[cut[np.argsort(space.junctions[cut, 1 - axis], kind="stable")]]
        pieces = space.pieces(row)
        sites = space.nearest(points)
        return Split(
            [_separator(space, row[pieces == piece]) for piece in np.unique(pieces)],
            [Part(np.flatnonzero(half[sites]), half) for half in (lower, upper)],
        )


def _separator(space: Space, junctions: Floats) -> Separator:
    """Positions are lengths along a drive through the junctions, so none understates a distance."""
    steps = space.pair_distances(junctions[:-1], junctions[1:])
    return Separator(junctions, np.concatenate([[0], np.cumsum(steps)]), discrete=True)
