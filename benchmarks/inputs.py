"""Seeded and real inputs. Each function returns the sites, and a function that prepares the space."""

import os
from pathlib import Path

import numpy as np
import shapely

from vftaws_core import Sites
from vftaws_euclidean import Euclidean, Globe
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Terrain

DATA = Path(os.environ.get("VFTAWS_DATA", Path(__file__).parents[2] / "shared" / "data"))
REGIONS = {
    "Great Britain": "simple/great_britain_m.geojson",
    "Baffin Island": "simple/baffin_island_m.geojson",
    "Lake Victoria": "holes/lake_victoria_m.geojson",
    "Helsinki": "holes/helsinki_free_space_m.geojson",
}


def open_space(n, layout="uniform", weights="light", dimension=2):
    rng = np.random.default_rng(0)
    points = rng.random((n, dimension))
    delays = rng.random(n)
    if layout == "clustered":  # of 200 sites each, and 0.0001 to 0.03 wide
        cluster = rng.integers(n // 200, size=n)
        widths = 10 ** rng.uniform(-4, -1.5, (n // 200, 1))
        points = points[cluster] + rng.normal(size=points.shape) * widths[cluster]
    elif layout == "nested":  # four levels of clusters within clusters, each 0.12 times as wide as the last
        points = np.zeros((1, 2))
        for level in range(4):
            points = points.repeat(int(np.ceil(n**0.25)), axis=0)
            points += rng.normal(size=points.shape) * 0.12**level
        points = points[:n]
    elif layout == "grid":
        side = int(np.ceil(np.sqrt(n)))
        points = np.indices((side, side)).reshape(2, -1).T[:n] / side
    elif layout == "collinear":
        points = points[:, :1] * [0.6, 0.8]
    scales = {"zero": 0, "light": n ** (-1 / dimension), "heavy": 1}
    return Sites(points, delays * scales[weights] if weights in scales else np.full(n, weights)), Euclidean


def world():
    (path := DATA / "points" / "world_places.csv").stat()
    return Sites.read(path, weight="none"), Globe


def flat_world():
    return Sites(world()[0].points), Euclidean


def nested(n, on_globe):
    sites = open_space(n, "nested", "zero")[0]
    return (Sites(sites.points * (30, 15)), Globe) if on_globe else (sites, Euclidean)


def outline(name):
    """A real region, a ragged "star", or a square with a given number of holes."""
    if name in REGIONS:
        return shapely.get_parts(shapely.from_geojson((DATA / REGIONS[name]).read_text()))[0]
    rng = np.random.default_rng(1)
    if name == "star":
        turn = np.exp(2j * np.pi * np.arange(200) / 200) * rng.uniform(0.4, 1, 200)
        return shapely.Polygon(np.column_stack([turn.real, turn.imag]))
    side = round(np.sqrt(name))
    centres = np.indices((side, side)).reshape(2, -1).T + rng.uniform(0.35, 0.65, (side**2, 2))
    holes = shapely.buffer(shapely.points(centres), 0.3, quad_segs=2)
    return shapely.box(0, 0, side, side).difference(shapely.union_all(holes))


def region(n, name):
    polygon, rng = outline(name), np.random.default_rng(0)
    points = rng.uniform(*np.reshape(polygon.bounds, (2, 2)), (12 * n, 2))
    points = points[shapely.contains_xy(polygon, *points.T)][:n]
    kind = PolygonalDomain if polygon.interiors else SimplePolygon
    return Sites(points, rng.random(n) * np.sqrt(polygon.area / n)), lambda: kind(polygon)


def ground(name):
    if name == "Vinschgau":
        (path := DATA / "terrain" / "elev_vinschgau.tif").stat()
        return Terrain.from_file(path)
    x, y = np.indices((40, 40))
    return Terrain.from_grid(4 * np.sin(x / 5) * np.cos(y / 7) + np.random.default_rng(1).random(x.shape))


def maze(rooms, width):
    """A grid whose gaps leave just one way between any two rooms."""
    rng, step = np.random.default_rng(0), width + 2
    floor = np.zeros((rooms * step - 1,) * 2, dtype=bool)
    seen, trail = {(0, 0)}, [(0, 0)]
    while trail:
        i, j = trail[-1]
        around = [(i + 1, j), (i - 1, j), (i, j + 1), (i, j - 1)]
        if not (new := [room for room in around if room not in seen and 0 <= min(room) <= max(room) < rooms]):
            trail.pop()
            continue
        trail.append(new[rng.integers(len(new))])
        seen.add(trail[-1])
        low, high = step * np.sort(trail[-2:], axis=0)
        floor[low[0] : high[0] + width + 1, low[1] : high[1] + width + 1] = True
    x, y = np.indices(floor.shape)
    heights = 4 * np.sin(x / 5) * np.cos(y / 7) + rng.random(x.shape)
    return Terrain.from_grid(np.where(floor, heights, np.nan))


def scattered(surface, n):
    rng = np.random.default_rng(0)
    corners = surface.vertices[rng.choice(surface.faces, n)]
    points = np.einsum("ij,ijk->ik", rng.dirichlet([1, 1, 1], n), corners)[:, :2]
    spacing = np.sqrt(np.ptp(surface.vertices[:, :2], axis=0).prod() / n)
    return Sites(points, rng.random(n) * spacing)


def terrain(n, name):
    return scattered(ground(name), n), lambda: ground(name)
