"""The readers of links. Each format that vftaws writes links in can be read back."""

from __future__ import annotations

import contextlib
import csv
import io
from pathlib import Path

from .exports import guarded
from .layers import read_layer
from .markup import refuse_xml
from .sheets import parse_delimited, refuse_other_workbooks
from .tables.features import line_table
from .tables.reader import Hints
from .tables.table import Table
from .text import read_text

_OUR_HEADER = "source,target,length,cost"


class Text:
    def read(self, path: Path, hints: Hints) -> Table:
        refuse_other_workbooks(path)
        text = read_text(path, hints.encoding)
        refuse_xml(path, text)
        return _as_written(path, text) or parse_delimited(str(path), text, hints)


class Csv(Text):
    spelling = staticmethod(guarded)


def _as_written(path: Path, text: str) -> Table | None:
    """A file as vftaws writes it needs no guess, so any name reads back, even one with padding."""
    if not text.startswith(_OUR_HEADER):
        return None
    reader, numbers, values = csv.reader(io.StringIO(text, newline=""), strict=True), [1], []
    with contextlib.suppress(csv.Error):
        for row in reader:
            values.append(row)
            numbers.append(reader.line_num + 1)
        if all(len(row) == len(values[0]) and row[2].strip() for row in values):
            rows = [[cell.strip() for cell in row] for row in values]
            return Table(
                str(path),
                rows[0],
                rows[1:],
                unit="line",
                numbers=numbers[1:-1],
                delimiter=",",
                values=values[1:],
            )
    return None


class Lines:
    def read(self, path: Path, hints: Hints) -> Table:
        return line_table(read_layer(path, "LineString", hints.encoding), str(path))
