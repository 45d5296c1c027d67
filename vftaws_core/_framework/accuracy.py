"""How exact a space must be, and the check that its embedding is what it claims.

docs/guarantees.md, under "Rounding", derives every margin of the proofs from these numbers.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._model.links import LinkTable
from .._model.problem import Problem
from .._model.space import Embedding, Space
from .._support.arrays import Floats, Ints, as_points
from .._support.errors import InputError, PluginError
from .._support.limits import MOST_DIMENSIONS

#: Part of the contract of a space, so both affect the proof.
RELATIVE_ERROR = 1e-7  # of the distance
ABSOLUTE_ERROR = 1e-13  # of the largest coordinate

#: Affects the proof: the relative error of a space that offers gates.
GATED_ERROR = 2.0**-40


def error_bound(distances: ArrayLike, coordinates: ArrayLike) -> Floats:
    """The most by which a space's answers for one pair may differ, where one of them is in `distances`.

    `coordinates` are those of the points, in the embedding if there is one.
    """
    floor = ABSOLUTE_ERROR * np.abs(coordinates).max(initial=0)
    return np.asarray(RELATIVE_ERROR * np.asarray(distances) + floor)


def checked_embedding(space: Space, points: Floats) -> Embedding | None:
    """The space's embedding of `points`, with float64 coordinates, and a radius only if it is exact."""
    if (given := space.embed(points)) is None:
        return None
    try:
        coordinates = as_points(given.coordinates)
    except InputError as error:
        raise PluginError(f"{space!r} is broken: of what embed returns, {error}") from None
    if len(coordinates) != len(points) or coordinates.shape[1] > MOST_DIMENSIONS:
        raise PluginError(
            f"{space!r} is broken: embed must return a row for each point, of at most {MOST_DIMENSIONS:,} "
            f"coordinates, but gave shape {coordinates.shape} for {len(points)} points"
        )
    radius = given.radius if given.exact else None
    return Embedding(
        coordinates,
        exact=given.exact,
        close=given.close,
        radius=radius,
        clamped=given.clamped,
        gates=given.gates,
    )


def check_measured(problem: Problem, links: LinkTable) -> None:
    """Hold the embedding, if there is one, to the distances between the ends of a network's links."""
    space, points = problem.space, problem.sites.points
    if links and problem.listed is None and (embedding := checked_embedding(space, points)) is not None:
        measured = problem.displaced.union(links)
        require_faithful(space, points, embedding, measured.edges, measured.lengths)


def require_faithful(
    space: Space, points: Floats, embedding: Embedding, pairs: Ints, distances: Floats
) -> float:
    """Raise a `PluginError` if the embedding does not fit the measured `distances` of these `pairs`.

    Returns the greatest misfit that the contract allows, relative to the distance.
    """
    a, b = embedding.coordinates[pairs.T]
    straight = np.linalg.norm(a - b, axis=1)
    if embedding.radius:
        straight = 2 * embedding.radius * np.arctan2(straight, np.linalg.norm(a + b, axis=1))
    excess = np.abs(straight - distances) if embedding.exact else straight - distances
    allowed = error_bound(np.minimum(straight, distances), a)
    if len(misfits := np.flatnonzero(excess > allowed)):
        row = misfits[0]
        p, q = pairs[row].tolist()
        fault = "is no lower bound" if straight[row] > distances[row] else "says that it is exact, and is not"
        raise PluginError(
            f"in {space!r}, embed {fault}: it puts point {p} at {points[p].tolist()} and point {q} at "
            f"{points[q].tolist()} {straight[row]:.12g} apart, but their distance is {distances[row]:.12g}"
        )
    beyond_floor = excess > error_bound(0, a)
    return float((excess[beyond_floor] / straight[beyond_floor]).max(initial=0))
