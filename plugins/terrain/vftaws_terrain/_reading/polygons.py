"""Cuts the faces of a mesh into triangles."""

from __future__ import annotations

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints

from .._limits import place, require_room

_MOST_CORNERS = 2000  # of a face that is not convex, for which the time is at least quadratic


def triangulated(vertices: Floats, corners: Ints, sizes: Ints) -> Ints:
    """Triangles for faces of the given `sizes`, whose vertices are listed one after another in `corners`.

    A face becomes a fan about its first corner, unless that would fold over in plan.
    """
    require_room(int(np.maximum(sizes - 2, 0).sum()))
    starts = np.cumsum(sizes) - sizes
    if len(bad := np.flatnonzero((corners < 0) | (corners >= len(vertices)))):
        at = bad[0]
        face = np.searchsorted(starts, at, side="right")
        raise InputError(f"face {face} uses a vertex that is not among the mesh's {len(vertices):,}")
    triangles = [np.empty((0, 3), dtype=np.int64)]
    for size in np.unique(sizes[sizes > 2]).tolist():
        faces = corners[starts[sizes == size, None] + np.arange(size)]
        fans = np.stack([faces[:, :1].repeat(size - 2, axis=1), faces[:, 1:-1], faces[:, 2:]], axis=2)
        if size > 3:
            areas = _area(*vertices[:, :2][np.moveaxis(fans, 2, 0)])
            folded = (areas > 0).any(axis=1) & (areas < 0).any(axis=1)
            for face in np.flatnonzero(folded):
                ring = faces[face] if areas[face].sum() > 0 else faces[face, ::-1]
                fans[face] = ring[_ears(vertices[ring, :2])]
        triangles.append(fans.reshape(-1, 3))
    return np.concatenate(triangles)


def _area(a: Floats, b: Floats, c: Floats) -> Floats:
    """Twice the signed area in plan."""
    u, v = b - a, c - a
    return np.asarray(u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0])


def _ears(ring: Floats) -> Ints:
    """The triangles of an anticlockwise polygon, by clipping one corner after another."""
    if len(ring) > _MOST_CORNERS:
        raise InputError(f"the face at {place(*ring[0])} has {len(ring):,} corners; export it as triangles")
    left, triangles, at, tries = list(range(len(ring))), [], 0, 0
    while len(left) > 3:
        ear = [left[(at + step) % len(left)] for step in range(3)]
        a, b, c = ring[ear]
        others = ring[left][(ring[left, None] != ring[ear]).any(axis=2).all(axis=1)]
        inside = (_area(a, b, others) >= 0) & (_area(b, c, others) >= 0) & (_area(c, a, others) >= 0)
        if _area(a, b, c) > 0 and not inside.any():
            triangles.append(ear)
            left.remove(ear[1])
            tries = 0
        elif (tries := tries + 1) > len(left):
            raise InputError(f"the face at {place(*ring[0])} crosses itself, seen from above")
        else:
            at += 1
    return np.array([*triangles, left])
