"""A problem with demands, as the arrays that kernels read and never change."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from vftaws_core import Demand, LinkTable, Problem, Spanner
from vftaws_core.plugin import Floats, Ints, by_reference
from vftaws_core.tools.arrays import find_edges, record
from vftaws_core.tools.stages import TOLERANCE

from .estimates import with_estimates
from .link_list import LinkList
from .requests import Requests, requests_of

Records = NDArray[np.void]

_ARC = record(head="i8", link="i8")


@by_reference
class Net(NamedTuple):
    """The listed links, of which site v has `arcs[first[v] : first[v + 1]]`, and the table of any others."""

    ends: Ints
    cost: Floats
    yardstick: Floats  # the cost with which a link counts in a best route
    first: Ints
    arcs: Records
    weight: Floats
    hop: Ints  # what it adds to a route's hops to enter a site
    table: Floats
    row: Ints
    reach: float


@by_reference
class Faults(NamedTuple):
    """What can fail. The parts are the n sites, and then the m listed links.

    Fault f takes the parts `taken[first_taken[f] : first_taken[f + 1]]`. The first n + m faults are the parts
    themselves, and the others are the risks. `cause` likewise has the faults that take each part, but for
    those of spurs and their junctions, which fail only with their sites.
    """

    first_taken: Ints
    taken: Ints
    first_cause: Ints
    cause: Ints


@attrs.frozen(eq=False)
class Task:
    listing: LinkList
    net: Net
    faults: Faults
    requests: Requests

    @classmethod
    def of(cls, problem: Problem, network: LinkTable, tolerance: float) -> Task:
        """A route may exceed its budget by the share `tolerance`. The links of `network` are all listed."""
        requests = requests_of(problem.promise, len(problem.sites), 1 + tolerance)
        net = _net_of(listing := LinkList.of(problem, network))
        return cls(listing, net, _faults_of(listing), with_estimates(requests, listing, net.hop))

    @classmethod
    def of_network(cls, spanner: Spanner) -> Task:
        """With a verifier's tolerance. It is made once, however many questions are asked."""
        if spanner not in _made:
            _made[spanner] = cls.of(spanner.problem, spanner.links, TOLERANCE)
        return _made[spanner]

    @property
    def problem(self) -> Problem:
        return self.listing.problem

    @property
    def links(self) -> LinkTable:
        return self.listing.links

    @property
    def essential(self) -> Ints:
        """The requests whose holding proves that all do.

        For a demand among all the sites that has no limit, those on the ends of links are enough.
        """
        requests, demands = self.requests, self.problem.promise.demands
        is_among_all = [not it.to and len(it.among or ()) == len(self.net.weight) for it in demands]
        follows = (is_among_all & ~requests.has_limit & self.listing.is_whole)[requests.demand]
        pairs = np.column_stack(
            [requests.source[follows], requests.target[requests.first[requests.goal[follows]]]]
        )
        follows[follows] = ~self.links.has(pairs)
        return np.flatnonzero(~follows)

    def widened(self, pairs: Ints) -> Task:
        """With more of the table's links listed. That renumbers the links and the faults."""
        listing = self.listing.widened(pairs)
        return Task(listing, _net_of(listing), _faults_of(listing), self.requests)

    def serving(self, demand: Demand) -> Task:
        """With one demand in place of the problem's."""
        promise = attrs.evolve(self.problem.promise, demands=(demand,))
        listing = attrs.evolve(self.listing, problem=attrs.evolve(self.problem, promise=promise))
        requests = requests_of(promise, len(self.problem.sites), self.requests.slack)
        return attrs.evolve(
            self, listing=listing, requests=with_estimates(requests, self.listing, self.net.hop)
        )

    def asking(self, **changes: object) -> Task:
        """With other fields of `Requests`."""
        return attrs.evolve(self, requests=self.requests._replace(**changes))  # type: ignore[arg-type]

    def rows_of(self, edges: Ints) -> Ints:
        """The numbers of those of the links that are listed."""
        rows = find_edges(self.links.edges, edges)
        return rows[rows >= 0]

    def numbered(self, sites: Sequence[int], links: Sequence[tuple[int, int]], risks: Sequence[str]) -> Ints:
        """The inverse of `named`. Links that are not listed are left out."""
        count, names = len(self.problem.sites), [it.name for it in self.problem.promise.risks]
        rows = self.rows_of(np.array(links, np.int64).reshape(-1, 2))
        groups = [count + len(self.links) + names.index(it) for it in risks]
        return np.array([*sites, *(count + rows), *groups], np.int64)

    def named(self, faults: Ints) -> tuple[tuple[int, ...], tuple[tuple[int, int], ...], tuple[str, ...]]:
        """The sites, the links and the names of the risks among some faults."""
        faults, count = np.sort(faults), len(self.problem.sites)
        sites, links, risks = np.split(faults, np.searchsorted(faults, [count, count + len(self.links)]))
        return (
            tuple(sites.tolist()),
            tuple((a, b) for a, b in self.links.edges[links - count].tolist()),
            tuple(self.problem.promise.risks[it].name for it in risks - count - len(self.links)),
        )


_made: weakref.WeakKeyDictionary[Spanner, Task] = weakref.WeakKeyDictionary()


def _net_of(listing: LinkList) -> Net:
    problem, ends = listing.problem, listing.links.edges
    count, weights = len(problem.sites), problem.sites.weights
    order = np.argsort(ends.ravel(), kind="stable")
    arcs = np.zeros(len(order), _ARC)
    arcs["head"], arcs["link"] = ends[:, ::-1].ravel()[order], order // 2
    return Net(
        ends=ends.copy(),
        cost=listing.links.lengths + weights[ends].sum(axis=1),
        yardstick=listing.yardsticks + weights[ends].sum(axis=1),
        first=np.append(0, np.cumsum(np.bincount(ends.ravel(), minlength=count))),
        arcs=arcs,
        weight=weights.copy(),
        hop=np.isin(np.arange(count), problem.junctions, invert=True).astype(np.int64),
        table=np.empty(0) if listing.is_whole else listing.table,
        row=listing.row,
        reach=float(problem.buildable.max_length),
    )


def _faults_of(listing: LinkList) -> Faults:
    problem, edges = listing.problem, listing.links.edges
    count, spurs = len(problem.sites), problem.spurs
    parts = count + len(edges)
    pairs = [np.arange(parts).repeat(2).reshape(-1, 2), spurs]
    for fault, risk in enumerate(problem.promise.risks, parts):
        rows = find_edges(edges, np.array(risk.links, np.int64).reshape(-1, 2))
        sites = np.union1d(np.array(risk.sites, np.int64), spurs[np.isin(spurs[:, 0], risk.sites), 1])
        taken = np.append(sites, count + rows[rows >= 0])
        pairs.append(np.column_stack([np.full_like(taken, fault), taken]))
    takes = np.concatenate(pairs)
    causes = takes[~np.isin(takes[:, 0], np.append(spurs[:, 1], count + find_edges(edges, spurs))), ::-1]
    return Faults(*_by_first(takes, parts + len(problem.promise.risks)), *_by_first(causes, parts))


def _by_first(pairs: Ints, count: int) -> tuple[Ints, Ints]:
    """Where the pairs with each first number start, and their second numbers in that order."""
    starts = np.append(0, np.cumsum(np.bincount(pairs[:, 0], minlength=count)))
    return starts, pairs[np.argsort(pairs[:, 0], kind="stable"), 1]
