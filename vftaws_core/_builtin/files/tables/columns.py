"""Which columns of a table hold the sites' names, coordinates and weights."""

from __future__ import annotations

import re
from collections.abc import Sequence

import attrs

from vftaws_core import InputError
from vftaws_core.tools.geo import PLANE, split_unit, words_of
from vftaws_core.tools.work import MOST_DIMENSIONS, warn

from .geometry import is_shape
from .hemispheres import SIGNS, is_hemisphere
from .reader import Hints
from .sexagesimal import degree_columns
from .table import NoPositionsError, Table, as_text, number_like

#: Each role's headings, after `key_of`. Of several columns that could be the name, the first here wins.
_SPELLINGS = {
    "lon": "lon lng long londec longitude longitud longitudine längengrad",
    "lat": "lat latdec latitude latitud latitudine breitengrad",
    "x": "x easting east eastings rechtswert",
    "y": "y northing north northings hochwert",
    "z": "z",
    "weight": "weight weights w wt delay latency",
    "name": "name names label title site station node mast sensor waypoint tower place city id code "
    "longname fullname displayname shortname hostname fid",
}
_ROLES = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_NAMES = _SPELLINGS["name"].split()
#: Words that add nothing to a heading, as in "Site name", "POINT_X" or "lat_deg".
_OWNERS = {"site", "station", "node", "mast", "sensor", "waypoint", "tower", "place", "city", "point", "stop"}
_FILLERS = {"coord", "coords", "coordinate", "pos", "position", "gps", "geo", "utm", "wgs", "wgs84", "84"}
_FILLERS |= {"deg", "degree", "degrees", "decimal", "dec", "dd", "m", "metres", "meters", "in"}
_FOREIGN_UNITS = {"km", "mi", "s", "ms", "us", "μs", "ns", "sec", "seconds", "min", "kg"}
_COMPASS = {*SIGNS[0], *SIGNS[1], "rad", "radians"}
_NO_COLUMN = "none"


def _as_headings(given: str | Sequence[str] | None) -> tuple[str, ...]:
    """Split "a,b", and spell out "2-5"."""
    parts = given.split(",") if isinstance(given, str) else () if given is None else given
    headings: list[str] = []
    for part in (str(it).strip() for it in parts):
        ends = re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", part) if isinstance(given, str) else None
        numbers = range(int(ends[1]), int(ends[2]) + 1) if ends else range(0)
        headings += map(str, numbers) if 0 < len(numbers) <= MOST_DIMENSIONS else [part]
    return tuple(headings)


def _as_heading(given: object) -> str | None:
    return None if given is None else str(given)


def _as_system(given: object) -> str | None:
    return PLANE if str(given).lower() == PLANE else _as_heading(given)


@attrs.frozen
class Choices:
    """The user's word on a file of sites. A column is a heading, or a number from 1."""

    coords: tuple[str, ...] = attrs.field(default=(), converter=_as_headings)
    weight: str | None = attrs.field(default=None, converter=_as_heading)
    name: str | None = attrs.field(default=None, converter=_as_heading)
    crs: str | None = attrs.field(default=None, converter=_as_system)
    encoding: str | None = None
    decimal: str | None = None
    weight_unit: str | None = None
    speed: str | None = None
    skip_unplaced: bool = False

    def __attrs_post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")

    def hints(self) -> Hints:
        named = {text.casefold() for text in (*self.coords, self.weight, self.name) if text}
        named = {text for text in named if not text.isdecimal()}
        return Hints(
            knows=lambda text: text.casefold() in named or key_of(text) in _ROLES or _axis(text) is not None,
            is_data=lambda row: any(map(number_like, row)) or any(map(is_shape, row)),
            encoding=self.encoding,
            decimal=self.decimal,
            subject="sites",
        )


@attrs.frozen
class Position:
    """Columns that give a position. If it is `geographic`, they are longitude and latitude."""

    columns: Sequence[int]
    geographic: bool = False


