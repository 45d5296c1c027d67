"""Turns links between portals into links between sites, and skips each that the network can do without.

The proof asks of a link between two portals only that, under any faults, their owners have a route that is
no dearer than that link. It is often far dearer than the owners' own link, so other links often suffice.
"""

from __future__ import annotations

import numpy as np

from vftaws_core import LinkTable
from vftaws_core.plugin import Bools, Embedding, Floats, Ints, Items, kernel
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.work import progress_bar

from ..engine.decide import HOLDS
from ..engine.graph import NONE, add_arc, degree, enlarged, has_room
from ..engine.ladder import climb
from ..engine.layout import lay_out
from ..engine.metric import embedded_metric
from ..engine.search import STEPS, Goal, Scene, make_scratch

_GREED = 2.0  # affects speed, and can add a link: the weight of the estimate in the order of a search
_PATIENCE = 1500  # likewise: the most arcs to look at for each route, before the pair is linked
_STEPS_A_CALL = 20_000_000  # affects speed alone: between two updates of the progress bar
# These affect speed, and can add links: a link that a rehearsal did not foresee counts at its full budget.
_SAMPLE, _QUANTILE = 32, 0.8


def link_owners(items: Items, fixed: Ints, pairs: Ints, budgets: Floats, faults: int) -> Ints:
    """The `fixed` links, and enough of `pairs` that each pair has a route within its budget."""
    pairs, budgets = _tightest(pairs, budgets)
    embedding = items.space.embed(items.points) or Embedding(np.zeros((len(items), 1)), close=False)
    network = _Network(items, embedding, fixed, faults)
    worth_measuring = np.ones(len(pairs), dtype=np.bool_)
    if embedding.close and not embedding.exact:  # true distances are dear, so rehearse without them
        guesses = np.minimum(_guessed_costs(items, embedding, pairs), budgets)
        worth_measuring = network.needs(pairs, guesses, budgets)
    costs = budgets.copy()  # no link between owners costs more than the one between their portals
    costs[worth_measuring] = _costs(items, pairs[worth_measuring])
    return canonical(fixed, pairs[network.needs(pairs, costs, budgets)])


def _tightest(pairs: Ints, budgets: Floats) -> tuple[Ints, Floats]:
    """Each pair of distinct sites once, with the least of its budgets, and by rising budget."""
    least = LinkTable.of(pairs, budgets)
    rows = np.argsort(least.lengths, kind="stable")
    return least.edges[rows], least.lengths[rows]


def _costs(items: Items, pairs: Ints) -> Floats:
    return np.asarray(measure.lengths(items.space, items.points, pairs) + items.weights[pairs].sum(axis=1))


def _guessed_costs(items: Items, embedding: Embedding, pairs: Ints) -> Floats:
    """By the straight line, lengthened enough for most pairs of a sample."""
    a, b = np.asarray(embedding.coordinates)[pairs.T]
    straight = np.linalg.norm(a - b, axis=1)
    sample = np.flatnonzero(straight)[:: len(pairs) // _SAMPLE + 1]
    ratios = measure.lengths(items.space, items.points, pairs[sample]) / straight[sample]
    ratio = np.quantile(ratios, _QUANTILE) if len(sample) else 1.0
    return np.asarray(ratio * straight + items.weights[pairs].sum(axis=1))


class _Network:
    """The fixed links, as the engine's route search reads them."""

    def __init__(self, items: Items, embedding: Embedding, fixed: Ints, faults: int) -> None:
        self._layout = lay_out(items, embedded_metric(embedding), [], faults, _GREED)
        self._fixed, self._costs = fixed, _costs(items, fixed)
        self._work = make_scratch(len(items), faults)

    def needs(self, pairs: Ints, costs: Floats, budgets: Floats) -> Bools:
        """Take the pairs in order, and say which must be linked, if their links have these `costs`."""
        layout = self._layout
        graph, tree = (
            layout.graph(self._fixed, self._costs, np.zeros(len(self._fixed), np.int64), lean=False),
            layout.targets.tree,
        )
        ends, linked = layout.vertex[pairs], np.zeros(len(pairs), dtype=np.bool_)
        row = 0
        with progress_bar("skipping", len(pairs)) as advance:
            while row < len(pairs):
                graph = graph if has_room(graph, *ends[row]) else enlarged(graph)
                done = _link(
                    Scene(layout.instance, graph, tree, self._work), ends, costs, budgets, linked, row
                )
                advance(done - row)
                row = done
        return linked


@kernel(allocates=False)
def _link(scene: Scene, ends: Ints, costs: Floats, budgets: Floats, linked: Bools, start: int) -> int:
    """Link each pair that may lack a route. Returns the first for which there was no time or no room."""
    instance, graph, work = scene.instance, scene.graph, scene.work
    stop = work.clock[STEPS] + _STEPS_A_CALL
    for row in range(start, len(ends)):
        a, b = ends[row, 0], ends[row, 1]
        if work.clock[STEPS] > stop or not has_room(graph, a, b):
            return row
        if degree(graph, a) > degree(graph, b):
            a, b = b, a
        goal = Goal(a, b, budgets[row], False, NONE, 0.0, 0.0)  # the routes must arrive, and not just cover
        if climb(scene, None, goal, NONE, _PATIENCE * (instance.faults + 1)) != HOLDS:
            add_arc(graph, a, b, costs[row], 0)
            add_arc(graph, b, a, costs[row], 0)
            linked[row] = True
    return len(ends)
