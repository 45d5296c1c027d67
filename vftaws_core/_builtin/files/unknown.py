"""Calls a file that is in no known format just that, where advice about columns would mislead."""

from __future__ import annotations

import contextlib
import re
from collections import Counter
from collections.abc import Iterator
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
from .tables.reader import as_path
from .tables.table import Table, filled, number_like
from .text import head_of

_JSON = re.compile(r'\s*(\[\s*)*\{\s*"')
_TABLES = (".csv", ".tsv")
_MOST_TITLES, _LEAST_SHARE = 10, 0.75  # rows above a table, and the share of its rows that have one width


def refuse_json(path: Path, text: str) -> None:
    """For the readers of tables as text."""
    if _JSON.match(text):
        raise unknown_format(path, "JSON", "if it is GeoJSON, give it that extension")


@contextlib.contextmanager
def naming_unknown(source: Any) -> Iterator[None]:
    """Replace the error of a file that was read as text for want of a better idea, if it is no table."""
    try:
        yield
    except InputError:
        if not is_frame(source) and _is_unknown(as_path(source)):
            raise unknown_format(as_path(source)) from None
        raise


def _is_unknown(path: Path) -> bool:
    offers = [it.offer for it in installed().entries if it.is_format and it.offer.name == path.suffix.lower()]
    is_for_text = all(str(it.target).endswith(("_readers:Text", "_readers:Network")) for it in offers)
    if not is_for_text or path.suffix.lower() in (*_TABLES, ".tsp") or (text := head_of(path)) is None:
        return False
    if format_of(path, text) or text.lstrip().startswith("<") or _JSON.match(text) or "_SECTION" in text:
        return False
    of_sites = Choices().hints()
    hints = attrs.evolve(of_sites, knows=lambda heading: of_sites.knows(heading) or is_end_heading(heading))
    try:
        table = split_delimited(str(path), text, hints)
    except InputError:  # a stray quote, which a table may have too
        table = split_delimited(str(path), text.replace('"', "'"), hints)
    return bool(table.rows) and not _is_table(table, best_score(hints, table.rows[:_MOST_TITLES]) > 1)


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
