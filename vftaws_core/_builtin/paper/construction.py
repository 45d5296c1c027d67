"""The construction `paper`, which shares the promised stretch out among its stages.

    stretch = margin · cover · line        line = max(base · (1 + ε) + ε, 2 + 2ε) with clusters

Without a decomposer, margin and cover are 1 and the "line" is the whole space. A base over the guards
has line = base · (1 + 2ε) + 2 + 2ε instead.
"""

from __future__ import annotations

import math

import attrs

from vftaws_core import InputError, Problem
from vftaws_core.plugin import Ints, Plan
from vftaws_core.tools.arrays import no_edges

from .shares import Shares

_LARGEST_MARGIN = 1.01  # affects links: stretch that is set aside for rounding is lost to the other stages

# The shares of the spare stretch, as exponents. They affect the number of links alone.
_MARGIN_SHARE = 0.05
_COVER_SHARE = 0.55


@attrs.frozen
class Paper:
    """The construction of Bhattacharjee and Inkulu, repaired. docs/guarantees.md has the proofs."""

    def least_stretch(self, plan: Plan) -> float:
        least_line = max(2.0, plan.base.least_stretch) if plan.cluster else plan.base.least_stretch
        return least_line * _cover(plan, 1.0)

    def construct(self, problem: Problem, plan: Plan) -> Ints:
        from .clusters import span
        from .recursion import span_by_separators

        if problem.is_relative:
            raise InputError(
                "the method 'paper' may link any two sites, so it cannot keep to allowed links or to "
                "max_length, nor work in a space that allows only some links; "
                "use the method 'sparse' or 'greedy'"
            )
        if len(problem.sites) < 2:
            return no_edges()
        shares = share_out(plan, problem.faults, problem.promise.stretch)
        if plan.decomposer is None or plan.projector is None:
            return span(problem.items, shares)
        return span_by_separators(problem.items, plan.decomposer, plan.projector, shares).links


def share_out(plan: Plan, faults: int, stretch: float) -> Shares:
    shares = Shares(faults=faults, base=plan.base, cluster=plan.cluster, line_stretch=stretch)
    if plan.decomposer is None:
        return shares
    shares = _with_separators(shares, plan, stretch, stretch / Paper().least_stretch(plan))
    return attrs.evolve(shares, over_guards=_over_guards(shares, plan))


def _over_guards(shares: Shares, plan: Plan) -> Shares | None:
    """The same stretch, shared so that the base can span the guards on each separator, if it is enough."""
    stretch = shares.margin * shares.cover * shares.line_stretch
    spare = stretch / (2 + plan.base.least_stretch) / _cover(plan, 1.0)
    if not (plan.cluster and spare > 1):
        return None
    other = _with_separators(shares, plan, stretch, spare)
    return other if other.cover < shares.cover else None  # or else the lines would gain nothing


def _with_separators(shares: Shares, plan: Plan, stretch: float, spare: float) -> Shares:
    """The margin and the cover take their parts of the `spare` stretch, and the lines get the rest."""
    margin = min(_LARGEST_MARGIN, spare**_MARGIN_SHARE)
    cover = _cover(plan, _cover(plan, 1.0) * spare**_COVER_SHARE)
    return attrs.evolve(shares, margin=margin, cover=cover, line_stretch=stretch / (margin * cover))


def _cover(plan: Plan, wanted: float) -> float:
    """The stretch that the projector costs when it is offered `wanted`."""
    if plan.decomposer is None or plan.projector is None:
        return 1.0
    if math.isinf(cover := plan.projector.cover(plan.decomposer.curves, wanted)):
        raise InputError(
            f"the projector {plan.names['project']!r} keeps no stretch on the separators of "
            f"{plan.names['decompose']!r}; use 'portals'"
        )
    return cover
