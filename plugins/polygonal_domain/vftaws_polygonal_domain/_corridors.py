"""Cuts a polygon with h holes into O(h) cells without holes, each with at most three cuts."""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Ints
from vftaws_simple_polygon.geometry import Triangulation


def find_cuts(mesh: Triangulation) -> Ints:
    """The shortest edge across each corridor.

    Once dead ends are stripped from the triangles, those with three neighbours are junctions, and the rest
    form corridors between them. A cell is a junction with its parts of three corridors and their dead ends.
    """
    doors = _without_dead_ends(mesh.twin)
    count = len(doors) // 3
    junction = np.repeat(doors.reshape(count, 3).sum(axis=1) == 3, 3)
    edges = np.flatnonzero(doors)
    # A corridor is a component once the junctions are walled off, or one edge between two junctions.
    corridor = mesh.components(np.flatnonzero(junction & doors))[edges // 3]
    direct = junction[edges] & junction[mesh.twin[edges]]
    corridor[direct] = count + np.minimum(edges, mesh.twin[edges])[direct]
    edges, corridor = edges[direct | ~junction[edges]], corridor[direct | ~junction[edges]]
    widths = np.linalg.norm(mesh.vertices[mesh.tail[edges]] - mesh.vertices[mesh.head[edges]], axis=1)
    order = np.argsort(widths, kind="stable")
    return np.asarray(edges[order][np.unique(corridor[order], return_index=True)[1]])


def _without_dead_ends(twin: Ints) -> np.typing.NDArray[np.bool_]:
    """Which edges lie on a way from a hole's surroundings to a hole's surroundings."""
    doors = twin >= 0
    degree = doors.reshape(-1, 3).sum(axis=1)
    dead_ends = np.flatnonzero(degree == 1).tolist()
    while dead_ends:
        triangle = dead_ends.pop()
        for edge in range(3 * triangle, 3 * triangle + 3):
            if doors[edge]:
                doors[edge] = doors[twin[edge]] = False
                degree[twin[edge] // 3] -= 1
                if degree[twin[edge] // 3] == 1:
                    dead_ends.append(twin[edge] // 3)
    return doors
