"""TSPLIB files (Reinelt, 1991), of which only the nodes' coordinates are read."""

from __future__ import annotations

import re

import attrs
import numpy as np

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from .tables.numerals import read_numbers
from .tables.table import Table

_SECTION = re.compile(r"^[ \t]*(NODE_COORD|DISPLAY_DATA|EDGE_WEIGHT)_SECTION\b", re.M | re.I)
_STRAIGHT = ("EUC_2D", "EUC_3D", "CEIL_2D", "GEO", "GEOM")


def is_tsplib(text: str) -> bool:
    return bool(_SECTION.search("\n".join(text[:10_000].splitlines())))


def parse_tsplib(source: str, text: str, decimal: str | None) -> Table:
    """The nodes under headings that say what they hold."""
    keywords: dict[str, str] = {}
    sections: dict[str, dict[int, list[str]]] = {}
    section: dict[int, list[str]] = {}
    for number, line in enumerate(text.splitlines(), 1):
        key, colon, value = (part.strip().upper() for part in line.partition(":"))
        if key.endswith("_SECTION") or key == "EOF":
            section = sections.setdefault(key, {})
        elif colon and not key[:1].isdigit():
            keywords[key] = value
        elif key:
            section[number] = line.split()
    nodes = sections.get("NODE_COORD_SECTION") or sections.get("DISPLAY_DATA_SECTION")
    if not nodes:
        raise InputError(f"{source} gives no coordinates: it has no nodes in a NODE_COORD_SECTION")
    kind = keywords.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind.startswith("GEO"):
        headings = ["id", "lat", "lon"]
    else:
        headings = ["id", "x", "y", "z"][: 4 if len(next(iter(nodes.values()))) > 3 else 3]
    table = Table(source, headings, list(nodes.values()), unit="line", numbers=list(nodes), delimiter=" ")
    for at, row in enumerate(table.rows):
        if len(row) != len(headings):
            raise InputError(
                f"{table.place(at)}: a node is {' '.join(headings)}, but this has {len(row)} fields"
            )
    if (stated := keywords.get("DIMENSION", str(len(nodes)))).lstrip("0") != str(len(nodes)):
        raise InputError(f"{source} states DIMENSION {stated[:20]}, but lists {len(nodes)} nodes")
    if kind not in _STRAIGHT:
        warn(f"{source}: its distances ({kind[:20]}) are not used, only its coordinates")
    return _in_decimal_degrees(table, decimal) if kind == "GEO" else table


def _in_decimal_degrees(table: Table, decimal: str | None) -> Table:
    """The type GEO writes 38°24' as 38.24."""
    angles = [2, 1]
    values = read_numbers(table, angles, angles, decimal)
    whole = np.trunc(values)
    degrees = (whole + (values - whole) * 100 / 60).tolist()
    rows = [[row[0], lat, lon] for row, (lon, lat) in zip(table.rows, degrees, strict=True)]
    return attrs.evolve(table, rows=rows)
