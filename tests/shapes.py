"""Awkward polygons, and a plain visibility graph that shares no code with the product."""

import itertools

import numpy as np
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path
from shapely import Polygon, affinity, box


def star(rng, n=24):
    angles = (np.arange(n) + rng.random(n) * 0.9) * 2 * np.pi / n
    return Polygon(np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(1, 10, (n, 1)))


def comb(teeth=6):
    """Every whole point of the walls is a vertex."""
    parts = [box(0, 0, 2 * teeth - 1, 1), *(box(2 * i, 0, 2 * i + 1, 5) for i in range(teeth))]
    return shapely.set_precision(shapely.segmentize(shapely.union_all(parts), 1), 0.5)


def spiral(turns=3):
    steps = [(i // 2 * 2 + 2) * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)][i % 4]) for i in range(4 * turns)]
    return shapely.LineString(np.cumsum(steps, axis=0)).buffer(0.5, cap_style="square", join_style="mitre")


def blocks(side=3):
    """Holes whose walls line up."""
    holes = [box(2 * i + 1, 2 * j + 1, 2 * i + 2, 2 * j + 2) for i in range(side) for j in range(side)]
    return box(0, 0, 2 * side + 1, 2 * side + 1).difference(shapely.union_all(holes))


def rocks(rng, side=3):
    holes = [
        affinity.translate(star(rng, 5), 22 * i, 22 * j).exterior for i in range(side) for j in range(side)
    ]
    return Polygon(box(-12, -12, 22 * side - 10, 22 * side - 10).exterior, holes)


def scatter(rng, polygon, n):
    low, high = np.reshape(polygon.bounds, (2, 2))
    found = np.empty((0, 2))
    while len(found) < n:
        trial = rng.uniform(low, high, (4 * n, 2))
        found = np.concatenate([found, trial[shapely.contains_xy(polygon, *trial.T)]])
    return found[:n]


def awkward_points(rng, polygon, n):
    """A third each: at vertices, on the half-unit grid (so often on walls and diagonals), and anywhere."""
    grid = np.round(2 * scatter(rng, polygon, 4 * n)) / 2
    grid = grid[shapely.intersects_xy(polygon, *grid.T)][: n // 3]
    vertices = rng.permutation(shapely.get_coordinates(polygon))[: n // 3]
    return np.concatenate([vertices, grid, scatter(rng, polygon, n - len(grid) - len(vertices))])


def visibility_distances(polygon, points):
    """All distances, in a polygon whose rings do not touch."""
    nodes = np.concatenate([points, np.unique(shapely.get_coordinates(polygon), axis=0)])
    a, b = np.array(list(itertools.combinations(range(len(nodes)), 2))).T
    lengths = np.linalg.norm(nodes[a] - nodes[b], axis=1)
    seen = (lengths == 0) | shapely.covers(
        polygon, shapely.linestrings(np.stack([nodes[a], nodes[b]], axis=1))
    )
    dense = np.full((len(nodes),) * 2, np.inf)
    dense[a[seen], b[seen]] = lengths[seen]
    graph = csgraph_from_dense(dense, null_value=np.inf)
    return shortest_path(graph, directed=False, indices=range(len(points)))[:, : len(points)]


SIMPLE = {
    "star": star(np.random.default_rng(0)),
    "comb": comb(),
    "spiral": spiral(),
    "square": box(0, 0, 4, 4),
}
HOLED = {"ring": blocks(1), "blocks": blocks(), "rocks": rocks(np.random.default_rng(0))}
