"""The nodes, links and demands of a file, and the tables that they give."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from vftaws_core import InputError, LimitError
from vftaws_core.plugin import require_memory
from vftaws_core.tools.text import counted, labels_of
from vftaws_core.tools.work import MOST_SITES, warn

from ..tables.columns import Choices, name_column
from ..tables.reader import Hints
from ..tables.table import Table, as_cell, as_text, without_column

Record = dict[str, Any]

_ENDS = ("source", "target")
_OF_ONE_WAY = {
    *_ENDS,
    "id",
    "key",
    "reversed",
    "geometry",
    "bearing",
    "grade",
}  # these may differ in a mirror
_MEMORY_A_NODE = 1000  # bytes


@attrs.frozen(eq=False)
class Listing:
    """Each node has an "id", by which each link names its "source" and its "target".

    `demands` has the rows of a table of demands, with a list of ids for each end, if the format has such.
    The `crs` is `presumed` if the file leaves it open. `lines` has the line on which each link stands.
    """

    source: str
    nodes: Sequence[Record]
    links: Sequence[Record]
    demands: Sequence[Record] | None = attrs.field(default=None, kw_only=True)
    directed: bool = attrs.field(default=False, kw_only=True)
    crs: str | None = attrs.field(default=None, kw_only=True)
    presumed: bool = attrs.field(default=False, kw_only=True)
    lines: Sequence[int] | None = attrs.field(default=None, kw_only=True)

    def node_table(self) -> Table:
        """A node with no name is called by its id."""
        if not self.nodes:
            return Table(self.source, ["x", "y"], [], unit="node")
        fields = {"unit": "node", "crs": self.crs, "presumed": self.presumed}
        table = Table.of_records(self.source, self.nodes, **fields)
        heading = table.headings[name_column(table, Choices(), []) or 0]
        missing = (None,) if heading == "name" else (None, "")  # an empty name that we wrote must read back
        nodes = [it | {heading: it["id"]} if it.get(heading) in missing else it for it in self.nodes]
        names = {number: str(it[heading] or "") for number, it in enumerate(nodes, 1)}
        table = Table.of_records(self.source, nodes, names=names, **fields)
        if heading != "id" and [str(it["id"]) for it in nodes] == list(map(str, range(len(nodes)))):
            return without_column(table, table.headings.index("id"))  # row numbers say nothing
        return table

    def link_table(self, hints: Hints) -> Table:
        """The demands, if those are the `subject` of the hints and the format has any."""
        label = self._labels(hints)
        if hints.subject == "demands" and self.demands is not None:
            return self._demand_table(self.demands, label)
        unit, numbers = (
            ("link", range(1, len(self.links) + 1)) if self.lines is None else ("line", self.lines)
        )
        records = []
        for number, link in zip(numbers, self.links, strict=True):
            ends = {it: self._end(f"{unit} {number}", it, link.get(it), label) for it in _ENDS}
            records.append(ends | {key: it for key, it in link.items() if key.lower() not in ends})
        rows = self._one_for_both_ways(records) if self.directed else range(len(records))
        if not rows:
            return Table(self.source, _ENDS, [], unit=unit)
        records, numbers = [records[row] for row in rows], [numbers[row] for row in rows]
        return Table.of_records(self.source, records, unit=unit, numbers=numbers)

    def _demand_table(self, demands: Sequence[Record], label: Mapping[str, str]) -> Table:
        records = []
        for number, demand in enumerate(demands, 1):
            place = f"demand {number}"
            ends = {end: [self._end(place, end, it, label) for it in demand.get(end, ())] for end in _ENDS}
            records.append(demand | {end: ";".join(names) for end, names in ends.items()})
        if not records:
            raise InputError(f"{self.source} has no demands")
        return Table.of_records(self.source, records, unit="demand")

    def _end(self, place: str, end: str, node: object, label: Mapping[str, str]) -> str:
        if node is None or str(node) not in label:
            raise InputError(f"{self.source}, {place}: its {end} {node!r:.60} is no node's id")
        return label[str(node)]

    def _labels(self, hints: Hints) -> dict[str, str]:
        """For each node's id, its label as a site: by its name, or by its id if no name is a site's."""
        ids, table = [str(node["id"]) for node in self.nodes], self.node_table()
        if len(set(ids)) < len(ids):
            twin = next(it for it, label in zip(ids, labels_of(ids), strict=True) if it != label)
            raise InputError(f"{self.source}: two of its nodes have the same id, {twin[:40]!r}")
        column = name_column(table, Choices(), []) or 0
        values = [row[column] for row in table.values or ()]
        labels = labels_of([it if isinstance(it, str) else str(as_cell(it)) for it in values])
        tidied = labels_of([as_text(cell) or "unnamed" for cell in table.cells(column)])  # as sites get them
        if tidied != labels and (hints.subject == "graph" or all(hints.is_data([it]) for it in tidied)):
            labels = tidied
        if hints.subject != "graph" and not hints.is_data(labels) and hints.is_data(ids):
            warn(f"{self.source}: no site has the name of one of its nodes, so their ids are used")
            labels = ids
        return dict(zip(ids, labels, strict=True))

    def _one_for_both_ways(self, arcs: Sequence[Record]) -> list[int]:
        """The rows, less each that only mirrors an earlier one."""
        rows, unmatched = [], dict[tuple[str, ...], int]()
        for row, arc in enumerate(arcs):
            a, b, measures = (
                arc["source"],
                arc["target"],
                str(sorted(it for it in arc.items() if it[0] not in _OF_ONE_WAY)),
            )
            if unmatched.get((b, a, measures)):
                unmatched[b, a, measures] -= 1
            else:
                unmatched[a, b, measures] = unmatched.get((a, b, measures), 0) + 1
                rows.append(row)
        ways = {(arc["source"], arc["target"]) for arc in arcs}
        if single := [(a, b) for a, b in sorted(ways) if (b, a) not in ways]:
            warn(
                f"{self.source} gives only one direction for {counted(len(single), 'link')}, such as "
                f"{single[0][0]} to {single[0][1]}; each link is taken to work both ways"
            )
        return rows


def numbered_nodes(source: str, count: int) -> list[Record]:
    """The nodes of a format that only states how many it has, and counts them from 1."""
    if count > MOST_SITES:
        raise LimitError(f"{source} states {count:,} nodes, past the limit of {MOST_SITES:,} sites")
    require_memory(_MEMORY_A_NODE * count, f"reading {source}", "cut it down to the part that you need")
    return [{"id": str(number)} for number in range(1, count + 1)]


def positions_of(nodes: Sequence[Record]) -> np.ndarray[Any, Any]:
    """The x and y of those nodes that have numbers for both."""
    points = []
    for node in nodes:
        with contextlib.suppress(KeyError, TypeError, ValueError, OverflowError):
            points.append((float(node["x"]), float(node["y"])))
    return np.array(points).reshape(-1, 2)
