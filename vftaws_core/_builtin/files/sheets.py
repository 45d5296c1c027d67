"""Delimited text, as a table."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from vftaws_core import InputError
from vftaws_core.plugin import require_memory

from .header import HEAD, best_score, with_header
from .tables.reader import Hints
from .tables.table import Row, Table, filled, number_like
from .text import line_count

_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")
_MEMORY_A_ROW, _MEMORY_A_CELL = 300, 80  # bytes
_IN_SINGLE_QUOTES = re.compile(r"(?<=[,;])'((?:MULTI)?LINESTRING[^'\"\n]*+)'")  # as PyPSA-Eur has its lines
_DELIMITERS = "\t;,| "
_BETWEEN_WORDS = re.compile(r"[^\W\d][,;|]|[,;|][^\W\d]")
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\r\n"])"?(?=[\r\n])', re.I)


def refuse_other_workbooks(path: Path) -> None:
    if path.suffix.lower() in _OTHER_WORKBOOKS:
        raise InputError(f"{path}: {path.suffix} files are not read; save it as .xlsx or .csv")


def parse_delimited(source: str, text: str, hints: Hints) -> Table:
    return with_header(split_delimited(source, text, hints), hints)


def split_delimited(source: str, text: str, hints: Hints) -> Table:
    """All the rows, with any header among them."""
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))  # a route may be long
    text = _IN_SINGLE_QUOTES.sub(r'"\1"', text) if "'LINESTRING" in text or "'MULTI" in text else text
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(text[: 2**20], delimiter, hints))
    size = _MEMORY_A_ROW * line_count(text) + _MEMORY_A_CELL * text.count(delimiter)
    require_memory(size, f"reading {source}", "cut it down to the rows and the columns that you need")
    numbers, rows = [], []
    for number, row in _split(source, text, delimiter):
        numbers.append(number)
        rows.append(row)
    return Table(source, (), rows, unit="line", numbers=numbers, delimiter=delimiter)


def _split(source: str, text: str, delimiter: str, strict: bool = True) -> Iterator[tuple[int, Row]]:
    """Each row that is not empty, with the line on which it starts."""
    lines: Iterator[str] = io.StringIO(text, newline="")
    if delimiter == " ":  # columns set out with any spaces and tabs, under a header that may be a comment
        lines = (line.strip().removeprefix("# ").replace("\t", " ") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for cells in reader:
            if any(row := tuple(map(str.strip, cells))):
                yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(
                f"{source}, line {start}: a quote is misplaced or never closed ({error})"
            ) from None


def _fit(text: str, delimiter: str, hints: Hints) -> tuple[int, bool, bool, int, float]:
    """How well a delimiter does: by the headings that it lays bare, and else by the share of numbers.

    Tabs that set out a table under its headings come before spaces, which would shift its cells.
    A delimiter that also splits the header comes before a comma that marks decimals.
    Spaces lay no headings bare in a row that has another delimiter between its words.
    """
    rows = [row for _, row in itertools.islice(_split("", text, delimiter, strict=False), HEAD)]
    wide = [row for row in rows if len(row) > 1]
    if not wide:
        return best_score(hints, rows), False, False, 0, 0.0
    width = len(wide[-1])
    fitting = wide
    if delimiter == " ":
        fitting = [row for row in rows if len(row) == width and not _has_delimited_words(row)]
    numbers = sum(number_like(cell) for row in wide for cell in row) / sum(map(filled, wide))
    score = best_score(hints, fitting)
    alike = sum(len(row) == width for row in rows) if delimiter in ";,\t|" else 0
    if delimiter == "," and all(map(_has_only_decimal_commas, rows)):
        alike = 0
    is_tabbed = delimiter == "\t" and any(len(row) == len(wide[0]) or "" in row for row in wide[1:])
    return score, 2 * sum(map(hints.is_data, wide)) >= len(rows), score > 0 and is_tabbed, alike, numbers


def _has_delimited_words(row: Row) -> bool:
    """A cell with a space was in quotes, and so may hold anything."""
    return any(" " not in cell and _BETWEEN_WORDS.search(cell) for cell in map(str, row))


def _has_only_decimal_commas(row: Row) -> bool:
    """Whether a row that was split at its commas has them only between digits, and another delimiter too."""
    cells = list(map(str, row))
    in_numbers = all(a[-1:].isdigit() and b[:1].isdigit() for a, b in itertools.pairwise(cells))
    return in_numbers and any(it in cell for cell in cells for it in "\t;|")
