"""The question that a build answers."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from .._support.arrays import Bools, Ints, no_sites
from .._support.errors import InputError
from .items import Items
from .links import LinkTable
from .promise import Promise
from .sites import Sites
from .space import Space

if TYPE_CHECKING:
    from .prices import Prices

#: The features that a strategy or a reader of saved files must know of, or it would misjudge the network.
OWN_LENGTHS, DEMANDS, RISKS, JUNCTIONS = "own-lengths", "demands", "risks", "junctions"


@attrs.frozen(eq=False)
class InRange:
    """Any two sites can be linked, if they are at most `max_length` apart."""

    max_length: float = math.inf

    def allows(self, links: LinkTable) -> Bools:
        return links.lengths <= self.max_length

    @property
    def allowed(self) -> None:
        """The argument `allowed` that asks for the same."""


@attrs.frozen(eq=False)
class Listed:
    """Only these `links` can be built, each at its own length.

    They are those within `max_length` that both the space and the user's list allow. `given` is that list.
    """

    links: LinkTable
    max_length: float = math.inf
    given: LinkTable | None = attrs.field(default=None, repr=False)

    def allows(self, links: LinkTable) -> Bools:
        return self.links.has(links.edges)

    @property
    def allowed(self) -> LinkTable:
        """The argument `allowed` that asks for the same."""
        return self.links if self.given is None else self.given


@attrs.frozen(eq=False, kw_only=True)
class Problem:
    """Link the `sites`, as `space` holds them, so that they keep the `promise`.

    The `existing` links are there already, whether or not they could be built anew. Any other link must be
    `buildable`. An existing link may have a length of its own. `displaced` then has the one that it would
    have without: that in the list of allowed links, or else the distance in the space, if there is one.
    The `optional` sites are built only where they help, and `prices` say what is cheap.
    """

    sites: Sites
    space: Space
    promise: Promise
    existing: LinkTable = attrs.field(factory=LinkTable)
    buildable: InRange | Listed = attrs.field(factory=InRange)
    displaced: LinkTable = attrs.field(factory=LinkTable)
    optional: Ints = attrs.field(factory=no_sites)
    prices: Prices | None = None

    @property
    def is_relative(self) -> bool:
        """Whether some links cannot be built, so that a pair's best route need not be its own link."""
        return isinstance(self.buildable, Listed) or self.buildable.max_length < math.inf

    @functools.cached_property
    def listed(self) -> LinkTable | None:
        """All the links that exist, and the others that can be built. None if there is no list of those."""
        if not isinstance(self.buildable, Listed):
            return None
        links = self.existing.union(self.buildable.links)
        if len(unknown := links.edges[np.isnan(links.lengths)]):
            a, b = map(self.sites.describe, unknown[0])
            raise InputError(f"the link from {a} to {b} is listed without a length, so nothing can be judged")
        return links

    @functools.cached_property
    def junctions(self) -> Ints:
        rows = self.space.junction_rows(self.sites.points) if self.space.has_junctions else ()
        return np.asarray(rows, np.int64)

    @functools.cached_property
    def spurs(self) -> Ints:
        """Each link between a site and a junction, as (site, junction)."""
        edges = (self.listed or LinkTable()).edges
        at_junction = np.isin(edges, self.junctions)
        return np.concatenate(
            [edges[at_junction[:, 1] > at_junction[:, 0]], edges[at_junction[:, 0] > at_junction[:, 1], ::-1]]
        )

    @property
    def own(self) -> LinkTable:
        """The existing links that have lengths of their own."""
        return self.existing.where(self.displaced.has(self.existing.edges))

    @property
    def features(self) -> frozenset[str]:
        """What a strategy must understand. In a list every link has a length anyway, so none is news."""
        has = {
            OWN_LENGTHS: len(self.displaced) and self.listed is None,
            DEMANDS: self.promise.demands,
            RISKS: self.promise.risks,
            JUNCTIONS: self.space.has_junctions,
        }
        return frozenset(filter(has.get, has))

    @property
    def keywords(self) -> dict[str, object]:
        """The keywords of `build` and `Spanner.from_edges` that ask the same question of other links."""
        return {
            "allowed": self.buildable.allowed,
            "max_length": self.buildable.max_length,
            "demands": self.promise.demands or None,
            "optional": self.optional if len(self.optional) else None,
            "risks": self.promise.risks or None,
            "prices": self.prices,
        }

    @property
    def yardsticks(self) -> LinkTable:
        """The existing links, each at the length on which its pair's budget rests.

        With no list, a pair in range counts at its distance in the space, whatever the length of its link.
        """
        if self.listed is not None:
            return self.existing
        return self.displaced.where(self.displaced.lengths <= self.buildable.max_length).union(self.existing)

    @property
    def beyond_range(self) -> LinkTable:
        """The existing links whose ends are further apart than `max_length`."""
        return self.existing.where(self.displaced.union(self.existing).lengths > self.buildable.max_length)

    @property
    def least_ratio(self) -> float:
        """No link is shorter than this share of the length that it displaces. It is 1 at most."""
        lengths, usual = self.own.lengths, self.displaced.lengths
        return float((lengths[lengths < usual] / usual[lengths < usual]).min(initial=1))

    @property
    def longer(self) -> LinkTable:
        """The existing links that are longer than the lengths that they displace."""
        return self.own.where(self.own.lengths > self.displaced.lengths)

    @property
    def faults(self) -> int:
        """Those of the promise that matter among so many sites."""
        return self.promise.faults_among(len(self.sites))

    @property
    def items(self) -> Items:
        """An item for each site. Of the existing links, only those that are no `longer` count as kept."""
        sites, kept = self.sites, self.existing.edges[~self.longer.has(self.existing.edges)]
        return Items(self.space, sites.points, sites.weights, np.arange(len(sites)), kept)
