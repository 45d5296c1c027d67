"""Finds the column of lengths in a table of links, and reads it in the sites' unit."""

from __future__ import annotations

import contextlib
import re

import attrs
import numpy as np

from vftaws_core import Frame, InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.arrays import LARGEST_VALUE
from vftaws_core.tools.geo import Unit, factor, length_unit, split_unit, stated_unit, unit_named, words_of
from vftaws_core.tools.work import warn

from .tables.numerals import read_numbers
from .tables.table import Cell, Table, as_text, number_like, only_rows, require_computed

_LENGTHS = {"length", "lengths", "len", "distance", "distances", "dist"}
_UNITS = {"unit", "units", "uom"}
# A GIS adds a length of the shape, in the unit of its map.
_NO_LENGTHS = {"shape", "per", "max", "min", "maximum", "minimum", "limit", "slack", "code", "id", *_UNITS}
_LINKS = {"route", "cable", "fibre", "fiber", "span", "path", "link", "line"}  # as in "Route km"
_OTHER_COSTS = {"weight", "cost", "delay", "latency", "rtt", "metric"}
_LIKE_LENGTH = re.compile("^(?!shape).*(leng|dist(?!r)|mileage|span|longueur|l(ä|ae|a)nge$)", re.I)
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_].*)", re.S)


def length_columns(table: Table) -> list[int]:
    """The columns that could best hold the lengths. One that is empty counts only if all are."""
    found = [at for at, heading in enumerate(table.headings) if _is_length(heading)]
    found = [at for at in found if _is_filled(table, at)] or found[:1]
    found = [at for at in found if _LENGTHS.intersection(words_of(table.headings[at]))] or found
    plain = [at for at in found if table.headings[at].casefold() == "length"]
    with_unit = [at for at in found if _is_length_with_unit(table.headings[at])]
    return (with_unit if plain and len(with_unit) == 1 else plain) or found


def _is_length_with_unit(heading: str) -> bool:
    return isinstance(stated_unit(heading), Unit) and list(split_unit(words_of(heading))[0]) == ["length"]


def _are_twins(first: str, second: str) -> bool:
    """Whether two headings differ at most in their order, as "length A-B" and "length B-A" do."""
    return sorted(first) == sorted(second)


def _is_length(heading: str) -> bool:
    words, unit = words_of(heading), stated_unit(heading)
    by_unit = isinstance(unit, Unit) and not unit.is_time and _LINKS.issuperset(split_unit(words)[0])
    return by_unit or bool(_LENGTHS.intersection(words) and not _NO_LENGTHS.intersection(words))


def length_column(table: Table) -> int | None:
    """The first, if it stands once for each direction."""
    found = length_columns(table)
    if not all(_are_twins(table.title(at), table.title(found[0])) for at in found):
        raise InputError(f"{table.source}: {table.listing(found)} could each be the length; keep only one")
    return found[0] if found else None


def note_other_columns(table: Table, ends: list[int], taken: int | None) -> None:
    """Name the columns that might have been meant for the lengths, beside any that is `taken` for them."""

    def is_like_length(at: int) -> bool:
        heading, cells = table.title(at), table.cells(at)
        if taken is not None:
            return (
                not _are_twins(heading, table.title(taken))
                and _is_length(heading)
                and any(a not in ("", b) for a, b in zip(cells, table.cells(taken), strict=True))
            )
        is_cost = _OTHER_COSTS.intersection(words_of(heading)) or isinstance(stated_unit(heading), Unit)
        is_hinted = is_cost or _LIKE_LENGTH.search(heading) or not table.headings
        has_units = any(found and number_like(found[0]) for found in map(_number_and_unit, cells))
        return has_units or bool(is_hinted and any(map(number_like, cells)))

    if not (others := [at for at in range(table.width) if at not in (*ends, taken) and is_like_length(at)]):
        return
    if taken is None:
        advice = "if it holds them, head it 'length', with its unit, as in 'length (km)'"
    else:
        advice = f"they are those in {table.title(taken)!r}, so remove that column to use the other"
    warn(f"{table.source}: the column {table.listing(others)} is not taken for the links' lengths; {advice}")


def stated_lengths(table: Table, column: int, frame: Frame, decimal: str | None) -> Floats:
    """The lengths in the frame's unit, and NaN for an empty cell. Of two directions, the longer counts."""
    title = table.title(column)
    twins = [at for at in range(table.width) if _are_twins(table.title(at), title) and _is_filled(table, at)]
    ways = np.array([_lengths_in(table, at, frame, decimal) for at in twins or [column]])
    if len(unequal := np.flatnonzero(np.fmin.reduce(ways) < np.fmax.reduce(ways))):
        warn(f"{table.place(unequal[0], column)}: the two directions differ here, and the longer counts")
    return np.asarray(np.fmax.reduce(ways))


