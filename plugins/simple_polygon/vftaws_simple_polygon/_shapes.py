"""Checks Shapely polygons at the door."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from vftaws_core import InputError, LimitError

MOST_VERTICES = 1_000_000
_LARGEST_COORDINATE = 1e50  # the triangulator's fourth powers stay finite
_LEAST_EXTENT = 1e-50


def checked_shape(geometry: Any, what: str = "the polygon") -> Any:
    """A valid, flat Polygon, or a MultiPolygon of several parts."""
    if not isinstance(geometry, shapely.Polygon | shapely.MultiPolygon):
        raise InputError(f"{what} must be a shapely Polygon, not {type(geometry).__name__}")
    if geometry.is_empty:
        raise InputError(f"{what} is empty")
    count = shapely.get_num_coordinates(geometry) - len(shapely.get_rings(shapely.get_parts(geometry)))
    if count > MOST_VERTICES:
        raise LimitError(
            f"{what} has {count:,} vertices, past the limit of {MOST_VERTICES:,}; "
            "simplify it (shapely.simplify), or clip it to the sites' surroundings"
        )
    if geometry.has_z and np.ptp(shapely.get_coordinates(geometry, include_z=True)[:, 2]) > 0:
        raise InputError(f"{what} has heights; drop them with shapely.force_2d, or use a terrain")
    geometry = shapely.force_2d(geometry)
    coordinates = shapely.get_coordinates(geometry)
    if len(bad := coordinates[~(np.abs(coordinates) <= _LARGEST_COORDINATE).all(axis=1)]):
        raise InputError(f"{what} has the vertex {bad[0].tolist()}, which is not a usable number")
    if np.ptp(coordinates, axis=0).min() < _LEAST_EXTENT:
        raise InputError(f"{what} has no area")
    if not geometry.is_valid:
        reason = re.sub(r"\[(\S+) (\S+?)( \S+)?\]", r" at (\1, \2)", shapely.is_valid_reason(geometry))
        raise InputError(f"{what} is not valid: {reason.lower()}; shapely.make_valid can repair it")
    parts = [part for part in shapely.get_parts(geometry) if not part.is_empty]
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def free_space(boundary: Any, obstacles: Iterable[Any]) -> Any:
    """What is left of `boundary` without `obstacles`, which may overlap, touch or cross it."""
    boundary = checked_shape(boundary, "the boundary")
    if isinstance(obstacles, shapely.Geometry):
        obstacles = shapely.get_parts(obstacles)
    solid = [checked_shape(obstacle, f"obstacle {index}") for index, obstacle in enumerate(obstacles)]
    free = boundary.difference(shapely.union_all(solid)) if solid else boundary
    if free.is_empty:
        raise InputError("the obstacles cover the whole region")
    return free
