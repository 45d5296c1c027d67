"""Finds the header among the first rows of a table."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from .tables.reader import Hints
from .tables.table import Row, Table, as_text, filled, number_like

#: A header is looked for in this many rows.
HEAD = 100


def score(hints: Hints, row: Row) -> int:
    """How sure it is that `row` is the header: 0 if not at all."""
    known = sum(hints.knows(as_text(cell)) for cell in row if not number_like(cell))
    return 0 if known < 2 and hints.is_data(row) else known


def best_score(hints: Hints, rows: Sequence[Row]) -> int:
    return max((score(hints, row) for row in rows[:HEAD]), default=0)


def _past_preamble(hints: Hints, rows: Sequence[Row], top: int) -> int:
    """A preamble may quote the header. Then only lines of one cell lie between that and the real one."""
    below = next((at for at in range(top + 1, min(HEAD, len(rows))) if filled(rows[at]) > 1), top)
    return below if below > top + 1 and score(hints, rows[below]) == score(hints, rows[top]) else top


def with_header(table: Table, hints: Hints) -> Table:
    """The table with its header, if it has one, taken out of its rows. Titles above it are passed over."""
    rows = table.rows
    if not rows:
        raise InputError(f"{table.source} is empty")
    head = range(min(HEAD, len(rows)))
    top = max(head, key=lambda at: (score(hints, rows[at]), -at))
    if headed := score(hints, rows[top]) > 0:
        top = _past_preamble(hints, rows, top)
        known = [at for at, cell in enumerate(rows[top]) if hints.knows(as_text(cell))]
        for at in range(top):
            if len(rows[at]) > known[-1] and sum(number_like(rows[at][column]) for column in known) > 1:
                raise InputError(f"{table.place(at)}: this is data, but the header comes after it")
    else:
        top = next((at for at in head if filled(rows[at]) > 1 or hints.is_data(rows[at])), 0)
        headed = not hints.is_data(rows[top])
    if top:
        warn(f"{table.source}: the table starts at {table.unit} {table.numbers[top]}; all above is left out")
    width = len(rows[top]) if table.delimiter else max(map(len, rows[top:]))
    headings = [as_text(cell) for cell in rows[top]] + [""] * (width - len(rows[top])) if headed else []
    start = top + headed
    table = attrs.evolve(table, numbers=table.numbers[start:], rows=rows[start:], headings=headings)
    for at, row in enumerate(table.rows):
        if len(row) > width and filled(row[width:]):
            raise InputError(
                f"{table.place(at)}: it has {len(row)} cells, but the table has {width} columns; "
                f"put quotes around any name or number that holds {table.delimiter!r}"
            )
    return table
