"""The readers of links. Each format that vftaws writes links in can be read back."""

from __future__ import annotations

import contextlib
import csv
import io
from pathlib import Path

from .exports import guarded, xml_safe
from .layers import read_layer
from .markup import refuse_xml
from .networks.formats import listing_in, listing_in_json
from .sheets import parse_delimited, refuse_other_workbooks
from .tables.features import line_table
from .tables.reader import Hints
from .tables.table import Table
from .text import read_text
from .unknown import refuse_json

_OUR_HEADER = "source,target,length,cost"


class Text:
    def read(self, path: Path, hints: Hints) -> Table:
        refuse_other_workbooks(path)
        text = read_text(path, hints.encoding)
        if (listing := listing_in(path, text)) is not None:
            return listing.link_table(hints)
        refuse_xml(path, text)
        refuse_json(path, text)
        return _as_written(path, text) or parse_delimited(str(path), text, hints)


class Csv(Text):
    spelling = staticmethod(guarded)


class Network(Text):
    spelling = staticmethod(xml_safe)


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
        if (listing := listing_in_json(path, hints.encoding)) is not None:
            return listing.link_table(hints)
        return line_table(read_layer(path, "LineString", hints.encoding), str(path))
