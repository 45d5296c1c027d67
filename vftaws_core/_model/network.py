"""The data of a `Spanner`, and the values that it is made of."""

from __future__ import annotations

import functools

import attrs

from .._support.arrays import Floats, Ints, canonical, find_edges, no_edges, read_only
from .frame import Frame
from .links import LinkTable
from .problem import Problem
from .promise import Promise
from .restriction import Restriction
from .sites import Sites
from .space import Space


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
    frame: Frame = attrs.field()

    @frame.default
    def _frame_of_sites(self) -> Frame:
        frame = self.sites.frame
        return frame if frame.working else attrs.evolve(frame, working=self.space.crs, user=self.space.crs)

    def __attrs_post_init__(self) -> None:
        for array in (self.edges, self.lengths, self.kept, self.undecided):
            read_only(array)

    @property
    def costs(self) -> Floats:
        """Each link's length plus the weights of its two ends."""
        costs: Floats = self.lengths + self.sites.weights[self.edges].sum(axis=1)
        return read_only(costs)

    @property
    def promise(self) -> Promise:
        return Promise(self.faults, self.stretch)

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
        )
