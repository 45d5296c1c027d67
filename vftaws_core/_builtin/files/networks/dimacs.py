"""The graphs of the DIMACS challenges, their files of coordinates, and PACE's graphs, which are like them."""

from __future__ import annotations

import re

import numpy as np

from vftaws_core import InputError
from vftaws_core.tools.geo import LONLAT, could_be_degrees
from vftaws_core.tools.work import warn

from .listing import Listing, Record, numbered_nodes, positions_of

START = re.compile(r"(?:\s|c.*\n)*+p[ \t]+(?:[a-z]+[ \t]+){1,3}\d+(?:[ \t]+\d+)?[ \t]*\r?$", re.M)

#: What follows the two ends of a link, in the problems where that is not a length.
_COLUMNS = {"max": ("capacity",), "min": ("least flow", "capacity", "cost"), "asn": ("cost",)}
_MICRODEGREES = 1e6  # in which the road networks of the ninth challenge have their coordinates


def parse(source: str, text: str) -> Listing:
    rows = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    (_, problem), *rows = [(number, words) for number, words in rows if words and words[0][0] != "c"]
    sizes = [int(it) for it in problem if it.isdecimal()]
    if problem[0] != "p" or not sizes:
        raise ValueError("it has no line like 'p sp NODES ARCS'")
    nodes, links, lines, directed = numbered_nodes(source, sizes[0]), [], [], False
    columns = ("source", "target", *_COLUMNS.get(problem[1], ("length",)))
    for number, (kind, *fields) in rows:
        if kind.isdecimal():  # PACE leaves the letter out
            kind, fields = "e", [kind, *fields]
        if kind in ("a", "e") and 2 <= len(fields) <= len(columns):
            links.append(dict(zip(columns, fields, strict=False)))
            lines.append(number)
            directed |= kind == "a"
        elif kind == "v" and len(fields) == 3 and fields[0].isdecimal() and 1 <= int(fields[0]) <= len(nodes):
            nodes[int(fields[0]) - 1].update(x=fields[1], y=fields[2])
        elif kind != "n":  # which says what a node supplies or is worth
            raise InputError(f"{source}, line {number}: this is no line of a DIMACS graph, such as 'a 1 2 5'")
    if len(sizes) > 1 and sizes[1] != len(links):
        counts = f"{source} states {sizes[1]:,} links, but lists {len(links):,}"
        if directed or sizes[1] not in (2 * len(links), len(links) / 2):
            raise InputError(counts)
        warn(f"{counts}; either it counts both directions of each, or it is cut short")
    crs = _in_degrees(source, nodes) if problem[-2] == "co" else None
    return Listing(source, nodes, links, directed=directed, lines=lines, crs=crs)


def _in_degrees(source: str, nodes: list[Record]) -> str | None:
    """Convert coordinates that look like millionths of a degree, and return their system."""
    points = positions_of(nodes) / _MICRODEGREES
    if len(points) < len(nodes) or not could_be_degrees(points) or not (np.abs(points) > 1).any():
        return None
    for node, (x, y) in zip(nodes, points.tolist(), strict=True):
        node.update(x=x, y=y)
    warn(f"{source}: its coordinates are taken as millionths of a degree of longitude and latitude")
    return LONLAT
