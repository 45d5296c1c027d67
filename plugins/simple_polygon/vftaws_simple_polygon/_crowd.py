"""Points sorted by their triangles, so that one look finds all that it sees."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ._boxes import Box, box_round
from ._locator import Places
from ._orientation import Point, at, rough_side
from ._sight import NONE, Wedge, apart, within
from ._triangulation import Triangulation


@by_reference
class Crowd(NamedTuple):
    """A point has a seat in each of its triangles. Triangle t has the seats from `first[rank[t]]` on."""

    rank: Ints  # 0 for a triangle without seats
    first: Ints
    point: Ints  # in each seat
    x: Floats
    y: Floats
    box: Box


def gather(mesh: Triangulation, places: Places, rows: Ints) -> Crowd:
    """The crowd of these `rows`, of which there is at least one."""
    rank = np.zeros(len(mesh.tail) // 3, dtype=np.int64)
    first, point = _seat(places, rows, rank)
    points = places.points.take(point, axis=0)
    return Crowd(rank, first, point, points[:, 0].copy(), points[:, 1].copy(), box_round(points))


@kernel()
def _seat(places: Places, rows: Ints, rank: Ints) -> tuple[Ints, Ints]:
    first, ranks = np.zeros(len(places.triangles) + 3, np.int64), 0
    for row in rows:
        for i in range(places.first[row], places.first[row + 1]):
            if not rank[places.triangles[i]]:
                ranks += 1
                rank[places.triangles[i]] = ranks
            first[rank[places.triangles[i]] + 2] += 1
    first = np.cumsum(first[: ranks + 3])
    point = np.empty(first[-1], np.int64)
    for row in rows:
        for i in range(places.first[row], places.first[row + 1]):
            point[first[rank[places.triangles[i]] + 1]] = row
            first[rank[places.triangles[i]] + 1] += 1
    return first, point


@kernel(allocates=False, inline=True)
def seats(crowd: Crowd, wedge: Wedge) -> tuple[int, int]:
    """The range of the seats in a wedge's triangle."""
    rank = crowd.rank[wedge[0] // 3]
    return crowd.first[rank], crowd.first[rank + 1]


@kernel(allocates=False, inline=True)
def sight_lines(mesh: Triangulation, eye: Point, wedge: Wedge, x: Floats, y: Floats, out: Floats) -> None:
    """Write the distance to each of these points of the wedge's triangle, or inf if it is out of sight."""
    if wedge[1] == NONE:
        for i in range(len(x)):
            out[i] = apart(eye, (x[i], y[i]))
        return
    right, left = at(mesh.vertices, wedge[1]), at(mesh.vertices, wedge[2])
    sure = True
    for i in range(len(x)):  # without a branch, so that it runs on vector registers
        point = x[i], y[i]
        from_right, sure_of_right = rough_side(eye, right, point)
        from_left, sure_of_left = rough_side(eye, left, point)
        length = apart(eye, point)
        out[i] = length if (from_right > 0) & (from_left < 0) else math.inf
        sure &= sure_of_right & sure_of_left
    if not sure:
        for i in range(len(x)):
            out[i] = apart(eye, (x[i], y[i])) if within(mesh, eye, wedge, (x[i], y[i])) else math.inf
