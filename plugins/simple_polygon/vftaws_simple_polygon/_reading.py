"""Reads a region and its obstacles from GIS layers, and brings them to one plane."""

from __future__ import annotations

import functools
import logging
import os
from collections import Counter
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import shapely
import shapely.affinity
import shapely.geometry

from vftaws_core import InputError
from vftaws_core.plugin import Floats, PointError, Survey, metric_crs, read_layer, reproject

from ._shapes import checked_shape, free_space

_LONGEST_EDGE = 0.1  # degrees: a projection bends such an edge by 3 m at most, and a longer one is split
_ON_THE_BORDER = 1e-9  # degrees
#: Of the extent: the room round the obstacles when there is no region; any gives the same paths.
_METRES_A_DEGREE = 111_000
_MARGIN = 0.05


@attrs.frozen(eq=False)
class _Polygons:
    """The single `polygons` of a file, each with the number of its feature."""

    path: Path
    polygons: Any
    features: list[int]
    crs: str | None
    presumed: bool

    @property
    def corners(self) -> Floats:
        return np.asarray(shapely.total_bounds(self.polygons)).reshape(2, 2)

    def checked(self, rows: Any) -> list[Any]:
        return [
            checked_shape(self.polygons[row], f"{self.path}, feature {self.features[row]},") for row in rows
        ]


def read_region(path: Any, survey: Survey | None, obstacles: Any) -> tuple[Any, str | None, str | None]:
    """The free space that holds the sites, its coordinate system (never in degrees), and that of the file.

    With no `path`, the region is a box around the obstacles and the sites, which no shortest path leaves.
    """
    survey = survey or Survey()
    first, *others = [_read(it, solid) for it, solid in ((path, False), (obstacles, True)) if it is not None]
    crs = survey.settle(first.path, first.crs, first.corners, first.presumed)
    layers = [first, *(_brought_to(layer, crs, survey) for layer in others)]
    sites = _plane(survey.points_in(crs))
    in_degrees = metric_crs(crs, first.corners) != crs
    if in_degrees:  # parts on either side of 180° must meet
        centre = (sites if len(sites) else first.corners)[0, 0]
        sites = sites - np.outer(_turns(sites[:, 0], centre), (360, 0))
        layers = [_near_meridian(layer, centre) for layer in layers]

    region = _region(layers[0], sites) if path is not None else _surroundings(layers[0], sites)
    if obstacles is not None:
        solid = layers[-1]
        boxes = shapely.envelope(solid.polygons)
        near = np.flatnonzero(shapely.intersects(boxes, region.envelope))
        if not shapely.intersects(boxes, shapely.box(*layers[0].corners.ravel())).any():
            raise InputError(
                f"none of the polygons in {solid.path} lies near the region; check that both files state "
                "their coordinate systems, or leave the obstacles out"
            )
        region = _holding(free_space(region, solid.checked(near)), sites)
    vertices = shapely.get_coordinates(region)
    if in_degrees and np.ptp(vertices[:, 0]) > 359.9:
        raise InputError(
            "the region goes right round the Earth; save it in a polar system, such as EPSG:3031"
        )
    # A program that gives no sites may go on to measure in the coordinates of a projected file.
    target = survey.measuring_crs(first.path, crs, vertices) if in_degrees or len(sites) else crs
    if target != crs:
        region = _flexible(region, sites, 1 if in_degrees else _METRES_A_DEGREE)
        region = _moved(region, crs, target, "the region")
    return region, target, crs


def _read(source: Any, solid: bool) -> _Polygons:
    layer = read_layer(source, "Polygon")
    path = Path(
        source if isinstance(source, str | os.PathLike) else f"the {'obstacles' if solid else 'region'}"
    )
    lines: list[int] = []
    polygons, features = [], []
    others: Counter[str] = Counter()
    for number, geometry in enumerate(layer.geometries, 1):
        for part in _parts(geometry, f"{path}, feature {number}"):
            if part.geom_type == "Polygon" and not part.is_empty:
                polygons.append(shapely.force_2d(part))
                features.append(number)
            elif solid and part.geom_type == "LineString":
                lines.append(number)
            else:
                others["empty" if part.is_empty else part.geom_type] += 1
    listing = ", ".join(f"{count} {kind}" for kind, count in others.items())
    if lines:
        more = f" and {len(lines) - 1:,} more" if len(lines) > 1 else ""
        problem = f"{path}, feature {lines[0]}{more}: a line blocks nothing"
        if not polygons:
            raise InputError(f"{problem}; buffer it into a polygon")
        _warn(f"{problem}, and is left out; if it is a wall, buffer it into a polygon")
    if not polygons:
        raise InputError(f"{path} holds no polygon, but {listing}" if others else f"{path} holds no polygon")
    if others:
        _warn(f"{path}: only its polygons are used, and not its {listing}")
    return _Polygons(path, np.array(polygons), features, layer.crs, layer.presumed)


