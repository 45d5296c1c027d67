"""Reads a file of links alone, as a weighted graph."""

from __future__ import annotations

import numpy as np

from vftaws_core import Frame, InputError, LinkTable, Sites, Space, VftawsError
from vftaws_core.plugin import WrongSpaceError
from vftaws_core.tools.work import warn

from ..files.link_files import read_link_file
from ..files.link_tables import TableSource, headed_ends
from ..files.stated_lengths import first_unit, length_column
from ..files.tables.columns import Choices, weight_column
from ..files.tables.reader import Hints, as_path, table_from
from ..files.tables.table import Table, as_text, number_like
from .graph_space import Graph, sketch


def _link_table(source: TableSource, encoding: str | None) -> Table:
    """The file's table, whose headings must name the two ends of links."""
    hints = Hints(
        knows=lambda heading: heading.casefold() in ("source", "target", "from", "to"),
        is_data=lambda row: any(map(number_like, row)),
        encoding=encoding,
    )
    try:
        table = table_from(source, "links reader", hints)
    except VftawsError as error:
        raise WrongSpaceError(str(error)) from None
    if not headed_ends(table.headings):
        raise WrongSpaceError(f"{table.source} is no table of links with the columns source and target")
    return table


def read_graph(source: TableSource, encoding: str | None = None) -> tuple[Sites, Space, LinkTable]:
    """The sites that a table of source, target and length names, their space, and its links for `allowed`.

    A file that is no table of links gets a `WrongSpaceError`.
    """
    table = _link_table(source, encoding)
    ends, column = headed_ends(table.headings), length_column(table)
    if ends is None or column is None:
        raise InputError(f"{table.source} lists links, not sites; as a graph, it needs a column of lengths")
    for row, cell in enumerate(table.cells(column)):
        if cell == "":
            raise InputError(f"{table.place(row, column)}: with no file of sites, each link needs a length")
    cells = (as_text(cell) for pair in zip(*map(table.cells, ends), strict=True) for cell in pair)
    names = [name for name in dict.fromkeys(cells) if name]
    if table.unit == "link":
        _note_nodes(source, len(names))
    frame = Frame(None, None, unit.name if (unit := first_unit(table, column)) else "")
    unplaced = Sites(np.zeros((len(names), 2)), names=names).with_frame(frame)
    links = read_link_file(source, unplaced, Graph(), encoding).links
    sites = Sites(sketch(len(names), links.edges, links.lengths), names=names)
    return sites.with_frame(frame), Graph(), links


def _note_nodes(source: TableSource, linked: int) -> None:
    """Say what is lost of a file that lists its nodes too."""
    if as_path(source).suffix.lower() != ".graphml":
        return
    nodes = table_from(source, "sites reader", Choices().hints())
    if len(nodes.rows) > linked:
        warn(f"{nodes.source}: {len(nodes.rows) - linked:,} of its nodes have no link, and are left out")
    if (weight := weight_column(nodes, Choices(), [])) is not None:
        warn(f"{nodes.source}: its nodes have no positions, so their {nodes.title(weight)!r} is left out too")
