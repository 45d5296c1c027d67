"""Clusters and guards: the paper's Algorithm 1, repaired, for any metric and for items with owners.

There are two repairs, with a base spanner over the centres or over the guards. The second has a size linear
in the faults, and needs a stretch above 3. docs/guarantees.md has the proofs.
"""

from __future__ import annotations

import attrs
import numpy as np

from vftaws_core.plugin import Floats, Ints, Items
from vftaws_core.tools.arrays import canonical, grouped, no_edges, spans
from vftaws_core.tools.stages import span_items
from vftaws_core.tools.work import require_links

from ..engine.metric import FiniteMetric, select, true_metric
from ..engine.nets import gather
from .shares import Shares

# These affect links and speed. Any values keep the stretch, and a size that is linear in the faults.
_FEW_LINKS = 1.5  # times (faults + 1), for each item: a base over the guards would not take many fewer
_LINKS_A_NEAR_PAIR = 16  # what a base over the guards is expected to take for each two that lie very close
_BAND_OCTAVES = 4  # the weights of one band are within a factor of 2 to this power


def span(items: Items, shares: Shares) -> Ints:
    """Links that keep `shares.line_stretch` among the items."""
    if len(items) < 2:
        return no_edges()
    return (
        span_clusters(items, shares)[0]
        if shares.cluster
        else _span_directly(items, shares, shares.line_stretch)
    )


def subset(items: Items, rows: Ints) -> Items:
    return attrs.evolve(
        items,
        points=items.points[rows],
        weights=items.weights[rows],
        owners=items.owners[rows],
        kept=no_edges(),
    )


def _span_directly(items: Items, shares: Shares, stretch: float) -> Ints:
    return span_items(shares.base, items, shares.faults, stretch)


def span_clusters(items: Items, shares: Shares) -> tuple[Ints, Clusters]:
    """Theorem 1 of the paper. Takes the repair over the centres, unless that over the guards is sparser."""
    metric = true_metric(items.space, items.points)
    clusters = Clusters(items, gather(metric, items.weights, shares.epsilon), shares.faults)
    base = _span_directly(subset(items, clusters.centres), shares, shares.base_stretch)
    size = clusters.count_links(base)
    if shares.can_span_guards and size > _FEW_LINKS * (shares.faults + 1) * len(items):
        band = _bands(items.weights)
        fine = Clusters(
            items, _gather_bands(metric, items.weights, band, shares.guard_epsilon), shares.faults
        )
        if size > _expected_over_guards(clusters, len(base), fine, band, shares):
            links = _span_guards(items, fine, shares)
            if len(links) < size:
                return links, fine
    return clusters.links(base), clusters


def _expected_over_guards(
    coarse: Clusters, base_size: int, fine: Clusters, band: Ints, shares: Shares
) -> float:
    """A guess at the size of a base over the `fine` guards, which saves building a hopeless one.

    It is denser than the base over the `coarse` centres, as it has less stretch. And guards of different
    clusters that lie close together for their weights may need a link for each pair.
    """
    denser = ((shares.base_stretch - 1) / (shares.guard_stretch - 1)) ** 2
    near = _pairs_alike(np.column_stack([coarse.label, band])[fine.guards])
    at_home = _pairs_alike(np.column_stack([coarse.label, fine.label])[fine.guards])
    return denser * base_size / len(coarse.centres) * len(fine.guards) + _LINKS_A_NEAR_PAIR * (near - at_home)


def _span_guards(items: Items, clusters: Clusters, shares: Shares) -> Ints:
    """The base spans all guards, and any other item is linked to the lighter guards of its own cluster."""
    base = _span_directly(subset(items, clusters.guards), shares, shares.guard_stretch)
    own = clusters.links(no_edges())
    return canonical(clusters.guards[base], own[~np.isin(own, clusters.guards).all(axis=1)])


def _pairs_alike(rows: Ints) -> int:
    counts = np.unique(rows, axis=0, return_counts=True)[1]
    return int((counts * (counts - 1) // 2).sum())


def _bands(weights: Floats) -> Ints:
    """Equal labels for weights of about the same size, counted down from the greatest. Weight 0 has -1."""
    band = np.full(len(weights), -1)
    octave = np.log2(weights[weights > 0])
    band[weights > 0] = (octave.max(initial=-np.inf) - octave) // _BAND_OCTAVES
    return band


def _gather_bands(metric: FiniteMetric, weights: Floats, band: Ints, epsilon: float) -> Ints:
    """The centre of each item, within its own band. That bounds the guards of similar weight in a ball."""
    centre = np.empty_like(band)
    for rows in grouped(band):
        centre[rows] = rows[gather(select(metric, rows), weights[rows], epsilon)]
    return centre


class Clusters:
    """Items gathered round `centres`. `label` numbers each item's cluster, as a row of `centres`.

    A cluster's `guards` are the lightest items of its first faults + 1 owners. Ties in weight go by index.
    """

    def __init__(self, items: Items, centre: Ints, faults: int) -> None:
        self.centres, self.label = np.unique(centre, return_inverse=True)
        self._turn = np.argsort(np.argsort(items.weights, kind="stable"))
        self._members = np.lexsort((self._turn, self.label))  # by cluster, and then by weight
        self._bounds = np.concatenate([[0], np.cumsum(np.bincount(self.label))])

        keys = (self.label * (items.owners.max() + 1) + items.owners)[self._members]
        lightest = self._members[np.sort(np.unique(keys, return_index=True)[1])]
        place = np.arange(len(lightest)) - np.searchsorted(self.label[lightest], self.label[lightest])
        self.guards = lightest[place <= faults]

    def links(self, base: Ints) -> Ints:
        """Link each item to the `base` neighbours of its centre, and to the lighter guards there and at home.

        The paper omits the neighbours' guards, without which two failed centres can cut their clusters apart.
        """
        _, guard, start, stop = self._fans(base)
        require_links((stop - start).sum(), "linking the clusters")
        members = self._members[spans(start, stop - start)]
        return canonical(np.column_stack([np.repeat(guard, stop - start), members]))

    def count_links(self, base: Ints) -> int:
        """The length of `links(base)`, which may be too long to list."""
        cluster, guard, start, stop = self._fans(base)
        # A centre is linked to all of a neighbouring cluster, so its lighter guards find that link again.
        repeats = (cluster != self.label[guard]) & (self._turn[guard] < self._turn[self.centres[cluster]])
        return int((stop - start).sum() - repeats.sum())

    def _fans(self, base: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """Each cluster, with each guard that it sees, and the range of `_members` to link to that guard."""
        loops = np.tile(np.arange(len(self.centres))[:, None], 2)
        tail, head = np.concatenate([base, base[:, ::-1], loops]).T
        counts = np.bincount(self.label[self.guards])
        require_links(counts[head].sum(), "linking the clusters")
        cluster = np.repeat(tail, counts[head])
        guard = self.guards[spans((np.cumsum(counts) - counts)[head], counts[head])]

        keys = (self.label << 32 | self._turn)[self._members]
        heavier = np.searchsorted(keys, cluster << 32 | self._turn[guard], side="right")
        foreign_centre = (cluster != self.label[guard]) & (self.centres[self.label[guard]] == guard)
        start = np.where(foreign_centre, self._bounds[cluster], heavier)
        return cluster, guard, start, self._bounds[cluster + 1]
