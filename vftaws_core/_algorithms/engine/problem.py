"""What a sweep is asked: which pairs need routes, how short, and under how many faults."""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs
import numpy as np

from ..._model import measure
from ..._model.accuracy import RELATIVE_ERROR, checked_embedding, spot_check
from ..._model.restriction import Restriction
from ..._model.space import Embedding
from ..._model.stages import Items
from ..._support.arrays import Bools, Floats, Ints
from ..._support.limits import MOST_TABLED_SITES
from .detours import bounds_mislead
from .instance import RANGE_MARGIN
from .metric import FiniteMetric, embedded_metric, make_metric, pair_distances, tabled_metric
from .nets import gather
from .tree import ROUNDING

# These choose between patches and the table. They affect speed, memory and, slightly, links.
MOST_TABLED = 2048  # items in a space with gates, ...
MOST_TABLED_CROWDS = 1000  # ... or so many times the size of the crowd that an item is in, on average
_CROWD_RADIUS = 3  # over the stretch, relative to the weight


@attrs.frozen(eq=False)
class Problem:
    """Unless it is `exact`, the `metric` gives lower bounds. `stretch` includes the caller's tolerance.

    All pairs within `max_length` need routes, unless some are `listed`, with their lengths: then only those.
    With the space's `gates`, scans measure true distances patch by patch, and the metric only guides.
    """

    items: Items
    metric: FiniteMetric
    exact: bool
    faults: int
    stretch: float
    max_length: float = math.inf
    listed: tuple[Ints, Floats] | None = None
    gates: Callable[[Floats, Floats, float], Floats | None] | None = None

    @property
    def bounded(self) -> bool:
        """Whether pairs are judged by the metric's lower bounds first."""
        return not (self.exact or self.listed or self.gates)

    @property
    def may_group(self) -> bool:
        """Whether a sweep may treat crowds of items as groups."""
        return not (self.listed or self.gates) and len(np.unique(self.items.owners)) == len(self.items)

    def in_range(self, pairs: Ints) -> Bools:
        """Whether pairs of items are within range; by lower bounds, whether they may be."""
        if self.max_length == math.inf:
            return np.ones(len(pairs), dtype=np.bool_)
        distances = pair_distances(self.metric, pairs)
        within = distances <= self.max_length * (1 + RANGE_MARGIN)
        if self.exact:  # in a close call, the space has the last word
            close = within & (distances > self.max_length * (1 - RANGE_MARGIN))
            within[close] = (
                measure.lengths(self.items.space, self.items.points, pairs[close]) <= self.max_length
            )
        return within


def make_problem(
    items: Items, faults: int, stretch: float, restriction: Restriction | None = None
) -> Problem:
    restriction = restriction or Restriction()
    if restriction.edges is None or restriction.lengths is None:
        embedding = checked_embedding(items.space, items.points)
        if embedding and _suits_patches(items, embedding, stretch):
            spot_check(items.space, items.points, embedding)
            metric = embedded_metric(embedding)._replace(scale=1 - RELATIVE_ERROR)
            return Problem(
                items, metric, False, faults, stretch, restriction.max_length, gates=embedding.gates
            )
        metric, exact = make_metric(items.space, items.points, bounds_will_do=True)
        if not exact and bounds_mislead(items, metric.coordinates, restriction.max_length):
            metric, exact = tabled_metric(items.space, items.points), True
        return Problem(items, metric, exact, faults, stretch, restriction.max_length)
    listed = restriction.edges, restriction.lengths
    return Problem(items, _estimates(items, *listed), False, faults, stretch, listed=listed)


def _suits_patches(items: Items, embedding: Embedding, stretch: float) -> bool:
    """Patches have no groups, so sites that crowd together for their weight keep the table for longer."""
    count = len(items)
    if embedding.gates is None or embedding.exact or embedding.close or count <= MOST_TABLED:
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
