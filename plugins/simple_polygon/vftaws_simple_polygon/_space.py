"""The spaces. Shapely and Numba load when one is made."""

from __future__ import annotations

import math
import numbers
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Space
from vftaws_core.plugin import Embedding, Floats, Ints, WrongSpaceError, as_points, require_same_rows

if TYPE_CHECKING:
    import shapely
    from matplotlib.axes import Axes

    from vftaws_core.plugin import Survey

    from ._geodesics import Geodesics
    from ._triangulation import Triangulation


class PolygonSpace(Space):
    """Exact shortest paths within any Shapely polygon, walls included. It has no decomposer.

    A site up to `snap` outside moves to the nearest wall. `crs` names the coordinate system, if any.
    No path passes between rings where they touch, and a site at such a point belongs to one side.
    """

    polygon: shapely.Polygon | shapely.MultiPolygon
    snap: float
    _geodesics: Geodesics
    thread_safe = True

    def __init__(
        self, polygon: shapely.Polygon | shapely.MultiPolygon, snap: float = 0.0, crs: str | None = None
    ) -> None:
        from ._geodesics import Geodesics
        from ._shapes import checked_shape

        if not isinstance(snap, numbers.Real) or not 0 <= snap < math.inf:
            raise InputError(f"snap must be a finite distance of at least 0, not {snap!r}")
        self.polygon, self.snap, self.crs = checked_shape(polygon), float(snap), crs
        self._check()
        self._geodesics = Geodesics(self.polygon, self.snap)

    def _check(self) -> None:
        """Refuse a polygon of the wrong kind, before the work of preparing it."""

    @property
    def triangulation(self) -> Triangulation:
        return self._geodesics.mesh

    def triangles_at(self, points: ArrayLike) -> Ints:
        """For each point, a triangle of `triangulation` that holds it."""
        return self._geodesics.triangles(as_points(points))

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return self._geodesics.matrix(as_points(points_a), as_points(points_b))

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        a, b = as_points(points_a), as_points(points_b)
        require_same_rows(a, b)
        return self._geodesics.pairs(a, b)

    def path(self, p: ArrayLike, q: ArrayLike) -> Floats:
        return self._geodesics.path(as_points([np.ravel(p)]), as_points([np.ravel(q)]))

    def locate(self, points: ArrayLike) -> Floats:
        return self._geodesics.place(as_points(points)).points

    def pieces(self, points: Floats) -> Ints:
        return self._geodesics.piece[self.triangles_at(points)]

    def embed(self, points: Floats) -> Embedding:
        return Embedding(points, close=False, gates=self._geodesics.gates if self._is_plain() else None)

    def _is_plain(self) -> bool:
        """False for a subclass that measures or locates in its own way, for which the gates may be wrong."""
        return all(
            getattr(getattr(self, name), "__func__", None) is getattr(PolygonSpace, name)
            for name in ("distances", "pair_distances", "locate")
        )

    @classmethod
    def from_file(
        cls, path: Any, survey: Survey | None = None, obstacles: Any = None, snap: float = 0.0
    ) -> Self:
        """The region in a GIS layer, less the `obstacles` in another. Each is a path or a GeoDataFrame."""
        from ._reading import read_region

        polygon, crs, file_crs = read_region(path, survey, obstacles)
        space = cls(polygon, snap, crs)
        space.file_crs = file_crs if file_crs != crs else None
        return space

    def to_state(self) -> dict[str, Any]:
        return {"wkb": np.frombuffer(self.polygon.wkb, dtype=np.uint8), "snap": self.snap, "crs": self.crs}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        import shapely

        try:
            polygon = shapely.from_wkb(state["wkb"].tobytes())
        except shapely.errors.ShapelyError as error:
            raise InputError(f"the saved polygon is damaged: {error}") from None
        return cls(polygon, state["snap"], state["crs"])

    def draw(self, axes: Axes) -> None:
        import shapely.plotting

        shapely.plotting.plot_polygon(
            shapely.orient_polygons(self.polygon),
            axes,
            add_points=False,
            facecolor="#f1eee4",
            edgecolor="#8d8878",
            linewidth=0.6,
            zorder=0,
        )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self.triangulation.vertices):,} vertices)"


class SimplePolygon(PolygonSpace):
    """Shortest paths within one Shapely polygon without holes, in either orientation."""

    decomposer = "splitting-segment"

    def _check(self) -> None:
        if self.polygon.geom_type != "Polygon" or self.polygon.interiors:
            fault = "holes" if self.polygon.geom_type == "Polygon" else "several parts"
            raise WrongSpaceError(f"the polygon has {fault}, so it is not simple; use PolygonalDomain")
