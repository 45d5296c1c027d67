"""The features of a GIS layer, and the tables of points and of lines that they give."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from vftaws_core import InputError
from vftaws_core.tools.arrays import LARGEST_VALUE
from vftaws_core.tools.work import require_extra, warn

from .table import NoPositionsError, Table


@attrs.frozen(eq=False)
class Layer:
    """The features of a file: for each, a GeoJSON geometry (or None) and its properties.

    `crs` is the file's coordinate system. It is `presumed` for GeoJSON that states none, and so is lon/lat.
    """

    geometries: list[dict[str, object] | None]
    properties: list[dict[str, object]]
    crs: str | None
    presumed: bool = False


def geometry_of(shape: Any) -> dict[str, Any]:
    """A Shapely geometry as GeoJSON, without its measures (M), which would pass for heights."""
    if getattr(shape, "has_m", False):
        shapely = require_extra("shapely", "a geometry")
        flat = shapely.force_2d(shape)
        if shape.has_z:
            flat = shapely.set_coordinates(
                shapely.force_3d(flat), shapely.get_coordinates(shape, include_z=True)
            )
        shape = flat
    return dict(shape.__geo_interface__)


def point_table(layer: Layer, source: str, first: int = 1) -> Table:
    """A row for each point, with NaN for a feature that has no position. Features count from `first`."""
    rows, points = [], []
    others: Counter[str] = Counter()
    for row, geometry in enumerate(layer.geometries):
        for kind, point in list(_parts(geometry)) or [("Point", None)]:
            if kind != "Point":
                others[kind] += 1
                continue
            rows.append(row)
            points.append(_position(point, f"{source}, feature {row + first}"))
    if others:
        if not points:
            raise NoPositionsError(f"{source} holds no points, but {_listing(others)}")
        warn(f"{source}: only its points are sites, and not its {_listing(others)}")
    array = np.array(points, dtype=float).reshape(-1, 3)
    known = np.isfinite(array[np.isfinite(array[:, 0]), 2])
    if known.any() and not known.all():
        warn(f"{source}: only some of its points have a height, so z is left out")
    width = 3 if known.any() and known.all() else 2
    return _table(layer, source, rows, first, points=array[:, :width])


def line_table(layer: Layer, source: str, first: int = 1) -> Table:
    """A row for each line, and for each feature without geometry, unless it is like the layer's points."""
    rows, lines = [], []
    features = zip(layer.geometries, layer.properties, strict=True)
    of_points = {frozenset(about) for shape, about in features if shape and shape.get("type") == "Point"}
    others: Counter[str] = Counter()
    for row, geometry in enumerate(layer.geometries):
        parts = list(_parts(geometry))
        pieces = [piece for kind, piece in parts if kind == "LineString"]
        others.update(kind for kind, _ in parts if kind not in ("LineString", "Point"))
        if pieces or not (parts or frozenset(layer.properties[row]) in of_points):
            rows.append(row)
            lines.append(pieces)
    if layer.geometries and not rows:
        raise InputError(f"{source} holds no lines, so it gives no links")
    if others:
        warn(f"{source}: only its lines are links, and not its {_listing(others)}")
    return _table(layer, source, rows, first, lines=lines)


def _table(layer: Layer, source: str, rows: list[int], first: int, **shapes: Any) -> Table:
    records, numbers = [layer.properties[row] for row in rows], [row + first for row in rows]
    return Table.of_records(source, records, unit="feature", numbers=numbers, crs=layer.crs, **shapes)


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    """The type and the coordinates of each single geometry."""
    match geometry:
        case None:
            pass
        case {"type": "GeometryCollection", "geometries": [*members]}:
            for member in members:
                yield from _parts(member)
        case {"type": "MultiPoint" | "MultiLineString" as kind, "coordinates": [*members]}:
            yield from ((kind.removeprefix("Multi"), member) for member in members)
        case {"type": kind}:
            yield str(kind), geometry.get("coordinates")
        case _:
            yield "malformed geometry", None


def _position(point: Any, place: str) -> list[float]:
    if point is None or point in ([], ()):
        return [math.nan] * 3
    if isinstance(point, list | tuple) and len(point) > 1:
        values = [math.nan if value is None else value for value in [*point, None][:3]]
        if all(type(value) in (int, float) and not abs(value) > LARGEST_VALUE for value in values):
            return values
    raise InputError(f"{place}: it has no usable position: {point!r:.60}")


def _listing(kinds: Counter[str]) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in kinds.items())
