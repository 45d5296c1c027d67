"""Calls each kernel once, for `vftaws compile`."""

import numpy as np
import shapely

from . import SimplePolygon
from ._chords import SplittingSegment


def warm_up() -> None:
    turn = np.exp(2j * np.pi * np.arange(40) / 40) * np.tile([1, 0.5], 20)
    space = SimplePolygon(shapely.Polygon(np.column_stack([turn.real, turn.imag])), snap=1)
    points = space.locate(np.random.default_rng(0).uniform(-1, 1, (200, 2)))
    for part in (points, points[points[:, 0] > 0.7], points[np.abs(points).max(axis=1) < 0.4]):
        space.distances(part, part)
        space.distances(part[:1], part)
        space.pair_distances(part, part[::-1])
        space.path(part[0], part[1])
        SplittingSegment().split(space, part, None)
    SplittingSegment().split(space, points[:9] / 100 + (0.8, 0), None)  # all in one triangle
    if (embedding := space.embed(points)) and embedding.gates:
        embedding.gates(np.zeros(2), np.full(2, 0.6), 0.1)
