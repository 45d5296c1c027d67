"""Coordinate systems. Each is a string that pyproj understands, or None for a plane that is on no map.

Lon/lat alone, and a plane alone, need no pyproj.
"""

from __future__ import annotations

import functools
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats
from .._support.errors import InputError, PointError
from .._support.extras import require_extra

LONLAT = "EPSG:4326"
#: What the user writes to say that coordinates are on no map, whatever their files claim.
PLANE = "plane"

_LONLAT_NAMES = re.compile(
    r"(urn:ogc:def:crs:)?(EPSG:[\d.]*:?4326|(OGC:[\d.]*:?)?CRS:?84)|4326|WGS ?84", re.I
)
_EARTH, _EARTH_RADIUS = "+datum=WGS84", 6_371_008.8
_REMOTE_GRID = re.compile(r"(grids=|init=|file=|PARAMETERFILE)[^\]+]*://", re.I)


class UnplacedError(InputError):
    """Lon/lat sites met a file that is on no map."""


def checked_crs(text: str) -> str | None:
    """A short name for the system that `text` describes. None if it is on no map."""
    if _LONLAT_NAMES.fullmatch(text.strip()):
        return LONLAT
    system = parsed(text)
    if not (system.is_geographic or system.is_projected) or system.name.startswith("Undefined"):
        return None
    authority = system.to_authority(min_confidence=90)
    name = ":".join(authority) if authority else text
    return LONLAT if _LONLAT_NAMES.fullmatch(name) else name


def in_degrees(crs: str | None) -> bool:
    return crs is not None and (crs == LONLAT or bool(parsed(crs).is_geographic))


def could_be_degrees(points: ArrayLike) -> bool:
    array = np.asarray(points)
    return array.shape[1] > 1 and bool((np.abs(array[:, :2]) <= (361, 91)).all())  # grids overhang a little


def looks_like_degrees(points: ArrayLike) -> bool:
    """Whether x and y are more likely lon/lat than a drawing, which is round or near its origin."""
    array = np.asarray(points)[:, :2]
    if not len(array) or not could_be_degrees(array) or (array * 10 == np.round(array * 10)).all():
        return False
    low, high = array.min(axis=0), array.max(axis=0)
    return bool(
        np.maximum(low, -high).max() > max(2, (high - low).max() / 2) or low[0] < -100 < 100 < high[0]
    )


def unit_of(crs: str | None) -> str:
    """The unit of lengths: empty if it is unknown."""
    return "" if crs is None else axis_unit(crs)[0]


def axis_unit(crs: str) -> tuple[str, float]:
    """The name of the unit of lengths, and its size in metres."""
    if in_degrees(crs) or (axis := parsed(crs).axis_info[0]).unit_conversion_factor == 1:
        return "m", 1.0
    return axis.unit_name, axis.unit_conversion_factor


def height_unit(crs: str) -> tuple[str, float]:
    """The unit of the system's vertical axis, or else that of its lengths. A depth has a negative size."""
    if crs != LONLAT and len(axes := parsed(crs).axis_info) > 2:
        axis = axes[2]
        return axis.unit_name, axis.unit_conversion_factor * (-1 if axis.direction == "down" else 1)
    return axis_unit(crs)


def x_is_northing(crs: str) -> bool:
    """Whether the system's own X runs along the meridian, as in many national grids."""
    axes = parsed(crs).axis_info
    return any(axis.abbrev.upper() == "X" and axis.name.lower() in ("northing", "southing") for axis in axes)


def lonlat_of(crs: str) -> str:
    """Lon/lat on the body that the system lies on, which need not be the Earth."""
    return LONLAT if (figure := _figure(crs)) == _EARTH else f"+proj=longlat {figure}"


def body_radius(crs: str) -> float:
    """The radius in metres of the sphere that stands for the body that the system lies on."""
    return _EARTH_RADIUS if lonlat_of(crs) == LONLAT else float(parsed(crs).ellipsoid.semi_major_metre)


def _figure(crs: str) -> str:
    body = None if crs == LONLAT else parsed(crs).ellipsoid
    if body is None or abs(body.semi_major_metre / 6_378_137 - 1) < 0.01:
        return _EARTH
    return f"+a={body.semi_major_metre} +b={body.semi_minor_metre}"


def reproject(points: Floats, source: str | None, target: str | None) -> Floats:
    """Points (x or lon first) in another system; heights stay. If either system is None, nothing changes."""
    if source is None or target is None or source == target or not len(points):
        return points
    if points.shape[1] < 2:
        raise InputError("a point on a map needs two coordinates, and these have one")
    x, y = transformer(source, target).transform(points[:, 0].tolist(), points[:, 1].tolist())
    moved = np.column_stack([x, y, points[:, 2:]])
    if len(bad := np.flatnonzero(~np.isfinite(moved).all(axis=1))):
        index = bad[0]
        place = ", ".join(f"{value:.10g}" for value in points[index, :2])
        raise PointError(int(index), f"is at ({place}), which cannot be brought from {source} to {target}")
    return moved


def reproject_with_heights(points: Floats, source: str | None, target: str | None) -> Floats:
    """Like `reproject`, but heights change from the source's unit of length to the target's of height."""
    moved = reproject(points, source, target)
    if source is None or target is None or points.shape[1] != 3:
        return moved
    return moved * [1, 1, axis_unit(source)[1] / height_unit(target)[1]]


def metric_crs(crs: str | None, points: Floats) -> str | None:
    """`crs` itself if it is a plane. For degrees, a projection to metres that is centred on `points`."""
    return local_crs(crs, points) if crs and in_degrees(crs) and len(points) else crs


def local_crs(crs: str, points: Floats) -> str:
    """A projection to metres that is centred on `points`, which are in `crs`."""
    lon, lat = reproject(points, crs, lonlat_of(crs))[:, :2].T
    lon_0 = middle_longitude(lon)
    centre = f"+lon_0={lon_0:.4f} +lat_0={_middle(lat):.4f} {_figure(crs)} +units=m"
    width = np.abs((lon - lon_0 + 180) % 360 - 180).max() * 2 * np.cos(np.radians(np.abs(lat).min()))
    # Transverse Mercator's error grows with the width alone, and the azimuthal one's with the diagonal.
    narrow = 3 * width**2 < width**2 + np.ptp(lat) ** 2 and np.abs(lat).max() < 85
    return f"+proj={'tmerc' if narrow else 'aeqd'} {centre}"


def middle_longitude(longitudes: Floats) -> float:
    """The middle of the shortest arc that holds them all."""
    ordered = np.sort(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float((ordered[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


@functools.cache
def parsed(crs: str) -> Any:
    pyproj = require_extra("pyproj", "a coordinate system")
    if _REMOTE_GRID.search(crs):  # PROJ would fetch it, if it is set to use the network
        raise InputError(f"the coordinate system {crs[:80]!r} names a grid on the network, which is not read")
    try:
        return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, ValueError):
        raise InputError(f"{crs[:80]!r} is not a coordinate system; write one like EPSG:32630") from None


@functools.cache
def transformer(source: str, target: str) -> Any:
    pyproj = require_extra("pyproj", "a change of coordinate system")
    try:
        return pyproj.Transformer.from_crs(parsed(source), parsed(target), always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"coordinates cannot be brought from {source} to {target}: {error}") from None
