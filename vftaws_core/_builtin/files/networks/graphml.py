"""GraphML, with the labels and positions that yEd adds. Nested graphs count as one."""

from __future__ import annotations

import re
from typing import Any
from xml.etree.ElementTree import Element

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from ..markup import parse_xml_text, starting_with
from .attributes import place_as_drawn
from .listing import Listing, Record

START = re.compile(starting_with("graphml"))

_TYPES: dict[str, Any] = {"int": int, "long": int, "float": float, "double": float}
_TYPES["boolean"] = lambda text: text.strip().lower() in ("true", "1")


def parse(source: str, text: str) -> Listing:
    document = parse_xml_text(source, text, "graphml")
    keys, edges = _Keys(document), document.findall(".//graph/edge")
    if document.find(".//hyperedge") is not None:
        raise InputError(f"{source} has hyperedges, and a link joins just two sites")
    links = [keys.data(it) | {end: it.get(end) for end in ("source", "target")} for it in edges]
    linked = {link[end] for link in links for end in ("source", "target")}
    elements = document.findall(".//graph/node")
    if groups := [it for it in elements if _is_group(it) and it.get("id") not in linked]:
        names = ", ".join(repr(it.findtext("data//NodeLabel") or it.get("id")) for it in groups[:5])
        warn(f"{source}: a node that only groups others is no site, so these are left out: {names}")
        elements = [it for it in elements if not _is_group(it) or it.get("id") in linked]
    nodes = [_node(it, keys) for it in elements]
    place_as_drawn(source, nodes, _drawn([it.find("data//Geometry") for it in elements]))
    graphs = document.findall("graph")
    crs = next((str(about["crs"]) for about in map(keys.data, graphs) if about.get("crs")), None)
    return Listing(
        source, nodes, links, crs=crs, directed=any(it.get("edgedefault") == "directed" for it in graphs)
    )


def _drawn(shapes: list[Element | None]) -> list[Record]:
    """yEd gives each node's corner. Nodes of unlike size are shifted to where their middles lie."""
    first = next((it for it in shapes if it is not None), Element(""))
    return [
        {
            axis: float(it.attrib[axis]) + (float(it.get(side, 0)) - float(first.get(side, 0))) / 2
            for axis, side in (("x", "width"), ("y", "height"))
            if it is not None and axis in it.attrib
        }
        for it in shapes
    ]


def _is_group(node: Element) -> bool:
    """A node that holds a graph may still be a site, if it has attributes of its own."""
    has_own = any(not len(it) and (it.text or "").strip() for it in node.iterfind("data"))
    return node.find("graph") is not None and ("yfiles.foldertype" in node.attrib or not has_own)


def _node(element: Element, keys: _Keys) -> Record:
    drawn = {"label": text} if (text := element.findtext("data//NodeLabel")) else {}
    data = keys.data(element)
    if "id" in data:  # the links go by the element's own
        data["code" if data.keys() & {"name", "label"} or drawn else "name"] = data.pop("id")
    return {"id": element.get("id")} | drawn | data


class _Keys:
    def __init__(self, document: Element) -> None:
        self._keys = {key.get("id"): key for key in document.iterfind("key")}
        self._defaults = [(key, it) for key in self._keys.values() for it in key.iterfind("default")]

    def data(self, element: Element) -> Record:
        """Its attributes by name, each of the type that its key declares."""
        fields = [(key, it) for key, it in self._defaults if key.get("for", "all") in ("all", element.tag)]
        fields += [(self._keys.get(it.get("key"), it), it) for it in element.iterfind("data")]
        return {
            key.get("attr.name") or key.get("id") or key.get("key", ""): _typed(it.text or "", key)
            for key, it in fields
            if not len(it)
        }


def _typed(text: str, key: Element) -> Any:
    try:
        return _TYPES.get(key.get("attr.type", ""), str)(text)
    except ValueError:
        return text  # which is reported with its place, if it is needed
