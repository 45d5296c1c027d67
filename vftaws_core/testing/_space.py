"""The contract of a space."""

from __future__ import annotations

import itertools
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._framework.accuracy import checked_embedding, error_bound, require_faithful
from .._framework.link_arguments import as_links
from .._framework.measure import matrix
from .._model.promise import BUILD_TOLERANCE
from .._model.sites import Sites
from .._model.space import Metric, Space, as_space, class_of
from .._support.arrays import Bools, Floats, as_points
from ._common import blaming, distinct, first_violation, require, rounding, show
from ._gates import check_gates

_PATHS = 40


def check_space(space: Metric, points: ArrayLike) -> None:
    """Check that `distances` is a metric on `points`, and that the space's other members agree with it.

    Each distance is held to `error_bound`, on which the margins of the proofs rest.
    Give a few dozen points, with the awkward ones among them. The time is cubic in their number.
    """
    space = as_space(space)
    located = distinct(space, points, 3)
    with blaming(f"the space {space!r}"):
        require(
            len(space.locate(points)) == len(as_points(points)), "locate must return a row for each point"
        )
        moved = np.abs(space.locate(located) - located).max(axis=1) > 1e-12 * np.abs(located).max()
        if at := first_violation(moved):
            (i,) = at
            raise AssertionError(f"locate moves {show(located[i])}, which it has located already")
        table = matrix(space, located, located)
        for check in (_axioms, _batches, _pieces, _embedding, check_gates, _paths, _allowed, _state):
            check(space, located, table)


def _errors(space: Space, points: Floats, table: Floats) -> Floats:
    """The error that each distance may have."""
    embedding = checked_embedding(space, points)
    return error_bound(np.where(np.isfinite(table), table, 0), embedding.coordinates if embedding else points)


def _agree(what: str, found: Floats, space: Space, points: Floats, table: Floats) -> None:
    errors = _errors(space, points, table)
    if at := first_violation(~((table - errors <= found) & (found <= table + errors))):
        i, j = at
        raise AssertionError(
            f"{what} gives {found[i, j]:.12g} from {show(points[i])} to {show(points[j])}, "
            f"but distances gives {table[i, j]:.12g}"
        )


def _axioms(space: Space, points: Floats, table: Floats) -> None:
    errors = _errors(space, points, table)
    if at := first_violation(table.diagonal() > errors.diagonal()):
        (i,) = at
        raise AssertionError(f"the distance from {show(points[i])} to itself is {table[i, i]:.9g}, not 0")
    _agree("it is not symmetric: the way back", table.T, space, points, table)
    for via, point in enumerate(points):
        detour = table[:, via, None] + table[via]
        if at := first_violation(table > detour + errors + errors[:, via, None] + errors[via]):
            i, j = at
            raise AssertionError(
                f"the triangle inequality fails: {show(points[i])} to {show(points[j])} is "
                f"{table[i, j]:.9g}, but {detour[i, j]:.9g} by way of {show(point)}"
            )


def _batches(space: Space, points: Floats, table: Floats) -> None:
    rows = [matrix(space, point[None], points[::-1])[0, ::-1] for point in points]
    _agree("asking for one row at a time", np.array(rows), space, points, table)
    a, b = np.indices(table.shape).reshape(2, -1)
    pairs = np.asarray(space.pair_distances(points[a], points[b]))
    require(pairs.shape == a.shape, f"pair_distances returned shape {pairs.shape} for {len(a)} pairs")
    _agree("pair_distances", pairs.reshape(table.shape), space, points, table)


def _pieces(space: Space, points: Floats, table: Floats) -> None:
    labels = np.asarray(space.pieces(points))
    require(labels.shape == (len(points),), "pieces must return a label for each point")
    if at := first_violation((labels[:, None] == labels) != np.isfinite(table)):
        i, j = at
        raise AssertionError(
            f"pieces labels {show(points[i])} and {show(points[j])} {labels[i]} and {labels[j]}, "
            f"but their distance is {table[i, j]:.9g}"
        )


