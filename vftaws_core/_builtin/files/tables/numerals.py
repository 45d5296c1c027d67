"""Cells to numbers, with a decimal point or a decimal comma."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection, Sequence

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats

from .table import Cell, Table, as_text, number_like

_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_TO_PLAIN = {mark: str.maketrans(mark, ".", f"{other} '’") for mark, other in _OTHER.items()}
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([-+NSEW]?) ?({_PART}) ?(?:[°º] ?(?:({_PART}) ?['′’] ?(?:({_PART}) ?(?:[\"″”]|''|′′))?)?)? ?([NSEW]?)"
)


def read_numbers(
    table: Table, columns: Sequence[int], angles: Collection[int], decimal: str | None
) -> Floats:
    """The given columns, side by side. Those among `angles` may also be written like 47°22'37"N.

    Each column keeps to one decimal mark. Where that leaves a doubt, as in 1,234, the others settle it.
    """
    readings = [_readings(table, column, column in angles, decimal) for column in columns]
    shown = {mark for reading in readings if len(reading) == 1 for mark in reading}
    chosen = []
    for column, reading in zip(columns, readings, strict=True):
        first, last = (list(reading.values())[at] for at in (0, -1))
        if len(differing := np.flatnonzero(first != last)):
            first = reading[_mark_in_doubt(table, int(differing[0]), column, shown)]
        chosen.append(first)
    return np.column_stack(chosen)


def _mark_in_doubt(table: Table, row: int, column: int, shown: set[str]) -> str:
    text = as_text(table.rows[row][column])
    mark = "," if "," in text else "."
    if shown == {mark} or (not shown and (mark == "." or table.delimiter == ";")):
        return mark
    raise InputError(
        f"{table.place(row, column)}: the {mark!r} in {text!r} may mark decimals or thousands; "
        "give the file's decimal mark with --decimal . or --decimal ,"
    )


def _readings(table: Table, column: int, angle: bool, decimal: str | None) -> dict[str, Floats]:
    """The column's values under each decimal mark with which all its cells are numbers."""
    cells = table.cells(column)
    readings, stops = {}, []
    for mark in decimal or _OTHER:
        if mark == "." and (plain := _plain(cells)) is not None:
            readings[mark] = plain
            continue
        values: list[float] = []
        for cell in cells:
            if (value := _value(cell, mark, angle)) is None:
                stops.append(len(values))
                break
            values.append(value)
        else:
            readings[mark] = np.array(values, dtype=np.float64)
    if readings:
        return readings
    row = max(stops)
    if table.unit != "feature" and row in (0, len(cells) - 1) and not any(map(number_like, table.rows[row])):
        held = ", ".join(repr(cell)[:20] for cell in table.rows[row][:6] if cell)
        problem = f"there is no number in this row ({held}); if it holds units or a note, remove it"
    elif cells[row] == "":
        problem = "the cell is empty; fill it in, or remove the row"
        if angle:
            problem += ", or pass --skip-unplaced"
    elif all(_value(cells[row], mark, angle) is None for mark in _OTHER):
        problem = f"{as_text(cells[row])[:40]!r} is not a finite number"
    else:
        problem = (
            f"{cells[row]!r} has another decimal mark than {'--decimal' if decimal else 'the rows above'}"
        )
    raise InputError(f"{table.place(row, column)}: {problem}")


def _plain(cells: list[Cell]) -> Floats | None:
    """The usual case, at speed."""
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return values if np.isfinite(values).all() and "_" not in "".join(map(str, cells)) else None


def _value(cell: Cell, mark: str, angle: bool = False) -> float | None:
    if isinstance(cell, str):
        text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.replace("º", "°"))
        text = text.replace("−", "-")
        if not _PATTERNS[mark].fullmatch(text):
            return _degrees(text, mark) if angle else None
        cell = float(text.translate(_TO_PLAIN[mark]))
    return cell if math.isfinite(cell) else None


def _degrees(text: str, mark: str) -> float | None:
    if not (found := _ANGLE.fullmatch(text)) or _OTHER[mark] in text or (found[1] and found[5]):
        return None
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.group(2, 3, 4))
    if max(minutes, seconds) > 60 or degrees > 360:
        return None
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if found[1] + found[5] in ("-", "S", "W") else 1)
