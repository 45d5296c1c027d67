"""From a file of links between sites, in any format, to pairs of indices."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, TypeAlias

import attrs
import numpy as np

from vftaws_core import InputError, Sites
from vftaws_core.plugin import Ints
from vftaws_core.tools.geo import words_of
from vftaws_core.tools.work import warn

from .disk import FileName
from .drawn_routes import Course, Drawing
from .link_ends import Names
from .tables.frames import is_frame
from .tables.reader import Hints, as_path, reader_for, table_from
from .tables.table import Row, Table, as_text, number_like, only_rows, require_computed

if TYPE_CHECKING:
    import pandas

TableSource: TypeAlias = "FileName | pandas.DataFrame"

_ENDS = (
    "source target, from to, src dst, start end, origin destination, a b, u v, 1 2, "
    "a z, source destination, source dest, src dest, tx rx, local remote, near far"
)
_PAIRS = [pair.split() for pair in _ENDS.split(",")]
_FILLERS = re.compile("site|node|station|mast|tower|name|id|(end)?point|location|side")
_END = re.compile("(?<=.)end$|^end(?=.)")  # as in "A end"


@attrs.frozen(eq=False)
class LinkRows:
    """The links of a `table`: for each, its row and its two sites, in the file's order and with any repeats.

    `ends` are the columns that name sites. `courses` has the links that only a line gives, which come last.
    """

    table: Table
    rows: Ints
    pairs: Ints
    ends: list[int]
    courses: list[Course]


def read_link_rows(source: TableSource, sites: Sites | Sequence[str], encoding: str | None) -> LinkRows:
    return link_rows(*table_about(source, sites, encoding), sites)


def table_about(
    source: TableSource, sites: Sites | Sequence[str], encoding: str | None, words: Collection[str] = ()
) -> tuple[Table, Names]:
    """A table that names sites, and what finds those. A heading with one of the `words` marks the header."""
    names, file = (sites.names, sites.origin.file) if isinstance(sites, Sites) else (sites, None)
    reader = None if is_frame(source) else reader_for("links reader", as_path(source))
    known = Names([*names, *(file.skipped if file else ())], getattr(reader, "spelling", str))

    def is_link(row: Row) -> bool:
        return any(known.has_like(as_text(cell)) for cell in row)

    def knows(heading: str) -> bool:
        is_known = any(_key(heading) in pair for pair in _PAIRS) or any(
            it in words for it in words_of(heading)
        )
        return is_known and not known.has(heading)

    table = table_from(source, "links reader", Hints(knows=knows, is_data=is_link, encoding=encoding))
    return _with_header(table, known) if table.rows and table.lines is None else table, known


def link_rows(table: Table, known: Names, sites: Sites | Sequence[str]) -> LinkRows:
    names = sites.names if isinstance(sites, Sites) else sites
    links, courses = _named(table, known), []
    if drawn := sorted(set(range(len(table.rows))).difference(links[:, 0].tolist())):
        if not isinstance(sites, Sites):
            raise InputError(
                f"{table.source} needs lines whose attributes 'source' and 'target' name their ends"
            )
        courses = list(Drawing(table, sites, None).links(drawn))
        links = np.concatenate([links, [course[:3] for course in courses]])
    if (lost := links[:, 1:].max(axis=1, initial=0) >= len(names)).any():
        warn(f"{table.source}: {lost.sum():,} of its links end at a site that was skipped, and are left out")
        links = links[~lost]
    if len(loops := links[links[:, 1] == links[:, 2]]):
        row, site, _ = loops[0]
        raise InputError(f"{table.place(row)}: it links {names[site]!r} to itself")
    ends = headed_ends(table.headings) or ([] if table.headings else [0, 1])
    return LinkRows(table, links[:, 0], links[:, 1:], ends, courses)


def _with_header(table: Table, known: Names) -> Table:
    """Settle a first row such as "source,target" or "a,b" where sites have those names.

    Words make a header, since a false link could prove a broken network. Letters are far more often sites.
    """
    first = list(table.headings) or [as_text(cell) for cell in table.rows[0]]
    if table.unit not in ("line", "row") or (ends := headed_ends(first)) is None:
        return table
    a, b = (first[end] for end in ends)
    in_doubt = known.has_like(a) and known.has_like(b)
    if not table.headings:
        over_numbers = any(
            text and not number_like(text) and number_like(cell)
            for text, cell in zip(first, table.rows[-1], strict=False)
            if text not in (a, b)
        )
        in_doubt = in_doubt and not over_numbers
        if in_doubt and len(_key(a)) == 1:
            warn(f"{table.place(0)}: {a},{b} is taken for a link; if it is a header, write source,target")
            return table
        headings = first + [""] * (table.width - len(first))
        table = attrs.evolve(only_rows(table, range(1, len(table.rows))), headings=headings)
    if in_doubt and len(first) == 2:
        warn(f"{table.source}: {a},{b} is taken for the header; if it is a link, add a header above it")
    return table


def _named(table: Table, known: Names) -> Ints:
    """The row and the two sites of each link that names its ends. Only a line may do without."""
    ends = headed_ends(table.headings)
    if ends is None and (table.lines is not None or not (table.rows or table.headings)):
        return np.empty((0, 3), dtype=np.int64)
    if ends is None and table.headings:
        raise InputError(
            f"{table.source} starts with {table.listing()}, which are not sites; "
            "if that is a header, call the columns of the two ends source and target"
        )
    ends = ends or [0, 1]
    require_computed(table, ends)
    links = []
    for row, texts in enumerate(zip(*(_texts(table, column) for column in ends), strict=True)):
        if table.lines is None or any(texts):
            links.append([row])
            for column, text in zip(ends, texts, strict=True):
                try:
                    links[-1].append(known.index(text))
                except InputError as error:
                    raise InputError(f"{table.place(row, column)}: {error}") from None
    known.note_inexact(table.source)
    return np.array(links, dtype=np.int64).reshape(-1, 3)


def _texts(table: Table, column: int) -> list[str]:
    """A column's text with its padding, where the format keeps that."""
    cells = table.cells(column)
    values = cells if table.values is None else [row[column] for row in table.values]
    return [it if isinstance(it, str) else as_text(cell) for it, cell in zip(values, cells, strict=True)]


def _key(heading: str) -> str:
    """The "from" of "From site", or the "1" of "node1". A bare number is no heading, nor is a whole line."""
    if heading.isdecimal() or re.search(r"[,;|\t]", heading):
        return ""
    return _END.sub("", _FILLERS.sub("", "".join(words_of(heading))))


def headed_ends(headings: Sequence[str]) -> list[int] | None:
    """The columns whose headings say that they hold the two ends."""
    keys = [_key(heading) for heading in headings]
    for pair in _PAIRS:
        if all(keys.count(key) == 1 for key in pair):
            return [keys.index(key) for key in pair]
    return None
