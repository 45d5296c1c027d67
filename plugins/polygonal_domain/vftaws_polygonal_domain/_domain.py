"""The space."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from vftaws_simple_polygon import PolygonSpace

if TYPE_CHECKING:
    import shapely


class PolygonalDomain(PolygonSpace):
    """Shortest paths within a Shapely polygon with any number of holes, or a MultiPolygon.

    A site up to `snap` outside moves to the nearest wall. `crs` names the coordinate system, if any.
    """

    decomposer = "planar-separator"

    @classmethod
    def from_obstacles(
        cls,
        boundary: shapely.Polygon,
        obstacles: Iterable[shapely.Polygon],
        snap: float = 0.0,
        crs: str | None = None,
    ) -> Self:
        """What is left of `boundary` without `obstacles`, which may overlap, touch or cross it."""
        from vftaws_simple_polygon.geometry import free_space

        return cls(free_space(boundary, obstacles), snap, crs)
