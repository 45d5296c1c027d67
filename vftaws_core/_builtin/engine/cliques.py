"""Finds the members of crowds that reach their guards through one another.

In a *clique* of faults + 1 members, each is linked to the others and to a guard of its own. So each has a
path of at most two links to every guard, and no fault hits two of those paths.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.arrays import grouped


def cliques_by_guards(adjacency: Any, faults: int) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Each set of guards that has cliques; those, as rows; and what each of their members pays to each guard.

    `adjacency` has the costs of the links, with sorted indices. Members have no other links.
    """
    size, degrees = faults + 1, np.diff(adjacency.indptr)
    low = np.flatnonzero(degrees == size)
    places = adjacency.indptr[low, None] + np.arange(size)
    heads, costs = adjacency.indices[places].astype(np.int64), adjacency.data[places]
    is_guard = degrees[heads] > size
    fits = is_guard.sum(axis=1) == 1
    if not faults or not fits.any():
        return
    low, heads, costs, is_guard = low[fits], heads[fits], costs[fits], is_guard[fits]
    guard, to_guard = np.full(len(degrees), -1), np.zeros(len(degrees))
    guard[low], to_guard[low] = heads[is_guard], costs[is_guard]
    # In place of its guard, a member's row gets the member itself, at no cost.
    mates, costs = np.where(is_guard, low[:, None], heads), np.where(is_guard, 0, costs)
    order = np.argsort(guard[mates], axis=1)
    mates, costs = np.take_along_axis(mates, order, 1), np.take_along_axis(costs, order, 1)
    _, clique, members = np.unique(mates, axis=0, return_inverse=True, return_counts=True)
    whole = (members[clique.ravel()] == size) & (np.diff(guard[mates], axis=1, prepend=-1) > 0).all(axis=1)
    rows = np.flatnonzero(whole)[np.argsort(clique.ravel()[whole], kind="stable")].reshape(-1, size)
    guards, label = np.unique(guard[mates[rows[:, 0]]], axis=0, return_inverse=True)
    for some, chosen in zip(guards, grouped(label.ravel()), strict=True):
        yield some, low[rows[chosen]], (costs + to_guard[mates])[rows[chosen]]
