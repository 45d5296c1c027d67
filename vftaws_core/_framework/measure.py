"""Asks a space for distances in batches, and checks its answers."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from contextvars import ContextVar

import attrs
import numpy as np

from .._model.sites import Sites
from .._model.space import Space
from .._support.arrays import Floats, Ints, edge_keys
from .._support.errors import InputError, PluginError
from .._support.limits import require_table
from .._support.work import spread

# The sizes of jobs, which affect speed alone.
_PAIRS_A_BATCH = 2**18
_FEWEST_ROWS, _MOST_ROWS = 16, 128
_SOURCES_A_BATCH = 8
_BATCHES = 256
_TABLE_BLOCK = 2**21  # distances


@attrs.frozen(eq=False)
class DistanceTable:
    """All distances: that between rows i ≥ j is `values[i(i+1)/2 + j]`, and point p has the row `row[p]`."""

    values: Floats
    row: Ints

    def lengths(self, pairs: Ints) -> Floats:
        low, high = np.sort(self.row[pairs], axis=1).T
        return np.asarray(self.values[high * (high + 1) // 2 + low])


@attrs.define(eq=False)
class _Memory:
    space: Space
    points: Floats
    table: DistanceTable | None = None
    lengths: dict[int, float] = attrs.Factory(dict)


_memory: ContextVar[_Memory | None] = ContextVar("memory", default=None)


@contextlib.contextmanager
def remembering(space: Space, points: Floats) -> Iterator[None]:
    """Within this block, no distance between two of these very `points` is measured twice."""
    token = _memory.set(_recall(space, points))
    try:
        yield
    finally:
        _memory.reset(token)


def _recall(space: Space, points: Floats) -> _Memory:
    memory = _memory.get()
    return memory if memory and memory.space is space and memory.points is points else _Memory(space, points)


def require_connected(sites: Sites, space: Space) -> None:
    if len(sites) < 2:
        return
    pieces = space.pieces(sites.points)
    labels, counts = np.unique(pieces, return_counts=True)
    if len(labels) > 1:
        main = pieces == labels[counts.argmax()]
        apart = np.flatnonzero(~main)
        names = ", ".join(sites.describe(int(index)) for index in apart[:5])
        more = f" and {len(apart) - 5} more" if len(apart) > 5 else ""
        raise InputError(
            f"no path joins {sites.describe(int(main.argmax()))} to {names}{more}; "
            "remove them, or build a network for each piece"
        )


def matrix(space: Space, points_a: Floats, points_b: Floats) -> Floats:
    return _checked(space, space.distances(points_a, points_b), (len(points_a), len(points_b)))


def table(space: Space, points: Floats, order: Ints) -> DistanceTable:
    """All distances, with the points' rows in the given order."""
    memory = _recall(space, points)
    if memory.table is None:
        count = len(points)
        require_table(count, space)
        ordered = points[order]
        values = np.empty(count * (count + 1) // 2)
        step = max(_FEWEST_ROWS, min(_MOST_ROWS, _TABLE_BLOCK // count))
        starts = range(0, count, step)
        jobs = [(space, ordered, start, min(start + step, count)) for start in starts]
        blocks = spread(_table_rows, jobs, label="measuring", threads=space.thread_safe)
        for start, block in zip(starts, blocks, strict=True):
            offset = start * (start + 1) // 2
            values[offset : offset + len(block)] = block
        memory.table = DistanceTable(values, np.argsort(order))
    return memory.table


def _table_rows(space: Space, points: Floats, start: int, stop: int) -> Floats:
    # Every block has the same targets, so that a space can prepare them once.
    block = matrix(space, points[start:stop], points)
    square = block[:, start:stop]
    if not np.allclose(square, square.T, rtol=1e-6, atol=1e-9 * square.max()):
        i, j = np.unravel_index(np.abs(square - square.T).argmax(), square.shape)
        raise PluginError(
            f"{space!r} is not symmetric: it is {square[i, j]:g} from {points[start + i].tolist()} "
            f"to {points[start + j].tolist()}, but {square[j, i]:g} back"
        )
    return np.concatenate([row[: start + i + 1] for i, row in enumerate(block)])


def lengths(space: Space, points: Floats, pairs: Ints) -> Floats:
    """The distance within each pair of rows of `points`."""
    memory = _recall(space, points)
    if memory.table is not None:
        return memory.table.lengths(pairs)
    if not len(pairs) or _is_arithmetic(space, points):
        return between(space, points[pairs[:, 0]], points[pairs[:, 1]], pairs[:, 0])
    keys = edge_keys(pairs).tolist()
    if new := {key: row for row, key in enumerate(keys) if key not in memory.lengths}:
        a, b = pairs[list(new.values())].T
        memory.lengths.update(zip(new, between(space, points[a], points[b], a).tolist(), strict=True))
    return np.array([memory.lengths[key] for key in keys])


def _is_arithmetic(space: Space, points: Floats) -> bool:
    embedding = space.embed(points[:1])
    return embedding is not None and embedding.exact


def between(space: Space, points_a: Floats, points_b: Floats, sources: Ints) -> Floats:
    """The distance from each row of `points_a` to its row of `points_b`.

    Rows with the same label in `sources` start at one point, and stay in one batch.
    """
    result = np.empty(len(sources))
    if not len(sources):
        return result
    if arithmetic := _is_arithmetic(space, points_a):  # small batches or an executor would only slow it down
        order = np.arange(len(sources))
        cuts = [*range(0, len(order), _PAIRS_A_BATCH), len(order)]
    else:
        order = np.argsort(sources, kind="stable")
        firsts = np.flatnonzero(np.diff(sources[order], prepend=-1))
        cuts = [*firsts[:: max(_SOURCES_A_BATCH, len(firsts) // _BATCHES)], len(order)]
    batches = [order[start:stop] for start, stop in itertools.pairwise(cuts)]
    jobs = [(space, points_a[rows], points_b[rows]) for rows in batches]
    answers = spread(_pair_distances, jobs, label="measuring", threads=space.thread_safe, local=arithmetic)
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
