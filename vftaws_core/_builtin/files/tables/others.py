"""The columns of a table that say something else about each site, with values of their own types."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from .numerals import shows_decimal_commas
from .table import Cell, Formula, Table, as_text

#: Only what can be written back as it was counts as a number, so that "007" and "+44" stay text.
_WHOLE = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)
_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]\d\d?)?", re.ASCII)
_WITH_COMMA = re.compile(r"-?(0|[1-9]\d{0,14}|[1-9]\d{0,2}(\.\d{3}){1,4})(,\d+)?", re.ASCII)


def other_columns(table: Table, columns: Sequence[int], decimal: str | None) -> dict[str, list[Any]]:
    """Each column under a heading of its own, with None in its empty cells."""
    headings = distinct([table.title(column) for column in columns])
    has_commas = bool(columns) and (decimal == "," if decimal else shows_decimal_commas(table))
    return {it: _values(table, column, has_commas) for it, column in zip(headings, columns, strict=True)}


def distinct(headings: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The headings, with "_2", "_3", ... after any that is `taken` or came before, in whatever case."""
    seen, result = {heading.casefold() for heading in taken}, []
    for heading in headings:
        free, count = heading, 1
        while free.casefold() in seen:
            free = f"{heading}_{(count := count + 1)}"
        seen.add(free.casefold())
        result.append(free)
    return result


def of_one_type(values: Sequence[Any], text: Callable[[str], str] = str) -> list[Any]:
    """A column as truth values, whole numbers, numbers or text, with None in its gaps."""
    values = [it.item() if isinstance(it, np.number | np.bool_) else it for it in values]
    kinds = {str if type(it) is int and abs(it) >= 2**63 else type(it) for it in values} - {type(None)}
    if kinds in ({bool}, {int}):
        return list(values)
    return [None if it is None else float(it) if kinds <= {int, float} else text(str(it)) for it in values]


def _values(table: Table, column: int, has_commas: bool) -> list[Any]:
    cells: list[Cell] = ["" if isinstance(cell, Formula) else cell for cell in table.cells(column)]
    if table.values is not None:
        return [None if cell == "" else row[column] for cell, row in zip(cells, table.values, strict=True)]
    is_marked = has_commas and not all(cell == "" or _WHOLE.fullmatch(str(cell)) for cell in cells)
    if is_marked and all(cell == "" or _WITH_COMMA.fullmatch(str(cell)) for cell in cells):
        return [None if cell == "" else float(str(cell).replace(".", "").replace(",", ".")) for cell in cells]
    for pattern, kind in ((_WHOLE, int), (_DECIMAL, float)):
        if all(cell == "" or pattern.fullmatch(str(cell)) for cell in cells):
            return [None if cell == "" else kind(cell) for cell in cells]
    return [as_text(cell) or None for cell in cells]
