"""`build`: from sites to a network that keeps its promise."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING

import attrs
from numpy.typing import ArrayLike

from .._model.aims import Aims
from .._model.links import Links, LinkTable
from .._model.promise import DEFAULT_FAULTS, Promise
from .._model.sites import Sites, require_sites
from .._model.space import Metric, as_space
from .._model.spanner import Spanner
from .._support.errors import InputError
from .._support.limits import require_feasible
from .._support.notices import warn
from .._support.work import working
from . import measure
from .contracts import Designer, Thinner, Verifier
from .link_arguments import as_measured_links
from .pipeline import DESIGNER, PRUNER, Pipeline, require_understood, strategy
from .problems import make_problem
from .spanning import designed_links, first_links, make_plan
from .verify import AGAINST_ITSELF, BrokenPromiseError
from .wishes import Demands, Risks, Wishes

if TYPE_CHECKING:
    from .._model.demand import Group
    from .._model.prices import Prices


def build(
    sites: Sites,
    space: Metric,
    faults: int = DEFAULT_FAULTS,
    stretch: float | None = None,
    method: str | Pipeline = "sparse",
    *,
    epsilon: float | None = None,
    keep: Links | LinkTable | None = None,
    objective: str = "links",
    effort: float = 1.0,
    max_degree: ArrayLike | None = None,
    allowed: Links | LinkTable | None = None,
    max_length: float | str | None = None,
    demands: Demands | None = None,
    optional: Group | None = None,
    risks: Risks | None = None,
    prices: Prices | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Spanner:
    """Choose links so that, after any `faults` (k) sites fail, each pair that is left has a route of at
    most `stretch` (t, default 4.5) times its direct cost w(p) + d(p, q) + w(q).

    `epsilon=e` is the paper's spelling of `stretch=4+e`.
    `method` is "sparse" (no link is spare), "greedy" (quicker), "paper" or a `Pipeline`.
    `keep` lists links that exist already, and stay, as (a, b) or (a, b, length), by index or by name.
    A `LimitError` names one that is so long that no other links can give its ends a good route.
    `objective` is what thinning makes small, "links" or "length". `effort` scales its search; 0 only drops.
    `max_degree` is one number, one for each site, or a column's heading. A `LimitError` explains a miss.
    `allowed` lists the links that can be built, as (a, b) or (a, b, length), and `max_length` is their range,
    as in 500 or "30km". With either, the promise is relative: to the best route over all such links, under
    the same faults.
    `demands` replace all pairs, and the stretch may then be inf. A `LimitError` names those whose limits
    cannot be met. `optional` sites need no service, and are built only where they help. `risks` maps a name
    to sites and links that fail together. `prices` take the place of the objective.
    `executor` takes the independent work in place of this machine's threads; the links are the same.
    `progress` shows bars on a terminal.
    The result says whether it is `proven`. With another package's strategy, that takes a pipeline's `check`.
    """
    wishes = Wishes(space := as_space(space), demands, optional, risks, prices)
    promise = Promise.of(faults, stretch, epsilon, unbounded=wishes.has_demands)
    pipeline, sites = Pipeline.of(method, space), require_sites(sites)
    if wishes.has_demands:
        pipeline = pipeline.for_demands()
    elif pipeline.design is not None:
        raise InputError("a designer serves demands, and there are none; for all pairs, give Demand()")
    designer: Designer | None = None if pipeline.design is None else strategy("designer", pipeline.design)
    plan, construction = make_plan(pipeline, promise)
    verifier = None if pipeline.check is None else strategy("verifier", pipeline.check)
    aims = Aims.of(sites, objective, effort, max_degree)
    aims = aims.sparing(space.junction_rows(sites.points)) if space.has_junctions else aims
    thinners = _thinners(pipeline, aims)
    require_feasible(len(sites), sites.points.shape[1], promise.faults_among(len(sites)))
    with working(executor, progress):
        kept = as_measured_links(() if keep is None else keep, sites, "keep")
        problem = wishes.added_to(make_problem(sites, space, promise, kept, allowed, max_length))
        for role, it in (
            ("verifier", verifier),
            ("designer", designer),
            *(("thinner", it) for it, _ in thinners),
        ):
            if it is not None:
                require_understood(problem, role, it)
        if max_degree is not None:
            from .caps import require_room, require_within

            require_room(problem, aims.max_degree)
        with measure.remembering(space, problem.sites.points):
            if designer is None:
                spanner = Spanner.of(problem, first_links(problem, plan, construction))
            else:
                spanner = Spanner.of(problem, designed_links(problem, designer, aims))
            for thinner, its_aims in thinners:
                from .thinning import thin

                spanner = thin(spanner, thinner, its_aims)
            if max_degree is not None:
                require_within(
                    spanner,
                    aims.max_degree,
                    searched=bool((thinners or pipeline.design == DESIGNER) and effort),
                )
            is_verified = verifier is not None and _check(spanner, verifier, pipeline)
            spanner = attrs.evolve(spanner, pipeline=pipeline, proven=is_verified or pipeline.proves_itself)
            _note_what_is_not_promised(spanner)
    return spanner


def _note_what_is_not_promised(spanner: Spanner) -> None:
    is_relative = spanner.problem.is_relative
    if is_relative and len(spanner.edges) == len(spanner.kept) > 0 and spanner.is_own_yardstick:
        warn(AGAINST_ITSELF)
    if (is_relative or spanner.demands) and spanner.weak_points:
        warn(spanner.weak_points.note(spanner.sites.labels))


def _thinners(pipeline: Pipeline, aims: Aims) -> list[tuple[Thinner, Aims]]:
    stages = [] if pipeline.thin is None else [(strategy("thinner", pipeline.thin), aims)]
    if pipeline.prune and pipeline.thin != PRUNER:  # which leaves nothing to prune
        stages.append((strategy("thinner", PRUNER), attrs.evolve(aims, may_add=False)))
    if not stages and pipeline.design is None and (aims.objective, aims.effort) != ("links", 1):
        raise InputError(
            "objective and effort steer thinning, and this method has none; use the method 'sparse'"
        )
    return stages


def _check(spanner: Spanner, verifier: Verifier, pipeline: Pipeline) -> bool:
    """Whether the verifier proves the promise. A failure is an error."""
    if witness := (report := verifier.check(spanner)).witness:
        p, q = (spanner.sites.describe(index) for index in witness.pair)
        failure = (
            witness.in_words(list(spanner.sites.labels))
            if spanner.demands
            else f"with sites {list(witness.failed)} failed, {p} and {q} have stretch {witness.stretch:.6g}, "
            f"above {spanner.stretch:g}"
        )
        raise BrokenPromiseError(f"a strategy of {pipeline} broke its contract: {failure}", spanner, report)
    return report.proven
