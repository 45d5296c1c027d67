"""Which links a finished network's promise is relative to. See docs/guarantees.md."""

from __future__ import annotations

import math

import attrs

from .._support.arrays import Bools, Floats, Ints, find_edges, no_edges
from .links import LinkTable
from .problem import InRange, Listed, Problem


@attrs.frozen(eq=False, kw_only=True)
class Restriction:
    """The links that count as allowed: all pairs within `max_length`, unless there is a list of `edges`.

    The list is in canonical order, with each link's length in `lengths`. It includes the links that exist,
    even the `unbuildable` ones among them. `given` is the user's whole list. `Spanner.problem` has the same
    facts, with the links that exist apart from those that can be built.
    """

    edges: Ints | None = None
    lengths: Floats | None = None
    max_length: float = math.inf
    given: LinkTable | None = attrs.field(default=None, repr=False)
    unbuildable: Ints = attrs.field(factory=no_edges, repr=False)

    @classmethod
    def of(cls, problem: Problem) -> Restriction | None:
        buildable, existing = problem.buildable, problem.existing
        if not isinstance(buildable, Listed):
            return cls(max_length=buildable.max_length) if problem.is_relative else None
        listed = existing.union(buildable.links)
        return cls(
            edges=listed.edges,
            lengths=listed.lengths,
            max_length=buildable.max_length,
            given=buildable.given,
            unbuildable=existing.edges[~buildable.allows(existing)],
        )

    def allows(self, edges: Ints, lengths: Floats) -> Bools:
        """Whether each of these links, of those lengths, counts as allowed."""
        return lengths <= self.max_length if self.edges is None else find_edges(self.edges, edges) >= 0

    def split(self, network: LinkTable, displaced: LinkTable) -> tuple[InRange | Listed, LinkTable]:
        """The links that can be built, and those that count only because they exist, as in `network`.

        A link that can be built gets back any length of its own that is `displaced`.
        """
        if self.edges is None or self.lengths is None:
            return InRange(self.max_length), network.where(network.lengths > self.max_length)
        listed = LinkTable(self.edges, self.lengths)
        only_exists = find_edges(self.unbuildable, self.edges) >= 0
        buildable = displaced.union(listed).where(~only_exists)
        return Listed(buildable, self.max_length, self.given), listed.where(only_exists)
