"""What a sweep is asked: which pairs need routes, how short, and under how many faults.

Each way to find those pairs has a class of its own. `make_job` chooses by what the space offers.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import attrs
import numpy as np

from vftaws_core import LinkTable, Problem
from vftaws_core.plugin import Bools, Embedding, Floats, Ints, Items
from vftaws_core.tools import measure
from vftaws_core.tools.measure import RELATIVE_ERROR, checked_embedding
from vftaws_core.tools.stages import BUILD_TOLERANCE
from vftaws_core.tools.work import MOST_TABLED_SITES

from .bounds import TrueDistances
from .detours import bounds_mislead
from .groups import Group
from .instance import RANGE_MARGIN
from .layout import Layout, lay_out
from .metric import FiniteMetric, embedded_metric, pair_distances, tabled_metric
from .nets import gather
from .patches.patch_scanner import PatchScanner
from .scanner import Scanner
from .spot_check import spot_check
from .tree import ROUNDING

# These choose between patches and the table. They affect speed, memory and, slightly, links.
MOST_TABLED = 2048  # items in a space with gates, as patches are quicker for more, ...
MOST_TABLED_CROWDS = 1000  # ... or so many times the size of the crowd that an item is in, on average
_CROWD_RADIUS = 3  # over the stretch, relative to the weight: that of the widest group


@attrs.frozen(eq=False)
class Job:
    """The pairs of `items` within `max_length` need routes. `stretch` includes the caller's tolerance.

    The links in `own` are not as long as their ends are apart. No link is below `least_ratio` times that.
    """

    items: Items
    metric: FiniteMetric
    faults: int
    stretch: float
    max_length: float = math.inf
    own: LinkTable = attrs.field(factory=LinkTable, kw_only=True)
    least_ratio: float = attrs.field(default=1.0, kw_only=True)

    #: Whether the metric gives the true distances. Otherwise it gives lower bounds.
    exact: ClassVar[bool] = False
    #: Whether scans find the pairs, and so can pass over most of them by the cover lemma.
    scans: ClassVar[bool] = True
    #: Whether every sweep numbers and ranks the vertices alike, unless it has groups.
    repeats: ClassVar[bool] = False

    @property
    def may_group(self) -> bool:
        """Whether a sweep may treat crowds of items as groups."""
        return bool(np.diff(np.sort(self.items.owners)).all())

    @property
    def listed(self) -> LinkTable:
        """The pairs that need routes, and that no scan is to find."""
        return LinkTable()

    def lay_out(self, groups: list[Group]) -> Layout:
        layout = lay_out(self.items, self.metric, groups, self.faults, self.stretch, self.max_length)
        return attrs.evolve(layout, instance=layout.instance._replace(least_ratio=self.least_ratio))

    def scanner(self, layout: Layout) -> Scanner:
        return Scanner(layout)

    def true_distances(self, edges: Ints, lengths: Floats) -> TrueDistances | None:
        """What settles the doubts that lower bounds leave, if they do. It starts from these links."""
        return None

    def measure(self, layout: Layout, pairs: Ints) -> Floats:
        """The distances within pairs of vertices, where there are no `true_distances`."""
        return pair_distances(layout.instance.metric, pairs)

    def open_pairs(self, layout: Layout, pairs: Ints, costs: Floats) -> OpenPairs:
        """Those of a scan's pairs that need routes. The scan gives the least that each can cost."""
        wanted = self.may_need_route(layout, pairs)
        return OpenPairs(pairs[wanted], costs[wanted], np.full(wanted.sum(), np.nan))

    def may_need_route(self, layout: Layout, pairs: Ints) -> Bools:
        """A pair of vertices with a group in it stays, as some of its members may be in range."""
        return self.in_range(layout.item[pairs]) | (layout.instance.owner[pairs] < 0).any(axis=1)

    def in_range(self, pairs: Ints) -> Bools:
        """Whether pairs of items are within range; by lower bounds, whether they may be."""
        if self.max_length == math.inf:
            return np.ones(len(pairs), dtype=np.bool_)
        distances = pair_distances(self.metric, pairs)
        within = distances <= self.max_length * (1 + RANGE_MARGIN)
        if self.exact:  # in a close call, the space has the last word
            close = within & (distances > self.max_length * (1 - RANGE_MARGIN))
            lengths = measure.lengths(self.items.space, self.items.points, pairs[close])
            within[close] = lengths <= self.max_length
        return within


class OpenPairs(NamedTuple):
    """Pairs of vertices that wait to be settled. A length is NaN until it has been measured."""

    pairs: Ints
    costs: Floats
    lengths: Floats

    @classmethod
    def measured(cls, layout: Layout, pairs: Ints, lengths: Floats) -> OpenPairs:
        return cls(pairs, lengths + layout.instance.weight[pairs].sum(axis=1), lengths)


class ExactJob(Job):
    """The metric holds the true distances, as coordinates or as a table."""

    exact = repeats = True

    def lay_out(self, groups: list[Group]) -> Layout:
        """Sweeps share the layout without groups, as only lower bounds would make them change it."""
        return Job.lay_out(self, groups) if groups else self._without_groups

    @functools.cached_property
    def _without_groups(self) -> Layout:
        return Job.lay_out(self, [])


