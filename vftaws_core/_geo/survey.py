"""What a space learns of the sites while it reads its file: which system and which units to use."""

from __future__ import annotations

import contextlib
from pathlib import Path

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._model.frame import Unit
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.notices import warn
from .crs import (
    PLANE,
    UnplacedError,
    could_be_degrees,
    height_unit,
    in_degrees,
    local_crs,
    looks_like_degrees,
    metric_crs,
    reproject,
)
from .distortion import LARGE_DISTORTION, distortion, note_datum
from .units import factor, length_unit, on_map, stated_unit, unit_named


@attrs.define(eq=False)
class Survey:
    """The sites, for a space that is being read from a file: their `points`, in the system `crs`.

    `file_crs` is the user's word on the file's system. `plane_unit` is the unit of sites that have no system.
    `Survey()` knows of no sites.
    """

    points: Floats = attrs.field(factory=lambda: np.empty((0, 2)))
    crs: str | None = None
    file_crs: str | None = None
    plane_unit: Unit | None = attrs.field(default=None, kw_only=True)

    def settle(
        self, path: Path, stated: str | None, corners: ArrayLike, presumed: bool = False
    ) -> str | None:
        """The system of a file that states `stated`, and whose coordinates reach to the two `corners`.

        A file that states none is in the sites' system. Sites that have none adopt the file's, unless it
        is only `presumed` to be lon/lat and does not look it.
        """
        if self.file_crs == PLANE:
            return None
        degrees = self.crs or self.file_crs or (looks_like_degrees(corners) and not self.plane_unit)
        if presumed and len(self.points) and not degrees:
            warn(f"{path} and the sites are taken as plain x, y; if they are lon, lat, pass --crs EPSG:4326")
            return None
        crs = self.file_crs or stated or self.crs
        if in_degrees(crs) and not could_be_degrees(corners):
            if self.file_crs or stated:
                raise InputError(
                    f"{path} is said to be in lon/lat, but its coordinates are not degrees; "
                    "give its system with --space-crs"
                )
            raise UnplacedError(
                f"the sites are in lon/lat, but {path} is not, and states no coordinate system; "
                "give it with --space-crs, as in --space-crs EPSG:32630"
            )
        if self.crs is None and len(self.points) and in_degrees(crs):
            if not could_be_degrees(self.points):
                raise InputError(
                    f"{path} is in lon/lat, but the sites' x and y are not degrees; "
                    "give their system with --crs, as in --crs EPSG:32630"
                )
            warn(
                f"{path} is taken to be in lon/lat, and so are the sites' x and y; "
                "if they are plain coordinates, pass --crs plane"
            )
        if self.crs is None and crs is not None:
            self.points, self.crs = on_map(self.points, self.plane_unit, crs), crs
        return crs

    def points_in(self, crs: str | None) -> Floats:
        return reproject(self.points, self.crs, crs)

    def measuring_crs(self, path: Path, crs: str | None, points: Floats) -> str | None:
        """The system in which to measure a file whose `points` are in `crs`.

        That is `crs`, unless it is in degrees or distorts lengths by over 1%, as Web Mercator does. Then it
        is a projection to metres about the points, if that does better.
        """
        target = (
            metric_crs(crs, points) if crs is None or in_degrees(crs) else _undistorted(path, crs, points)
        )
        if crs != self.crs:  # or else the sites move with the file
            note_datum(str(path), points, crs, target)
        return target

    def height_factor(self, path: Path, unit: str, crs: str | None, target: str | None) -> float:
        """What turns the heights of a file in `crs` into the unit of length of `target`.

        `unit` is what the file calls their unit, if anything. Otherwise they are in that of `crs`.
        """
        implied = Unit(*height_unit(crs)) if crs else None
        stated = unit_named(unit) or stated_unit(unit)
        if not isinstance(stated, Unit) or stated.is_time:
            if unit.strip():
                warn(
                    f"{path} gives its heights in {unit[:40]!r}, which is no known unit of length, so "
                    f"they are taken to be in {implied.name if implied else 'the unit of x and y'}; "
                    "if they are not, pass --height-unit"
                )
            stated = implied
        elif implied and implied.size < 0:
            stated = Unit(stated.name, -stated.size)
        if stated is None:
            return 1.0
        return factor(stated, length_unit(target) or self.plane_unit, f"{path}: the height")

    def bring(self, path: Path, points: Floats, source: str | None, target: str | None) -> Floats:
        """A file's points in another system, as by `reproject`, with a note if the datum changes roughly."""
        moved = reproject(points, source, target)
        note_datum(str(path), points, source, target)
        return moved


def _undistorted(path: Path, crs: str, points: Floats) -> str:
    with contextlib.suppress(InputError):  # off the map, which is reported when the sites are placed
        if (error := distortion(crs, points) or 0) > LARGE_DISTORTION:
            local = local_crs(crs, points)
            if (distortion(local, reproject(points, crs, local)) or 0) < error / 2:
                warn(
                    f"{path}: lengths in {crs[:80]} are up to {error:.1%} off those on the ground, "
                    "so they are measured on a projection centred on the area"
                )
                return local
    return crs