def _parts(geometry: dict[str, Any] | None, place: str) -> list[Any]:
    try:
        with np.errstate(invalid="ignore"):
            parts = [_shape(geometry) if geometry else shapely.Polygon()]
    except Exception as error:  # Shapely raises whatever its first look at a malformed geometry does
        raise InputError(f"{place}: this is not a well-formed geometry ({str(error)[:200]})") from None
    while any(hasattr(part, "geoms") for part in parts):
        parts = list(shapely.get_parts(parts))
    if not (np.abs(shapely.get_coordinates(parts)) < 1e50).all():
        raise InputError(f"{place}: a vertex is not a usable number")
    return parts or [shapely.Polygon()]


def _shape(geometry: dict[str, Any]) -> Any:
    try:
        return shapely.geometry.shape(geometry)
    except ValueError:  # as when positions have measures, or only some have heights
        return shapely.geometry.shape(_flat(geometry))


def _flat(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _flat(item) for key, item in value.items()}
    if isinstance(value, list | tuple) and value:
        return value[:2] if isinstance(value[0], int | float) else [_flat(item) for item in value]
    return value


def _plane(points: Floats) -> Floats:
    if points.shape[1] < 2:
        raise InputError("sites in a region need two coordinates, and these have one")
    return points[:, :2]


def _moved(shapes: Any, source: str | None, target: str | None, what: object, move: Any = reproject) -> Any:
    try:
        return shapely.transform(shapes, lambda points: move(points, source, target))
    except PointError as error:
        raise InputError(f"a vertex of {what} {error.problem}") from None


def _brought_to(layer: _Polygons, crs: str | None, survey: Survey) -> _Polygons:
    """Obstacles in the region's system, which is also theirs if they state none."""
    bring = functools.partial(survey.bring, layer.path)
    return attrs.evolve(layer, polygons=_moved(layer.polygons, layer.crs, crs, layer.path, bring), crs=crs)


def _turns(longitudes: Floats, centre: float) -> Floats:
    return np.round((longitudes - centre) / 360)


def _near_meridian(layer: _Polygons, centre: float) -> _Polygons:
    turns = _turns(shapely.bounds(layer.polygons)[:, ::2].mean(axis=1), centre)
    shifted = [
        shapely.affinity.translate(polygon, -360 * turn) if turn else polygon
        for polygon, turn in zip(layer.polygons, turns, strict=True)
    ]
    return attrs.evolve(layer, polygons=np.array(shifted))


def _region(layer: _Polygons, sites: Floats) -> Any:
    """The union of the polygons, where it holds the sites. A flaw far from them does not matter."""
    valid = shapely.is_valid(layer.polygons)
    if not valid.any() or not len(sites):
        layer.checked(np.flatnonzero(~valid))
    sound = layer.polygons[valid]
    region = _holding(sound[0] if len(sound) == 1 else shapely.union_all(sound), sites)
    boxes = shapely.envelope(layer.polygons)
    near = shapely.intersects(boxes, region) | shapely.intersects(boxes, shapely.multipoints(sites))
    layer.checked(np.flatnonzero(near & ~valid))
    return checked_shape(region, str(layer.path))


def _surroundings(layer: _Polygons, sites: Floats) -> Any:
    points = np.concatenate([shapely.get_coordinates(layer.polygons), sites])
    margin = _MARGIN * np.ptp(points, axis=0).max()
    return shapely.box(*points.min(axis=0) - margin, *points.max(axis=0) + margin)


def _holding(shape: Any, sites: Floats) -> Any:
    """The part that holds the sites. If no one part does, all that hold any, for the space to name them."""
    parts = shapely.get_parts(shape)
    if len(parts) == 1 or not len(sites):
        return shape
    points = shapely.points(sites)
    holders, held = shapely.STRtree(points).query(parts, predicate="intersects")
    if not len(held):
        holders = shapely.STRtree(parts).nearest(points)
    counts = np.bincount(holders)
    if counts.max() >= len(np.unique(held)):
        return parts[counts.argmax()]
    return shapely.MultiPolygon(list(parts[np.flatnonzero(counts)]))


def _flexible(region: Any, sites: Floats, degree: float) -> Any:
    """Straight edges bend in another system, so they are split, and what touches one becomes a vertex of it.

    `degree` is about the length of a degree in the region's unit.
    """
    near = _ON_THE_BORDER * degree
    if shapely.get_num_interior_rings(shapely.get_parts(region)).any():
        region = region.intersection(region)
    border = region.boundary
    shapely.prepare(border)
    if len(touching := sites[shapely.dwithin(border, shapely.points(sites), near)]):
        region = shapely.snap(region, shapely.multipoints(touching), near)
    return shapely.segmentize(region, _LONGEST_EDGE * degree)


def _warn(message: str) -> None:
    logging.getLogger("vftaws").warning(message)
