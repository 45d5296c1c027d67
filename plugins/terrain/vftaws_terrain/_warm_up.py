"""Calls each kernel once, for `vftaws compile`."""

import numpy as np
from trimesh import Trimesh

from . import Masts, Terrain
from ._masts.beam import Optics
from ._masts.profile import survey
from ._separators.plane_cut import PlaneCut
from ._separators.shortest_path import ShortestPath
from ._terrain import ground_under


def warm_up() -> None:
    rng = np.random.default_rng(0)
    grid = Terrain.from_grid(rng.random((6, 6)))
    terrain = Terrain(Trimesh(grid.vertices, grid.faces))
    points = terrain.locate(5 * rng.random((30, 2)))
    terrain.distances(points, points)
    terrain.pair_distances(points, points[::-1])
    terrain.path(points[0], points[1])
    for decomposer in (ShortestPath(), PlaneCut()):
        decomposer.split(terrain, points, None)
    masts = Masts(terrain, 0.5)
    tops = masts.locate(points[:, :2])
    masts.allowed_links(tops, np.inf)
    survey(ground_under(terrain), tops[:2], Optics(0.0, 0.0))
