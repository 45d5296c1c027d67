"""Reads only the links of a saved network."""

from __future__ import annotations

from pathlib import Path

from ..files.convert import link_columns
from ..files.tables.reader import Hints
from ..files.tables.table import Table
from .saved_file import load

_HEADINGS = ("source", "target", "length")


class Saved:
    def read(self, path: Path, hints: Hints) -> Table:
        columns = link_columns(load(path))
        rows = list(zip(*(columns[heading] for heading in _HEADINGS), strict=True))
        return Table(str(path), _HEADINGS, rows, unit="link")
