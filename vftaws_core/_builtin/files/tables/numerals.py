"""Cells to numbers, with a decimal point or a decimal comma."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection, Sequence

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats

from .table import Cell, Row, Table, as_text, number_like

_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_TO_PLAIN = {mark: str.maketrans(mark, ".", f"{other} '’") for mark, other in _OTHER.items()}
_SURE_MARK = re.compile(r"-?\d+([.,])(\d\d?|\d{4,})", re.ASCII)  # which cannot be that of thousands
_MOST_SAMPLED = 1000  # rows

_PART = r"\d+(?:[.,]\d+)?"
_SECONDS = r"""(?:["″”s]|''|′′|’’)?"""
#: Digits that run together need a letter, before them or after.
_LETTERED = r"(?:(?<=[NSEW])|(?<=[NSEW] )|(?=.*[NSEW]))"
#: Degrees, minutes and seconds, between signs or letters, between dashes, colons or spaces, or run together.
_ANGLES = [
    re.compile(rf"([-+NSEW]?) ?{body} ?([NSEW]?)")
    for body in (
        rf"(?!\d{{4}})({_PART}) ?"
        rf"(?:(?:°|d|deg) ?(?:({_PART}) ?['′’m]? ?(?:(?<=[ '′’m])({_PART}) ?{_SECONDS})?)?)?",
        rf"(\d+)(?: ?[-:] ?| +)({_PART})(?:(?: ?[-:] ?| +)({_PART}))?",
        rf"{_LETTERED}(\d{{2,3}})(\d\d)(\d\d(?:[.,]\d+)?)",
        rf"{_LETTERED}(\d{{2,3}})(\d\d(?:[.,]\d+)?)()",
    )
]
_SIDE = "(?:north|south|east|west|[nsew])"
_COMPASS = re.compile(f"(?<![a-z]){_SIDE}$|^{_SIDE}(?![a-z])", re.I)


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
            shown = shown or ({","} if shows_decimal_commas(table) else set())
            first = reading[_mark_in_doubt(table, int(differing[0]), column, shown)]
        chosen.append(first)
    return np.column_stack(chosen)


def shows_decimal_commas(table: Table) -> bool:
    """Whether some number can have only a decimal comma, and none only a point."""
    if table.delimiter in (None, ","):
        return False
    found = (_SURE_MARK.fullmatch(str(cell)) for row in table.rows[:_MOST_SAMPLED] for cell in row)
    return {it[1] for it in found if it} == {","}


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
    is_of_numbers = sum(map(number_like, table.rows[-1 if row == 0 else 0])) > 1 or len(cells) == 1
    if (
        table.unit in ("line", "row")
        and row in (0, len(cells) - 1)
        and is_of_numbers
        and not _has_number(table.rows[row])
    ):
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


def _has_number(row: Row) -> bool:
    return any(number_like(cell) or re.match(r"[-+]?\d", str(cell)) for cell in row)


def _plain(cells: list[Cell]) -> Floats | None:
    """The usual case, at speed."""
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return values if np.isfinite(values).all() and "_" not in "".join(map(str, cells)) else None


def _value(cell: Cell, mark: str, angle: bool = False) -> float | None:
    if isinstance(cell, str):
        text = cell if cell.isascii() else unicodedata.normalize("NFKC", re.sub("[º˚]", "°", cell))
        text = text.replace("−", "-")
        if not _PATTERNS[mark].fullmatch(text):
            return _degrees(text, mark) if angle else None
        cell = float(text.translate(_TO_PLAIN[mark]))
    return cell if math.isfinite(cell) else None


def is_angle(cell: Cell) -> bool:
    """Whether a cell is a number only if it is read as an angle."""
    is_number = any(_value(cell, mark) is not None for mark in _OTHER)
    return not is_number and any(_value(cell, mark, angle=True) is not None for mark in _OTHER)


def with_capital(text: str) -> str:
    """An angle with "N" for its "n" or "North". An "s" that follows an "m" stands for seconds."""
    return _COMPASS.sub(lambda it: "s" if it[0] == "s" and "m" in text else it[0][0].upper(), text)


def _degrees(text: str, mark: str) -> float | None:
    text = with_capital(text)
    for found in filter(None, (pattern.fullmatch(text) for pattern in _ANGLES)):
        parts = [float(part.replace(",", ".")) for part in found.group(2, 3, 4) if part]
        is_sound = (
            parts[0] <= 360 and max(parts[1:], default=0) <= 60 and all(it.is_integer() for it in parts[:-1])
        )
        if is_sound and _OTHER[mark] not in text and not (found[1] and found[5]):
            angle = sum(part / 60**place for place, part in enumerate(parts))
            return -angle if found[1] + found[5] in ("-", "S", "W") else angle
    return None
