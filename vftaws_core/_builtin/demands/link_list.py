"""The links that exist or can be built: as a list, and where that would be too long, as a table."""

from __future__ import annotations

import attrs
import numpy as np

from vftaws_core import LinkTable, Problem
from vftaws_core.plugin import Floats, Ints, error_bound
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical, no_sites

# These affect speed and memory, and which links a designer considers.
_MOST_PAIRS = 60_000
_MOST_IN_RANGE = 600_000


@attrs.frozen(eq=False)
class LinkList:
    """`links` have the lengths that they have in a network. Unless the list `is_whole`, any other pair can be
    linked too if its distance is in range.

    The distance between rows i ≥ j is `table[i(i+1)/2 + j]`, and site p has the row `row[p]`. There may be no
    table if the list is whole.
    """

    problem: Problem
    links: LinkTable
    is_whole: bool = True
    table: Floats = attrs.field(factory=lambda: np.empty(0))
    row: Ints = attrs.field(factory=no_sites)

    @classmethod
    def of(cls, problem: Problem, network: LinkTable) -> LinkList:
        """The list has all that exists, the links of a `network`, and those of the risks."""
        if (whole := _in_range(problem) if problem.listed is None else problem.listed) is not None:
            return cls(problem, network.union(problem.existing).union(whole))
        count = len(problem.sites)
        table = measure.table(problem.space, problem.sites.points, np.arange(count))
        is_whole = count * (count - 1) // 2 <= _MOST_PAIRS
        at_risk = np.array([link for risk in problem.promise.risks for link in risk.links], np.int64)
        some = cls(problem, network.union(problem.existing), is_whole, table.values, table.row)
        return some.widened(
            np.column_stack(np.triu_indices(count, 1)) if is_whole else at_risk.reshape(-1, 2)
        )

    def widened(self, pairs: Ints) -> LinkList:
        """With those of the pairs that are in range."""
        edges = canonical(pairs)
        more = LinkTable(edges, self._between(*edges.T))
        return attrs.evolve(self, links=self.links.union(more.where(self.problem.buildable.allows(more))))

    def distances_from(self, site: int) -> Floats:
        return self._between(site, np.arange(len(self.row)))

    def _between(self, sites: Ints | int, others: Ints) -> Floats:
        low, high = (
            np.minimum(self.row[sites], self.row[others]),
            np.maximum(self.row[sites], self.row[others]),
        )
        return np.asarray(self.table[high * (high + 1) // 2 + low])

    @property
    def yardsticks(self) -> Floats:
        """The length with which each link counts in a best route."""
        return self.problem.yardsticks.union(self.links).lengths_of(self.links.edges)


def _in_range(problem: Problem) -> LinkTable | None:
    """All the pairs within a range, if straight lines show that they are not too many."""
    from scipy.spatial import KDTree

    reach, points = problem.buildable.max_length, problem.sites.points
    if reach == np.inf or (embedding := measure.checked_embedding(problem.space, points)) is None:
        return None
    tree = KDTree(embedding.coordinates)
    radius = reach + 2 * float(error_bound(reach, embedding.coordinates))
    if tree.count_neighbors(tree, radius) > 2 * _MOST_IN_RANGE:
        return None
    edges = canonical(tree.query_pairs(radius, output_type="ndarray"))
    links = LinkTable(edges, measure.lengths(problem.space, points, edges))
    return links.where(problem.buildable.allows(links))
