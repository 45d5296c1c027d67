"""The coordinate system and the unit of sites, as one value."""

from __future__ import annotations

import attrs

from .._support.arrays import Floats


@attrs.frozen
class Unit:
    """A unit of `size` metres, or of `size` seconds if it `is_time`."""

    name: str
    size: float
    is_time: bool = False


@attrs.frozen
class Frame:
    """The system that the space is `working` in, and the one in which the `user` gave the sites.

    Each is a string that pyproj understands, or None for a plane that is on no map. `plane_unit` names the
    unit of such a plane, if it is known. `speed`, in metres a second, is that of a signal, if costs also
    stand for times.
    """

    working: str | None
    user: str | None
    plane_unit: str = ""
    speed: float | None = None

    @property
    def unit(self) -> str:
        """The unit of lengths: empty if it is unknown."""
        from .._geo.crs import unit_of

        return unit_of(self.working) or self.plane_unit

    def to(self, crs: str | None, points: Floats) -> Floats:
        """Points as a file in `crs` holds them, with heights in its unit: metres, beside lon/lat."""
        from .._geo.crs import reproject_with_heights

        return reproject_with_heights(points, self.working, crs)

    def to_user(self, points: Floats) -> Floats:
        return self.to(self.user, points)
