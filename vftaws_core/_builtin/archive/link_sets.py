"""What a .vftaws file keeps of the links that are allowed, and of those with lengths of their own."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from vftaws_core import InputError, LinkTable, Spanner
from vftaws_core.plugin import Ints
from vftaws_core.tools.arrays import LARGEST_VALUE, as_edges, canonical, find_edges, no_edges

Arrays = Mapping[str, NDArray[Any]]


def restriction_keys(spanner: Spanner) -> dict[str, Any]:
    if (restriction := spanner.restriction) is None:
        return {}
    reach = restriction.max_length
    return {"max_length": reach if math.isfinite(reach) else None, "listed": restriction.edges is not None}


def link_arrays(spanner: Spanner) -> dict[str, NDArray[Any]]:
    """The list has the lengths that own ones displace, where there are any."""
    problem, restriction = spanner.problem, spanner.restriction
    marked = {"kept": spanner.kept, "undecided": spanner.undecided, "own": problem.own.edges}
    arrays: dict[str, NDArray[Any]] = {key: links for key, links in marked.items() if len(links)}
    if restriction is not None and problem.listed is not None:
        listed = problem.displaced.where(~np.isnan(problem.displaced.lengths)).union(problem.listed)
        arrays |= {"allowed": listed.edges, "allowed_lengths": listed.lengths}
        in_range = listed.lengths_of(restriction.unbuildable) <= restriction.max_length
        if in_range.any():  # any other is known by its length
            arrays["unbuildable"] = restriction.unbuildable[in_range]
    return arrays


def stored_limits(manifest: dict[str, Any], arrays: Arrays) -> dict[str, Any]:
    """The keywords `allowed` and `max_length`."""
    if manifest["version"] == 1 or (manifest["version"] > 2 and "listed" not in manifest):
        return {}
    rows = np.column_stack([arrays["allowed"], arrays["allowed_lengths"]]) if manifest["listed"] else None
    return {"allowed": rows, "max_length": manifest["max_length"]}


def some_of(links: LinkTable, arrays: Arrays, key: str) -> Ints:
    """The links under `key`, which a file may lack."""
    some = as_edges(arrays[key], 2**31, key) if key in arrays else no_edges()
    if not links.has(some).all():
        raise InputError(f"its {key} links are not all among its links")
    return some


def with_unbuildable(spanner: Spanner, arrays: Arrays) -> Spanner:
    """The network, with the links that are on its list only because they exist marked as such."""
    restriction, listed = spanner.restriction, spanner.problem.listed
    if restriction is None or restriction.given is None or listed is None:
        return spanner
    unlisted = some_of(listed, arrays, "unbuildable")
    given = restriction.given.where(find_edges(unlisted, restriction.given.edges) < 0)
    unbuildable = canonical(restriction.unbuildable, unlisted)
    return attrs.evolve(spanner, restriction=attrs.evolve(restriction, given=given, unbuildable=unbuildable))


def with_own_lengths(spanner: Spanner, own: LinkTable) -> Spanner:
    """The network, with the lengths of some of its links displaced."""
    if not ((own.lengths >= 0) & (own.lengths <= LARGEST_VALUE)).all():
        raise InputError("the links' own lengths are not all numbers of at least 0")
    restriction, listed = spanner.restriction, spanner.problem.listed
    if restriction is not None and listed is not None:
        restriction = attrs.evolve(restriction, lengths=own.union(listed).lengths)
    displaced = spanner.links.where(own.has(spanner.edges))
    return attrs.evolve(
        spanner, lengths=own.union(spanner.links).lengths, displaced=displaced, restriction=restriction
    )
