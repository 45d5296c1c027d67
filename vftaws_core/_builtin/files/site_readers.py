"""`read_sites`, and the readers of sites in text and in GIS layers."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from vftaws_core import LimitError
from vftaws_core.tools.work import MOST_SITES, warn

from .header import HEAD
from .layers import read_layer
from .markup import refuse_xml
from .networks.formats import listing_in, listing_in_json
from .networks.sketches import without_sketch
from .sheets import parse_delimited, refuse_other_workbooks
from .tables.columns import Choices, name_column
from .tables.features import point_table
from .tables.reader import Hints, table_from
from .tables.site_file import SiteFile, sites_in
from .tables.table import Table, number_like
from .text import line_count, read_text
from .tsplib import is_tsplib, parse_tsplib
from .unknown import naming_unknown, refuse_json


def read_sites(source: Any, choices: Choices) -> SiteFile:
    with contextlib.nullcontext() if choices.coords else naming_unknown(source):
        table = table_from(source, "sites reader", choices.hints())
        file = sites_in(_with_ids(table) if (choices.name or "").casefold() == "id" else table, choices)
    if table.source.lower().endswith((".kml", ".kmz")) and not choices.coords:
        _note_heights(table, file)
    return file


def _with_ids(table: Table) -> Table:
    """Give back the ids that a graph's nodes lost for being their row numbers.

    Links name nodes by their labels, so not where a label could pass for another node's id.
    """
    if table.unit != "node" or table.values is None or "id" in map(str.casefold, table.headings):
        return table
    labels = table.cells(name_column(table, Choices(), []) or 0)
    if any(number_like(label) and label != str(row) for row, label in enumerate(labels)):
        return table
    rows = [[*row, str(number)] for number, row in enumerate(table.rows)]
    values = [[*row, number] for number, row in enumerate(table.values)]
    return attrs.evolve(table, headings=[*table.headings, "id"], rows=rows, values=values)


def _note_heights(table: Table, file: SiteFile) -> None:
    """KML has heights only where it calls them absolute, and so they were meant."""
    if table.points is not None and len(np.unique(table.points[:, file.points.shape[1] :])) > 1:
        warn(
            f"{table.source}: its points' heights are not used, so each site stands on the ground, or on "
            "a terrain's mast; for heights to count, give x, y and z in a projected system, as a .gpkg can"
        )


class Text:
    """Any text, by what it holds."""

    def read(self, path: Path, hints: Hints) -> Table:
        refuse_other_workbooks(path)
        text = read_text(path, hints.encoding)
        if (listing := listing_in(path, text)) is not None:
            return listing.node_table()
        refuse_xml(path, text)
        refuse_json(path, text)
        if (lines := line_count(text)) > MOST_SITES + HEAD:
            raise LimitError(
                f"{path} has {lines:,} lines, past the limit of {MOST_SITES:,} sites; split it by region"
            )
        if is_tsplib(text):
            return parse_tsplib(str(path), text, hints.decimal)
        return parse_delimited(str(path), text, hints)


class Points:
    def read(self, path: Path, hints: Hints) -> Table:
        if (listing := listing_in_json(path, hints.encoding)) is not None:
            return listing.node_table()
        return without_sketch(point_table(read_layer(path, "Point", hints.encoding), str(path)))
