"""Arrays of links, each a pair of indices."""

from .._support.arrays import (
    LARGEST_VALUE,
    as_edges,
    canonical,
    cost_matrix,
    edge_keys,
    find_edges,
    grouped,
    no_edges,
    no_sites,
    read_only,
    record,
    spans,
    surviving,
)

__all__ = [
    "LARGEST_VALUE",
    "as_edges",
    "canonical",
    "cost_matrix",
    "edge_keys",
    "find_edges",
    "grouped",
    "no_edges",
    "no_sites",
    "read_only",
    "record",
    "spans",
    "surviving",
]
