"""Runs scans patch by patch, on several threads."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from vftaws_core.plugin import Floats, Ints, Items
from vftaws_core.tools.arrays import no_edges, spans
from vftaws_core.tools.work import spread

from ..graph import NONE, Graph
from ..instance import Instance
from ..ladder import make_memory
from ..layout import Layout
from ..scan import MOST_GROWTH, first_shortlist
from ..scanner import Scanned, Scanner
from ..search import LOGGED, STEPS, Scene, make_scratch
from .boxes import Box, Boxes
from .patch import Patch, make_patch
from .patch_scan import PatchScan, scan_patch

# These affect speed, and links by the order in which pairs are found.
_SPACINGS_A_MARGIN = 24  # closer gates are more, and easier to cover
_SHORTLISTS = 2  # a patch is dear to measure, so a scan lists this many times the usual number of pairs
_STEPS_A_JOB = 100_000_000  # more than other scans get, as the rest of a patch is measured again
_LOG_A_JOB = 2**19  # rows, which take 8 MB a thread


class PatchScanner(Scanner):
    """A source is done when one scan finds no open gate, and leaves no open pair unlisted.

    A source whose nearest open target is a gate gets a larger box.
    """

    def __init__(
        self, items: Items, gates: Callable[[Floats, Floats, float], Floats | None], layout: Layout
    ) -> None:
        super().__init__(layout)
        self._space, self._points, self._find_gates = items.space, items.points[layout.item], gates
        self._tree = layout.targets.tree
        self._boxes = Boxes(self._tree, layout.instance.metric.coordinates)
        self._level, self._scans = np.zeros((2, len(layout.item)), np.int64)
        self._listed = np.empty(0, np.int64)  # source << 32 | target, sorted

    def next_cost(self) -> float:
        """The median, so that few rounds measure the same patches."""
        waiting = self.frontier[self.frontier < math.inf]
        return float(np.median(waiting)) if len(waiting) else math.inf

    def scan(
        self,
        instance: Instance,
        graph: Graph,
        sources: Ints,
        horizon: float,
        label: str,
        pause: Callable[[], None],
    ) -> tuple[Ints, Floats]:
        levels = self._level[sources]
        jobs = [
            (instance, graph, box, horizon)
            for level in np.unique(levels).tolist()
            for box in self._boxes.around(sources[levels == level], level)
        ]
        results = spread(self._scan_box, jobs, threads=self._space.thread_safe, local=True)
        pairs, costs = self._collect(results, pause)
        self._listed = np.sort(np.append(self._listed, pairs[:, 0] << 32 | pairs[:, 1]), kind="stable")
        return pairs, costs

    def _scan_box(self, instance: Instance, graph: Graph, box: Box, horizon: float) -> Scanned:
        """Sources that there is no time or room for stay as they are, for the next round."""
        spacing = box.margin / _SPACINGS_A_MARGIN
        if (gates := self._gates(box, spacing)) is None:
            self._level[box.sources] += 1
            return no_edges(), np.empty(0), np.empty((0, 2), np.int32), 0
        space, points = self._space, self._points[box.vertices]
        patch = make_patch(space, points, instance, graph, box, gates, spacing)
        self._skip_listed(box, patch)
        count, faults, logging = len(patch.instance.weight), instance.faults, self.logged_links > 0
        work = make_scratch(count, faults, len(patch.links) * logging, _LOG_A_JOB * logging, proof=True)
        growth = min(2 ** max(int(self._scans[box.sources].min()) - 1, 0), MOST_GROWTH)
        found = np.empty((len(box.sources), _SHORTLISTS * first_shortlist(faults) * growth), np.int64)
        scene, limits = Scene(patch.instance, patch.graph, self._tree, work), np.empty(len(found))
        state = PatchScan(make_memory(work, faults), horizon, _STEPS_A_JOB)
        done = scan_patch(scene, state, patch.sources, patch.costs, found, limits)
        self.frontier[box.sources[:done]] = limits[:done]
        sources, arcs = work.log[: work.clock[LOGGED]].T
        log = np.column_stack([box.vertices[sources], patch.links[arcs]]).astype(np.int32)
        return *self._advance(box, patch, found[:done]), log, int(work.clock[STEPS])

    def _gates(self, box: Box, spacing: float) -> Floats | None:
        if len(box.vertices) == len(self._points):
            return self._points[:0]
        return self._find_gates(box.low, box.high, spacing) if spacing > 0 else None

    def _skip_listed(self, box: Box, patch: Patch) -> None:
        starts, stops = np.searchsorted(self._listed, [box.sources << 32, box.sources + 1 << 32])
        rows = np.arange(len(box.sources)).repeat(stops - starts)
        targets = self._listed[spans(starts, stops - starts)] & 2**32 - 1
        columns = np.minimum(np.searchsorted(box.vertices, targets), len(box.vertices) - 1)
        inside = box.vertices[columns] == targets
        patch.costs[rows[inside], columns[inside]] = math.inf

    def _advance(self, box: Box, patch: Patch, found: Ints) -> tuple[Ints, Floats]:
        """Note how far the first sources have got, and return their open pairs with their costs."""
        sources = box.sources[: len(found)]
        self._level[sources] += found[:, 0] >= len(box.vertices)
        self._scans[sources] += found[:, 0] < len(box.vertices)
        rows, columns = np.nonzero((found != NONE) & (found < len(box.vertices)))
        targets = found[rows, columns]
        return np.column_stack([sources[rows], box.vertices[targets]]), patch.costs[rows, targets]
