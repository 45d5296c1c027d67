"""Reads GraphML: its nodes as sites, and its edges as links. Nested graphs count as one."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import attrs

from vftaws_core import InputError
from vftaws_core.tools.text import labels_of
from vftaws_core.tools.work import warn

from .exports import xml_safe
from .markup import read_xml
from .tables.columns import Choices, name_column
from .tables.reader import Hints
from .tables.table import Table, as_cell

_TYPES: dict[str, Any] = {"int": int, "long": int, "float": float, "double": float}
_TYPES["boolean"] = lambda text: text.strip().lower() in ("true", "1")


class Nodes:
    def read(self, path: Path, hints: Hints) -> Table:
        return _Graph(path).nodes()


class Edges:
    spelling = staticmethod(xml_safe)

    def read(self, path: Path, hints: Hints) -> Table:
        graph = _Graph(path)
        if graph.document.find(".//hyperedge") is not None:
            raise InputError(f"{path} has hyperedges, and a link joins just two sites")
        label, records = graph.labels(hints), []
        for number, edge in enumerate(graph.document.iterfind(".//graph/edge"), 1):
            for end in ("source", "target"):
                if edge.get(end) not in label:
                    raise InputError(f"{path}, link {number}: its {end} {edge.get(end)!r} is no node's id")
            ends = {end: label[edge.attrib[end]] for end in ("source", "target")}
            records.append(
                ends | {key: it for key, it in graph.data(edge).items() if key.lower() not in ends}
            )
        return Table.of_records(str(path), records, unit="link")


class _Graph:
    def __init__(self, path: Path) -> None:
        self.path, self.document = path, read_xml(path, "graphml")
        self._keys = {key.get("id"): key for key in self.document.iterfind("key")}
        self._defaults = [(key, it) for key in self._keys.values() for it in key.iterfind("default")]
        self._nodes = self.document.findall(".//graph/node")

    def data(self, element: Element) -> dict[str, Any]:
        """Its attributes by name, each of the type that its key declares."""
        fields = [(key, it) for key, it in self._defaults if key.get("for", "all") in ("all", element.tag)]
        fields += [(self._keys.get(it.get("key"), it), it) for it in element.iterfind("data")]
        return {
            key.get("attr.name") or key.get("id") or key.get("key", ""): _typed(it.text or "", key)
            for key, it in fields
            if not len(it)
        }

    def nodes(self) -> Table:
        """A node with no name is called by its id."""
        records = []
        for node in self._nodes:
            drawn = {"label": text} if (text := node.findtext("data//NodeLabel")) else {}  # as yEd has it
            records.append({"id": node.get("id")} | drawn | self.data(node))
        graphs = [self.data(graph) for graph in self.document.iterfind("graph")]
        crs = next((str(about["crs"]) for about in graphs if about.get("crs")), None)
        if not records:
            return Table(str(self.path), ["x", "y"], [], unit="node")
        table = Table.of_records(str(self.path), records, unit="node", crs=crs)
        heading = table.headings[name_column(table, Choices(), []) or 0]
        records = [{heading: node.get("id")} | it for node, it in zip(self._nodes, records, strict=True)]
        names = {number: str(it[heading] or "") for number, it in enumerate(records, 1)}
        table = Table.of_records(str(self.path), records, unit="node", crs=crs, names=names)
        if heading != "id" and [it["id"] for it in records] == list(map(str, range(len(records)))):
            return _without(table, "id")  # row numbers say nothing
        return table

    def labels(self, hints: Hints) -> dict[str, str]:
        """For each node's id, its label as a site: by its name, or by its id if no name is a site's."""
        ids, table = [node.get("id", "") for node in self._nodes], self.nodes()
        if len(set(ids)) < len(ids):
            raise InputError(f"{self.path}: two of its nodes have the same id")
        column = name_column(table, Choices(), []) or 0
        values = [row[column] for row in table.values or ()]
        labels = labels_of([it if isinstance(it, str) else str(as_cell(it)) for it in values])
        if not hints.is_data(labels) and hints.is_data(ids):
            warn(f"{self.path}: no site has the name of one of its nodes, so their ids are used")
            labels = ids
        return dict(zip(ids, labels, strict=True))


def _typed(text: str, key: Element) -> Any:
    try:
        return _TYPES.get(key.get("attr.type", ""), str)(text)
    except ValueError:
        return text  # which is reported with its place, if it is needed


def _without(table: Table, heading: str) -> Table:
    kept = [at for at, it in enumerate(table.headings) if it != heading]
    rows = [[row[at] for at in kept] for row in table.rows]
    values = [[row[at] for at in kept] for row in table.values or ()]
    return attrs.evolve(table, headings=[table.headings[at] for at in kept], rows=rows, values=values)
