"""From a table that names sites, in any format, to pairs of indices. Every format has this one rule."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, TypeAlias

import attrs
import numpy as np

from vftaws_core import InputError, Sites
from vftaws_core.plugin import Ints
from vftaws_core.tools.geo import LONLAT, words_of
from vftaws_core.tools.text import counted
from vftaws_core.tools.work import warn

from .disk import FileName
from .drawn_routes import Course, Drawing
from .link_end_columns import EndColumns, all_texts, best_ends, only_ends, paired_ends, texts_in
from .link_ends import Names
from .link_headings import end_choices, end_key, headed_ends, is_end_heading, kinds_of, placed_ends
from .site_keys import SiteKeys
from .tables.frames import is_frame
from .tables.geometry import is_shape, shape_columns, with_lines, with_lines_between
from .tables.numerals import read_numbers
from .tables.reader import Hints, as_path, reader_for, table_from
from .tables.table import Row, Table, as_cell, as_text, number_like, only_rows, require_computed
from .unknown import naming_unknown

if TYPE_CHECKING:
    import pandas

TableSource: TypeAlias = "FileName | pandas.DataFrame"

_OF_SITES = {"site", "node", "member", "among", "gateway", "gateways", "source", "to"}  # in other headings
_OUR_HEADINGS = ["source", "target", "length", "cost"]


@attrs.frozen(eq=False)
class Naming:
    """How a table refers to `sites`: in the columns `ends`, if it has such, by what `known` finds."""

    sites: Sites | Sequence[str]
    known: Names
    ends: list[int]
    labels: Sequence[str]  # those of the sites, and then those of any that were skipped

    def label(self, text: str) -> str:
        return self.labels[self.known.index(text)]


@attrs.frozen(eq=False)
class LinkRows:
    """The links of a `table`: for each, its row and its two sites, in the file's order and with any repeats.

    `ends` are the columns that name sites. `courses` has the links that only a line gives, which come last.
    Where the lines of several rows make one, each of those rows has the first as its `lead`.
    """

    table: Table
    rows: Ints
    pairs: Ints
    ends: list[int]
    courses: list[Course]
    lead: Ints


def read_link_rows(source: TableSource, sites: Sites | Sequence[str], encoding: str | None) -> LinkRows:
    with naming_unknown(source):
        return link_rows(*table_about(source, sites, encoding))


def table_about(
    source: TableSource,
    sites: Sites | Sequence[str],
    encoding: str | None,
    words: Collection[str] = (),
    subject: str = "links",
) -> tuple[Table, Naming]:
    """A table that names sites, and how it does. A heading with one of the `words` marks the header."""
    reader = None if is_frame(source) else reader_for("links reader", as_path(source))
    keys = SiteKeys(sites, getattr(reader, "spelling", str))

    def is_link(row: Row) -> bool:
        return any(keys.knows(as_text(cell)) or is_shape(cell) for cell in row)

    def knows(heading: str) -> bool:
        is_known = is_end_heading(heading) or any(it in words for it in words_of(heading))
        return is_known and not keys.names.has(heading)

    with naming_unknown(source):
        table = table_from(
            source, "links reader", Hints(knows=knows, is_data=is_link, encoding=encoding, subject=subject)
        )
    is_listed = table.unit == "line" and table.values is not None and table.delimiter is None
    table = _with_header(table, keys) if table.rows and table.lines is None and not is_listed else table
    table, ends = _with_ends(table, keys, may_guess=subject == "links")
    named = ends or [at for at, it in enumerate(table.headings) if set(words_of(it)) & set(words) & _OF_SITES]
    texts = all_texts(table, named)
    if subject == "demands":
        texts = {it.strip() for text in texts for it in ([text] if keys.knows(text) else text.split(";"))} - {
            ""
        }
    kinds = kinds_of(*map(table.title, ends)) if ends else set()
    is_own = table.unit == "demand" and keys.are_nodes_of(table.source)
    known = keys.choose(texts, table.source, is_own or list(table.headings[:4]) == _OUR_HEADINGS, kinds)
    return table, Naming(sites, known, ends, keys.labels)


def link_rows(table: Table, naming: Naming) -> LinkRows:
    sites, courses, lead = naming.sites, [], np.arange(len(table.rows))
    links, labels = _named(table, naming), naming.labels
    if table.lines is not None and isinstance(sites, Sites):
        Drawing(table, sites, None).note_other_ends(links[links[:, 1:].max(axis=1, initial=0) < len(sites)])
    if drawn := sorted(set(range(len(table.rows))).difference(links[:, 0].tolist())):
        if not isinstance(sites, Sites):
            raise InputError(
                f"{table.source} needs lines whose attributes 'source' and 'target' name their ends"
            )
        courses = Drawing(table, sites, None).links(drawn, lead)
        links = np.concatenate([links, [course[:3] for course in courses]])
    if (lost := links[:, 1:].max(axis=1, initial=0) >= len(sites)).any():
        warn(f"{table.source}: {lost.sum():,} of its links end at a site that was skipped, and are left out")
        links = links[~lost]
    if (loops := links[:, 1] == links[:, 2]).any():
        row, site, _ = links[loops][0]
        warn(
            f"{table.place(row)}: it links {labels[site]!r} to itself, which helps no route; "
            f"{counted(int(loops.sum()), 'such loop')} left out"
        )
        links, courses = links[~loops], [it for it in courses if it.a != it.b]
    return LinkRows(table, links[:, 0], links[:, 1:], naming.ends, courses, lead)


def _with_header(table: Table, keys: SiteKeys) -> Table:
    """Settle a first row such as "source,target" or "a,b" where sites have those names.

    Words make a header, since a false link could prove a broken network. Letters are far more often sites.
    """
    first = list(table.headings) or [as_text(cell) for cell in table.rows[0]]
    if table.unit not in ("line", "row") or (ends := headed_ends(first)) is None:
        return table
    a, b = (first[end] for end in ends)
    in_doubt = keys.names.has_like(a) and keys.names.has_like(b)
    if not table.headings:
        over_numbers = any(
            text and not number_like(text) and number_like(cell)
            for text, cell in zip(first, table.rows[-1], strict=False)
            if text not in (a, b)
        )
        in_doubt = in_doubt and not over_numbers
        if in_doubt and len(end_key(a)) == 1:
            warn(f"{table.place(0)}: {a},{b} is taken for a link; if it is a header, write source,target")
            return table
        headings = first + [""] * (table.width - len(first))
        table = attrs.evolve(only_rows(table, range(1, len(table.rows))), headings=headings)
    if in_doubt and len(first) == 2:
        warn(f"{table.source}: {a},{b} is taken for the header; if it is a link, add a header above it")
    return table


def _with_ends(table: Table, keys: SiteKeys, may_guess: bool) -> tuple[Table, list[int]]:
    """The columns that name sites best. If none names any, the links go by the positions of their ends."""
    choices = end_choices(table.headings) if table.headings else [[0, 1]] * (table.lines is None)
    points = shape_columns(table, "Point")
    if table.lines is None and (lines := shape_columns(table, "LineString")):
        table = with_lines(table, lines)
    placed, paired = placed_ends(table.headings), [it for it in choices if set(it) <= set(points)]
    is_placed = table.lines is not None or bool(placed or paired)
    options = [
        EndColumns(it, ends, keys) for ends in choices if ends not in paired for it in _unnested(table, ends)
    ]
    is_headed = bool(options)
    options += [it for it in paired_ends(table, keys, is_placed) if it.columns not in choices]
    if may_guess and not (is_headed or is_placed or any(it.has_words for it in options)):
        options += _guessed(table, keys, options)
    best = best_ends(options) if options else EndColumns(table, [], keys)
    table, ends = best.table, best.columns
    if best.share:
        return table, ends
    if table.lines is None and table.rows and placed:
        corners = read_numbers(table, placed[0], placed[0] if placed[1] else (), None).reshape(-1, 1, 2, 2)
        table = attrs.evolve(table, lines=corners.tolist(), crs=LONLAT if placed[1] else None)
    elif table.lines is None and table.rows and paired:
        table = with_lines_between(table, paired[0])
    if ends and table.lines and all(map(len, table.lines)) and isinstance(keys.sites, Sites):
        if best.texts:
            warn(f"{table.source}: {table.listing(ends)} name no site, so its links go by their positions")
        return table, []
    return table, ends


def _guessed(table: Table, keys: SiteKeys, numbered: list[EndColumns]) -> list[EndColumns]:
    """The only two columns that name sites, unless they too are mere numbers."""
    if (found := only_ends(table, keys)) is None or (numbered and not found.has_words):
        return []
    warn(
        f"{table.source}: {table.listing(found.columns)} are taken for the headings of the two ends, "
        "as their columns name sites; to settle it, head the ends source and target"
    )
    return [found]


def _unnested(table: Table, ends: list[int]) -> list[Table]:
    """An end may be an object, as in Open Fibre Data. Then the table comes with its id, and with its name."""

    def field(row: int, column: int, key: str) -> object:
        value = (table.values or table.rows)[row][column]
        if isinstance(value, str) and value.startswith("{"):
            with contextlib.suppress(ValueError, RecursionError):
                value = json.loads(value)
        return value.get(key) if isinstance(value, dict) else value

    if not any(str(cell).startswith("{") for cell in table.cells(ends[0])) or table.width <= max(ends):
        return [table]
    tables = []
    for key in ("id", "name"):
        rows = [
            [as_cell(field(number, at, key)) if at in ends else cell for at, cell in enumerate(row)]
            for number, row in enumerate(table.rows)
        ]
        tables.append(attrs.evolve(table, rows=rows, values=None))
    return [*tables, table]


def _named(table: Table, naming: Naming) -> Ints:
    """The row and the two sites of each link that names its ends. Only a line may do without."""
    ends, known = naming.ends, naming.known
    if not ends and (table.lines is not None or not (table.rows or table.headings)):
        return np.empty((0, 3), dtype=np.int64)
    if not ends:
        raise InputError(
            f"{table.source} starts with {table.listing()}, which are not sites; "
            "if that is a header, call the columns of the two ends source and target"
        )
    require_computed(table, ends)
    links = []
    for row, texts in enumerate(zip(*(texts_in(table, column) for column in ends), strict=True)):
        if table.lines is None or any(texts):
            links.append([row])
            for column, text in zip(ends, texts, strict=True):
                try:
                    links[-1].append(known.index(text))
                except InputError as error:
                    raise InputError(f"{table.place(row, column)}: {error}{_advice(naming, text)}") from None
    known.note_inexact(table.source)
    return np.array(links, dtype=np.int64).reshape(-1, 3)


def _advice(naming: Naming, text: str) -> str:
    """How to get past an end that is no site's name."""
    if not isinstance(naming.sites, Sites) or naming.known.heading or not text or naming.known.has_like(text):
        return ""
    for heading, values in naming.sites.columns.items():
        if any(as_text(as_cell(it)) == text for it in values):
            return f"; if the links go by the sites' column {heading!r}, pass --name {heading!r}"
    is_numbered = text.isdecimal() and all(it.isdecimal() for it in naming.labels) and "0" in naming.labels
    if is_numbered:
        return "; sites with no names are numbered from 0, so give them a column 'id'"
    if text not in map(str, range(len(naming.labels))):
        return ""
    return "; for row numbers from 0, pass --name none, and for other numbers give the sites a column 'id'"
