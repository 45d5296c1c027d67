"""Array types, and the one place where outside arrays are brought to their standard form."""

from __future__ import annotations

from collections.abc import Iterable, Sized
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError, PointError

if TYPE_CHECKING:
    import scipy.sparse

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

LARGEST_VALUE = 1e100  # squares and sums of such numbers stay finite

_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def as_floats(values: ArrayLike, what: str) -> Floats:
    """A fresh float64 array."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a regular array of real numbers: {error}") from None


def as_points(points: ArrayLike) -> Floats:
    """A fresh, finite float64 array of shape (n, d)."""
    array = as_floats(points, "points")
    if array.shape == (0,):
        return array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] == 0:
        raise InputError(f"points must have shape (n, d), one row a point, not {array.shape}")
    bad = np.flatnonzero(~(np.abs(array) <= LARGEST_VALUE).all(axis=1))
    if len(bad):
        row = array[bad[0]]
        fault = f"is beyond {LARGEST_VALUE:g}" if np.isfinite(row).all() else "is not a finite number"
        raise PointError(int(bad[0]), f"has a coordinate that {fault}: {row.tolist()}")
    return array


def require_same_rows(points_a: Sized, points_b: Sized) -> None:
    """Raise an `InputError` unless the two arguments of `pair_distances` have a row each for every pair."""
    if len(points_a) != len(points_b):
        raise InputError(f"points_a has {len(points_a)} rows but points_b has {len(points_b)}")


def as_edges(edges: ArrayLike, count: int, what: str = "edges") -> Ints:
    """Check pairs of indices below `count`, and return them in canonical order."""
    return canonical(checked_pairs(edges, count, what))


def checked_pairs(edges: ArrayLike, count: int, what: str) -> Ints:
    """Pairs of different indices below `count`, in the order given."""
    array = as_floats(list(edges) if isinstance(edges, set | frozenset) else edges, what)
    if array.size == 0:
        return no_edges()
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{what} must have shape (m, 2), one row a link, not {array.shape}")
    bad = np.flatnonzero(~((array >= 0) & (array < count) & (array == np.floor(array))).all(axis=1))
    if len(bad):
        a, b = array[bad[0]]
        raise InputError(f"{what}[{bad[0]}] is ({a:g}, {b:g}), but the sites are numbered 0 to {count - 1}")
    loops = np.flatnonzero(array[:, 0] == array[:, 1])
    if len(loops):
        raise InputError(f"{what}[{loops[0]}] links site {array[loops[0], 0]:.0f} to itself")
    return array.astype(np.int64)


def canonical(*blocks: Ints) -> Ints:
    """The union of the given links: smaller index first, sorted, with no repeat and no loop."""
    pairs = np.concatenate([no_edges(), *blocks])
    keys = np.sort(edge_keys(pairs)[pairs[:, 0] != pairs[:, 1]])
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def is_canonical(pairs: Ints) -> bool:
    """Whether this is an array of links in the form that `canonical` gives."""
    if not isinstance(pairs, np.ndarray) or pairs.dtype != np.int64 or pairs.shape[1:] != (2,):
        return False
    return bool((pairs[:, 0] < pairs[:, 1]).all() and (np.diff(edge_keys(pairs)) > 0).all())


def edge_keys(pairs: Ints) -> Ints:
    """One number for each pair, whichever way round. They rise in the canonical order."""
    a, b = np.asarray(pairs, np.int64).T
    return np.asarray(np.minimum(a, b) << 32 | np.maximum(a, b))


def find_edges(edges: Ints, wanted: Ints) -> Ints:
    """The row of each wanted pair among canonical `edges`, or -1."""
    keys, sought = np.append(edge_keys(edges), np.iinfo(np.int64).max), edge_keys(wanted)
    rows = np.searchsorted(keys, sought)
    return np.where(keys[rows] == sought, rows, -1)


def no_edges() -> Ints:
    return np.empty((0, 2), dtype=np.int64)


def no_sites() -> Ints:
    return np.empty(0, dtype=np.int64)


def grouped(labels: Ints) -> list[Ints]:
    """The indices that share each label, by rising label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def spans(starts: Ints, counts: Ints) -> Ints:
    """The ranges `starts[i] : starts[i] + counts[i]`, one after another."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def cost_matrix(count: int, edges: Ints, costs: Floats) -> scipy.sparse.csr_array:
    """The symmetric matrix of the links' costs, as `scipy.sparse.csgraph` takes it."""
    from scipy.sparse import csr_array

    rows, columns = np.concatenate([edges, edges[:, ::-1]]).T.astype(np.int32)  # as csgraph wants them
    return csr_array((np.tile(costs, 2), (rows, columns)), shape=(count, count))


def surviving(edges: Ints, failed: Iterable[int], failed_links: Iterable[tuple[int, int]]) -> Ints:
    """The rows of `edges` that no failure touches."""
    cut = np.isin(edge_keys(edges), edge_keys(np.array(list(failed_links), np.int64).reshape(-1, 2)))
    return np.flatnonzero(~(cut | np.isin(edges, list(failed)).any(axis=1)))


def record(**fields: str) -> np.dtype[np.void]:
    """The type of a structured array for kernels, as in `record(cost="f8", head="u4")`.

    Its fields are attributes in plain Python too, which NUMBA_DISABLE_JIT=1 needs. There, NumPy's own
    attributes hide fields of the same name, such as `base` or `size`.
    """
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))
