"""The contract of a space that offers gates."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._framework.accuracy import GATED_ERROR, checked_embedding
from .._framework.measure import matrix
from .._model.space import Space
from .._support.arrays import Floats, as_points
from ._common import first_violation, require, show

_BOXES = 40
_SPACINGS = 1 / 4, 1 / 16, 1 / 64  # of a box's longest side


def check_gates(space: Space, points: Floats, table: Floats) -> None:
    """`table` has the distances between the located `points`."""
    embedding = checked_embedding(space, points)
    if embedding is None or embedding.gates is None:
        return
    _precision(points, table)
    coordinates = embedding.coordinates
    for low, high, spacing in _boxes(coordinates):
        if (given := embedding.gates(low, high, spacing)) is None:
            continue
        inside = ((low <= coordinates) & (coordinates <= high)).all(axis=1)
        direct, through = table[np.ix_(inside, ~inside)], np.array(np.inf)
        if len(given):
            gates = as_points(given)
            require(np.array_equal(space.locate(gates), gates), "gates must return located points")
            to_gates = matrix(space, points, gates)
            through = np.array([(row + to_gates[~inside]).min(axis=1) for row in to_gates[inside]])
        if at := first_violation(through > (direct + 2 * spacing) * (1 + 4 * GATED_ERROR)):
            i, j = at
            raise AssertionError(
                f"the path from {show(points[inside][i])} to {show(points[~inside][j])} leaves the box from "
                f"{show(low)} to {show(high)}, but passes none of its {len(given)} gates within {spacing:.6g}"
            )


def _precision(points: Floats, table: Floats) -> None:
    for via, point in enumerate(points):
        detour = table[via, :, None] + table[via]  # by way of an end, this tests symmetry
        if at := first_violation(table > detour * (1 + 4 * GATED_ERROR)):
            i, j = at
            raise AssertionError(
                f"with gates, distances must be right to a relative 2^-40, but {show(points[i])} to "
                f"{show(points[j])} is {table[i, j]:.17g}, and {detour[i, j]:.17g} by way of {show(point)}"
            )


def _boxes(coordinates: Floats) -> Iterator[tuple[Floats, Floats, float]]:
    """Seeded boxes with points on their sides, so that the awkward points make awkward boxes."""
    rng = np.random.default_rng(0)
    for number in range(_BOXES):
        chosen = coordinates[rng.choice(len(coordinates), 2 + number % 2, replace=False)]
        low, high = chosen.min(axis=0), chosen.max(axis=0)
        if longest := float((high - low).max()):
            yield low, high, longest * _SPACINGS[number % len(_SPACINGS)]
