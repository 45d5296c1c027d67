"""Tells the formats of networks apart, by how a file starts, and else by its extension."""

from __future__ import annotations

import importlib
import re
from pathlib import Path
from types import ModuleType

from ..disk import parsing
from ..text import read_text
from .listing import Listing

#: What each module's format is called.
_FORMATS = {
    "graphml": "GraphML",
    "gml": "a graph in GML",
    "node_link": "JSON",
    "sndlib": "a network of SNDlib",
    "dimacs": "a DIMACS graph",
    "steiner": "a Steiner instance",
    "matrix_market": "a Matrix Market file",
    "edge_list": "a list of links",
}
_BY_EXTENSION = {".graphml": "graphml", **dict.fromkeys((".edgelist", ".edges", ".ncol"), "edge_list")}
_HEAD = 2**16  # characters, within which a format must show itself
_LONE_RETURN = re.compile("\r(?!\n)")


def listing_in(path: Path, text: str) -> Listing | None:
    """None if the text is in none of these formats."""
    if (name := format_of(path, text)) is None:
        return None
    with parsing(path, _FORMATS[name]):
        listing: Listing | None = _module(name).parse(str(path), _LONE_RETURN.sub("\n", text))
    return listing


def listing_in_json(path: Path, encoding: str | None) -> Listing | None:
    """A file that is called .json is a network as often as it is GeoJSON."""
    is_json = path.suffix.lower() == ".json" and path.is_file()
    return listing_in(path, read_text(path, encoding)) if is_json else None


def format_of(path: Path, text: str) -> str | None:
    head = _LONE_RETURN.sub("\n", text[:_HEAD])
    by_start = (name for name in _FORMATS if _module(name).START.match(head))
    return next(by_start, _BY_EXTENSION.get(path.suffix.lower()))


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.{name}")
