"""Splits sites along a decomposer's separators, again and again."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from vftaws_core import InputError, PluginError, Space, Spanner
from vftaws_core.plugin import Decomposer, Floats, Ints, Separator
from vftaws_core.tools.arrays import grouped
from vftaws_core.tools.stages import strategy
from vftaws_core.tools.work import progress_bar

LEAF_SIZE = 8  # affects links and speed: so few positions are spanned directly
MOST_IDLE_SPLITS = 200  # in a row that part no sites; then the decomposer is taken to be broken


@attrs.frozen(eq=False)
class Cell:
    """Some `sites`, after `depth` splits. They are split by the `separators`, or else are a leaf."""

    depth: int
    sites: Ints
    separators: Sequence[Separator] = ()


@attrs.frozen(eq=False)
class Decomposition:
    splits: list[Cell]
    leaves: list[Cell]

    @property
    def cuts(self) -> list[tuple[Separator, Ints]]:
        """Each separator, and the sites to be projected onto it."""
        return [(separator, cell.sites) for cell in self.splits for separator in cell.separators]


def decompose(decomposer: Decomposer, space: Space, points: Floats, leaf_size: float) -> Decomposition:
    """Split until each part has at most `leaf_size` positions. Sites at one position stay together."""
    positions, where = np.unique(points, axis=0, return_inverse=True)
    sites_at = grouped(where.ravel())
    splits, leaves = [], []
    stack: list[tuple[Ints, object, int, int]] = [(np.arange(len(positions)), None, 0, 0)]
    with progress_bar("splitting", len(points)) as advance:
        while stack:
            rows, cell, depth, idle = stack.pop()
            if len(rows) < 2:
                continue
            sites = np.sort(np.concatenate([sites_at[row] for row in rows]))
            if len(rows) <= leaf_size:
                leaves.append(Cell(depth, sites))
                advance(len(sites))
                continue
            if idle > MOST_IDLE_SPLITS:
                raise PluginError(
                    f"{decomposer!r} does not split these {len(rows)} points: {positions[rows[:3]]} ..."
                )
            split = decomposer.split(space, positions[rows], cell)
            splits.append(Cell(depth, sites, split.separators))
            stack += [
                (rows[part.sites], part.cell, depth + 1, idle + 1 if len(part.sites) == len(rows) else 0)
                for part in split.parts
            ]
    return Decomposition(splits, leaves)


def separators_of(spanner: Spanner) -> list[Separator]:
    """The separators of the spanner's decomposer, or else of the space's own."""
    choice = (spanner.pipeline and spanner.pipeline.decompose) or spanner.space.decomposer
    if choice is None:
        raise InputError(f"{spanner.space!r} is not split along separators")
    cuts = decompose(strategy("decomposer", choice), spanner.space, spanner.sites.points, LEAF_SIZE).cuts
    return [separator for separator, _ in cuts]
