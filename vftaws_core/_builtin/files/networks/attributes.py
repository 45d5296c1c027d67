"""The attributes of nodes and links, in the formats that may nest them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from ..markup import MOST_DEPTH
from ..tables.columns import has_positions
from ..tables.geometry import presumed_crs
from .listing import Listing, Record, positions_of

_POSITIONS = ("pos", "position", "coordinates", "coords", "location")
_OPENED = (*_POSITIONS, "properties", "nodeinfo", "attributes", "data")


def require_shallow(source: str, brackets: str) -> None:
    """`brackets` is a file's text without its strings."""
    depth = 0
    for found in re.finditer(r"[][{}]", brackets):
        if (depth := depth + (1 if found[0] in "[{" else -1)) > MOST_DEPTH:
            raise InputError(f"{source}: its brackets nest past the limit of {MOST_DEPTH} levels")


def flattened(attributes: Mapping[str, Any]) -> Record:
    """The plain attributes, with those under "properties", "location" and the like."""
    flat = {key: it for key, it in attributes.items() if not isinstance(it, dict)}
    for key in _OPENED:
        if isinstance(inner := attributes.get(key), dict):
            flat = flat | {name: it for name, it in flattened(inner).items() if flat.get(name) is None}
    return {
        key: str(it) if isinstance(it, list) and key not in _POSITIONS else it for key, it in flat.items()
    }


def listing_of(source: str, nodes: Sequence[Record], links: Sequence[Record], **fields: Any) -> Listing:
    """A position that is a list, as networkx has it, becomes x and y. It does not say if it is lon/lat."""
    is_listed = False
    if not has_positions(list(dict.fromkeys(key for node in nodes for key in node))):
        for node in nodes:
            for key in _POSITIONS:
                if isinstance(point := node.get(key), list) and 2 <= len(point) <= 3:
                    node.update(zip("xyz", node.pop(key), strict=False))
                    is_listed = True
    if is_listed and not fields.get("crs"):
        fields |= {"crs": presumed_crs(positions_of(nodes)), "presumed": True}
    return Listing(source, nodes, links, **fields)


def place_as_drawn(source: str, nodes: Sequence[Record], drawn: Sequence[Mapping[str, Any]]) -> None:
    """Give the nodes the x and y that a drawing has for them, unless they have positions."""
    if any("x" in it for it in drawn) and not has_positions(list({key for node in nodes for key in node})):
        for node, shape in zip(nodes, drawn, strict=True):
            node.update({axis: shape[axis] for axis in "xy" if axis in shape})
        warn(
            f"{source}: its nodes are placed as in its drawing, which has no unit; "
            "to go by the lengths of its links alone, pass --space graph"
        )
