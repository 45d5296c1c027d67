"""Arguments that name a graph's own nodes, with indices in their place."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from vftaws_core import Demand, InputError, LinkTable, Prices
from vftaws_core.tools.text import risk_names


class Nodes:
    """A node may be anything, even a pair. So whatever is a node means that node."""

    def __init__(self, nodes: Sequence[Hashable], links: LinkTable, graph: Any) -> None:
        self._nodes, self.links, self._graph = nodes, links, graph

    @functools.cached_property
    def _indices(self) -> dict[Hashable, int]:
        return {node: index for index, node in enumerate(self._nodes)}

    def _has(self, key: object) -> bool:
        try:
            is_mask = isinstance(key, bool | np.bool_)  # which would pass for 0 or 1
            return key in self._indices and (not is_mask or self._nodes[self._indices[key]] is key)
        except TypeError:
            return False

    def index(self, node: Any) -> Any:
        """Text like "role=relay" is left for `build`, which looks it up among the nodes' attributes."""
        if self._has(node):
            return self._indices[node]
        if isinstance(node, str) and "=" in node:
            return node
        raise InputError(f"the graph has no node {node!r}")

    def group(self, nodes: Any) -> list[Any]:
        is_one = self._has(nodes) or isinstance(nodes, str) or not isinstance(nodes, Iterable)
        return [self.index(it) for it in ([nodes] if is_one else nodes)]

    def pair(self, ends: Any) -> tuple[Any, ...]:
        if isinstance(ends, str) or not isinstance(ends, Iterable):
            raise InputError(f"{ends!r} is neither a node of the graph nor a pair of nodes")
        return tuple(map(self.index, ends))

    def kept(self, edges: Iterable[Sequence[Hashable]]) -> list[tuple[Any, ...]]:
        pairs = []
        for edge in edges:
            pairs.append(pair := self.pair(tuple(edge)[:2] if isinstance(edge, tuple | list) else edge))
            if len(pair) != 2 or str in map(type, pair) or not self.links.has(np.array([pair]))[0]:
                raise InputError(f"keep has {edge!r}, which is no edge of the graph")
        return pairs

    def demands(self, demands: Any) -> Any:
        if not isinstance(demands, Demand):
            is_list = isinstance(demands, Iterable) and not isinstance(demands, str)
            return (
                [self.demands(it) if isinstance(it, Demand) else it for it in demands] if is_list else demands
            )
        return attrs.evolve(
            demands,
            among=demands.among and self._ends(demands.among),
            to=demands.to and self._ends(demands.to),
            pairs=demands.pairs and [self.pair(it) for it in demands.pairs],
        )

    def _ends(self, nodes: tuple[Any, ...]) -> list[Any]:
        return self.group(list(nodes) if all(map(self._has, nodes)) else nodes)

    def _of_edges(self, attribute: str) -> list[tuple[Any, Any, Any]]:
        edges = self._graph.edges(data=attribute) if hasattr(self._graph, "edges") else ()
        return [(a, b, value) for a, b, value in edges if value is not None and a != b]

    def risks(self, risks: Any) -> Any:
        if isinstance(risks, str):
            nodes = self._graph.nodes(data=risks) if hasattr(self._graph, "nodes") else ()
            members = [(self.pair((a, b)), it) for a, b, it in self._of_edges(risks)]
            cells = [*members, *((self.index(node), it) for node, it in nodes if it is not None)]
            if not cells:
                raise InputError(f"no node and no edge has the attribute {risks!r}")
            texts = [";".join(map(str, it)) if isinstance(it, list | tuple | set) else it for _, it in cells]
            groups: dict[str, list[Any]] = {}
            for (member, _), names in zip(cells, risk_names(texts), strict=True):
                for name in names:
                    groups.setdefault(name, []).append(member)
            return groups
        if not isinstance(risks, Mapping):
            return risks
        return {name: self._members(members) for name, members in risks.items()}

    def _members(self, members: Any) -> list[Any]:
        if isinstance(members, str) or not isinstance(members, Iterable):
            members = [members]
        return [self.index(it) if self._has(it) or isinstance(it, str) else self.pair(it) for it in members]

    def prices(self, prices: Any) -> Any:
        if not isinstance(prices, Prices):
            return prices
        links, sites = prices.links, prices.sites
        if isinstance(links, str) and not (links := {(a, b): it for a, b, it in self._of_edges(links)}):
            raise InputError(f"no edge has the attribute {prices.links!r}")
        return attrs.evolve(
            prices,
            links={self.pair(pair): price for pair, price in links.items()},
            sites=sites if isinstance(sites, str) else {self.index(node): it for node, it in sites.items()},
        )
