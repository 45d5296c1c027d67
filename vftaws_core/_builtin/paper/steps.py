"""`Spanner.construction`: what the paper's construction did, step by step. It is run again to find out."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from vftaws_core import InputError, Spanner
from vftaws_core.plugin import Ints, Portals, Separator
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical, edge_keys, find_edges, no_edges, no_sites
from vftaws_core.tools.stages import make_plan
from vftaws_core.tools.work import working

from .clusters import span, span_clusters
from .construction import Paper, share_out
from .recursion import Recursion, span_by_separators


@attrs.frozen(eq=False, kw_only=True)
class Step:
    """One part of the `sites`, after `depth` splits, and the `links` that it adds.

    It has `portals` for each of its `separators`, and their `owners` are rows of `sites`. A part with no
    separators is spanned directly. Where that is the whole space, each site has its cluster's centre in
    `centres`, and `guards` has the clusters' guards.
    """

    depth: int
    sites: Ints
    links: Ints
    separators: tuple[Separator, ...] = ()
    portals: tuple[Portals, ...] = ()
    centres: Ints = attrs.field(factory=no_sites)
    guards: Ints = attrs.field(factory=no_sites)

    def __repr__(self) -> str:
        counts = f"{len(self.sites)} sites, {len(self.separators)} separators, {len(self.links)} links"
        return f"<Step at depth {self.depth}: {counts}>"


@attrs.frozen(eq=False)
class Steps:
    """The `steps` of a construction, by rising depth. Each link that was not kept belongs to one of them."""

    steps: tuple[Step, ...]

    @property
    def levels(self) -> int:
        """One more than the greatest depth."""
        return 1 + max((step.depth for step in self.steps), default=-1)


def steps_of(network: Spanner) -> Steps | None:
    """None if the paper's construction did not build the network."""
    if (pipeline := network.pipeline) is None or network.demands:
        return None
    plan, construction = make_plan(pipeline, network.promise)
    if not isinstance(construction, Paper):
        return None
    items, everyone = network.problem.items, np.arange(len(network.sites))
    if len(items) < 2:
        return Steps(())
    shares = share_out(plan, network.problem.faults, network.stretch)
    with working(), measure.remembering(network.space, network.sites.points):
        if plan.decomposer is not None and plan.projector is not None:
            steps = list(_of_recursion(span_by_separators(items, plan.decomposer, plan.projector, shares)))
        elif plan.cluster:
            links, clusters = span_clusters(items, shares)
            centres = clusters.centres[clusters.label]
            steps = [
                Step(depth=0, sites=everyone, links=links, centres=centres, guards=np.sort(clusters.guards))
            ]
        else:
            steps = [Step(depth=0, sites=everyone, links=span(items, shares))]
    steps = [attrs.evolve(it, links=it.links[find_edges(network.kept, it.links) < 0]) for it in steps]
    is_thinned = pipeline.thin is not None or pipeline.prune
    if not is_thinned and not network.links.has(canonical(*(it.links for it in steps))).all():
        raise InputError(
            "the construction gives other links when it is run again, so its steps are not known; "
            "the promise has been changed, or a strategy does not give the same result each time"
        )
    return Steps(tuple(sorted(steps, key=lambda step: step.depth)))


def _of_recursion(run: Recursion) -> Iterator[Step]:
    """A link belongs to a leaf that has it, or else to the split that asked for it at the least budget."""
    splits = [number for number, cell in enumerate(run.splits) for _ in cell.separators]
    numbers = [*range(len(run.splits), len(run.splits) + len(run.leaves)), *splits]
    claims = [*((links, np.full(len(links), -1.0)) for links in run.leaf_links), *run.wanted]
    pairs = np.concatenate([no_edges(), *(pairs for pairs, _ in claims)])
    budgets = np.concatenate([np.empty(0), *(budgets for _, budgets in claims)])
    owner = np.repeat(np.array(numbers, np.int64), [len(pairs) for pairs, _ in claims])
    order = np.argsort(budgets, kind="stable")
    first = order[np.unique(edge_keys(pairs[order]), return_index=True)[1]]
    first = first[find_edges(run.links, pairs[first]) >= 0]
    first = first[np.argsort(owner[first], kind="stable")]
    cells, portals = [*run.splits, *run.leaves], iter(run.portals)
    for cell, rows in zip(
        cells, np.split(first, np.searchsorted(owner[first], range(1, len(cells)))), strict=False
    ):
        yield Step(
            depth=cell.depth,
            sites=cell.sites,
            links=canonical(pairs[rows]),
            separators=tuple(cell.separators),
            portals=tuple(next(portals) for _ in cell.separators),
        )
