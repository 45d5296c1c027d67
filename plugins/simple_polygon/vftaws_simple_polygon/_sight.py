"""What a point sees, by expanding wedges of sight from triangle to triangle.

A wedge includes its two rays, but one of no width is dropped. What only a single ray reaches lies beyond
a corner that the ray grazes, so the path through that corner is as short.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, kernel

from ._orientation import Point, at, side, sides
from ._triangulation import WALL, Triangulation

NONE = -1

#: The edge by which sight enters a triangle, and the vertices on its right and left rays, or NONE for all.
Wedge = tuple[int, int, int]


class Corners(NamedTuple):
    """The reflex vertices, which are the only places where a shortest path bends."""

    number: Ints  # for each vertex, or NONE
    points: Floats
    before: Floats  # the far ends of a corner's two walls
    after: Floats


def find_corners(mesh: Triangulation) -> Corners:
    walls = mesh.twin == WALL
    before, after = np.empty_like(mesh.vertices), np.empty_like(mesh.vertices)
    before[mesh.head[walls]] = mesh.vertices[mesh.tail[walls]]
    after[mesh.tail[walls]] = mesh.vertices[mesh.head[walls]]
    reflex = sides(before, mesh.vertices, after) < 0
    number = np.where(reflex, np.cumsum(reflex) - 1, NONE)
    return Corners(number, mesh.vertices[reflex], before[reflex], after[reflex])


@kernel()
def look(mesh: Triangulation, corners: Corners, eye: Point, triangles: Ints, corner: int) -> list[Wedge]:
    """The wedges seen from `eye`, which lies in `triangles`. From a `corner`, only tangent ones matter."""
    wedges = [(3 * triangle, NONE, NONE) for triangle in triangles]
    for triangle in triangles:
        for edge in range(3 * triangle, 3 * triangle + 3):
            right, left = mesh.tail[edge], mesh.head[edge]
            if mesh.twin[edge] != WALL and side(eye, at(mesh.vertices, right), at(mesh.vertices, left)) > 0:
                wedges.append((mesh.twin[edge], right, left))
    done = len(triangles)
    while done < len(wedges):
        entry, right, left = wedges[done]
        done += 1
        right_ray, left_ray = at(mesh.vertices, right), at(mesh.vertices, left)
        if corner != NONE and not (tangent(corners, corner, right_ray) or tangent(corners, corner, left_ray)):
            continue
        right_exit, left_exit = following(entry), following(following(entry))
        apex = mesh.tail[left_exit]
        past_right = side(eye, right_ray, at(mesh.vertices, apex)) > 0
        short_of_left = side(eye, left_ray, at(mesh.vertices, apex)) < 0
        if past_right and mesh.twin[right_exit] != WALL:
            wedges.append((mesh.twin[right_exit], right, apex if short_of_left else left))
        if short_of_left and mesh.twin[left_exit] != WALL:
            wedges.append((mesh.twin[left_exit], apex if past_right else right, left))
    return wedges


@kernel()
def tangent_corners(mesh: Triangulation, corners: Corners, eye: Point, wedges: list[Wedge]) -> Ints:
    """The corners in sight around which a path from `eye` could bend. Some may come twice."""
    found = np.empty(3 * len(wedges), np.int64)
    count = 0
    for wedge in wedges:
        edge = wedge[0]
        for _ in range(3 if wedge[1] == NONE else 1):  # the ends of an entry belong to earlier wedges
            edge = following(edge)
            corner = corners.number[mesh.head[edge]]
            if corner != NONE and within(mesh, eye, wedge, at(corners.points, corner)):
                found[count] = corner
                count += tangent(corners, corner, eye)
    return found[:count]


@kernel(allocates=False, inline=True)
def within(mesh: Triangulation, eye: Point, wedge: Wedge, point: Point) -> bool:
    """Whether a point of the wedge's triangle is in sight."""
    _, right, left = wedge
    if right == NONE:
        return True
    return side(eye, at(mesh.vertices, right), point) >= 0 >= side(eye, at(mesh.vertices, left), point)


@kernel(allocates=False, inline=True)
def tangent(corners: Corners, corner: int, point: Point) -> bool:
    """Whether the line from a point through a corner leaves both its walls on one side."""
    tip = at(corners.points, corner)
    return side(tip, point, at(corners.before, corner)) * side(tip, point, at(corners.after, corner)) >= 0


@kernel(allocates=False, inline=True)
def following(edge: int) -> int:
    return edge - 2 if edge % 3 == 2 else edge + 1


@kernel(allocates=False, inline=True)
def apart(a: Point, b: Point) -> float:
    return math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2)
