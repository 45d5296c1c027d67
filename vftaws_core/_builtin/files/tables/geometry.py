"""Positions and lines that a table holds in its cells, as WKT, WKB, GeoJSON or a pair of angles."""

from __future__ import annotations

import contextlib
import itertools
import json
import re
import struct
import warnings
from collections.abc import Iterator, Sequence, Sized
from typing import Any

import attrs
import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import LONLAT, could_be_degrees, words_of
from vftaws_core.tools.work import require_extra, warn

from .features import Layer, geometry_of, line_table, point_table
from .table import Cell, Table, as_text, without_column

_SRID = re.compile(r"SRID=(\d+);\s*", re.I)
_WKT = re.compile(r"(?:SRID=\d+;\s*)?(?:MULTI)?(POINT|LINESTRING)\s*[ZM]*\s*(?:\(|EMPTY)", re.I)
_GEOJSON = re.compile(r'\{[^{]*?"type"\s*:\s*"(?:Multi)?(Point|LineString)"')
_WKB = re.compile(r"(?:\\x|0x)?(0[01])([0-9a-f]{8})([0-9a-f]{8})(?:[0-9a-f]{24,}|(?<=0{8})|0{8})$", re.I)
_WKB_KINDS, _WKB_HAS_SRID = {1: "point", 2: "linestring", 4: "point", 5: "linestring"}, 0x20000000
_PLACE = re.compile("location|position|coord|gps|geo")  # in a heading
_LETTERED = re.compile(r"(\d[^NSEW]*[NS])[\s,;/]*(\d[^NSEW]*[EW])|([NS][^NSEW]*?)[\s,;/]*([EW][^NSEW]*)")
_BARE = re.compile(r"[(\[]?\s*([-+]?\d+\.?\d*)\s*[,; ]\s*([-+]?\d+\.?\d*)\s*[)\]]?")
_LONGEST_PAIR = 100  # characters
_SMALL_DRAWING = 1.5  # the reach of a layout that networkx makes


def presumed_crs(points: Floats) -> str | None:
    """Lon/lat for numbers that can be, unless they are whole or near 0, as those of a drawing are."""
    flat = points[np.isfinite(points[:, :2]).all(axis=1), :2]
    is_drawing = (flat == np.round(flat)).all() or (np.abs(flat) <= _SMALL_DRAWING).all()
    return LONLAT if could_be_degrees(flat) and not is_drawing else None


def shape_columns(table: Table, kind: str) -> list[int]:
    """Those that have a "Point" or a "LineString" among their first cells."""

    def firsts(at: int) -> Iterator[str]:
        return itertools.islice((str(row[at]) for row in table.rows if at < len(row) and row[at] != ""), 3)

    return [at for at in range(table.width) if kind.lower() in map(_kind_of, firsts(at))]


def is_shape(cell: Cell) -> bool:
    """Whether a cell holds a whole position or a line, and so is no heading."""
    text = str(cell)
    return bool(_kind_of(text) or (text[-1:] in ("E", "W") and text[:1].isdigit() and _lettered_pair(text)))


def _kind_of(text: str) -> str | None:
    if found := _WKT.match(text) or _GEOJSON.match(text):
        return found[1].lower()
    code = _wkb_header(text)[0] & 0x0FFFFFFF  # without the flags of PostGIS
    return _WKB_KINDS.get(code % 1000) if code < 4000 else None  # the thousands stand for z and m


def _wkb_header(text: str) -> tuple[int, int]:
    """The type of WKB in hex, and the number after it. Both are 0 for other text."""
    if not (found := _WKB.match(text)):
        return 0, 0
    code, after = struct.unpack("<II" if found[1] == "01" else ">II", bytes.fromhex(found[2] + found[3]))
    return code, after


def srid_of(text: str) -> str | None:
    if found := _SRID.match(text):
        return found[1]
    code, srid = _wkb_header(text)
    return str(srid) if code & _WKB_HAS_SRID else None


def stated_system(table: Table, column: int) -> str | None:
    """The one that the cells of a column of shapes name."""
    codes = {srid_of(str(cell)) for cell in table.cells(column)} - {None, "0"}
    if len(codes) > 1:
        raise InputError(
            f"{table.source}: by {table.title(column)!r}, its rows are in several coordinate systems; "
            "bring them to one"
        )
    return f"EPSG:{codes.pop()}" if codes else None


def with_points(table: Table, column: int) -> Table:
    """The table with a column of shapes as its points."""
    shapes = _shapes(table, column, "Point")
    found = point_table(Layer(shapes, [{}] * len(shapes), None), table.source)
    if twice := [a for a, b in itertools.pairwise(found.numbers) if a == b]:
        raise InputError(f"{table.place(twice[0] - 1, column)}: it holds several points; give each a row")
    points = found.points
    assert points is not None
    stated = stated_system(table, column) or table.crs
    rest = without_column(table, column)
    return attrs.evolve(rest, points=points, crs=stated or presumed_crs(points), presumed=not stated)