class BoundedJob(Job):
    """The metric holds close lower bounds, and the space is asked only for links and doubtful pairs."""

    def true_distances(self, edges: Ints, lengths: Floats) -> TrueDistances:
        measured = ~self.own.has(edges)
        return TrueDistances(self.items, self.metric, edges[measured], lengths[measured])


@attrs.frozen(eq=False)
class PatchJob(Job):
    """With the space's `gates`, scans measure true distances patch by patch. The metric only guides."""

    gates: Callable[[Floats, Floats, float], Floats | None] = attrs.field(kw_only=True)

    repeats = True

    @property
    def may_group(self) -> bool:
        return False

    def scanner(self, layout: Layout) -> Scanner:
        return PatchScanner(self.items, self.gates, layout)

    def measure(self, layout: Layout, pairs: Ints) -> Floats:
        return measure.lengths(self.items.space, self.items.points, layout.item[pairs])

    def open_pairs(self, layout: Layout, pairs: Ints, costs: Floats) -> OpenPairs:
        lengths = self.measure(layout, pairs)
        wanted = lengths <= self.max_length
        return OpenPairs.measured(layout, pairs[wanted], lengths[wanted])


@attrs.frozen(eq=False)
class ListedJob(Job):
    """Only the ends of the `links` need routes, each pair by its own link's length. The metric guides."""

    links: LinkTable = attrs.field(kw_only=True)

    scans = False

    @property
    def may_group(self) -> bool:
        return False

    @property
    def listed(self) -> LinkTable:
        return self.links

    def lay_out(self, groups: list[Group]) -> Layout:
        layout, weights = super().lay_out(groups), self.items.weights
        costs = self.links.lengths + weights[self.links.edges].sum(axis=1)
        cheapest = float(costs.min()) if len(costs) else 0.0
        return attrs.evolve(layout, instance=layout.instance._replace(cheapest=cheapest))

    def scanner(self, layout: Layout) -> Scanner:
        scanner = Scanner(layout)
        scanner.frontier[:] = math.inf
        return scanner


def job_of(problem: Problem, stretch: float) -> Job:
    """The job of keeping this `stretch` under the problem's faults. Its existing links are the kept ones."""
    items = attrs.evolve(problem.items, kept=problem.existing.edges)
    if (links := problem.listed) is None:
        job = make_job(items, problem.faults, stretch, problem.buildable.max_length)
        return attrs.evolve(job, own=problem.own, least_ratio=problem.least_ratio)
    metric = _estimates(items, links.edges, links.lengths)
    return ListedJob(items, metric, problem.faults, stretch, links=links)


def make_job(items: Items, faults: int, stretch: float, max_length: float = math.inf) -> Job:
    """The job of spanning all pairs within range, in the quickest way that the space's embedding allows."""
    space, points, terms = items.space, items.points, (faults, stretch, max_length)
    if (embedding := checked_embedding(space, points)) is not None:
        misfit, metric = spot_check(space, points, embedding), embedded_metric(embedding)
        if embedding.gates and _suits_patches(items, embedding, stretch):
            return PatchJob(items, metric._replace(scale=1 - RELATIVE_ERROR), *terms, gates=embedding.gates)
        if embedding.exact and misfit <= BUILD_TOLERANCE:
            return ExactJob(items, metric, *terms)
        if (embedding.close or embedding.exact) and not bounds_mislead(items, metric.coordinates, max_length):
            scale = 1.0 if embedding.clamped else 1 - RELATIVE_ERROR
            return BoundedJob(items, metric._replace(scale=scale), *terms)
    return ExactJob(items, tabled_metric(space, points), *terms)


def _suits_patches(items: Items, embedding: Embedding, stretch: float) -> bool:
    """Patches have no groups, so sites that crowd together for their weight keep the table for longer."""
    count = len(items)
    if embedding.exact or embedding.close or count <= MOST_TABLED:
        return False
    if len(np.unique(items.owners)) < count:
        return False
    centres = gather(embedded_metric(embedding), items.weights, _CROWD_RADIUS / stretch, compact=True)
    return bool(count > min(MOST_TABLED_CROWDS * np.bincount(centres)[centres].mean(), MOST_TABLED_SITES))


def _estimates(items: Items, edges: Ints, lengths: Floats) -> FiniteMetric:
    """Straight lines to guide searches, shrunk until no listed link is shorter than its own."""
    embedding = checked_embedding(items.space, items.points) or Embedding(np.zeros((len(items), 1)))
    metric = embedded_metric(Embedding(embedding.coordinates))
    straight = pair_distances(metric, edges)
    scale = (lengths[straight > 0] / straight[straight > 0]).min(initial=1.0)
    if scale < ROUNDING:  # links of no length leave nothing of the straight lines
        return embedded_metric(Embedding(np.zeros((len(items), 1))))
    return metric._replace(scale=float(scale))