def key_of(heading: str) -> str:
    """A heading without its case, its unit, and any word that only says whose it is."""
    bare = re.sub(r"[(\[].*", "", heading[:200], flags=re.S)
    if (whole := "".join(words_of(bare))) in _ROLES:
        return whole
    words = split_unit(words_of(bare))[0] or words_of(bare)
    words = [word for word in words if word not in _FILLERS and word not in _FOREIGN_UNITS]
    if any(_ROLES.get(word) in ("lon", "lat") for word in words):
        words = [word for word in words if word not in _COMPASS]
    key = "".join([word for word in words if word not in _OWNERS] or words)
    return re.sub(f"^({'|'.join(_OWNERS)})(?=name$|id$)|(?<=^[xy])coord$", "", key)


def role_of(heading: str) -> str | None:
    """Such as "lon", "weight" or "name"."""
    return _ROLES.get(key_of(heading))


def has_positions(headings: Sequence[str]) -> bool:
    """Whether any of them is that of a coordinate."""
    return any(role_of(it) in ("lon", "lat", "x", "y") or _axis(it) is not None for it in headings)


def positions(table: Table, choices: Choices) -> list[Position]:
    """The ways in which the table gives a position, with lon/lat first."""
    if choices.coords:
        return [_chosen_position(table, choices.coords)]
    if not table.headings:
        return [_unheaded_position(table, choices)]
    degrees = degree_columns(table, range(table.width))
    lon, lat = degrees or (_only(table, role, "--coords") for role in ("lon", "lat"))
    x, y, z = (_only(table, role, "--coords") for role in "xyz")
    found = [] if lon is None or lat is None else [Position([lon, lat], geographic=True)]
    if x is not None and (y is not None or (not found and lon is lat is z is None)):
        found.append(Position([column for column in (x, y, z) if column is not None]))
    axes = sorted((axis, at) for at, text in enumerate(table.headings) if (axis := _axis(text)) is not None)
    if not found and axes and not any(re.fullmatch(r"y\d+", key_of(text)) for text in table.headings):
        found.append(Position([column for _, column in axes]))
    if not found:
        raise (NoPositionsError if lon is lat is x is y is None and not axes else InputError)(
            f"{table.source} has the columns {table.listing()}, and no pair like lon, lat or x, y; "
            "name the coordinates with --coords A,B"
            + (", and add --crs EPSG:4326 for degrees" if "lat" in words_of(" ".join(table.headings)) else "")
        )
    return found


def weight_column(table: Table, choices: Choices, taken: Sequence[int]) -> int | None:
    if choices.weight is not None:
        column = _optional(table, choices.weight, "--weight")
    elif (column := _only(table, "weight", "--weight")) in taken:
        return None
    if column in taken:
        raise InputError(f"{table.source}: column {choices.weight!r} cannot be a coordinate and the weight")
    if column is None and choices.weight is None:
        for at, heading in enumerate(table.headings):
            if {"weight", "delay", "latency"}.intersection(words_of(heading)) and _is_numeric(table, at):
                warn(f"{table.source}: {heading!r} is not taken for the weight; if it is, pass --weight")
    return column


def is_plain_weight(heading: str) -> bool:
    """Whether the heading says "weight" and no more, which means a length in the space's unit."""
    return "".join(word for word in words_of(heading) if word not in _OWNERS) in (
        "weight",
        "weights",
        "w",
        "wt",
    )


def name_column(table: Table, choices: Choices, taken: Sequence[int | None]) -> int | None:
    if choices.name is not None:
        return _optional(table, choices.name, "--name")
    free = [
        at for at in range(table.width) if at not in taken and any(cell != "" for cell in table.cells(at))
    ]
    if not table.headings:
        return next((at for at in free if not _is_numeric(table, at) or _counts_rows(table, at)), None)
    ranks = {at: _NAMES.index(key) for at in free if (key := key_of(table.headings[at])) in _NAMES}
    if ranks:
        return min(ranks, key=ranks.__getitem__)
    if free[:1] == [0] and table.unit != "feature" and not _is_numeric(table, 0):
        return 0
    named = (at for at in free if words_of(table.headings[at])[-1:] == ["name"])
    return next((at for at in named if len(set(table.cells(at))) == len(table.rows)), None)


def _axis(heading: str) -> int | None:
    """The number in x1, x2, ..."""
    found = re.fullmatch(r"x[_ ]?(\d{1,4})", heading, re.I)
    return int(found[1]) if found else None