def with_lines(table: Table, columns: list[int]) -> Table:
    """The table with the most detailed of these columns as its lines. A note names another of routes."""
    each = {at: _with_lines_of(table, at) for at in columns}
    sizes = {at: list(map(_vertex_count, it.lines or ())) for at, it in each.items()}
    best = max(columns, key=lambda at: sum(sizes[at]))
    if others := [at for at in columns if each[at].lines != each[best].lines and max(sizes[at]) > 2]:
        warn(
            f"{table.source}: its routes are taken from {table.title(best)!r}, and not from "
            f"{table.listing(others)}; to use another column, remove that one"
        )
    return each[best]


def _vertex_count(pieces: Sequence[object]) -> int:
    return sum(len(it) for it in pieces if isinstance(it, Sized))


def _with_lines_of(table: Table, column: int) -> Table:
    shapes = [
        it or {"type": "MultiLineString", "coordinates": []} for it in _shapes(table, column, "LineString")
    ]
    lines = line_table(Layer(list(shapes), [{}] * len(shapes), None), table.source).lines
    return attrs.evolve(table, lines=lines, crs=stated_system(table, column) or table.crs)


def with_lines_between(table: Table, columns: list[int]) -> Table:
    """The table with straight lines between the points that two columns hold as WKT."""
    starts, stops = (np.asarray(with_points(table, at).points).tolist() for at in columns)
    lines = [[[a, b]] for a, b in zip(starts, stops, strict=True)]
    return attrs.evolve(table, lines=lines, crs=stated_system(table, columns[0]))


def _shapes(table: Table, column: int, kind: str) -> list[dict[str, Any] | None]:
    shapes: list[dict[str, Any] | None] = []
    with warnings.catch_warnings(action="ignore"):  # about NaN, which is reported with its row
        for row, cell in enumerate(table.cells(column)):
            text = " ".join(as_text(cell).split())
            shape = _parsed(text, table.source) if _kind_of(text) == kind.lower() else None
            if text and shape is None:
                form = "GeoJSON" if text[0] == "{" else "WKB" if _WKB.match(text) else "WKT"
                raise InputError(f"{table.place(row, column)}: {text[:60]!r} is no {kind.upper()} in {form}")
            shapes.append(shape or None)
    return shapes


def _parsed(text: str, source: str) -> dict[str, Any] | None:
    """A shape as GeoJSON, which has no members if the shape is empty. None if it cannot be read."""
    if text.startswith("{"):
        with contextlib.suppress(ValueError, RecursionError):
            return dict(json.loads(text))
        return None
    shapely = require_extra("shapely", f"reading the {'WKB' if _WKB.match(text) else 'WKT'} in {source}")
    if found := _WKB.match(text):
        shape = shapely.from_wkb(text[found.start(1) :], on_invalid="ignore")
    elif text.count("(") == text.count(")"):
        shape = shapely.from_wkt(_SRID.sub("", text), on_invalid="ignore")
    else:
        return None
    return None if shape is None else {} if shape.is_empty else geometry_of(shape)


def with_pair_split(table: Table, column: int) -> Table | None:
    """The table with lat and lon in place of a column that holds both. None if it is no such column.

    Letters such as N and W say which is which, or else the heading does, as "lat, lon" or "lnglat".
    """
    order = re.findall("lat|lon|lng", "".join(words_of(table.title(column)))) or _likely_order(table, column)
    pairs: list[list[str]] = []
    for text in map(as_text, table.cells(column)):
        if pair := _lettered_pair(text):
            pairs.append(pair)
        elif len(order) == 2 and "lat" in order and (pair := _bare_pair(text)):
            pairs.append(pair[:: 1 if order[0] == "lat" else -1])
        elif text and not any(map(any, pairs)):
            return None
        else:
            pairs.append([text, text])  # which is reported with its row
    if not any(map(any, pairs)):
        return None
    rest = without_column(attrs.evolve(table, values=None), column)
    width = rest.width
    rows = [
        [*row[:width], *[""] * (width - len(row)), *pair] for row, pair in zip(rest.rows, pairs, strict=True)
    ]
    return attrs.evolve(rest, headings=[*(rest.headings or [""] * width), "latitude", "longitude"], rows=rows)


def _lettered_pair(text: str) -> list[str]:
    found = len(text) < _LONGEST_PAIR and _LETTERED.fullmatch(text)
    return [it for it in found.groups() if it] if found else []


def _bare_pair(text: str) -> list[str]:
    found = len(text) < _LONGEST_PAIR and _BARE.fullmatch(text)
    return list(found.groups()) if found else []


def _likely_order(table: Table, column: int) -> list[str]:
    """That of two angles under a heading like "Location": the latitude first, if it can be."""
    if not _PLACE.search(table.title(column).lower()):
        return []
    pairs = [_bare_pair(as_text(cell)) for cell in table.cells(column) if cell != ""]
    if not pairs or not all("." in "".join(it) for it in pairs):
        return []
    numbers = np.array(pairs, dtype=float)
    for order, points in ((["lat", "lon"], numbers[:, ::-1]), (["lon", "lat"], numbers)):
        if presumed_crs(points):
            warn(
                f"{table.source}: {table.title(column)!r} is taken as {', '.join(order)}; "
                f"if it is not, head it {'_'.join(order[::-1])!r}, or split it into x and y"
            )
            return order
    return []
