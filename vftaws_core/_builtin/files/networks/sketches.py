"""Keeps the coordinates of a graph, which say nothing of its lengths, from being read as positions."""

from __future__ import annotations

import attrs
import numpy as np

from ..tables.columns import has_positions
from ..tables.table import Table

_MARK = "sketch "


def sketched(heading: str) -> str:
    """The heading, marked if it would give a position."""
    return _MARK + heading if has_positions([heading]) else heading


def without_sketch(table: Table) -> Table:
    """A layer of points needs a geometry. That is no position if it only repeats the columns of a sketch."""
    marked = [table.cells(at) for at, heading in enumerate(table.headings) if heading.startswith(_MARK)]
    if marked and all(axis in marked for axis in np.asarray(table.points).T[:2].tolist()):
        return attrs.evolve(table, points=None)
    return table
