"""A way through a network with failures."""

from __future__ import annotations

import math

import attrs

from .names import Named


@attrs.frozen(kw_only=True, repr=False)
class Route(Named):
    """The cheapest way between `pair` without the `failed` sites and `failed_links`. Sites are indices.

    `sites` lists its stops, ends included. If no route is left, it is empty and `cost` is inf.
    `direct_cost` is what the pair would pay if every link were built and the same failures struck:
    its d_w, unless its own link is among them. If only some links are allowed, it is the cost of the best
    route over those, and inf if they leave none.
    """

    pair: tuple[int, int]
    sites: tuple[int, ...]
    cost: float
    direct_cost: float
    failed: tuple[int, ...] = ()
    failed_links: tuple[tuple[int, int], ...] = ()

    @property
    def stretch(self) -> float:
        if not self.sites:
            return math.inf
        if self.direct_cost == 0:
            return math.inf if self.cost else 1.0
        return self.cost / self.direct_cost

    def in_words(self, labels: list[str]) -> str:
        if self.sites:
            stops = " > ".join(labels[site] for site in self.sites)
            text = f"{stops}, at cost {self.cost:.6g} and stretch {self.stretch:.6g}"
        else:
            text = f"none from {labels[self.pair[0]]} to {labels[self.pair[1]]}"
        failures = [labels[site] for site in self.failed]
        failures += [f"the link {labels[a]} - {labels[b]}" for a, b in self.failed_links]
        return f"{text}, with {', '.join(failures)} failed" if failures else text
