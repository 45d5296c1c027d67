"""What the loss of one site or of one link does to a network."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.stages import BUILD_TOLERANCE
from vftaws_core.tools.text import Named
from vftaws_core.tools.work import check_time


@attrs.frozen(kw_only=True, repr=False)
class Loss(Named):
    """The network without one `site`, or else without one `link`. Sites are indices.

    `worst_stretch` is the greatest stretch of any pair that is left, as `Spanner.route` measures it.
    `pair` has that stretch, and is None if no pair has a detour.
    `cut_off` lists the sites that the loss parts from the greater part of their piece of the network.
    """

    site: int | None = None
    link: tuple[int, int] | None = None
    worst_stretch: float
    pair: tuple[int, int] | None
    cut_off: tuple[int, ...]

    def in_words(self, labels: list[str]) -> str:
        lost = " - ".join(labels[site] for site in (self.site, *(self.link or ())) if site is not None)
        pair = f" from {labels[self.pair[0]]} to {labels[self.pair[1]]}" if self.pair else ""
        return f"without {lost}, stretch {self.worst_stretch:.6g}{pair}; {len(self.cut_off):,} cut off"


@attrs.frozen(kw_only=True, repr=False)
class DemandLoss(Loss):
    """The same where there are demands, and only they count. What is lost may also be a `risk`.

    It `breaks` the limits of so many of the pairs and sources that the demands are on.
    The pair `missed` is furthest over its limit, at `missed_cost`, which is inf if it has no route left.
    """

    risk: str | None = None
    breaks: int
    missed: tuple[int, int] | None = None
    missed_cost: float = 0.0

    def in_words(self, labels: list[str]) -> str:
        text = Loss.in_words(self, labels)
        text = text if self.risk is None else text.replace("without ", f"without the risk {self.risk!r}", 1)
        return f"{text}; {self.breaks:,} over their limits"


def ranked_losses(spanner: Spanner) -> tuple[tuple[Loss, ...], tuple[Loss, ...]]:
    """The loss of each site, and that of each link, worst first.

    Of equal stretches, more sites cut off come first, and then the greater stretch among the pairs whose
    routes the loss makes dearer. That still ranks a network in pieces, where most stretches are infinite.
    """
    from .worst_pairs import worst_after_each_loss

    hurt, worst = worst_after_each_loss(spanner)
    count, cut_off = len(spanner.sites), list(_cut_off(spanner))

    def loss(row: int) -> Loss:
        p, q = worst.pair[row].tolist()
        found = Loss(
            site=row if row < count else None,
            link=None if row < count else tuple(spanner.edges[row - count].tolist()),
            worst_stretch=float(worst.stretch[row]),
            pair=None if p < 0 else (p, q),
            cut_off=cut_off[row],
        )
        return found.named(spanner.sites.names)

    rows = np.lexsort((_ranks(hurt.stretch), -np.fromiter(map(len, cut_off), int), _ranks(worst.stretch)))
    return tuple(map(loss, rows[rows < count].tolist())), tuple(map(loss, rows[rows >= count].tolist()))


def _ranks(stretches: Floats) -> Ints:
    """0 for the greatest, and so on. Stretches that differ only by rounding have one rank."""
    values, rows = np.unique(-stretches, return_inverse=True)
    is_less = -values[1:] * (1 + BUILD_TOLERANCE) < -values[:-1]
    return np.asarray(np.append(0, np.cumsum(is_less))[rows])


def _cut_off(spanner: Spanner) -> Iterator[tuple[int, ...]]:
    """For each site and then each link, what is left of its piece, less the greatest part."""
    import networkx

    from .cuts import pieces_of

    count, edges = len(spanner.sites), spanner.edges
    graph = networkx.Graph(edges.tolist())
    joints, bridges = set(networkx.articulation_points(graph)), set(map(frozenset, networkx.bridges(graph)))

    def apart(left: Ints, ends: Iterable[int]) -> tuple[int, ...]:
        """The pieces that the links `left` make about these `ends` of the lost ones, but for the greatest."""
        check_time()
        is_end = np.isin(np.arange(count), list(ends))
        parts = sorted(
            (it for it in pieces_of(count, left) if is_end[it].any()), key=lambda it: (-len(it), it.min())
        )
        return tuple(np.sort(np.concatenate(parts[1:])).tolist())

    for site in range(count):
        yield apart(edges[(edges != site).all(axis=1)], graph[site]) if site in joints else ()
    for row, link in enumerate(edges.tolist()):
        yield apart(np.delete(edges, row, axis=0), link) if frozenset(link) in bridges else ()
