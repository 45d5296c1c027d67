"""Reads a path off the history of a finished search."""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Floats, Ints, kernel

from .frames import clamp, crossing, ends, in_frame, position
from .locate import between
from .records import NONE, Record, Records, Surface


@kernel()
def trace(surface: Surface, history: Records, job: Record, goal: Record) -> tuple[Floats, Ints]:
    """The path's ends, bends and edge crossings in order, some of them twice, and a face at each."""
    point = position(goal)
    points, faces = [point], [goal.face]
    number = goal.step
    while number != NONE:
        step = history[number]
        if step.edge < 0:
            vertex = surface.vertices[~step.edge]
            point, edge = position(vertex), vertex.spoke
        else:
            edge = step.edge
            x, y = in_frame(surface, edge, point)
            tail, head = ends(surface, edge)
            at = clamp(crossing(step.x, step.depth, x, y), step.start, step.end)
            point = between(tail, head, clamp(at / surface.edges[edge].length, 0.0, 1.0))
        points.append(point)
        faces.append(edge // 3)
        number = step.step
    points.append(position(job))
    faces.append(job.face)
    return np.array(points[::-1]), np.array(faces[::-1])
