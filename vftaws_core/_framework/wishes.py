"""The arguments that go beyond all pairs of all sites: demands, optional sites, risks and prices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

import attrs

from .._model.names import SiteKey
from .._model.problem import Problem
from .._model.space import Space

if TYPE_CHECKING:
    from .._model.demand import Demand, Group, Risk
    from .._model.prices import Prices

Demands: TypeAlias = "Demand | Iterable[Demand]"
#: The members of each group under its name, or the heading of a column of the sites, or a network's own.
Risks: TypeAlias = "Mapping[str, Iterable[SiteKey | Iterable[SiteKey]]] | str | Iterable[Risk]"


@attrs.frozen(eq=False)
class Wishes:
    """They are as the user gave them, for a network in `space`."""

    space: Space
    demands: Demands | None
    optional: Group | None
    risks: Risks | None
    prices: Prices | None

    @property
    def has_demands(self) -> bool:
        """Optional sites, risks or junctions alone imply a demand among all the other sites."""
        return self.space.has_junctions or any(
            it is not None for it in (self.demands, self.optional, self.risks)
        )

    def added_to(self, problem: Problem) -> Problem:
        if self.has_demands:
            from .demand_arguments import with_demands

            problem = with_demands(problem, self.demands, self.optional)
        if self.risks is not None:
            from .risk_arguments import with_risks

            problem = with_risks(problem, self.risks)
        if self.prices is not None:
            from .price_arguments import with_prices

            problem = with_prices(problem, self.prices)
        return problem
