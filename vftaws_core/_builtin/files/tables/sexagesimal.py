"""Angles whose degrees, minutes and seconds stand in columns of their own."""

from __future__ import annotations

import re

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import words_of

from .hemispheres import is_hemisphere
from .numerals import read_numbers
from .table import Table, as_text, number_like

_AXES = ("longitude|long|lon|lng", "latitude|lat")
_PARTS = ("degrees?|degs?|dd?", "minutes?|mins?|mm?", "seconds?|secs?|ss?")
_WHOLE = re.compile(r"[-+−]?\d+([.,]0*)?°?|")
_PREFIX = "(?:site|station|tower|mast|node|gps)?"


def degree_columns(table: Table) -> list[int] | None:
    """Those of longitude and of latitude, if each has its minutes in another column.

    Columns that hold the whole angles come first.
    """
    found = [
        [
            at
            for at in range(table.width)
            if (_is_part(table, at, axis, 0) or re.fullmatch(_PREFIX + f"({name})", _key(table, at)))
            and finer_columns(table, at)
        ]
        for axis, name in enumerate(_AXES)
    ]
    if not all(len(it) == 1 for it in found):
        return None
    whole = [
        [
            at
            for at in range(table.width)
            if re.fullmatch(_PREFIX + f"({name})(dd|dec|decimal)?", _key(table, at))
        ]
        for name in _AXES
    ]
    return [it[0] for it in (whole if all(len(it) == 1 for it in whole) else found)]


def finer_columns(table: Table, degrees: int) -> list[int]:
    """The columns of minutes and seconds that belong to a column of whole degrees."""
    axis = next((at for at, name in enumerate(_AXES) if re.search(name, _key(table, degrees))), None)
    columns: list[int] = []
    for part in (1, 2):
        named = [at for at in range(table.width) if axis is not None and _is_part(table, at, axis, part)]
        follows = _follows(table, degrees, part)
        found = [at for at in named or [degrees + part] * bool(follows) if not is_hemisphere(table, at, 1)]
        if len(found) != 1 or found[0] == degrees:
            break
        columns += found
    keys = [_key(table, at) for at in range(table.width)] if columns else []
    is_range = any("max" in key and key.replace("max", "min") == keys[columns[0]] for key in keys)
    if not columns or is_range:
        return []
    if 2 * sum(bool(_WHOLE.fullmatch(as_text(it))) for it in table.cells(degrees)) <= len(table.rows) > 0:
        return []
    return columns


def _follows(table: Table, degrees: int, part: int) -> bool:
    """Whether the minutes or the seconds stand next, under a bare heading, or under that of the degrees."""
    keys = [re.sub(r"\d+$", "", _key(table, at)) for at in range(degrees + 1, min(degrees + 3, table.width))]
    if len(keys) < part or not table.headings:
        return False
    if keys[part - 1] in ("m", "s"):  # either alone is more likely a unit
        return keys == ["m", "s"]
    is_merged = keys == ["", ""] and all(map(number_like, table.cells(degrees + part)))
    return is_merged or bool(re.fullmatch(_PARTS[part], keys[part - 1]))


def with_minutes(table: Table, degrees: Floats, columns: list[int], decimal: str | None) -> Floats:
    """The whole angles. Their sign is that of the degrees, even of -0."""
    if not columns:
        return degrees
    parts = read_numbers(table, columns, (), decimal)
    if len(bad := np.argwhere((np.abs(parts) > 60) | ((parts < 0) & (degrees > 0)[:, None]))):
        row, at = bad[0]
        raise InputError(f"{table.place(row, columns[at])}: {parts[row, at]:g} is not from 0 to 60")
    if len(twice := np.flatnonzero((degrees % 1 != 0) & parts.any(axis=1))):
        raise InputError(f"{table.place(twice[0], columns[0])}: the degrees have decimals, and minutes too")
    signs = np.where(np.signbit(degrees) | (parts < 0).any(axis=1), -1, 1)
    return np.asarray(signs * (np.abs(degrees) + np.abs(parts) @ [1 / 60, 1 / 3600][: len(columns)]))


def _key(table: Table, column: int) -> str:
    return "".join(words_of(table.title(column)))


def _is_part(table: Table, column: int, axis: int, part: int) -> bool:
    name, unit = _AXES[axis], _PARTS[part]
    return bool(re.fullmatch(_PREFIX + f"(({name})({unit})|({unit})({name}))", _key(table, column)))
