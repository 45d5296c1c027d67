"""`read_links` and `read_allowed`: the links in a file, with the lengths that it states or draws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, overload

import attrs
import numpy as np

from vftaws_core import Frame, LinkTable, Sites, Space
from vftaws_core.plugin import Floats, Ints, Metric
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical, edge_keys, find_edges
from vftaws_core.tools.stages import as_space, require_sites
from vftaws_core.tools.work import warn

from .drawn_routes import Drawing, is_sketch
from .link_tables import LinkRows, TableSource, read_link_rows
from .stated_lengths import length_column, length_columns, note_other_columns, stated_lengths


@attrs.frozen(eq=False)
class LinkFile:
    """A file's `links`. So many lengths are `stated` in its `column`, so many `drawn`, and the rest NaN."""

    links: LinkTable
    column: str | None
    stated: int
    drawn: int


@overload
def read_links(
    source: TableSource,
    sites: Sites | Sequence[str],
    encoding: str | None = None,
    *,
    with_lengths: Literal[False] | None = None,
    space: Metric | None = None,
) -> Ints: ...
@overload
def read_links(
    source: TableSource,
    sites: Sites | Sequence[str],
    encoding: str | None = None,
    *,
    with_lengths: Literal[True],
    space: Metric | None = None,
) -> Floats: ...
def read_links(
    source: TableSource,
    sites: Sites | Sequence[str],
    encoding: str | None = None,
    *,
    with_lengths: bool | None = None,
    space: Metric | None = None,
) -> Ints | Floats:
    """The links in a file, a DataFrame or a GeoDataFrame, by the rules of the command line.

    They are (m, 2) indices of `sites`, smaller first, sorted and unique, for `keep` or `from_edges`.
    `with_lengths=True` adds a column of lengths, as `read_allowed` gives it. A note says that the file's
    lengths are dropped, unless that is asked for by `with_lengths=False`.
    """
    if with_lengths:
        links = read_link_file(source, sites, space, encoding).links
        return np.column_stack([links.edges, links.lengths])
    found = read_link_rows(source, sites, encoding)
    table = found.table
    _note_repeats(found, sites, LinkTable())
    has_routes = not all(map(is_sketch, table.lines or ()))
    if with_lengths is None and (has_routes or any(any(table.cells(at)) for at in length_columns(table))):
        warn(f"{table.source}: read_links drops the links' own lengths; to keep them, pass with_lengths=True")
    return canonical(found.pairs)


def read_allowed(
    source: TableSource, sites: Sites, encoding: str | None = None, *, space: Metric | None = None
) -> Floats:
    """The links in a file or a DataFrame as rows (a, b, length), for `allowed`.

    A length comes from a column, or else from a drawn route. It is NaN where there is neither, and the space
    then measures the link. Lengths are in the unit of `sites`, so give the sites as `place` returns them.
    With their `space`, a drawn route follows its ground, and is never shorter than its distance.
    """
    return read_links(source, require_sites(sites), encoding, with_lengths=True, space=space)


def read_link_file(
    source: TableSource,
    sites: Sites | Sequence[str],
    space: Metric | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> LinkFile:
    """The links with their lengths, and where those came from. Of links that repeat, the shortest counts."""
    found = read_link_rows(source, sites, encoding)
    return with_lengths_in(found, length_column(found.table), sites, space, decimal)


def with_lengths_in(
    found: LinkRows,
    column: int | None,
    sites: Sites | Sequence[str],
    space: Metric | None,
    decimal: str | None,
) -> LinkFile:
    table, frame = found.table, sites.frame if isinstance(sites, Sites) else Frame(None, None)
    lengths = np.full(len(found.rows), np.nan)
    note_other_columns(table, found.ends, column)
    if column is not None and len(lengths):
        lengths = np.bincount(found.lead, stated_lengths(table, column, frame, decimal))[found.rows]
    is_stated, ground = ~np.isnan(lengths), None if space is None else as_space(space)
    if table.lines is not None and isinstance(sites, Sites) and (ground is None or ground.has_distances):
        lengths = _with_drawn(found, lengths, sites, ground)
    links = LinkTable.of(found.pairs, lengths)
    used = lengths == links.lengths_of(found.pairs)
    _note_repeats(found, sites, links)
    stated = len(np.unique(find_edges(links.edges, found.pairs[used & is_stated])))
    drawn = int(np.count_nonzero(~np.isnan(links.lengths))) - stated
    return LinkFile(links, None if column is None else table.title(column), stated, drawn)


def _note_repeats(found: LinkRows, sites: Sites | Sequence[str], links: LinkTable) -> None:
    """`links` has the lengths that count."""
    _, first, counts = np.unique(edge_keys(found.pairs), return_index=True, return_counts=True)
    if not (repeats := len(found.pairs) - len(first)):
        return
    pair = found.pairs[first[counts > 1].min()]
    a, b = ((sites.names if isinstance(sites, Sites) else sites)[site] for site in pair)
    kept = "the risks of all count"
    if not np.isnan(length := links.lengths_of(pair[None])[0]):
        unit = sites.frame.unit if isinstance(sites, Sites) else ""
        kept = (
            f"the shortest with a length counts, here {f'{length:.6g} {unit}'.strip()}, with the risks of all"
        )
    warn(
        f"{found.table.source}: {repeats:,} of its links repeat another, and count once, such as {a} to {b}: "
        f"{kept}. To give two cables as separate routes, lead one through a site on its way"
    )


def _with_drawn(found: LinkRows, stated: Floats, sites: Sites, space: Space | None) -> Floats:
    """Fill in the lengths of drawn routes. A line that is cut into links shares its stated length out."""
    table, drawing = found.table, Drawing(found.table, sites, space)
    named, is_cut = len(found.rows) - len(found.courses), np.bincount(found.rows)[found.rows] > 1
    along, is_route = np.full(len(stated), np.nan), np.zeros(len(stated), np.bool_)
    for at in np.flatnonzero(np.isnan(stated) | is_cut).tolist():
        if at >= named:
            course = found.courses[at - named]
            along[at], is_route[at] = drawing.length(course), course.is_route
        elif not is_sketch((table.lines or ())[found.rows[at]]):
            along[at], is_route[at] = drawing.length_between(found.rows[at], *found.pairs[at]), True
    if len(astray := found.rows[is_route & np.isnan(along)]):
        warn(
            f"{table.source}: {len(astray):,} of its lines do not run between the sites that they name, "
            f"such as {table.unit} {table.numbers[astray[0]]}, and so give no length"
        )
    with np.errstate(invalid="ignore"):
        shares = np.where(is_cut, along / np.bincount(found.rows, np.nan_to_num(along))[found.rows], 1)
    lengths, is_drawn = stated * shares, np.isnan(stated) & is_route & ~np.isnan(along)
    least = 0.0 if space is None else measure.lengths(space, sites.points, np.sort(found.pairs[is_drawn]))
    lengths[is_drawn] = np.maximum(along[is_drawn], least)
    return lengths