def _lengths_in(table: Table, column: int, frame: Frame, decimal: str | None) -> Floats:
    require_computed(table, [column])
    numbers, units = _numbers_and_units(table, column, frame)
    lengths = np.full(len(table.rows), np.nan)
    if given := [row for row, cell in enumerate(table.cells(column)) if cell != ""]:
        lengths[given] = _read(only_rows(numbers, given), column, decimal)
    if len(bad := np.flatnonzero((lengths < 0) | (lengths > LARGEST_VALUE))):
        fault = "negative" if lengths[bad[0]] < 0 else f"beyond {LARGEST_VALUE:g}"
        raise InputError(f"{table.place(bad[0], column)}: the length {lengths[bad[0]]:g} is {fault}")
    what, target = f"{table.source}: {table.title(column)!r}", length_unit(frame)
    used = list(dict.fromkeys(filter(None, (units[row] for row in given))))
    if target is None and len(used) == 1 and not isinstance(stated_unit(table.title(column)), Unit):
        warn(f"{what} is in {used[0].name}, and the coordinates state no unit, so they are taken to be too")
        return lengths
    factors = {unit: factor(unit, target, what) for unit in used}
    return np.asarray(lengths * [factors.get(unit, 1.0) if unit else 1.0 for unit in units])


def first_unit(table: Table, column: int) -> Unit | None:
    """The unit of the first length that states one."""
    return next(filter(None, _numbers_and_units(table, column, Frame(None, None))[1]), None)


def _numbers_and_units(table: Table, column: int, frame: Frame) -> tuple[Table, list[Unit | None]]:
    """The table with bare numbers, and each one's unit: from its cell, its heading, or a column of units."""
    headed, words = stated_unit(table.title(column)), words_of(table.title(column))
    if headed is None and len(words) == 2 and words[0] in _LENGTHS and len(words[1]) <= 3:
        headed = words[1]  # as in "length_kft"
    if isinstance(headed, str):
        warn(
            f"{table.source}: {table.title(column)!r}: {headed!r} is no unit that is known, "
            "so the values count in the unit of length"
        )
    units, rows = _units_of_rows(table, frame, headed if isinstance(headed, Unit) else None), list(table.rows)
    for row, cell in enumerate(table.cells(column)):
        if found := _number_and_unit(cell):
            rows[row], units[row] = [*rows[row][:column], found[0], *rows[row][column + 1 :]], found[1]
    return attrs.evolve(table, rows=rows), units


def _number_and_unit(cell: Cell) -> tuple[str, Unit] | None:
    """Those of a cell such as "12 km"."""
    found = None if number_like(cell) else _WITH_UNIT.fullmatch(as_text(cell))
    return (found[1], unit) if found and (unit := unit_named(found[2])) else None


def _units_of_rows(table: Table, frame: Frame, headed: Unit | None) -> list[Unit | None]:
    def is_unit(heading: str) -> bool:
        words = set(words_of(heading))
        return bool(words - _LENGTHS) and words - _LENGTHS <= _UNITS

    column = next((at for at, heading in enumerate(table.headings) if is_unit(heading)), None)
    cells: list[Cell] = [""] * len(table.rows) if column is None else table.cells(column)
    known = {cell: unit_named(as_text(cell)) for cell in dict.fromkeys(cells) if cell != ""}
    known[frame.unit] = length_unit(frame) if frame.unit else None
    if headed is not None:
        if odd := [row for row, it in enumerate(cells) if (known.get(it) or headed).size != headed.size]:
            raise InputError(
                f"{table.place(odd[0], column)}: it says {cells[odd[0]]!r}, and the heading of the lengths "
                f"says {headed.name}; state the unit once"
            )
        return [headed] * len(cells)
    if unknown := [cell for cell, unit in known.items() if cell != "" and unit is None]:
        warn(
            f"{table.place(cells.index(unknown[0]), column)}: {unknown[0]!r:.40} is no unit that is known, "
            "so such lengths count in the unit of length"
        )
    return [known.get(cell) for cell in cells]


def _read(table: Table, column: int, decimal: str | None) -> Floats:
    """The user's decimal mark is that of the sites' file, so it counts only if this one can have it too."""
    with contextlib.suppress(InputError):
        return read_numbers(table, [column], (), decimal)[:, 0]
    return read_numbers(table, [column], (), None)[:, 0]


def _is_filled(table: Table, column: int) -> bool:
    return any(cell != "" for cell in table.cells(column))
