"""Links with their lengths."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Bools, Floats, Ints, edge_keys, find_edges, is_canonical, no_edges, read_only
from .._support.errors import InputError
from .names import SiteKey

#: Pairs of sites as a user gives them: an (m, 2) array of indices, or any iterable of pairs of indices or
#: names. Where links may have lengths, a row may end in one, or a mapping may give one for each pair.
Links = ArrayLike | Iterable[Iterable[SiteKey | float]] | Mapping[tuple[SiteKey, SiteKey], float]


@attrs.frozen(eq=False, repr=False)
class LinkTable:
    """A row for each link. `LinkTable()` has none.

    `edges` is (m, 2) site indices: smaller first, sorted and unique. `lengths` is NaN where none is known.
    """

    edges: Ints = attrs.field(factory=no_edges)
    lengths: Floats = attrs.field(factory=lambda: np.empty(0))

    def __attrs_post_init__(self) -> None:
        if np.shape(self.edges) != (len(self.lengths), 2) or not is_canonical(self.edges):
            raise InputError(
                "a LinkTable needs a length for each link, and the links as an array of pairs of indices: "
                "smaller first, sorted and unique; LinkTable.of takes them in any order"
            )
        read_only(self.edges)
        read_only(self.lengths)

    @classmethod
    def of(cls, pairs: Ints, lengths: Floats) -> LinkTable:
        """The table of pairs of indices in any order. Of those that repeat, the shortest counts."""
        pairs, lengths = np.array(pairs, np.int64).reshape(-1, 2), np.array(lengths, np.float64)
        if is_canonical(pairs):
            return cls(pairs, lengths)
        keys = edge_keys(pairs)
        order = np.lexsort((lengths, keys))
        rows = order[(np.diff(keys[order], prepend=-1) != 0) & (pairs[order, 0] != pairs[order, 1])]
        return cls(np.sort(pairs[rows], axis=1), lengths[rows])

    def has(self, edges: Ints) -> Bools:
        """Whether each of these pairs is in the table."""
        return find_edges(self.edges, edges) >= 0

    def lengths_of(self, edges: Ints) -> Floats:
        """The length of each of these pairs, or NaN for one that is not in the table."""
        return np.append(self.lengths, np.nan)[find_edges(self.edges, edges)]

    def where(self, wanted: Bools) -> LinkTable:
        """The rows that are `wanted`."""
        return self if wanted.all() else LinkTable(self.edges[wanted], self.lengths[wanted])

    def union(self, other: LinkTable) -> LinkTable:
        """The links of both. One that is in both has the length that it has here."""
        if not len(more := other.where(~self.has(other.edges))):
            return self
        edges = np.concatenate([self.edges, more.edges])
        order = np.argsort(edge_keys(edges))
        return LinkTable(edges[order], np.append(self.lengths, more.lengths)[order])

    def __len__(self) -> int:
        return len(self.edges)

    def __repr__(self) -> str:
        return f"<LinkTable: {len(self)} links>"
