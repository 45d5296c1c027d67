"""Calls a file that is in no known format just that, where advice about columns would mislead."""

from __future__ import annotations

import contextlib
import contextvars
import logging
import re
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from vftaws_core import InputError, installed

from .disk import unknown_format
from .header import best_score
from .link_headings import is_end_heading
from .networks.formats import format_of
from .sheets import split_delimited
from .tables.columns import Choices
from .tables.frames import is_frame
from .tables.reader import Hints, as_path
from .tables.table import Table, filled, number_like
from .text import head_of

_JSON = re.compile(r'\s*(\[\s*)*\{\s*"')
_TABLES = (".csv", ".tsv")
_PLAIN = ("", ".txt", ".dat")  # extensions that suggest no format
_COMMENTS = re.compile(r"\A(?:\s*[#%].*\n)+")
_logger = logging.getLogger("vftaws")
_MOST_TITLES, _LEAST_SHARE = 10, 0.75  # rows above a table, and the share of its rows that have one width


def refuse_json(path: Path, text: str) -> None:
    """For the readers of tables as text."""
    if _JSON.match(text):
        raise unknown_format(path, "JSON", "if it is GeoJSON, give it that extension")


@contextlib.contextmanager
def naming_unknown(source: Any) -> Iterator[None]:
    """Replace the error of a file that was read as text for want of a better idea, if it is no table."""
    if not _is_unknown(source):
        yield
        return
    try:
        with _held_notes() as notes:
            yield
    except InputError:
        raise unknown_format(as_path(source)) from None
    for note in notes:
        _logger.handle(note)


def probed(source: Any, question: Callable[[], bool]) -> bool:
    """The answer, with no notes if the file seems to be in no format. Reading it later still gives them."""
    if not _is_unknown(source):
        return question()
    with _held_notes():
        return contextvars.Context().run(question)  # in which a note does not count as said


@contextlib.contextmanager
def _held_notes() -> Iterator[list[logging.LogRecord]]:
    notes, thread = list[logging.LogRecord](), threading.get_ident()

    def passes(note: logging.LogRecord) -> bool:
        if is_ours := threading.get_ident() == thread:
            notes.append(note)
        return not is_ours

    _logger.addFilter(passes)
    try:
        yield notes
    finally:
        _logger.removeFilter(passes)


def _is_unknown(source: Any) -> bool:
    try:
        return not is_frame(source) and _is_unknown_text(as_path(source))
    except (OSError, ValueError):  # which the reader reports
        return False


def _is_unknown_text(path: Path) -> bool:
    offers = [it.offer for it in installed().entries if it.is_format and it.offer.name == path.suffix.lower()]
    is_for_text = all(str(it.target).endswith(("_readers:Text", "_readers:Network")) for it in offers)
    if not is_for_text or path.suffix.lower() in (*_TABLES, ".tsp") or (text := head_of(path)) is None:
        return False
    if format_of(path, text) or text.lstrip().startswith("<") or _JSON.match(text) or "_SECTION" in text:
        return False
    of_sites = Choices().hints()
    hints = attrs.evolve(
        of_sites, knows=lambda it: of_sites.knows(it) or (len(it) > 1 and is_end_heading(it))
    )
    table = _split(path, text, hints)
    is_headed = best_score(hints, table.rows[:_MOST_TITLES]) > 1
    if not table.rows:
        return False
    if not is_headed and path.suffix.lower() not in _PLAIN:
        return not (_is_table(table, is_headed) and _is_regular(_split(path, _COMMENTS.sub("", text), hints)))
    return not _is_table(table, is_headed)


def _split(path: Path, text: str, hints: Hints) -> Table:
    try:
        return split_delimited(str(path), text, hints)
    except InputError:  # a stray quote, which a table may have too
        return split_delimited(str(path), text.replace('"', "'"), hints)


def _is_regular(table: Table) -> bool:
    """Where neither the extension nor a header speaks for a table, all its rows must, and with numbers."""
    has_numbers = any(number_like(cell) for row in table.rows for cell in row)
    return has_numbers and table.width > 1 and all(len(row) == table.width for row in table.rows)


def _is_table(table: Table, is_headed: bool) -> bool:
    """Whether its rows are alike, and are not lines such as "key: value" or "a -- b"."""
    widths = [len(row) for row in table.rows]
    width = Counter(widths).most_common(1)[0][0]
    rows = table.rows[widths.index(width) :]
    is_even = widths.index(width) < _MOST_TITLES and widths.count(width) >= _LEAST_SHARE * len(rows)
    keyed = sum(any(str(it).endswith((":", "=", "[", "{")) for it in row[:3]) for row in rows)
    has_numbers = 2 * sum(any(map(number_like, row)) for row in rows) >= len(rows)
    is_delimited = table.delimiter != " " and filled(rows[0]) > 1
    if is_headed and (is_even or is_delimited):
        return 2 * keyed < len(rows)
    return is_even and 2 * keyed < len(rows) and (has_numbers or (is_delimited and len(rows) > 1))
