"""The surface of the ground as a metric space."""

from __future__ import annotations

import os
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Space
from vftaws_core.plugin import Embedding, Floats, Ints, require_memory, require_same_rows

from ._reading.grid import grid_mesh

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from trimesh import Trimesh

    from vftaws_core.plugin import Survey

    from ._geodesics.ground import Ground

_PREPARING = threading.Lock()


class Terrain(Space):
    """A triangle mesh with one height over each (x, y). Distances are exact shortest paths on it.

    Duplicate vertices are welded, seams are sewn up, and duplicate or empty faces and unused vertices are
    dropped. An overhang, a vertical wall, or a closed or non-manifold surface is refused.

    Points are (x, y), or (x, y, z) with any z: the surface's own height is used. Paths go round gaps, and
    never through a point where faces only touch. A site on such a point belongs to the first face there.
    """

    decomposer = "shortest-path"
    thread_safe = True
    _is_copy = False

    def __init__(self, mesh: Trimesh) -> None:
        from ._reading.clean import clean_mesh

        if not (hasattr(mesh, "vertices") and hasattr(mesh, "faces")):
            raise InputError(
                f"mesh must be a trimesh.Trimesh, not {type(mesh).__name__}; for an array of heights use "
                "Terrain.from_grid, and for a file Terrain.from_file"
            )
        self._hold(*clean_mesh(mesh.vertices, mesh.faces))

    @classmethod
    def from_grid(
        cls,
        heights: ArrayLike,
        spacing: ArrayLike = 1.0,
        origin: ArrayLike = (0.0, 0.0),
        *,
        nodata: float | None = None,
    ) -> Self:
        """The terrain with `heights[i, j]` at `origin` + (j·dx, i·dy). `spacing` is dx = dy, or (dx, dy).

        A step may be negative, as dy is when the first row is the northmost. Heights that are NaN, masked
        or equal to `nodata` are gaps. Each square of four heights is cut from south-west to north-east,
        and a square with one gap keeps the triangle of its other three.
        """
        return cls._of_clean_mesh(*grid_mesh(heights, spacing, origin, nodata), None)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        survey: Survey | None = None,
        *,
        up: str | None = None,
        height_unit: str | None = None,
    ) -> Self:
        """The terrain in a grid (GeoTIFF, ESRI ASCII, SRTM, XYZ or VRT) or a mesh (PLY, OBJ, STL or OFF).

        One in degrees, or on a map that distorts it, is projected to metres. `crs` then says which system the
        terrain's points are in. `up="y"` is for a mesh whose y axis points up. `height_unit`, such as "ft",
        replaces what the file says.
        """
        from vftaws_core.plugin import Survey

        from ._reading.reading import read_terrain

        vertices, faces, crs, file_crs = read_terrain(Path(path), survey or Survey(), up, height_unit)
        terrain = cls._of_clean_mesh(vertices, faces, crs)
        terrain.file_crs = file_crs if file_crs != crs else None
        return terrain

    def to_state(self) -> dict[str, Any]:
        return {"vertices": self._vertices, "faces": self._faces, "crs": self.crs}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        from ._reading.clean import clean_mesh

        if not isinstance(state["crs"], str | None):
            raise InputError(f"the terrain's coordinate system must be a name, not {state['crs']!r}")
        return cls._of_clean_mesh(*clean_mesh(state["vertices"], state["faces"]), state["crs"])

    @classmethod
    def _of_clean_mesh(cls, vertices: Floats, faces: Ints, crs: str | None) -> Self:
        terrain = cls.__new__(cls)
        terrain._hold(vertices, faces)
        terrain.crs = crs
        return terrain

    def _hold(self, vertices: Floats, faces: Ints) -> None:
        self._vertices, self._faces = np.ascontiguousarray(vertices), np.ascontiguousarray(faces)
        self._vertices.flags.writeable = self._faces.flags.writeable = False
        self._prepared: Ground | None = None

    @property
    def vertices(self) -> Floats:
        """The cleaned mesh's (n, 3) coordinates, read-only."""
        return self._vertices

    @property
    def faces(self) -> Ints:
        """The cleaned mesh's (m, 3) vertex numbers, anticlockwise from above, read-only."""
        return self._faces

    @property
    def _ground(self) -> Ground:
        if self._prepared is None:
            from ._geodesics.ground import Ground, ground_of_copy

            prepare = ground_of_copy if self._is_copy else Ground
            with _PREPARING:
                self._prepared = self._prepared or prepare(self._vertices, self._faces)
        return self._prepared

    def locate(self, points: ArrayLike) -> Floats:
        """The points as (x, y, z) on the surface. One just off the border (1e-9 widths) moves onto it."""
        return self._ground.locate(points).points

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        a, b = self._ground.locate(points_a), self._ground.locate(points_b)
        size = len(a.faces) * len(b.faces)
        require_memory(16 * size, f"a table of {size:,} distances", "ask for fewer at once")
        return self._ground.table(a, b)

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        a, b = self._ground.locate(points_a), self._ground.locate(points_b)
        require_same_rows(a.faces, b.faces)
        return self._ground.lengths(a, b)

    def path(self, p: ArrayLike, q: ArrayLike) -> Floats:
        """The shortest path as an (n, 3) polyline, with a point at every edge that it crosses."""
        start, end = (self._ground.locate(np.atleast_2d(point)) for point in (p, q))
        if len(start.faces) != 1 or len(end.faces) != 1:
            raise InputError(f"p and q must be one point each, not {len(start.faces)} and {len(end.faces)}")
        return self._ground.path(start, end).points

    def pieces(self, points: Floats) -> Ints:
        return self._ground.piece[self._ground.locate(points).faces]

    def embed(self, points: Floats) -> Embedding:
        return Embedding(points, clamped=True)

    def draw(self, axes: Axes) -> None:
        """Shaded relief, lit from the north-west."""
        from ._relief import shaded_relief

        pixels, (west, south, east, north) = shaded_relief(self._ground)
        axes.imshow(pixels, extent=(west, east, south, north), origin="lower", zorder=0)

    def draw_profile(self, axes: Axes, p: Floats, q: Floats, unit: str) -> str:
        raise InputError(
            f"{self!r} draws no profiles; those need masts, as from --terrain with --mast-height"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_prepared": None, "_is_copy": True}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._hold(self._vertices, self._faces)

    def __repr__(self) -> str:
        return f"Terrain({len(self._vertices):,} vertices, {len(self._faces):,} faces)"


def ground_under(terrain: Terrain) -> Ground:
    """The mesh as it is prepared for geodesics, for the other parts of this package."""
    return terrain._ground


def ground_of(space: Space, decomposer: str) -> Ground:
    if not isinstance(space, Terrain):
        raise InputError(f"the decomposer {decomposer!r} splits a Terrain, not {space!r}")
    return ground_under(space)
