"""The result: a network, with the promise that it is meant to keep."""

from __future__ import annotations

import attrs
from numpy.typing import ArrayLike

from . import _measure
from ._arrays import Floats, Ints, as_edges, read_only
from ._pipeline import Pipeline
from ._promise import DEFAULT_FAULTS, checked_faults, checked_stretch
from ._sites import Sites, require_sites
from ._space import Metric, Space, as_space


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Spanner:
    """Links between `sites` in `space`. Get one from `build`, `load` or `Spanner.from_edges`.

    `edges` is (m, 2) site indices, smaller first, sorted and unique; `lengths` holds their distances.
    `pipeline` built it, and is None for somebody else's network.
    """

    sites: Sites
    space: Space
    edges: Ints = attrs.field(converter=read_only)
    lengths: Floats = attrs.field(converter=read_only)
    faults: int
    stretch: float
    pipeline: Pipeline | None = None

    @classmethod
    def from_edges(
        cls,
        sites: Sites,
        space: Metric,
        edges: ArrayLike,
        faults: int = DEFAULT_FAULTS,
        stretch: float | None = None,
        *,
        epsilon: float | None = None,
    ) -> Spanner:
        """Any network, as pairs of site indices, with a promise for `verify` to check. Repeats count once."""
        faults, stretch = checked_faults(faults), checked_stretch(stretch, epsilon)
        space = as_space(space)
        links = as_edges(edges, len(require_sites(sites)))
        sites = _measure.located(sites, space)
        _measure.require_connected(sites, space)
        lengths = _measure.lengths(space, sites.points, links)
        return cls(sites=sites, space=space, edges=links, lengths=lengths, faults=faults, stretch=stretch)

    @property
    def costs(self) -> Floats:
        """Each link's length plus the weights of its two ends."""
        return read_only(self.lengths + self.sites.weights[self.edges].sum(axis=1))

    def __repr__(self) -> str:
        return (
            f"<Spanner: {len(self.sites)} sites, {len(self.edges)} links, "
            f"faults={self.faults}, stretch={self.stretch:g}, in {self.space!r}>"
        )
