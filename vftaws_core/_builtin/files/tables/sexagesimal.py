"""Angles whose degrees, minutes and seconds stand in columns of their own."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import words_of
from vftaws_core.tools.work import warn

from .hemispheres import is_hemisphere
from .numerals import read_numbers
from .table import Table, as_text, number_like

_AXES = ("longitude|long|lon|lng", "latitude|lat")
_PARTS = ("degrees?|degs?|dg|grad|dd?", "minute[sn]?|mins?|mn|mm?", "seconds?|sekunden|se[ck]s?|sc|ss?")
_SYMBOLS = {"°|º": " deg ", "\"|″|''": " sec ", "'|′": " min ", r"^Unnamed: \d+$": ""}  # the last is pandas'
_WHOLE = re.compile(r"[-+−NSEW]? ?\d+([.,]0*)?°? ?[NSEW]?|")
_BELOW_SIXTY = re.compile(r"[0-5]?\d([.,]\d*)?|60|")
_PACKED = re.compile("dms|ddm|dmm")  # in a heading
_PADDED = re.compile(r"-?0\d{3}")
_PREFIX = "(?:site|station|tower|mast|node|gps)?"


def degree_columns(table: Table, among: Sequence[int]) -> list[int] | None:
    """Those of longitude and of latitude, if each has its minutes in another column.

    Columns that hold the whole angles come first.
    """
    found = [
        [at for at in among if _prefixes(table, at, axis) and finer_columns(table, at)] for axis in (0, 1)
    ]
    if not all(len(it) == 1 for it in found):
        return None
    whole = [
        [at for at in among if re.fullmatch(_PREFIX + f"({name})(dd|dec|decimal)?", _key(table, at))]
        for name in _AXES
    ]
    return [it[0] for it in (whole if all(len(it) == 1 for it in whole) else found)]


def finer_columns(table: Table, degrees: int) -> list[int]:
    """The columns of minutes and seconds that belong to a column of whole degrees."""
    axis = next((at for at, name in enumerate(_AXES) if re.search(name, _key(table, degrees))), None)
    columns: list[int] = []
    for part in (1, 2):
        named = [] if axis is None else _named_parts(table, degrees, axis, part)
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
    is_merged = not any(keys[:part]) and (keys == ["", ""] or _are_both_merged(table))
    is_merged = is_merged and all(map(number_like, table.cells(degrees + part)))
    return is_merged or bool(re.fullmatch(_PARTS[part], keys[part - 1]))


def _are_both_merged(table: Table) -> bool:
    """Whether a column with no heading follows each angle."""
    before = [at - 1 for at in range(1, table.width) if not _key(table, at)]
    return all(any(_prefixes(table, at, axis) for at in before) for axis in (0, 1))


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


def note_unread_minutes(table: Table, angles: Sequence[Sequence[int]], unused: Collection[int]) -> None:
    """Speak up about minutes or seconds that may have been missed. `angles` has the columns of each."""
    following: set[int] = set()
    for *_, last in angles:
        for at in range(last + 1, min(last + 3, table.width)):
            if at not in unused or not _all_match(table, at, _BELOW_SIXTY):
                break
            following.add(at)
    if len(following) > 1 and all(len(it) < 3 and _all_match(table, it[-1], _WHOLE) for it in angles):
        warn(
            f"{table.source}: its angles are whole, and {table.listing(sorted(following))} are not taken for "
            "their minutes or seconds; if they are, head them lat_min, lat_sec, lon_min and lon_sec"
        )
    if packed := [it[0] for it in angles if len(it) == 1 and _may_be_packed(table, it[0])]:
        warn(
            f"{table.source}: the plain numbers in {table.listing(packed)} are taken as decimal degrees; "
            "if they hold minutes, set those apart, as in 41 36 29"
        )


def _all_match(table: Table, column: int, pattern: re.Pattern[str]) -> bool:
    return all(pattern.fullmatch(as_text(cell)) for cell in table.cells(column))


def _may_be_packed(table: Table, column: int) -> bool:
    """By a heading like "DD.MMSS", or by zeros like those of 0036.5."""
    plain = (as_text(cell) for cell in table.cells(column) if number_like(cell))
    return any(plain) if _PACKED.search(_key(table, column)) else any(map(_PADDED.match, plain))


def _key(table: Table, column: int) -> str:
    heading = table.headings[column][:200] if table.headings else ""
    for symbol, word in _SYMBOLS.items():
        heading = re.sub(symbol, word, heading)
    return "".join(words_of(heading))


def _prefixes(table: Table, column: int, axis: int) -> list[str]:
    """What may stand before the angle in a heading of degrees, as "tx" does in "TX_LAT_DEG"."""
    name, unit = _AXES[axis], _PARTS[0]
    forms = (f"({name})({unit})?", f"({unit})({name})")
    return [found[1] for form in forms if (found := re.fullmatch(f"(.*?){form}", _key(table, column)))]


def _named_parts(table: Table, degrees: int, axis: int, part: int) -> list[int]:
    """The columns headed as the minutes or the seconds of an axis, and best with the degrees' own prefix."""
    name, unit = _AXES[axis], _PARTS[part]
    for prefix in (*map(re.escape, _prefixes(table, degrees, axis)), _PREFIX):
        pattern = re.compile(f"{prefix}(({name})({unit})|({unit})({name}))")
        if found := [at for at in range(table.width) if pattern.fullmatch(_key(table, at))]:
            return found
    return []
