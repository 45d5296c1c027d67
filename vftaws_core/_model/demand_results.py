"""A failure and a route, each measured against a demand."""

from __future__ import annotations

import math
from typing import Literal

import attrs

from .._support.errors import LimitError
from .demand import Demand
from .promise import TOLERANCE
from .report import Witness
from .route import Route

Limit = Literal["stretch", "max_cost", "max_hops"]


def failures_in_words(
    labels: list[str], sites: tuple[int, ...], links: tuple[tuple[int, int], ...], risks: tuple[str, ...]
) -> str:
    """As in "Ulm, the link Bonn - Trier, the risk 'flood'", or else "nothing"."""
    named = [labels[site] for site in sites] + [f"the link {labels[a]} - {labels[b]}" for a, b in links]
    return ", ".join(named + [f"the risk {name!r}" for name in risks]) or "nothing"


@attrs.frozen(repr=False)
class DemandWitness(Witness):
    """With the sites `failed`, the `failed_links` and the `failed_risks` gone, a `demand` misses its `limit`.

    The limit allows `bound`, and the network has `reached` that much: a stretch, a cost or a number of hops.
    `pair` is the source and its target, or the nearest gateway that is left. Both costs are those of routes
    within the demand's `max_hops`.
    """

    failed_links: tuple[tuple[int, int], ...] = attrs.field(kw_only=True)
    failed_risks: tuple[str, ...] = attrs.field(kw_only=True)
    demand: Demand = attrs.field(kw_only=True)
    limit: Limit = attrs.field(kw_only=True)
    bound: float = attrs.field(kw_only=True)
    reached: float = attrs.field(kw_only=True)

    @property
    def stretch(self) -> float:
        if self.route_cost == math.inf:
            return math.inf
        return super().stretch if self.route_cost else 1.0

    def case_in_words(self, labels: list[str]) -> str:
        """The demand, the ends and the failures."""
        target = "any gateway" if len(self.demand.to or ()) > 1 else labels[self.pair[1]]
        failures = failures_in_words(labels, self.failed, self.failed_links, self.failed_risks)
        return f"{self.demand.name}, from {labels[self.pair[0]]} to {target}, with {failures} failed"

    def in_words(self, labels: list[str]) -> str:
        outcome = "no route" if self.reached == math.inf else f"{self.reached:.6g}"
        return f"{self.case_in_words(labels)}: {outcome}, where {self.limit} is {self.bound:.6g}"


@attrs.frozen(kw_only=True, repr=False)
class DemandRoute(Route):
    """A route in a network with demands. `demand` is the strictest one on its ends, or None if none is.

    The promise lets it cost `budget`. If it keeps to the demand's `max_hops`, so does that of `direct_cost`.
    """

    demand: Demand | None
    budget: float
    hops: int
    failed_risks: tuple[str, ...] = ()

    @property
    def missed(self) -> Limit | None:
        """The limit of its demand that it misses, if any. The failures may be more than are promised."""
        if self.demand is None or not (self.demand.has_limit or self.direct_cost < math.inf):
            return None
        if self.demand.max_hops and not (self.sites and self.hops <= self.demand.max_hops):
            return "max_hops"
        if self.sites and self.cost <= self.budget * (1 + TOLERANCE):
            return None
        is_capped = self.demand.max_cost is not None and self.cost > float(self.demand.max_cost) * (
            1 + TOLERANCE
        )
        return "max_cost" if is_capped else "stretch"

    def in_words(self, labels: list[str]) -> str:
        text = Route.in_words(attrs.evolve(self, failed=(), failed_links=()), labels)
        if not (self.failed or self.failed_links or self.failed_risks):
            return text
        failures = failures_in_words(labels, self.failed, self.failed_links, self.failed_risks)
        return f"{text}, with {failures} failed"


class UnmetDemandError(LimitError):
    """No choice of links keeps the promise. `witnesses` has a failure for each pair that fails."""

    def __init__(self, message: str, witnesses: tuple[DemandWitness, ...]) -> None:
        super().__init__(message, witnesses)
        self.message, self.witnesses = message, witnesses

    def __str__(self) -> str:
        return self.message
