"""Reads a file of links alone, as a weighted graph."""

from __future__ import annotations

import contextlib
from collections import Counter

import attrs
import numpy as np

from vftaws_core import Frame, InputError, LinkTable, Sites, Space, VftawsError
from vftaws_core.plugin import Origin, WrongSpaceError
from vftaws_core.tools.geo import factor, length_unit, words_of
from vftaws_core.tools.text import labels_of
from vftaws_core.tools.work import warn

from ..files.link_ends import Names, folded
from ..files.link_files import with_lengths_in
from ..files.link_headings import headed_ends, is_end_heading
from ..files.link_tables import Naming, TableSource, link_rows
from ..files.site_keys import SiteKeys
from ..files.stated_lengths import first_unit, length_column
from ..files.tables.columns import Choices, lists_links
from ..files.tables.frames import is_frame
from ..files.tables.reader import Hints, table_from
from ..files.tables.site_file import sites_in
from ..files.tables.table import Table, as_text, number_like
from ..files.unknown import probed
from .graph_space import Graph, sketch

#: What a graph's lengths are called, where they are not called that. The first here wins.
_WEIGHTS = ("weight", "w", "cost", "routing cost", "metric", "value")


def has_links(source: TableSource, encoding: str | None = None) -> bool:
    """Whether a file of sites has links too, as a graph or a workbook with a sheet of them does."""
    return probed(source, lambda: _has_links(source, encoding))


def _has_links(source: TableSource, encoding: str | None) -> bool:
    with contextlib.suppress(WrongSpaceError):
        table = _table(source, encoding)
        if not table.rows and (nodes := _nodes(source, encoding)) is not None and nodes.unit == "node":
            return False
        return bool(table.lines) or headed_ends(table.headings) is not None
    return False


def read_graph(
    source: TableSource, encoding: str | None = None, *, decimal: str | None = None
) -> tuple[Sites, Space, LinkTable]:
    """The sites that a table of source, target and length names, their space, and its links for `allowed`.

    A format that lists its nodes gives them all, with their weights and their other attributes.
    A file that is no table of links gets a `WrongSpaceError`.
    """
    table = _table(source, encoding)
    if is_numbered := _lists_numbered_links(table):
        table = _headed_as_links(table)
    if (ends := headed_ends(table.headings)) is None:
        raise WrongSpaceError(f"{table.source} is no table of links with the columns source and target")
    nodes = _nodes(source, encoding)
    is_of_graphs = nodes is not None and nodes.unit == "node"
    table, column = _with_lengths(table, may_count=is_of_graphs or is_numbered)
    frame = Frame(None, None, unit.name if (unit := first_unit(table, column)) else "")
    unplaced, known = _named_in(table, ends, frame), None
    if nodes is not None and is_of_graphs:
        unplaced = _listed_in(nodes, frame, decimal)
    elif nodes is not None:
        unplaced, known = _beside(nodes, unplaced, decimal)
    labels = labels_of(unplaced.names)
    _note_twins(table.source, labels)
    found = link_rows(table, Naming(unplaced, known or Names(unplaced.names, str), ends, labels))
    links = with_lengths_in(found, column, unplaced, Graph(), decimal).links
    points = sketch(len(labels), links.edges, links.lengths)
    sites = Sites(points, unplaced.weights, unplaced.names, columns=unplaced.columns)
    return sites.with_frame(unplaced.frame, unplaced.origin), Graph(), links


def _table(source: TableSource, encoding: str | None) -> Table:
    hints = Hints(
        knows=lambda heading: is_end_heading(heading) and (len(heading) > 1 or heading in "uvij"),
        is_data=lambda row: any(map(number_like, row)),
        encoding=encoding,
        subject="graph",
    )
    try:
        table = table_from(source, "links reader", hints)
    except VftawsError as error:
        if (nodes := _nodes(source, encoding)) is not None and nodes.unit == "node":
            raise
        raise WrongSpaceError(str(error)) from None
    return _headed_as_links(table) if not table.headings and lists_links(table) else table


def _lists_numbered_links(table: Table) -> bool:
    """Such a table could hold x and y too, so it is a graph only when one is asked for."""
    ends = (as_text(cell) for column in (0, 1) for cell in table.cells(column))
    return not table.headings and 2 <= table.width <= 3 and all(map(str.isdecimal, ends))


