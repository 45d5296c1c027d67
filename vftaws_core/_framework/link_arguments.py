"""Links as users give them: pairs of sites by index or by name, some with lengths of their own."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._model.integer_names import note_integer_names
from .._model.links import Links, LinkTable
from .._model.names import Directory
from .._model.sites import Sites
from .._support.arrays import LARGEST_VALUE, Ints, as_edges, as_floats, checked_pairs, edge_keys, is_canonical
from .._support.errors import InputError
from .._support.notices import warn


def as_links(given: Links, sites: Sites, what: str) -> Ints:
    """The pairs as indices, in canonical order."""
    return as_edges(_by_index(given, sites, what), len(sites), what)


def as_measured_links(given: Links | LinkTable, sites: Sites, what: str) -> LinkTable:
    """Links with their own lengths, which are NaN where none is given.

    A link is (a, b) or (a, b, length), or an item (a, b): length of a mapping.
    """
    if isinstance(given, LinkTable):
        given = np.column_stack([given.edges, given.lengths])
    elif isinstance(given, Mapping):
        given = [  # the edges of a networkx graph map each pair to its attributes
            (*pair, length) if isinstance(pair, tuple) and not isinstance(length, Mapping) else pair
            for pair, length in given.items()
        ]
    rows = _by_index(given, sites, what)
    if isinstance(rows, list):
        rows = [[*row, np.nan] if isinstance(row, list) and len(row) == 2 else row for row in rows]
    array = as_floats(rows, what)
    if array.size == 0:
        return LinkTable()
    has_lengths = array.ndim == 2 and array.shape[1] == 3
    pairs = checked_pairs(array[:, :2] if has_lengths else array, len(sites), what)
    lengths = array[:, 2] if has_lengths else np.full(len(pairs), np.nan)
    if len(bad := np.flatnonzero((lengths < 0) | (lengths > LARGEST_VALUE))):
        row = bad[0]
        raise InputError(f"{what}[{row}] has length {lengths[row]:g}; it must be from 0 to {LARGEST_VALUE:g}")
    keys = edge_keys(pairs)
    order = np.lexsort((lengths, keys))
    repeats = np.diff(keys[order], prepend=-1) == 0
    if differing := np.count_nonzero(repeats[1:] & (np.diff(lengths[order]) > 0)):
        warn(
            f"{what}: {differing:,} of its links repeat another at a greater length; the shortest counts, "
            "with the risks of all. To give two cables as separate routes, lead one through a site"
        )
    return LinkTable(np.sort(pairs[order[~repeats]], axis=1), lengths[order[~repeats]])


def _by_index(given: object, sites: Sites, what: str) -> Any:
    """The rows, with an index in place of any name in their first two columns."""
    if hasattr(given, "itertuples"):  # a DataFrame would give its headings
        given = given.itertuples(index=False, name=None)
    elif hasattr(given, "to_numpy"):
        given = given.to_numpy()
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list of pairs of sites, not {given!r}")
    if isinstance(given, np.ndarray) and given.dtype.kind not in "OUT":
        # Links in the form in which vftaws itself gives them are most likely indices.
        if given.dtype.kind in "iu" and given.ndim == 2 and not is_canonical(given.astype(np.int64)):
            note_integer_names(sites, given[:, :2].flat)
        return given
    directory, rows, keys = Directory(sites.names), [], []
    for number, row in enumerate(given):
        if isinstance(row, str) or not isinstance(row, Iterable):
            raise InputError(
                f"{what} must have shape (m, 2), one row a link, but {what}[{number}] is {row!r}"
            )
        cells = list(row)
        keys += cells[:2]
        try:
            rows.append([directory.index(it) if isinstance(it, str) else it for it in cells[:2]] + cells[2:])
        except InputError as error:
            raise InputError(f"{what}[{number}]: {error}") from None
    note_integer_names(sites, keys)
    return rows