def _embedding(space: Space, points: Floats, table: Floats) -> None:
    if (embedding := checked_embedding(space, points)) is None:
        return
    if (given := space.embed(points)) and given.radius:
        radii = np.linalg.norm(embedding.coordinates, axis=1)
        require(np.allclose(radii, given.radius, atol=0), "embed is off its sphere")
    pairs = np.indices(table.shape).reshape(2, -1).T
    misfit = require_faithful(space, points, embedding, pairs, table.ravel())
    require(not (embedding.clamped and misfit > BUILD_TOLERANCE), "embed says that it is clamped, and is not")


def _paths(space: Space, points: Floats, table: Floats) -> None:
    if type(space).path is Space.path:
        return
    slack = rounding(table)
    pairs = [pair for pair in itertools.combinations(range(len(points)), 2) if np.isfinite(table[pair])]
    for i, j in pairs[:: len(pairs) // _PATHS + 1]:
        line = as_points(space.path(points[i], points[j]))
        name = f"the path from {show(points[i])} to {show(points[j])}"
        require(len(line), f"{name} is empty")
        gaps = space.pair_distances(line[[0, -1]], points[[i, j]])
        require(gaps.max() <= slack, f"{name} runs from {show(line[0])} to {show(line[-1])}")
        length = space.pair_distances(line[:-1], line[1:]).sum() if len(line) > 1 else 0.0
        require(
            abs(length - table[i, j]) <= slack * len(line),
            f"{name} has length {length:.9g}, but their distance is {table[i, j]:.9g}",
        )


def _declared(space: Space, points: Floats, max_length: float = np.inf) -> Bools:
    """The symmetric matrix of the links that the space allows."""
    if (pairs := space.allowed_links(points, max_length)) is None:
        return ~np.eye(len(points), dtype=np.bool_)
    allowed = np.zeros((len(points), len(points)), dtype=np.bool_)
    allowed[tuple(as_links(pairs, Sites(points), "allowed_links").T)] = True
    return allowed | allowed.T


def _same_links(what: str, found: Bools, allowed: Bools, points: Floats) -> None:
    if at := first_violation(found != allowed):
        i, j = at
        raise AssertionError(
            f"allowed_links {'lists' if allowed[i, j] else 'leaves out'} {show(points[i])} to "
            f"{show(points[j])}, but not {what}"
        )


def _allowed(space: Space, points: Floats, table: Floats) -> None:
    allowed = _declared(space, points)
    _same_links("when the points are reversed", _declared(space, points[::-1])[::-1, ::-1], allowed, points)
    for max_length in np.unique(table[allowed & np.isfinite(table) & (table > 0)])[:: len(points)]:
        found = np.where(table <= max_length, _declared(space, points, float(max_length)), allowed)
        _same_links(f"with a max_length of {max_length:.9g}, which it is within", found, allowed, points)


def _state(space: Space, points: Floats, table: Floats) -> None:
    if (state := space.to_state()) is None:
        return
    saved = {}
    for key, value in state.items():
        if isinstance(value, np.ndarray) and key.isidentifier() and not value.dtype.hasobject:
            saved[key] = value.copy()
            continue
        try:
            saved[key] = json.loads(json.dumps(value))
        except (TypeError, ValueError):
            raise AssertionError(f"to_state's {key!r} is neither a numeric array nor a JSON value") from None
    kind: Any = class_of(space)
    copy = kind.from_state(saved) if issubclass(kind, Space) else as_space(kind())
    _agree("its copy by to_state and from_state", matrix(copy, points, points), space, points, table)
    _same_links(
        "in a copy by to_state and from_state", _declared(copy, points), _declared(space, points), points
    )
    require(copy.crs == space.crs, f"from_state turns the crs {space.crs!r} into {copy.crs!r}")
