"""The readers of sites in text and in GIS layers."""

from __future__ import annotations

from pathlib import Path

from vftaws_core import LimitError
from vftaws_core.tools.work import MOST_SITES

from .header import HEAD
from .layers import read_layer
from .markup import refuse_xml
from .sheets import parse_delimited, refuse_other_workbooks
from .tables.features import point_table
from .tables.reader import Hints
from .tables.table import Table
from .text import line_count, read_text
from .tsplib import is_tsplib, parse_tsplib


class Text:
    def read(self, path: Path, hints: Hints) -> Table:
        refuse_other_workbooks(path)
        text = read_text(path, hints.encoding)
        refuse_xml(path, text)
        if (lines := line_count(text)) > MOST_SITES + HEAD:
            raise LimitError(
                f"{path} has {lines:,} lines, past the limit of {MOST_SITES:,} sites; split it by region"
            )
        if is_tsplib(text):
            return parse_tsplib(str(path), text, hints.decimal)
        return parse_delimited(str(path), text, hints)


class Points:
    def read(self, path: Path, hints: Hints) -> Table:
        return point_table(read_layer(path, "Point", hints.encoding), str(path))
