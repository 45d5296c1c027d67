"""The stage that chooses the first links: by a construction, by the base spanner alone, or by a designer."""

from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._model.aims import Aims
from .._model.items import Items
from .._model.links import LinkTable
from .._model.problem import Problem
from .._model.promise import Promise
from .._support.arrays import Ints, as_edges, canonical, no_edges
from .._support.errors import InputError, PluginError
from .._support.notices import warn
from .accuracy import check_measured
from .contracts import BaseSpanner, Construction, Designer, Plan, ProblemSpanner
from .pipeline import PAPER, PROJECTOR, Pipeline, strategy, strategy_name
from .problems import links_in

#: The base spanner that mends the links of one that knows no restriction.
MENDER = "greedy"


def make_plan(pipeline: Pipeline, promise: Promise) -> tuple[Plan, Construction | None]:
    """Load the strategies. If they cannot keep the promise, raise an error that names what they can keep."""
    plan = Plan(base=strategy("base spanner", pipeline.base), cluster=pipeline.cluster, names=pipeline.stages)
    if pipeline.decompose is not None or pipeline.project != PROJECTOR:
        plan = attrs.evolve(plan, projector=strategy("projector", pipeline.project))
    if pipeline.decompose is not None:
        plan = attrs.evolve(plan, decomposer=strategy("decomposer", pipeline.decompose))
    if pipeline.construct is None and plan.decomposer is None and not plan.cluster:
        if promise.stretch < plan.base.least_stretch:
            raise _too_tight(promise, f"of at least {plan.base.least_stretch:.6g}")
        return plan, None
    construction: Construction = strategy("construction", pipeline.construct or PAPER)
    if promise.stretch <= (least := construction.least_stretch(plan)):
        raise _too_tight(promise, f"above {least:.6g}")
    return plan, construction


def _too_tight(promise: Promise, bound: str) -> InputError:
    return InputError(
        f"this pipeline cannot keep stretch {promise.stretch:g}: it keeps any stretch {bound}. "
        "The method 'greedy' keeps any of at least 1"
    )


def first_links(problem: Problem, plan: Plan, construction: Construction | None) -> LinkTable:
    """The existing links, and those that the stages before thinning add."""
    base, author = plan.base, f"the base spanner {plan.names['base']!r}"
    if construction is not None:
        author = f"the construction {strategy_name(construction)}"
        edges = _as_edges(construction.construct(problem, plan), len(problem.sites), author)
    elif len(problem.sites) < 2:
        return LinkTable()
    elif (problem.is_relative or problem.own) and isinstance(base, ProblemSpanner):
        return _accepted(problem, base.span_problem(problem), author)
    elif problem.is_relative:
        from .graph_metric import pieces_as_items

        parts = [problem.items] if problem.space.has_distances else pieces_as_items(problem)
        found = (it.owners[span_items(base, it, problem.faults, problem.promise.stretch)] for it in parts)
        return _accepted(problem, _mended(problem, canonical(*found), author), author)
    else:
        edges = span_items(base, problem.items, problem.faults, problem.promise.stretch)
    if problem.features and problem.longer.has(edges).any():
        edges = _mended(problem, edges, author)
    return _accepted(problem, edges, author)


def designed_links(problem: Problem, designer: Designer, aims: Aims) -> LinkTable:
    """The existing links, and those that the designer adds."""
    return _accepted(problem, designer.design(problem, aims), f"the designer {strategy_name(designer)}")


def span_items(base: BaseSpanner, items: Items, faults: int, stretch: float) -> Ints:
    """The base spanner's links in canonical order, or a `PluginError` if they are no pairs of items."""
    if len(items) < 2:
        return no_edges()
    return _as_edges(base.span(items, faults, stretch), len(items), f"the base spanner {base!r}")


def _as_edges(edges: ArrayLike, count: int, author: str) -> Ints:
    try:
        return as_edges(edges, count)
    except InputError as error:
        raise PluginError(f"{author} returned bad links: {error}") from None


def _accepted(problem: Problem, edges: ArrayLike, author: str) -> LinkTable:
    """The links with the existing ones, once they have passed the cheap checks."""
    sites = problem.sites
    links = links_in(problem, canonical(_as_edges(edges, len(sites), author), problem.existing.edges))
    if len(bad := links.edges[~problem.buildable.allows(links) & ~problem.existing.has(links.edges)]):
        a, b = map(sites.describe, bad[0])
        raise PluginError(f"{author} added a link that is not allowed: {a} to {b}")
    check_measured(problem, links)
    return links


def _mended(problem: Problem, proposed: Ints, author: str) -> Ints:
    """The allowed part of links that were chosen by their distances alone, and what that part lacks.

    The promise rests on the mender alone, for which that part exists. So it holds whatever the part is.
    """
    wanted = links_in(problem, proposed[~problem.existing.has(proposed)])
    allowed = wanted.where(problem.buildable.allows(wanted))
    start = problem.existing.union(allowed)
    mender: ProblemSpanner = strategy("base spanner", MENDER)
    mended = canonical(np.asarray(mender.span_problem(attrs.evolve(problem, existing=start))), start.edges)
    went, came = len(wanted) - len(allowed), len(mended) - len(start)
    if went or came:
        unknown = "which links can be built" if problem.is_relative else "how long the existing links are"
        warn(
            f"{author} does not know {unknown}, so {went:,} of its {len(wanted):,} links went, "
            f"and {came:,} came from {MENDER!r} to mend the rest"
        )
    return mended
