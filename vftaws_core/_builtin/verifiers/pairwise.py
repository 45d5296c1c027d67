"""The verifier `pairwise`. It uses no cover lemma, no embedding, and nothing of the engine."""

from __future__ import annotations

import heapq
import math
from collections import deque
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

import attrs
import numpy as np

from vftaws_core import Report, Spanner, Witness
from vftaws_core.plugin import Floats, Ints, kernel
from vftaws_core.tools.stages import OWN_LENGTHS, TOLERANCE
from vftaws_core.tools.work import check_time, progress_bar

from .witness import cost_graph, direct_costs, route_costs, witness_of

# These affect speed alone.
_TARGETS_A_BATCH = 32
_BRANCHES_A_CALL = 20_000  # between two looks at the clock
_GREED = 2.0  # the weight of the estimate in the order of a search


@attrs.frozen
class Pairwise:
    """Decides each pair by itself, so the time is at least quadratic. For up to a few thousand sites.

    Faults that break a pair must hit every route within its budget. So find one route, and branch on which
    of its inner sites fails. A branch with j faults left is closed by j + 1 routes with no site in common.
    """

    understands: ClassVar = (OWN_LENGTHS,)

    def check(self, spanner: Spanner) -> Report:
        witness = next(_ever_worse_failures(spanner), None)
        return Report(method="pairwise", proven=witness is None, witness=witness)

    def worst_witness(self, spanner: Spanner) -> Witness | None:
        return next(iter(deque(_ever_worse_failures(spanner), maxlen=1)), None)


class _Network(NamedTuple):
    """The links of site v are `first[v] : first[v + 1]`. The last three arrays are working memory."""

    first: Ints
    head: Ints
    cost: Floats
    blocked: Ints
    reached: Floats
    parent: Ints


def _ever_worse_failures(spanner: Spanner) -> Iterator[Witness]:
    """Each failure of the promise, after which the promise is loosened just enough to allow it."""
    count, graph = len(spanner.sites), cost_graph(spanner)
    faults, stretch = spanner.promise.faults_among(count), spanner.stretch
    links = graph.indptr.astype(np.int64), graph.indices.astype(np.int64), graph.data
    network = _Network(*links, np.zeros(count, np.int64), np.full(count, math.inf), np.zeros(count, np.int64))
    with progress_bar("verifying", count) as advance:
        for start in range(0, count, _TARGETS_A_BATCH):
            targets = np.arange(start, min(start + _TARGETS_A_BATCH, count))
            costs = direct_costs(spanner, targets, targets[-1] + 1)
            unbroken = route_costs(spanner, targets, ())
            for target, direct, estimate in zip(targets.tolist(), costs, unbroken, strict=True):
                source, branches = 0, _BRANCHES_A_CALL
                while source < target and stretch < math.inf:
                    check_time()
                    budgets, before = stretch * (1 + TOLERANCE) * direct, source
                    source, broken, failed = _decide(
                        network, target, estimate, budgets, faults, source, branches
                    )
                    if broken:
                        yield (
                            witness := witness_of(spanner, source, target, failed.tolist(), direct[source])
                        )
                        stretch = witness.stretch
                    elif source == before:
                        branches *= 2
            advance(len(targets))


@kernel()
def _decide(
    network: _Network, target: int, estimate: Floats, budgets: Floats, faults: int, start: int, branches: int
) -> tuple[int, bool, Ints]:
    """The first source from `start` on that is not proven, whether it is broken, and if so by which sites."""
    nobody = np.empty(0, np.int64)
    for source in range(start, target):
        pending = [nobody]
        while (
            pending and budgets[source] < math.inf
        ):  # a pair that cannot be linked is promised nothing itself
            failed = pending.pop()
            if (branches := branches - 1) < 0:
                return source, False, nobody
            found, inner = _route(network, source, target, estimate, budgets[source], failed)
            if not found:
                return source, True, failed
            avoided, last = failed, inner
            for _ in range(faults - len(failed)):
                if found and len(last):  # no fault can break a direct link
                    avoided = np.concatenate((avoided, last))
                    found, last = _route(network, source, target, estimate, budgets[source], avoided)
            if not found:
                for site in inner:
                    pending.append(np.append(failed, site))
    return target, False, nobody


@kernel()
def _route(
    network: _Network, source: int, target: int, estimate: Floats, budget: float, avoided: Ints
) -> tuple[bool, Ints]:
    """Whether some route within the budget avoids those sites, and if so its inner sites.

    `estimate` holds the cost to the target in the unbroken network, which no route can beat. A site is
    searched again whenever it is reached more cheaply, so the order of the search loses no route.
    """
    reached, parent = network.reached, network.parent
    for site in avoided:
        network.blocked[site] = 1
    reached[source] = 0.0
    touched, heap = [source], [(0.0, 0.0, source)]
    while heap and reached[target] == math.inf:
        _, cost, site = heapq.heappop(heap)
        if cost > reached[site]:
            continue
        for link in range(network.first[site], network.first[site + 1]):
            other, further = network.head[link], cost + network.cost[link]
            if (
                not network.blocked[other]
                and further < reached[other]
                and further + estimate[other] <= budget
            ):
                reached[other], parent[other] = further, site
                touched.append(other)
                heapq.heappush(heap, (further + _GREED * estimate[other], further, other))
    found, inner, site = reached[target] < math.inf, touched[:0], parent[target]
    while found and site != source:
        inner.append(site)
        site = parent[site]
    for site in touched:
        reached[site] = math.inf
    for site in avoided:
        network.blocked[site] = 0
    return found, np.array(inner)
