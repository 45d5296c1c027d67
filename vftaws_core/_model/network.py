"""The data of a `Spanner`, and the values that it is made of."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import attrs
import numpy as np

from .._support.arrays import Floats, Ints, canonical, find_edges, no_edges, no_sites, read_only
from .frame import Frame
from .links import LinkTable
from .problem import Problem
from .promise import Promise
from .restriction import Restriction
from .sites import Sites
from .space import Space

if TYPE_CHECKING:
    from .demand import Demand, Risk
    from .prices import Prices


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Network:
    """Links between sites in a space, and their promise. `Spanner` describes the fields."""

    sites: Sites
    space: Space
    edges: Ints
    lengths: Floats
    faults: int
    stretch: float
    kept: Ints = attrs.field(factory=no_edges)
    undecided: Ints = attrs.field(factory=no_edges)
    restriction: Restriction | None = None
    displaced: LinkTable = attrs.field(factory=LinkTable)
    demands: tuple[Demand, ...] = ()
    risks: tuple[Risk, ...] = ()
    optional: Ints = attrs.field(factory=no_sites)
    prices: Prices | None = None
    paid: Ints = attrs.Factory(lambda network: network.kept, takes_self=True)
    frame: Frame = attrs.field()

    @frame.default
    def _frame_of_sites(self) -> Frame:
        frame = self.sites.frame
        return frame if frame.working else attrs.evolve(frame, working=self.space.crs, user=self.space.crs)

    def __attrs_post_init__(self) -> None:
        for array in (self.edges, self.lengths, self.kept, self.undecided, self.optional, self.paid):
            read_only(array)

    @property
    def costs(self) -> Floats:
        """Each link's length plus the weights of its two ends."""
        costs: Floats = self.lengths + self.sites.weights[self.edges].sum(axis=1)
        return read_only(costs)

    @property
    def promise(self) -> Promise:
        return Promise(self.faults, self.stretch, demands=self.demands, risks=self.risks)

    @property
    def served(self) -> Ints:
        """The sites at which a promised route may start or end."""
        ends = (np.ravel(group) for it in self.demands for group in (it.among, it.to, it.pairs) if group)
        return np.unique(np.concatenate(list(ends))) if self.demands else np.arange(len(self.sites))

    @property
    def gateways(self) -> Ints:
        return np.unique(np.array([site for it in self.demands for site in it.to or ()], np.int64))

    @property
    def unused(self) -> Ints:
        """The optional sites and the junctions that have no link."""
        return np.setdiff1d(np.append(self.optional, self.problem.junctions), self.edges)

    @property
    def relays(self) -> Ints:
        """The optional sites that are built, as they have links."""
        return np.intersect1d(self.optional, self.edges)

    @property
    def price_parts(self) -> dict[str, float] | None:
        """What is paid for "length", "links" and "sites". None with no prices."""
        if self.prices is None:
            return None
        length, links = self.prices.parts(self.links.where(find_edges(self.paid, self.links.edges) < 0))
        sites = self.prices.of_sites(np.setdiff1d(self.relays, self.paid))
        return {"length": float(length.sum()), "links": float(links.sum()), "sites": float(sites.sum())}

    @property
    def price(self) -> float | None:
        """That of the new links, and of the optional sites that get their first link. None with no prices."""
        return None if (parts := self.price_parts) is None else sum(parts.values())

    @functools.cached_property
    def links(self) -> LinkTable:
        return LinkTable.of(self.edges, self.lengths)

    @functools.cached_property
    def problem(self) -> Problem:
        """What this network answers. It takes as existing its kept links, and any that could not be built."""
        displaced = self.displaced.where(self.links.has(self.displaced.edges))
        buildable, unbuildable = (self.restriction or Restriction()).split(self.links, displaced)
        kept = self.links.where(find_edges(canonical(self.kept, displaced.edges), self.links.edges) >= 0)
        return Problem(
            sites=self.sites,
            space=self.space,
            promise=self.promise,
            existing=unbuildable.union(kept),
            buildable=buildable,
            displaced=displaced,
            optional=self.optional,
            prices=self.prices,
        )
