"""Reads only the links of a saved network."""

from __future__ import annotations

from pathlib import Path

from ..files.convert import link_columns
from ..files.tables.reader import Hints
from ..files.tables.table import Table
from .saved_file import load

_HEADINGS = ("source", "target", "length", "unit")


class Saved:
    def read(self, path: Path, hints: Hints) -> Table:
        columns = link_columns(load(path))
        headings = [heading for heading in _HEADINGS if heading in columns]
        rows = list(zip(*(columns[heading] for heading in headings), strict=True))
        return Table(str(path), headings, rows, unit="link")
