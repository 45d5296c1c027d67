"""Positions and lines that a table holds in its cells, as WKT or as a pair of angles."""

from __future__ import annotations

import itertools
import re
import warnings
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import LONLAT, could_be_degrees, words_of
from vftaws_core.tools.work import require_extra

from .features import Layer, geometry_of, line_table, point_table
from .table import Table, as_text, without_column

_SRID = re.compile(r"SRID=(\d+);\s*", re.I)
_WKT = {
    "Point": re.compile(r"(SRID=\d+;\s*)?POINT\s*[ZM]*\s*(\(|EMPTY)", re.I),
    "LineString": re.compile(r"(SRID=\d+;\s*)?(MULTI)?LINESTRING\s*[ZM]*\s*(\(|EMPTY)", re.I),
}
_LETTERED = re.compile(r"(\d[^NSEW]*[NS])[\s,;/]*(\d[^NSEW]*[EW])|([NS][^NSEW]*?)[\s,;/]*([EW][^NSEW]*)")
_BARE = re.compile(r"[(\[]?\s*([-+]?\d+\.?\d*)\s*[,; ]\s*([-+]?\d+\.?\d*)\s*[)\]]?")
_LONGEST_PAIR = 100  # characters
_SMALL_DRAWING = 1.5  # the reach of a layout that networkx makes


def presumed_crs(points: Floats) -> str | None:
    """Lon/lat for numbers that can be, unless they are whole or near 0, as those of a drawing are."""
    flat = points[np.isfinite(points[:, :2]).all(axis=1), :2]
    is_drawing = (flat == np.round(flat)).all() or (np.abs(flat) <= _SMALL_DRAWING).all()
    return LONLAT if could_be_degrees(flat) and not is_drawing else None


def wkt_columns(table: Table, kind: str) -> list[int]:
    """Those that have a "Point" or a "LineString" among their first cells."""

    def firsts(at: int) -> Iterator[str]:
        return itertools.islice((str(row[at]) for row in table.rows if at < len(row) and row[at] != ""), 3)

    return [at for at in range(table.width) if any(map(_WKT[kind].match, firsts(at)))]


def srid_of(text: str) -> str | None:
    return found[1] if (found := _SRID.match(text)) else None


def stated_system(table: Table, column: int) -> str | None:
    """The one that the cells of a column of WKT name."""
    codes = {srid_of(str(cell)) for cell in table.cells(column)} - {None, "0"}
    if len(codes) > 1:
        raise InputError(
            f"{table.source}: by {table.title(column)!r}, its rows are in several coordinate systems; "
            "bring them to one"
        )
    return f"EPSG:{codes.pop()}" if codes else None


def with_points(table: Table, column: int) -> Table:
    """The table with a column of WKT as its points."""
    points = point_table(
        Layer(_shapes(table, column, "Point"), [{}] * len(table.rows), None), table.source
    ).points
    assert points is not None
    stated = stated_system(table, column) or table.crs
    rest = without_column(table, column)
    return attrs.evolve(rest, points=points, crs=stated or presumed_crs(points), presumed=not stated)


def with_lines(table: Table, column: int) -> Table:
    """The table with a column of WKT as its lines."""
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
    shapely = require_extra("shapely", f"reading the WKT in {table.source}")
    texts = [" ".join(as_text(cell).split()) for cell in table.cells(column)]
    plain = [
        _SRID.sub("", it) if _WKT[kind].match(it) and it.count("(") == it.count(")") else "" for it in texts
    ]
    with warnings.catch_warnings(action="ignore"):  # about NaN, which is reported with its row
        shapes = shapely.from_wkt(np.array(plain, dtype=object), on_invalid="ignore")
    for row, (text, shape) in enumerate(zip(texts, shapes, strict=True)):
        if text and shape is None:
            raise InputError(f"{table.place(row, column)}: {text[:60]!r} is no {kind.upper()} in WKT")
    return [None if shape is None or shape.is_empty else geometry_of(shape) for shape in shapes]


def with_pair_split(table: Table, column: int) -> Table | None:
    """The table with lat and lon in place of a column that holds both. None if it is no such column.

    Letters such as N and W say which is which, or else the heading does, as "lat, lon" or "lnglat".
    """
    order = re.findall("lat|lon|lng", "".join(words_of(table.title(column))))
    pairs: list[list[str]] = []
    for text in map(as_text, table.cells(column)):
        if found := len(text) < _LONGEST_PAIR and _LETTERED.fullmatch(text):
            pairs.append([it for it in found.groups() if it])
        elif (
            len(order) == 2
            and "lat" in order
            and (found := len(text) < _LONGEST_PAIR and _BARE.fullmatch(text))
        ):
            pairs.append(list(found.groups()[:: 1 if order[0] == "lat" else -1]))
        elif text and not any(map(any, pairs)):
            return None
        else:
            pairs.append([text, text])  # which is reported with its row
    if not table.headings or not any(map(any, pairs)):
        return None
    rest = without_column(attrs.evolve(table, values=None), column)
    width = rest.width
    rows = [
        [*row[:width], *[""] * (width - len(row)), *pair] for row, pair in zip(rest.rows, pairs, strict=True)
    ]
    return attrs.evolve(rest, headings=[*rest.headings, "latitude", "longitude"], rows=rows)