def _only(table: Table, role: str, option: str) -> int | None:
    found = [at for at, heading in enumerate(table.headings) if role_of(heading) == role]
    if len(found) > 1:  # as in "Lat" and "Lat (N/S)"
        found = [at for at in found if not any(is_hemisphere(table, at, axis) for axis in (0, 1))]
    if len(found) > 1:
        raise InputError(
            f"{table.source}: {table.listing(found)} could each be the {role}; choose a column with {option}"
        )
    return found[0] if found else None


def _optional(table: Table, text: str, option: str) -> int | None:
    return None if text == _NO_COLUMN and text not in table.headings else chosen_column(table, text, option)


def chosen_column(table: Table, text: str, option: str) -> int:
    for form in (str, str.casefold):
        found = [at for at, heading in enumerate(table.headings) if form(heading) == form(as_text(text))]
        if len(found) > 1:
            raise InputError(f"{table.source} has {len(found)} columns {text!r}; give {option} its number")
        if found:
            return found[0]
    if re.fullmatch(r"[0-9]{1,9}", text) and 1 <= int(text) <= table.width:
        return int(text) - 1
    raise InputError(f"{option}: {table.source} has no column {text!r}; it has {table.listing()}")


def _chosen_position(table: Table, texts: Sequence[str]) -> Position:
    columns = [chosen_column(table, text, "--coords") for text in texts]
    if len(set(columns)) < len(columns):
        raise InputError("--coords names a column twice")
    roles = {role_of(table.title(column)): column for column in columns}
    if "lon" in roles and "lat" in roles:
        return Position([roles["lon"], roles["lat"]], geographic=True)
    degrees = degree_columns(table, columns)
    return Position(degrees, geographic=True) if degrees else Position(columns)


def _unheaded_position(table: Table, choices: Choices) -> Position:
    if lists_links(table) and choices.name is None:
        raise NoPositionsError(
            f"{table.source} has no header, and its first two columns hold the same names, as those of links "
            "do; if it lists sites, give their coordinates by number, as in --coords 3,4"
        )
    given = [_optional(table, text, "a column") for text in (choices.name, choices.weight) if text]
    columns = [at for at in range(table.width) if at not in given and _is_numeric(table, at)]
    if len(columns) == 3 and choices.name is None and columns[0] == 0 and _counts_rows(table, 0):
        columns = columns[1:]
    if not 1 <= len(columns) <= 2:
        raise InputError(
            f"{table.source} has no header, and {len(columns)} columns of numbers; add a header like "
            "name,x,y,weight, or give the columns by number, as in --coords 2,3 --weight 4; "
            "if it lists links, add the header source,target,length"
        )
    if choices.crs is None:
        warn(
            f"{table.source} has no header, so its coordinates (columns {table.listing(columns)}) are taken "
            "as plain x, y; if they are lon, lat, pass --crs EPSG:4326"
            + (
                "; if they are the ends of links, add the header source,target"
                if _could_be_ends(table)
                else ""
            )
        )
    return Position(columns)


def lists_links(table: Table) -> bool:
    """Whether a table with no header has two columns of names, with some in both, and at most one more."""
    if not 2 <= table.width <= 3 or _is_numeric(table, 0) or _is_numeric(table, 1):
        return False
    firsts, seconds = table.cells(0), table.cells(1)
    return len(firsts) == 1 or bool(set(firsts) & {b for a, b in zip(firsts, seconds, strict=True) if a != b})


def _could_be_ends(table: Table) -> bool:
    return table.width > 1 and all(as_text(it).isdecimal() for at in (0, 1) for it in table.cells(at))


def _is_numeric(table: Table, column: int) -> bool:
    """By a majority, so that a bad cell is reported and does not change the column's role."""
    cells = [cell for cell in table.cells(column) if cell != ""]
    return bool(cells) and 2 * sum(map(number_like, cells)) >= len(cells)


def _counts_rows(table: Table, column: int) -> bool:
    texts = [as_text(cell) for cell in table.cells(column)]
    return len(texts) > 2 and any(texts == [str(at + first) for at in range(len(texts))] for first in (0, 1))
