"""The tops of masts on a terrain, as a space that allows only lines of sight."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Space
from vftaws_core.plugin import (
    Embedding,
    Floats,
    Ints,
    PointError,
    as_points,
    require_memory,
    require_same_rows,
)

from .._terrain import Terrain, ground_under
from .settings import as_earth_factor, as_frequency, as_height, metre_in

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from vftaws_core.plugin import Survey

    from .beam import Optics

_LIGHT_SPEED = 299_792_458.0


class Masts(Space):
    """Masts on a `terrain`. Links are straight lines between their tops, allowed where nothing is in the way.

    `height` is one length, such as 30 (in the terrain's unit) or "100ft", or the heading of a column of the
    sites. If the terrain has a coordinate system, the earth bulges as a sphere of `earth_factor` times its
    radius does; inf makes it flat. With a `frequency`, such as "5.8GHz" or a number of hertz, 60% of the
    first Fresnel zone must be clear below the line. No link passes over a gap, where the ground is unknown.

    Located points are the tops, as (x, y, z). Sight is exact on the mesh, and takes O(n²) tests for n masts.
    """

    thread_safe = True

    def __init__(
        self,
        terrain: Terrain,
        height: float | str = 30,
        *,
        earth_factor: float | str = 4 / 3,
        frequency: float | str | None = None,
    ) -> None:
        if not isinstance(terrain, Terrain):
            raise InputError(
                f"terrain must be a Terrain, not {type(terrain).__name__}; for a file use Masts.from_file"
            )
        metre = functools.partial(metre_in, terrain.crs, None)
        self._hold(terrain, height, earth_factor, frequency, metre)

    def _hold(
        self,
        terrain: Terrain,
        height: float | str,
        earth_factor: float | str,
        frequency: float | str | None,
        metre: Callable[[], float],
    ) -> None:
        """`metre()` is a metre in the terrain's unit. It is asked only if needed, as it may have to guess."""
        self._terrain, self.crs, self.file_crs = terrain, terrain.crs, terrain.file_crs
        self._height, self._earth_factor = as_height(height, metre), as_earth_factor(earth_factor)
        self._frequency = None if frequency is None else as_frequency(frequency)
        self._metre = metre() if self.crs or self._frequency else 1.0

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        survey: Survey | None = None,
        *,
        mast_height: float | str = 30,
        earth_factor: float | str | None = None,
        frequency: float | str | None = None,
        up: str | None = None,
        height_unit: str | None = None,
    ) -> Self:
        """Masts on the terrain that `Terrain.from_file` reads with `up` and `height_unit`."""
        from vftaws_core.plugin import Survey

        survey = survey or Survey()
        terrain = Terrain.from_file(path, survey, up=up, height_unit=height_unit)
        if earth_factor is not None and not terrain.crs and math.isfinite(as_earth_factor(earth_factor)):
            raise InputError(
                f"{path} has no coordinate system, so the earth is flat there and its factor cannot count; "
                "give the system with --space-crs"
            )
        metre = functools.partial(metre_in, terrain.crs, survey.plane_unit)
        masts = cls.__new__(cls)
        masts._hold(terrain, mast_height, 4 / 3 if earth_factor is None else earth_factor, frequency, metre)
        return masts

    def to_state(self) -> dict[str, Any]:
        return self._terrain.to_state() | {
            "height": self._height,
            "earth_factor": repr(self._earth_factor),  # JSON has no infinity
            "frequency": self._frequency,
            "metre": self._metre,
        }

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        if not 0 < (metre := float(state["metre"])) < math.inf:
            raise InputError(f"a metre cannot be {metre:g} of the terrain's unit")
        masts, settings = cls.__new__(cls), (state["height"], state["earth_factor"], state["frequency"])
        masts._hold(Terrain.from_state(state), *settings, lambda: metre)
        return masts

    @property
    def terrain(self) -> Terrain:
        return self._terrain

    @property
    def _optics(self) -> Optics:
        from vftaws_core.tools.geo import body_radius

        from .beam import Optics

        curvature = 1 / (self._earth_factor * body_radius(self.crs) * self._metre) if self.crs else 0.0
        return Optics(curvature, _LIGHT_SPEED * self._metre / self._frequency if self._frequency else 0.0)

    def locate_sites(self, points: Floats, lengths: Callable[[str], Floats]) -> Floats:
        return self._raised(points, lengths(self._height) if isinstance(self._height, str) else self._height)

    def locate(self, points: ArrayLike) -> Floats:
        """The tops of the masts at these points. Where heights come from a column, z must give the top."""
        if not isinstance(self._height, str):
            return self._raised(points, self._height)
        given = as_points(points)
        tops = self._terrain.locate(given)
        if given.shape[1] < 3:
            raise InputError(
                f"these masts take their heights from the sites' column {self._height!r}, "
                "so a bare point must be (x, y, z), with z at its top"
            )
        if len(bad := np.flatnonzero(given[:, 2] < tops[:, 2] - ground_under(self._terrain).tolerance)):
            row = bad[0]
            raise PointError(int(row), f"has its top {tops[row, 2] - given[row, 2]:g} below the ground")
        tops[:, 2] = given[:, 2]
        return tops

    def _raised(self, points: ArrayLike, heights: Floats | float) -> Floats:
        tops = self._terrain.locate(points)
        tops[:, 2] += heights
        return tops

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        a, b = self.locate(points_a), self.locate(points_b)
        size = len(a) * len(b)
        require_memory(64 * size, f"a table of {size:,} distances", "ask for fewer at once")
        return np.asarray(np.linalg.norm(a[:, None] - b, axis=2))

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        a, b = self.locate(points_a), self.locate(points_b)
        require_same_rows(a, b)
        return np.asarray(np.linalg.norm(a - b, axis=1))

    def pieces(self, points: Floats) -> Ints:
        return np.zeros(len(points), dtype=np.int64)

    def embed(self, points: Floats) -> Embedding:
        return Embedding(points, exact=True)

    def allowed_links(self, points: Floats, max_length: float) -> Ints:
        from .sight import clear_links

        return clear_links(ground_under(self._terrain), self.locate(points), self._optics, max_length)

    def draw(self, axes: Axes) -> None:
        self._terrain.draw(axes)

    def draw_profile(self, axes: Axes, p: Floats, q: Floats, unit: str) -> str:
        from .profile import draw_profile

        return draw_profile(axes, ground_under(self._terrain), self.locate([p, q]), self._optics, unit)

    def __repr__(self) -> str:
        height = repr(self._height) if isinstance(self._height, str) else f"{self._height:g}"
        earth = f", earth_factor={self._earth_factor:.4g}" if self._earth_factor != 4 / 3 else ""
        frequency = f", frequency={self._frequency:g}" if self._frequency else ""
        return f"Masts({self._terrain!r}, height={height}{earth}{frequency})"
