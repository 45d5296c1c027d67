"""The networks of SNDlib (Orlowski and others, 2010), in its native text and in XML."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from vftaws_core import InputError
from vftaws_core.tools.geo import LONLAT, could_be_degrees
from vftaws_core.tools.work import warn

from ..markup import parse_xml_text, starting_with
from .listing import Listing, Record, positions_of

START = re.compile(
    rf"\s*\?SNDlib|(?:\s|#.*\n)*+(?:META|NODES)\s*\(|{starting_with('network')}(?s:.*?)networkStructure"
)

_WORD = r"([^\s()]++)"
_PAIR = rf"{_WORD}\s*\(\s*{_WORD}\s+{_WORD}\s*\)"
#: What an entry of each section looks like, and that in words.
_ENTRIES = {
    "NODES": (rf"{_WORD}(?:\s*\(\s*{_WORD}\s+{_WORD}\s*\))?", "name ( longitude latitude )"),
    "LINKS": (rf"{_PAIR}(?:\s*{_WORD}\s+{_WORD}\s+{_WORD}\s+{_WORD})?(?:\s*\([^()]*+\))?", "id ( a b ) ..."),
    "DEMANDS": (rf"{_PAIR}\s*{_WORD}\s+{_WORD}\s+{_WORD}", "id ( a b ) unit value max_path_length"),
}
_SECTION = re.compile(r"\s*(\w+)\s*\(")


def parse(source: str, text: str) -> Listing:
    return (_parse_xml if text.lstrip().startswith("<") else _parse_text)(source, text)


def _parse_text(source: str, text: str) -> Listing:
    if (kind := re.match(r"\s*\?SNDlib.*?type: *(\w+)", text)) and kind[1] != "network":
        raise InputError(f"{source} is an SNDlib {kind[1]}, and only its networks are read")
    text = re.sub(r"[#].*|\?SNDlib.*", "", text)
    found = {name: list(_entries(source, text, name, *span)) for name, *span in _sections(source, text)}
    if "NODES" not in found:
        raise InputError(f"{source} has no section NODES")
    nodes = [{"id": name} | ({"x": x, "y": y} if x else {}) for name, x, y in found["NODES"]]
    links = [_link(name, a, b, *costs[2:]) for name, a, b, *costs in found.get("LINKS", ())]
    demands = [_demand(name, a, b, value, hops) for name, a, b, _, value, hops in found.get("DEMANDS", ())]
    return _listing(source, nodes, links, demands, None)


def _sections(source: str, text: str) -> Iterator[tuple[str, int, int]]:
    """The name of each, and where its entries start and stop."""
    at, end = 0, len(text.rstrip())
    while at < end:
        if not (head := _SECTION.match(text, at)):
            raise InputError(f"{_place(source, text, at)}: a section such as NODES ( ... ) must start here")
        depth = 1
        for bracket in re.compile("[()]").finditer(text, head.end()):
            if not (depth := depth + (1 if bracket[0] == "(" else -1)):
                break
        else:
            raise InputError(f"{_place(source, text, at)}: the section {head[1][:40]} is never closed")
        if head[1] == "ADMISSIBLE_PATHS" and text[head.end() : bracket.start()].strip():
            warn(f"{source}: its admissible paths are not used, so a demand may take any route")
        if head[1] in _ENTRIES:
            yield head[1], head.end(), bracket.start()
        at = bracket.end()


def _entries(source: str, text: str, section: str, at: int, stop: int) -> Iterator[tuple[Any, ...]]:
    pattern, form = _ENTRIES[section]
    entry, stop = re.compile(rf"\s*{pattern}"), at + len(text[at:stop].rstrip())
    while at < stop:
        if not (found := entry.match(text, at, stop)):
            raise InputError(f"{_place(source, text, at)}: an entry of {section} must be like {form}")
        yield found.groups()
        at = found.end()


def _place(source: str, text: str, at: int) -> str:
    line = text.count("\n", 0, len(text) - len(text[at:].lstrip())) + 1
    return f"{source}, line {line}"


def _parse_xml(source: str, text: str) -> Listing:
    document = parse_xml_text(source, text, "network")

    def each(path: str, *tags: str) -> list[list[Any]]:
        """The id of each such element, and the text of some of its children."""
        return [
            [it.get("id"), *((it.findtext(tag) or "").strip() or None for tag in tags)]
            for it in document.iterfind(path)
        ]

    nodes = each("networkStructure/nodes/node", "coordinates/x", "coordinates/y")
    links = each("networkStructure/links/link", "source", "target", "routingCost", "setupCost")
    demands = each("demands/demand", "source", "target", "demandValue", "maxPathLength")
    if document.find("demands/demand/admissiblePaths/*") is not None:
        warn(f"{source}: its admissible paths are not used, so a demand may take any route")
    kind = next((it.get("coordinatesType") for it in document.iterfind("networkStructure/nodes")), None)
    records = [{"id": name} | ({"x": x, "y": y} if x or y else {}) for name, x, y in nodes]
    return _listing(source, records, [_link(*it) for it in links], [_demand(*it) for it in demands], kind)


def _link(name: str, a: str, b: str, routing: str | None, setup: str | None) -> Record:
    return {"source": a, "target": b, "id": name, "routing cost": routing, "setup cost": setup}


def _demand(name: str, a: str, b: str, value: str | None, hops: str | None) -> Record:
    most = None if hops == "UNLIMITED" else hops
    return {"source": [a], "target": [b], "name": name, "traffic": value, "max_hops": most}


def _listing(
    source: str, nodes: list[Record], links: list[Record], demands: list[Record], kind: str | None
) -> Listing:
    """The coordinates are of a `kind` such as "geographical". The text does not say, and some are pixels."""
    for cost in ("routing cost", "setup cost"):
        if not any((link[cost] or "").strip("0.") for link in links):
            links = [{key: it for key, it in link.items() if key != cost} for link in links]
    points = positions_of(nodes)
    in_degrees = kind == "geographical" or (kind is None and could_be_degrees(points))
    if len(points) and not in_degrees and kind is None:
        warn(f"{source}: its coordinates cannot be lon/lat, and are taken as plain x, y")
    crs = LONLAT if in_degrees and len(points) else None
    return Listing(source, nodes, links, demands=demands, crs=crs, presumed=kind is None)
