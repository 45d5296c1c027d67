"""GML, the Graph Modelling Language (Himsolt, 1997), which networkx parses."""

from __future__ import annotations

import re

from .attributes import flattened, listing_of, place_as_drawn, require_shallow
from .listing import Listing

START = re.compile(r'(?:\s|#.*\n|(?!graph\b)[A-Za-z]\w*+\s++(?:"[^"]*+"|[-+.\w]++))*+graph\s*\[')

_STRING = r'"[^"]*"|#[^\n]*'
_TOKEN = re.compile(rf"{_STRING}|(?<![\w.])(?:(?P<whole>\d+)(?=[eE][-+]?\d)|(?P<word>NaN|nan|Inf|inf|key)\b)")


def parse(source: str, text: str) -> Listing:
    import networkx

    require_shallow(source, re.sub(_STRING, "", text))
    start = found.end() if (found := START.match(text)) else 0
    text = f"{text[:start]} multigraph 1 {text[start:]}"  # files repeat links without saying so
    graph = networkx.parse_gml(_TOKEN.sub(_respelled, text).split("\n"), label=None)
    groups = {node for node, about in graph.nodes.items() if about.get("isGroup") and not graph.degree[node]}
    given = {node: about for node, about in graph.nodes.items() if node not in groups}
    nodes = [{"id": node} | flattened(about) for node, about in given.items()]
    drawn = [it if isinstance(it := about.get("graphics"), dict) else {} for about in given.values()]
    place_as_drawn(source, nodes, drawn)
    links = [flattened(about) | {"source": a, "target": b} for a, b, about in graph.edges(data=True)]
    crs = graph.graph.get("crs")
    return listing_of(source, nodes, links, directed=graph.is_directed(), crs=str(crs) if crs else None)


def _respelled(token: re.Match[str]) -> str:
    """networkx would take 1e6 for two tokens, keeps the word key for itself, and wants NAN and INF."""
    if token["whole"]:
        return f"{token[0]}.0"
    if token["word"]:
        return token[0].upper()
    return "" if token[0].startswith("#") else re.sub(r"\r?\n", "&#10;", token[0])
