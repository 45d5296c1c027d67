"""Asks a space for distances in batches, and checks its answers."""

from __future__ import annotations

import itertools

import numpy as np

from ._arrays import Floats, Ints
from ._errors import InputError, PluginError, PointError
from ._sites import Sites, describe
from ._space import Space
from ._work import spread

_SOURCES_A_BATCH = 8
_BATCHES = 256


def located(sites: Sites, space: Space) -> Sites:
    """The sites as the space holds them."""
    if not len(sites):
        return sites
    try:
        points = space.locate(sites.points)
    except PointError as error:
        raise InputError(f"{describe(sites, error.index)} {error.problem}") from None
    return sites if np.array_equal(points, sites.points) else Sites(points, sites.weights, sites.names)


def require_connected(sites: Sites, space: Space) -> None:
    if len(sites) < 2:
        return
    pieces = space.pieces(sites.points)
    labels, counts = np.unique(pieces, return_counts=True)
    if len(labels) > 1:
        main = pieces == labels[counts.argmax()]
        apart = np.flatnonzero(~main)
        names = ", ".join(describe(sites, int(index)) for index in apart[:5])
        more = f" and {len(apart) - 5} more" if len(apart) > 5 else ""
        raise InputError(
            f"no path joins {describe(sites, int(main.argmax()))} to {names}{more}; "
            "remove them, or build a network for each piece"
        )


def matrix(space: Space, points_a: Floats, points_b: Floats) -> Floats:
    return _checked(space, space.distances(points_a, points_b), (len(points_a), len(points_b)))


def lengths(space: Space, points: Floats, pairs: Ints) -> Floats:
    """The distance within each pair of rows of `points`."""
    return between(space, points[pairs[:, 0]], points[pairs[:, 1]], pairs[:, 0])


def between(space: Space, points_a: Floats, points_b: Floats, sources: Ints) -> Floats:
    """The distance from each row of `points_a` to its row of `points_b`.

    Rows with the same label in `sources` start at one point, and stay in one batch.
    """
    result = np.empty(len(sources))
    if not len(sources):
        return result
    order = np.argsort(sources, kind="stable")
    firsts = np.flatnonzero(np.diff(sources[order], prepend=-1))
    cuts = [*firsts[:: max(_SOURCES_A_BATCH, len(firsts) // _BATCHES)], len(order)]
    embedding = space.embed(points_a[:1])
    if embedding is not None and embedding.exact:  # arithmetic, which small batches would only slow down
        cuts = [*range(0, len(order), 2**18), len(order)]
    batches = [order[start:stop] for start, stop in itertools.pairwise(cuts)]
    jobs = [(space, points_a[rows], points_b[rows]) for rows in batches]
    answers = spread(_pair_distances, jobs, label="measuring", threads=space.thread_safe)
    for rows, answer in zip(batches, answers, strict=True):
        result[rows] = answer
    return result


def _pair_distances(space: Space, points_a: Floats, points_b: Floats) -> Floats:
    return _checked(space, space.pair_distances(points_a, points_b), (len(points_a),))


def _checked(space: Space, answer: Floats, shape: tuple[int, ...]) -> Floats:
    values = np.asarray(answer, dtype=np.float64)
    if values.shape != shape:
        raise PluginError(f"{space!r} returned distances of shape {values.shape}, not {shape}")
    if values.size and not values.min() >= 0:
        raise PluginError(f"{space!r} returned the distance {values.min()}")
    return values
