"""The question that a build answers."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from .._support.arrays import Bools
from .._support.errors import InputError
from .items import Items
from .links import LinkTable
from .promise import Promise
from .sites import Sites
from .space import Space


@attrs.frozen(eq=False)
class InRange:
    """Any two sites can be linked, if they are at most `max_length` apart."""

    max_length: float = math.inf

    def allows(self, links: LinkTable) -> Bools:
        return links.lengths <= self.max_length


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


@attrs.frozen(eq=False, kw_only=True)
class Problem:
    """Link the `sites`, as `space` holds them, so that they keep the `promise`.

    The `existing` links are there already, whether or not they could be built anew. Any other link must be
    `buildable`. A pair's best route is that over the links of both kinds.
    """

    sites: Sites
    space: Space
    promise: Promise
    existing: LinkTable = attrs.field(factory=LinkTable)
    buildable: InRange | Listed = attrs.field(factory=InRange)

    @property
    def is_relative(self) -> bool:
        """Whether some links cannot be built, so that a pair's best route need not be its own link."""
        return isinstance(self.buildable, Listed) or self.buildable.max_length < math.inf

    @functools.cached_property
    def listed(self) -> LinkTable | None:
        """All the links that exist or can be built, or None if a range alone says which can."""
        if not isinstance(self.buildable, Listed):
            return None
        links = self.buildable.links.union(self.existing)
        if len(unknown := links.edges[np.isnan(links.lengths)]):
            a, b = map(self.sites.describe, unknown[0])
            raise InputError(f"the link from {a} to {b} is listed without a length, so nothing can be judged")
        return links

    @property
    def faults(self) -> int:
        """Those of the promise that matter among so many sites."""
        return self.promise.faults_among(len(self.sites))

    @property
    def items(self) -> Items:
        """An item for each site, with the existing links as kept ones."""
        sites = self.sites
        return Items(self.space, sites.points, sites.weights, np.arange(len(sites)), self.existing.edges)