def _headed_as_links(table: Table) -> Table:
    warn(f"{table.source} has no header, so its columns are taken as source, target and length")
    return attrs.evolve(table, headings=["source", "target", "length"][: table.width])


def _nodes(source: TableSource, encoding: str | None) -> Table | None:
    """Those of a format that lists them, or a sheet or a layer that may."""
    with contextlib.suppress(VftawsError):
        if not is_frame(source):
            table = table_from(source, "sites reader", Choices(encoding=encoding).hints())
            is_apart = table.unit != "line" and table.headings and headed_ends(table.headings) is None
            return table if table.unit == "node" or is_apart else None
    return None


def _beside(nodes: Table, named: Sites, decimal: str | None) -> tuple[Sites, Names | None]:
    """The sites of a sheet or a layer, and their key. If it lacks any that the links name, the `named`."""
    try:
        listed = _listed_in(nodes, named.frame, decimal)
    except InputError as error:
        warn(f"{error}; so the sites are only those that the links name")
        return named, None
    keys = SiteKeys(listed, str)
    if not named.names or (share := keys.share_of(named.names)) == 1:
        return listed, keys.choose(named.names, nodes.source, is_ours=False, kinds=())
    if share > 0:
        warn(f"{nodes.source} lacks some of the sites that the links name, and so is not used")
    return named, None


def _with_lengths(table: Table, may_count: bool) -> tuple[Table, int]:
    """The table and its column of lengths. If it has none, and `may_count` its links, it gets one."""
    keys = [" ".join(words_of(heading.partition("(")[0])) for heading in table.headings]
    weights = (
        keys.index(it) for it in _WEIGHTS if it in keys and any(map(number_like, table.cells(keys.index(it))))
    )
    column = length_column(table)
    if column is None and (column := next(weights, None)) is not None and keys[column] != "weight":
        warn(f"{table.source}: its links have no lengths, so {table.title(column)!r} is taken for those")
    if column is None and (may_count or not table.rows):
        warn(f"{table.source}: its links have no lengths, so each counts as 1")
        rows = [[*row, 1.0] for row in table.rows]
        values = table.values and [[*row, 1.0] for row in table.values]
        counted = attrs.evolve(table, headings=[*table.headings, "length"], rows=rows, values=values)
        return counted, table.width
    if column is None:
        raise InputError(
            f"{table.source} lists links, not sites; as a graph, it needs a column of lengths, headed "
            "'length' or 'weight'; if its sites are in another file, give that, and this one with --links"
        )
    if "" in (cells := table.cells(column)):
        raise InputError(
            f"{table.place(cells.index(''), column)}: with no file of sites, each link needs a length"
        )
    return table, column


def _named_in(table: Table, ends: list[int], frame: Frame) -> Sites:
    cells = (as_text(cell) for pair in zip(*map(table.cells, ends), strict=True) for cell in pair)
    names = [name for name in dict.fromkeys(cells) if name]
    return Sites(np.zeros((len(names), 2)), names=names).with_frame(frame)


def _listed_in(nodes: Table, frame: Frame, decimal: str | None) -> Sites:
    """The nodes as sites, whatever positions they have."""
    unplaced = attrs.evolve(nodes, points=np.zeros((len(nodes.rows), 2)), crs=None, presumed=False)
    file = sites_in(unplaced, Choices(decimal=decimal))
    weights = file.weights
    if weights is not None and file.weight_unit is not None:
        weights = weights * factor(file.weight_unit, length_unit(frame), "the nodes' weight")
    sites = Sites(file.points, weights, file.names, columns=file.others)
    return sites.with_frame(attrs.evolve(frame, speed=file.frame.speed), Origin(file=file))


def _note_twins(source: str, labels: list[str]) -> None:
    uses = Counter(map(folded, labels))
    if twins := sorted((it for it in labels if uses[folded(it)] > 1), key=folded):
        warn(
            f"{source}: some names differ only in case or spaces, and are taken for different sites: "
            f"{', '.join(map(repr, twins[:10]))}; if they are the same, spell them alike"
        )
