"""`read_sites`, and the readers of sites in text and in GIS layers."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

from vftaws_core import LimitError
from vftaws_core.tools.work import MOST_SITES

from .header import HEAD
from .layers import read_layer
from .markup import refuse_xml
from .networks.formats import listing_in, listing_in_json
from .sheets import parse_delimited, refuse_other_workbooks
from .tables.columns import Choices
from .tables.features import point_table
from .tables.reader import Hints, table_from
from .tables.site_file import SiteFile, sites_in
from .tables.table import Table
from .text import line_count, read_text
from .tsplib import is_tsplib, parse_tsplib
from .unknown import naming_unknown, refuse_json


def read_sites(source: Any, choices: Choices) -> SiteFile:
    with contextlib.nullcontext() if choices.coords else naming_unknown(source):
        return sites_in(table_from(source, "sites reader", choices.hints()), choices)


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
        return point_table(read_layer(path, "Point", hints.encoding), str(path))
