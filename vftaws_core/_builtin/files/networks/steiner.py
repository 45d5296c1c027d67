"""Instances of the Steiner tree problem, in SteinLib's format STP, or in the part of it that PACE used."""

from __future__ import annotations

import re

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from .listing import Listing, Record, numbered_nodes

START = re.compile(r"(?:\s|#.*\n)*+(?:33D32945|SECTION\s+(?:Graph|Comments?)\s)", re.I)

_SECTIONS = ("comment", "comments", "graph", "terminals", "coordinates", "tree decomposition")
_UNUSED = ("hoplimit", "obstacles")

_Lines = list[tuple[int, list[str]]]


def parse(source: str, text: str) -> Listing:
    """The terminals are one demand, and each node says in its column "terminal" whether it is one."""
    sections = _sections(source, text)
    if "graph" not in sections:
        raise InputError(f"{source} has no SECTION Graph")
    graph = sections["graph"]
    nodes = numbered_nodes(source, _stated(graph, "nodes") or 0)
    rows = _entries(source, graph, ("e", "a"), 3, "nodes", "edges", "arcs", *_UNUSED)
    links = [dict(zip(("source", "target", "length"), words[1:], strict=False)) for _, words in rows]
    _require_count(source, graph, len(links), "edges", "arcs")
    listed = sections.get("terminals", [])
    terminals = _entries(source, listed, ("t", "tp", "root", "rootp"), 1, "terminals")
    ends = dict.fromkeys(_node(source, nodes, number, words[1])["id"] for number, words in terminals)
    if not any(words[0].startswith("root") for _, words in terminals):
        _require_count(source, listed, len(terminals), "terminals")
    for node in nodes:
        node["terminal"] = "yes" if node["id"] in ends else "no"
    axes = [f"drawn {axis}" if links else axis for axis in "xyz"]  # an instance with edges is its graph
    for number, words in _entries(source, sections.get("coordinates", []), ("d", "dd", "ddd"), 2):
        _node(source, nodes, number, words[1]).update(zip(axes, words[2:], strict=False))
    unused = [it for it in sections if it not in _SECTIONS] + [
        it[0] for _, it in (*graph, *listed) if it[0] in (*_UNUSED, "tp")
    ]
    if unused:
        warn(f"{source}: only its graph and its terminals are used, and not its {unused[0][:40].upper()}")
    return Listing(
        source,
        nodes,
        links,
        demands=[{"source": list(ends), "name": "the terminals"}] if ends else [],
        directed=any(words[0] == "a" for _, words in rows),
        lines=[number for number, _ in rows],
    )


def _sections(source: str, text: str) -> dict[str, _Lines]:
    """The lines of each, as words in lower case."""
    sections: dict[str, _Lines] = {}
    name = None
    for number, line in enumerate(text.lower().split("\n"), 1):
        match line.partition("#")[0].split():
            case ["section", *words]:
                sections.setdefault(name := " ".join(words), [])
            case ["end"]:
                name = None
            case ["eof"]:
                break
            case [_, *_] as words if name is not None:
                sections[name].append((number, words))
    if name is not None:
        raise InputError(f"{source}: its section {name[:40]!r} has no END, so the file may be cut short")
    return sections


def _stated(lines: _Lines, *keys: str) -> int | None:
    return next((int(words[1]) for _, words in lines if words[0] in keys), None)


def _entries(source: str, lines: _Lines, kinds: tuple[str, ...], fields: int, *counts: str) -> _Lines:
    """The lines that are no `counts`. Each must be of one of the `kinds`, with so many fields at least."""
    entries = [(number, words) for number, words in lines if words[0] not in counts]
    for number, words in entries:
        if words[0] not in kinds or len(words) <= fields:
            raise InputError(
                f"{source}, line {number}: this needs a line of {kinds[0].upper()} and {fields} numbers"
            )
    return entries


def _require_count(source: str, lines: _Lines, count: int, *keys: str) -> None:
    if (stated := _stated(lines, *keys)) not in (None, count):
        raise InputError(f"{source} states {stated:,} {keys[0]}, but lists {count:,}")


def _node(source: str, nodes: list[Record], line: int, number: str) -> Record:
    if not (number.isdecimal() and 1 <= int(number) <= len(nodes)):
        raise InputError(f"{source}, line {line}: there is no node {number[:40]}, of {len(nodes):,}")
    return nodes[int(number) - 1]
