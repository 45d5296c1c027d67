"""Runs scans on several threads, and keeps what they have done so far."""

from __future__ import annotations

import contextlib
import math
import queue
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.work import spread

from .graph import NONE, Graph
from .instance import Instance
from .ladder import Memory, make_memory
from .layout import Layout
from .scan import MOST_GROWTH, Progress, Scan, Shortlist, first_shortlist, scan
from .search import LOGGED, STEPS, Scene, Scratch, make_scratch

# These affect speed, and links by the order in which pairs are found.
_SOURCES_A_JOB, _SLOW_SOURCES_A_JOB = 512, 64  # a job of some milliseconds hides the cost of its call
_FEWEST_JOBS = 8  # so that several threads have work
_SMALLEST_JOB, _SMALLEST_JOB_OF_FEW, _FEW = 16, 256, 2000  # among so few vertices, threads gain nothing
_STEPS_A_JOB = 10_000_000  # a fraction of a second, between two looks at the clock
_LONGEST_SHORTLIST = 4096  # as a list is kept in order by insertion
_SHORTLISTS_A_SOURCE = 4  # the room in a job's result; sources that do not fit wait for the next round
_LOG_A_JOB = 2**18  # rows, which take 4 MB a thread

_Log = NDArray[np.int32]
Scanned = tuple[Ints, Floats, _Log, int]  # one job's open pairs, their costs, its log and its steps
_Tools = tuple[Scratch, Memory, Shortlist]


class Scanner:
    """Once `logged_links` is set to the number of links, `log` gets the (source, link) of all routes found.

    A source is `settled` if one of its pairs was left open, and so has a proof that is not in the log.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout, count = layout, len(layout.item)
        last, scans = np.zeros((2, count), dtype=np.int64)
        self._progress = Progress(np.full(count, math.inf), last, scans, math.inf)
        self.frontier = self._progress.frontier
        self.frontier[: layout.target_count] = -1
        self.slow = bool(len(layout.instance.metric.table))  # scans are slow under loose bounds too
        self.steps = self.logged_links = 0
        self.log: list[_Log] = [np.empty((0, 2), np.int32)]
        self.settled = np.zeros(count, dtype=np.bool_)
        first = first_shortlist(layout.instance.faults)
        self._longest = min(MOST_GROWTH * first, max(_LONGEST_SHORTLIST, first))
        self._idle: queue.SimpleQueue[_Tools] = queue.SimpleQueue()

    def next_cost(self) -> float:
        """About the cost up to which the sources have listed their open pairs."""
        return float(self.frontier.min())

    @contextlib.contextmanager
    def tools(self) -> Iterator[_Tools]:
        """Working memory for one thread."""
        try:
            tools = self._idle.get_nowait()
        except queue.Empty:
            layout, target = self._layout, np.zeros(self._longest, dtype=np.int64)
            stack = np.zeros(len(layout.targets.tree.start), dtype=np.int64)
            tally, near = np.zeros(3, dtype=np.int64), np.zeros(len(stack))
            shortlist = Shortlist(tally, np.zeros(self._longest), target, stack, near)
            links, faults = self.logged_links, layout.instance.faults
            work = make_scratch(len(layout.item), faults, links, _LOG_A_JOB * (links > 0), proof=True)
            tools = work, make_memory(work, faults), shortlist
        yield tools
        self._idle.put(tools)

    def scan(
        self,
        instance: Instance,
        graph: Graph,
        sources: Ints,
        horizon: float,
        label: str,
        pause: Callable[[], None],
    ) -> tuple[Ints, Floats]:
        """The nearest open pairs of the sources, with their least costs. It calls `pause` after each job."""
        self._progress = self._progress._replace(horizon=horizon)
        smallest = _SMALLEST_JOB if len(self.frontier) > _FEW else _SMALLEST_JOB_OF_FEW
        size = min(
            _SLOW_SOURCES_A_JOB if self.slow else _SOURCES_A_JOB, max(len(sources) // _FEWEST_JOBS, smallest)
        )
        jobs = [(instance, graph, sources[start : start + size]) for start in range(0, len(sources), size)]
        label = label if len(sources) > _FEWEST_JOBS * _SOURCES_A_JOB else ""
        return self._collect(spread(self._scan_some, jobs, label=label, local=True), pause)

    def _collect(self, results: Iterable[Scanned], pause: Callable[[], None]) -> tuple[Ints, Floats]:
        found = []
        for pairs, costs, log, steps in results:
            found.append((pairs, costs))
            self.log.append(log)
            self.settled[pairs[:, 0]] = True
            self.steps += steps
            pause()
        return np.concatenate([pairs for pairs, _ in found]), np.concatenate([costs for _, costs in found])

    def _scan_some(self, instance: Instance, graph: Graph, sources: Ints) -> Scanned:
        """Sources that there is no time or room for stay as they are, for the next round."""
        room = self._longest + _SHORTLISTS_A_SOURCE * len(sources) * first_shortlist(instance.faults)
        pairs, costs = np.empty((room, 2), dtype=np.int64), np.empty(room)
        with self.tools() as tools:
            work = tools[0]
            work.clock[LOGGED] = work.clock[STEPS] = 0
            targets = self._layout.targets
            scene, state = (
                Scene(instance, graph, targets.tree, work),
                Scan(targets, self._progress, *tools[1:]),
            )
            written = scan(scene, state, sources, pairs, costs, _STEPS_A_JOB)
            log = work.log[: work.clock[LOGGED]].astype(np.int32)
            work.stamps[log[:, 1]] = NONE  # so that the next job logs the same on any thread
            return pairs[:written].copy(), costs[:written].copy(), log, int(work.clock[STEPS])
