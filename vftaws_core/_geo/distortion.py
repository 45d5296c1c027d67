"""Whatever makes a length differ from that on the ground: a projection, the sphere, a change of datum."""

from __future__ import annotations

import warnings
from typing import Any

import attrs
import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.extras import require_extra
from .._support.notices import warn
from .crs import LONLAT, in_degrees, lonlat_of, middle_longitude, parsed, reproject, transformer

#: A map whose lengths are further than this from the ground's is not fit to measure on.
LARGE_DISTORTION = 0.01
_ROUGH_DATUM = 5.0  # metres
_EQUATOR, _FLATTENING = 6_378_137.0, 1 / 298.257223563  # of WGS 84


def distortion(crs: str | None, points: Floats) -> float | None:
    """How far a length in a projected system can be from that on the ground, over the box around `points`."""
    if crs is None or in_degrees(crs) or not len(points) or points.shape[1] < 2:
        return None
    system, lonlat = parsed(crs), lonlat_of(crs)
    x, y = np.meshgrid(*np.linspace(points[:, :2].min(axis=0), points[:, :2].max(axis=0), 9).T)
    to_lonlat = transformer(crs, lonlat).transform
    ground = [
        system.get_geod().inv(*to_lonlat(x, y), *to_lonlat(x + np.cos(angle), y + np.sin(angle)))[2]
        for angle in np.radians(np.arange(0, 180, 15))
    ]
    with np.errstate(divide="ignore"):
        errors = np.abs(system.axis_info[0].unit_conversion_factor / np.array(ground) - 1)
    if not np.isfinite(errors).any():
        raise InputError(f"the sites lie nowhere on Earth in {crs}; check their coordinate system")
    return float(errors[np.isfinite(errors)].max())


def note_distortion(error: float | None) -> None:
    if error is not None and error > LARGE_DISTORTION:
        warn(
            f"lengths on this map are up to {error:.1%} off those on the ground, and the promise is "
            "about the map's; use a smaller area, or a coordinate system made for this one"
        )


def sphere_distortion(radius: float, points: Floats) -> float:
    """How far an arc between lon/lat `points` on a sphere can be from their distance on the ellipsoid.

    The two scales differ by the ellipsoid's radii of curvature, at the latitudes that the arcs reach.
    """
    lon, lat = points[:, 0], np.radians(points[:, 1])
    half_width = np.radians(np.abs((lon - middle_longitude(lon) + 180) % 360 - 180).max())
    reach = np.arctan2(np.tan([lat.min(), lat.max()]), max(np.cos(half_width), 0))  # arcs bulge to the pole
    south, north = min(lat.min(), reach[0]), max(lat.max(), reach[1])
    squared_eccentricity = _FLATTENING * (2 - _FLATTENING)
    flatness = 1 - squared_eccentricity * np.sin([south, np.clip(0, south, north), north]) ** 2
    across, along = _EQUATOR / flatness**0.5, _EQUATOR * (1 - squared_eccentricity) / flatness**1.5
    return float(np.abs(radius / np.array([across, along]) - 1).max())


@attrs.frozen
class DatumChange:
    """PROJ's `accuracy` in metres (None if it knows no method), and the grids that would improve it."""

    source: str
    target: str
    accuracy: float | None
    missing_grids: list[str]

    @property
    def is_rough(self) -> bool:
        return self.accuracy is None or self.accuracy > _ROUGH_DATUM or bool(self.missing_grids)

    def __str__(self) -> str:
        if self.accuracy is None:
            size = "PROJ has only a rough method, so positions may be off by 100 m or more"
        else:
            size = f"positions may be off by {self.accuracy:g} m"
        lack = f"; PROJ lacks the grid {', '.join(self.missing_grids)}" if self.missing_grids else ""
        return f"from {self.source} to {self.target}: {size}{lack}"


def datum_change(points: Floats, source: str | None, target: str | None) -> DatumChange | None:
    """What it costs in accuracy to bring `points` from `source` to `target`. None if it costs nothing."""
    if source is None or target is None or source == target or not len(points):
        return None
    datums = [parsed(crs).geodetic_crs.datum.name.removesuffix(" ensemble") for crs in (source, target)]
    if datums[0] == datums[1] or lonlat_of(source) != LONLAT:
        return None
    middle = points[np.argsort(points[:, 0])[[len(points) // 2]], :2]
    lon, lat = reproject(middle, source, LONLAT)[0].tolist()
    pyproj = require_extra("pyproj", "a change of datum")
    lon = (lon + 180) % 360 - 180
    with warnings.catch_warnings(action="ignore"):  # about the missing grids
        methods = pyproj.transformer.TransformerGroup(
            parsed(source).to_2d(),
            parsed(target).to_2d(),
            area_of_interest=pyproj.aoi.AreaOfInterest(lon, lat, lon, lat),
        )
    accuracy = min((it.accuracy for it in methods.transformers if it.accuracy >= 0), default=None)
    grids = _missing_grids(methods.unavailable_operations, accuracy)
    return None if accuracy == 0 else DatumChange(datums[0], datums[1], accuracy, grids)


def note_datum(what: str, points: Floats, source: str | None, target: str | None) -> None:
    if (change := datum_change(points, source, target)) and change.is_rough:
        warn(f"the datum of {what} changes {change}")


def _missing_grids(methods: list[Any], accuracy: float | None) -> list[str]:
    better = [it for it in methods if 0 <= it.accuracy < (np.inf if accuracy is None else accuracy)]
    best = min(better, key=lambda it: it.accuracy, default=None)
    return [grid.short_name for grid in best.grids if not grid.available] if best else []
