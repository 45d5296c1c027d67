"""The signs of longitudes and latitudes, where a heading or a column of letters gives them."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import words_of
from vftaws_core.tools.work import warn

from .numerals import with_capital
from .table import Table, as_text

#: For longitude and for latitude, the sign that each word stands for.
SIGNS = ({"e": 1, "east": 1, "w": -1, "west": -1}, {"n": 1, "north": 1, "s": -1, "south": -1})
_WITH_O = ("eo", "oe", "ow", "wo")
_SAYS_SO = re.compile(
    r"hemi?(s|$)|^(lat|lon|lng|gpsl)|^(ns|sn|ew|we|nors|sorn|eorw|wore|northsouth|eastwest|dir|direction)"
)


def is_hemisphere(table: Table, column: int, axis: int) -> bool:
    """Whether the column holds nothing but the letters of this axis."""
    cells = (str(row[column]).casefold() for row in table.rows if column < len(row) and row[column] != "")
    return next(cells, "") in SIGNS[axis] and all(cell in SIGNS[axis] for cell in cells)


def _has_letters(table: Table, column: int, axis: int) -> bool:
    """Whether half of its cells or more are such letters, so that an odd one is reported."""
    cells = [str(cell).casefold() for cell in table.cells(column) if cell != ""]
    return bool(cells) and 2 * sum(cell in SIGNS[axis] for cell in cells) >= len(cells)


def hemisphere_columns(table: Table, coords: Sequence[int]) -> list[int | None]:
    """For each axis, a column of its letters. Its heading must say so, unless both follow their numbers.

    `coords` has the last column of each angle.
    """
    found = [[at for at in range(table.width) if _has_letters(table, at, axis)] for axis in (0, 1)]
    both_follow = all(column + 1 in letters for column, letters in zip(coords, found, strict=True))
    chosen = []
    for column, letters in zip(coords, found, strict=True):
        said = [at for at in letters if _SAYS_SO.search("".join(words_of(table.title(at))))]
        follows = [column + 1] if column + 1 in letters else []
        chosen.append(next(iter(said or follows * both_follow), None))
        if follows and chosen[-1] is None:
            warn(
                f"{table.source}: {table.title(column + 1)!r} is not taken for the sign of "
                f"{table.title(column)!r}; if it is, call it 'hemisphere'"
            )
    if chosen[0] is None:
        _note_letter_o(table, coords[0])
    return chosen


def _note_letter_o(table: Table, longitude: int) -> None:
    for at in range(table.width):
        if (
            at == longitude + 1
            or _SAYS_SO.search(key := "".join(words_of(table.title(at))))
            or key in _WITH_O
        ):
            cells = {str(cell).casefold() for cell in table.cells(at)} - {"", *SIGNS[0], "este", "est"}
            if cells and cells <= {"o", "oeste", "ouest", "ovest", "ost"}:
                warn(
                    f"{table.source}: {table.title(at)!r} is not taken for the sign of the longitude, "
                    "as O is west in Spanish and east in German; write W or E"
                )


def signed(table: Table, column: int, axis: int, values: Floats, letters: int | None) -> Floats:
    """The `values` of a column as degrees east or north."""
    words = words_of(table.title(column))
    if {"rad", "radians"}.intersection(words):
        values = np.degrees(values)
    others = re.compile("[EW]" if axis else "[NS]")
    texts = [with_capital(cell) if isinstance(cell, str) else "" for cell in table.cells(column)]
    if others.search(" ".join(texts)) and (
        wrong := [row for row, it in enumerate(texts) if others.search(it[:1] + it[-1:])]
    ):
        raise InputError(
            f"{table.place(wrong[0], column)}: {texts[wrong[0]]!r} is of the other axis; are they swapped?"
        )
    if letters is not None:
        signs = np.array([SIGNS[axis].get(as_text(cell).casefold(), 0) for cell in table.cells(letters)])
        for row in np.flatnonzero(signs == 0).tolist():
            if cell := table.rows[row][letters] if letters < len(table.rows[row]) else "":
                raise InputError(
                    f"{table.place(row, letters)}: {cell!r:.40} is not {'N or S' if axis else 'E or W'}"
                )
        if (signs < 0).any() and len(bare := np.flatnonzero((signs == 0) & (values > 0))):
            side = "north" if axis else "east"
            warn(f"{table.place(bare[0], letters)}: the cell is empty, so the site is taken to lie {side}")
        if len(bad := np.flatnonzero((signs > 0) & (values < 0))):
            row = bad[0]
            raise InputError(f"{table.place(row, letters)}: it contradicts the angle {values[row]:g}")
        return np.where(signs < 0, -np.abs(values), values)
    if {SIGNS[axis][word] for word in words if word in SIGNS[axis]} != {-1}:
        return values
    is_bare = np.array([not re.search("[NSEW]", it) for it in texts], dtype=bool)
    what, side = f"{table.source}: {table.title(column)!r}", ("west", "south")[axis]
    if (values[is_bare] < 0).any():
        if (values[is_bare] <= 0).all():
            warn(f"{what} holds negative numbers, which are taken to lie {side} already")
            return values
        warn(f"{what} counts to the {side}, so its negative numbers lie on the other side")
    return np.where(is_bare, -values, values)
