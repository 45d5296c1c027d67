"""JSON with lists of nodes and links: networkx's node-link data, NetJSON's NetworkGraph, and meshviewer."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from .attributes import flattened, listing_of, require_shallow
from .listing import Listing, Record

START = re.compile(r"\s*\{")

_GEOJSON = re.compile(r'"type"\s*:\s*"(Feature|FeatureCollection)"')
_NODES = re.compile(r'"nodes"\s*:\s*[\[{]')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"', re.S)


def parse(source: str, text: str) -> Listing | None:
    """None for JSON of another kind."""
    if not _NODES.search(text) or _GEOJSON.search(text[:200]):
        return None
    require_shallow(source, _STRING.sub("", text))
    document = json.loads(text)
    if document.get("type") == "NetworkCollection":
        graphs = [it for it in document["collection"] if it.get("type") == "NetworkGraph"]
        if len(graphs) != 1:
            raise InputError(f"{source} holds {len(graphs)} graphs; keep only one")
        document = graphs[0]
    if "nodes" not in document:
        return None
    nodes = [_node(key, about) for key, about in _items(document["nodes"], "node")]
    if "links" in document and "edges" in document and document["links"] and document["edges"]:
        raise InputError(f'{source} has both "links" and "edges"; keep only one')
    links = [_link(it) for _, it in _items(document.get("links") or document.get("edges") or [], "link")]
    _name_ends_by_id(source, nodes, links)
    about = document["graph"] if isinstance(document.get("graph"), dict) else {}
    return listing_of(
        source,
        nodes,
        links,
        demands=_demands(about.get("demands")),
        directed=document.get("directed") is True,
        crs=str(about["crs"]) if about.get("crs") else None,
    )


def _items(members: Any, kind: str) -> list[tuple[Any, Mapping[str, Any]]]:
    """Those of a list by their positions, or those of an object by their keys."""
    if not isinstance(members, list | dict):
        raise ValueError(f"its {kind}s are no list")
    items = list(members.items() if isinstance(members, dict) else enumerate(members))
    for number, (_, member) in enumerate(items, 1):
        if not isinstance(member, dict):
            raise ValueError(f"{kind} {number} is no object")
    return items


def _node(key: Any, about: Mapping[str, Any]) -> Record:
    node = flattened(about)
    if "node_id" in node and "id" not in node:  # as meshviewer has it
        node["id"] = node.pop("node_id")
    if "hostname" in node and not node.keys() & {"name", "label"}:
        node["name"] = node.pop("hostname")
    return {"id": key} | node


def _link(about: Mapping[str, Any]) -> Record:
    """An end may be the node itself, as D3 leaves it."""
    link = flattened(about)
    for end, other in (("source", "from"), ("target", "to")):
        node = about.get(end) if end in about else link.pop(other, None)
        link[end] = node.get("id", node.get("index")) if isinstance(node, dict) else node
    return link


def _name_ends_by_id(source: str, nodes: list[Record], links: list[Record]) -> None:
    """Before networkx 2, an end was a position in the list of nodes."""
    ends, ids = [link[end] for link in links for end in ("source", "target")], [it["id"] for it in nodes]
    if not ends or not all(type(it) is int and 0 <= it < len(nodes) for it in ends):
        return
    if not set(map(str, ends)) <= set(map(str, ids)):
        warn(f"{source}: the ends of its links are no ids, and are taken as positions in its list of nodes")
        for link in links:
            link.update(source=ids[link["source"]], target=ids[link["target"]])
    elif any(str(ids[it]) != str(it) for it in ends):
        warn(f"{source}: the ends of its links are taken as ids, and not as positions in its list of nodes")


def _demands(traffic: Any) -> list[Record] | None:
    """The package topohub keeps a matrix of traffic beside the graph."""
    if not (isinstance(traffic, dict) and all(isinstance(it, dict) for it in traffic.values())):
        return None
    return [
        {"source": [a], "target": [b], "traffic": it} for a, row in traffic.items() for b, it in row.items()
    ]
