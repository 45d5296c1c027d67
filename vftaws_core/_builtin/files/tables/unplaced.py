"""Rows that have no position: empty, marked as unknown, or at lon 0, lat 0 like a receiver with no fix."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from vftaws_core.plugin import Floats
from vftaws_core.tools.work import warn

from .table import Table

_UNKNOWN = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "tbd"}
_ZERO = re.compile(r"[-+]?0+([.,]0*)?")
_MOST_LISTED = 20


def unplaced_rows(table: Table, coords: Sequence[int], geographic: bool) -> list[int]:
    """The rows with no position in the columns `coords`, or in the table's points if there are no columns."""
    if not coords and table.points is not None:
        flat = table.points[:, :2]
        return np.flatnonzero(np.isnan(flat).any(axis=1) | (geographic & ~flat.any(axis=1))).tolist()
    texts = [[str(cell).casefold() for cell in table.cells(column)] for column in coords[:2]]
    return [
        row
        for row, cells in enumerate(zip(*texts, strict=True))
        if _UNKNOWN.intersection(cells) or (geographic and all(map(_ZERO.fullmatch, cells)))
    ]


def note_skipped(table: Table, rows: Sequence[int], names: Sequence[str] | None) -> None:
    if rows:
        warn(f"{table.source}: skipped for want of a position: {_listing(table, rows, names)}")


def note_null_island(table: Table, points: Floats, names: Sequence[str] | None) -> None:
    if rows := np.flatnonzero(~points.any(axis=1)).tolist():
        warn(
            f"{table.source}: lon 0, lat 0 often stands for a missing position, as in "
            f"{_listing(table, rows, names)}; to leave such rows out, pass --skip-unplaced"
        )


def _listing(table: Table, rows: Sequence[int], names: Sequence[str] | None) -> str:
    places = [
        f"{table.unit} {table.numbers[row]}" + (f" ({names[row][:40]!r})" if names else "")
        for row in rows[:_MOST_LISTED]
    ]
    more = f" and {len(rows) - _MOST_LISTED:,} more" if len(rows) > _MOST_LISTED else ""
    return ", ".join(places) + more
