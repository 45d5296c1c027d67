"""JSON with lists of nodes and links: networkx's node-link data, NetJSON's NetworkGraph, and meshviewer."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

import attrs

from vftaws_core import InputError
from vftaws_core.tools.geo import in_degrees
from vftaws_core.tools.work import warn

from .attributes import flattened, listing_of, require_shallow
from .listing import Listing, Record

START = re.compile(r'\s*\{\s*"')

_LINKS = ("links", "edges", "spans", "adjacency")
_GEOJSON = re.compile(r'"type"\s*:\s*"(Feature|FeatureCollection)"')
_NODES = re.compile(r'"nodes"\s*:\s*[\[{]')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.S)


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
    elif isinstance(networks := document.get("networks"), list) and len(networks) == 1:  # Open Fibre Data
        document = networks[0]
    if "nodes" not in document:
        return None
    given = _items(document["nodes"], "node")
    nodes, links = (
        [_node(key, about) for key, about in given],
        _links(source, document, [it for _, it in given]),
    )
    if isinstance(document["nodes"], list) and not any(
        "id" in flattened(it) or "node_id" in flattened(it) for _, it in given
    ):
        _take_ids_from_names(nodes, links)
    _name_ends_by_id(source, nodes, links)
    about = document["graph"] if isinstance(document.get("graph"), dict) else {}
    listing = listing_of(
        source,
        nodes,
        links,
        demands=_demands(about.get("demands")),
        directed=document.get("directed") is True,
        crs=str(about["crs"]) if about.get("crs") else None,
    )
    is_topohubs = isinstance(about.get("stats"), dict) and "avg_link_len" in about["stats"]
    return _with_kilometres(listing) if is_topohubs and in_degrees(listing.crs) else listing


def _with_kilometres(listing: Listing) -> Listing:
    """The package topohub does not state the unit of its lengths."""
    if any("dist" in link for link in listing.links):
        warn(f"{listing.source} is laid out as TopoHub's files are, so its 'dist' is taken to be in km")
    links = [
        {"dist (km)" if key == "dist" else key: it for key, it in link.items()} for link in listing.links
    ]
    return attrs.evolve(listing, links=links)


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


def _links(source: str, document: Mapping[str, Any], nodes: list[Mapping[str, Any]]) -> list[Record]:
    keys = [key for key in _LINKS if document.get(key)]
    if len(keys) > 1:
        raise InputError(f'{source} has both "{keys[0]}" and "{keys[1]}"; keep only one')
    if keys == ["adjacency"]:  # which has each link at both its ends, unless it is directed
        place = {str(it["id"]): at for at, it in enumerate(nodes)}
        return [
            flattened({key: value for key, value in it.items() if key != "id"})
            | {"source": node["id"], "target": it["id"]}
            for at, (node, others) in enumerate(zip(nodes, document["adjacency"], strict=True))
            for it in others
            if document.get("directed") or place[str(it["id"])] >= at
        ]
    if not document.keys() & set(_LINKS):
        warn(f'{source} has no list of "links" or "edges", so it gives nodes alone')
    return [_link(it) for key in keys for _, it in _items(document[key], "link")]


def _take_ids_from_names(nodes: list[Record], links: list[Record]) -> None:
    """Nodes that have no id go by their positions, unless they have keys, or the ends are their names."""
    ends = [link[end] for link in links for end in ("source", "target")]
    keys = ("key", "Id", "ID", *(("name", "label") if any(isinstance(it, str) for it in ends) else ()))
    if key := next((key for key in keys if all(key in node for node in nodes)), None):
        for node in nodes:
            node["id"] = node[key] if key in ("name", "label") else node.pop(key)


def _link(about: Mapping[str, Any]) -> Record:
    """An end may be the node itself, as D3 leaves it."""
    link = flattened(about)
    for end, *others in (("source", "from", "start"), ("target", "to", "end")):
        key = next((it for it in (end, *others) if it in about), end)
        node, _ = about.get(key), link.pop(key, None)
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
