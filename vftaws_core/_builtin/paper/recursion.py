"""The paper's Algorithms 2 to 4, repaired: one recursion over separators, for every space.

Each pair of sites either has a shortest path that meets a separator onto which both were projected, or
ends in one leaf, which is spanned directly. On a separator the sites' portals are spanned as points of a
line, and each link between two portals becomes a link between their owners, unless they can do without.
"""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from vftaws_core.plugin import Decomposer, Floats, Ints, Items, Portals, Projection, Projector
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.work import require_links, spread

from .clusters import span, subset
from .decomposition import LEAF_SIZE, Cell, decompose
from .line import Line
from .resolution import resolve
from .shares import Shares
from .skipping import link_owners

_SCANT_COVER = 0.05  # affects links and speed: where the cover is nearer to 1 than this, leaves grow
# Affects links and speed: past this times (faults + 1) links a portal, a base over the guards is tried too.
_HEAVY_LOAD = 8


@attrs.frozen(eq=False)
class Recursion:
    """The `links`, and what led to them.

    Each of the `leaves` has its `leaf_links`. Each separator of the `splits`, in turn, has its `portals`, and
    the pairs of sites that its line `wanted`, with their budgets.
    """

    links: Ints
    splits: list[Cell]
    leaves: list[Cell]
    leaf_links: list[Ints]
    portals: Sequence[Portals]
    wanted: list[tuple[Ints, Floats]]

    @property
    def load(self) -> float:
        """How many links the lines asked for, for each portal."""
        return sum(len(pairs) for pairs, _ in self.wanted) / max(
            sum(len(it.owners) for it in self.portals), 1
        )


def span_by_separators(
    items: Items, decomposer: Decomposer, projector: Projector, shares: Shares
) -> Recursion:
    """Its links keep the product of the shares' margin, cover and line stretch."""
    runs = [_span_once(items, decomposer, projector, shares)]
    if shares.over_guards and runs[0].load > _HEAVY_LOAD * (shares.faults + 1):
        runs.append(_span_once(items, decomposer, projector, shares.over_guards))
    return min(runs, key=lambda run: len(run.links))


def _span_once(items: Items, decomposer: Decomposer, projector: Projector, shares: Shares) -> Recursion:
    # Near stretch 2, a site needs so many portals that splitting a few sites does not pay.
    leaf_size = LEAF_SIZE * max(1, _SCANT_COVER / max(shares.cover - 1, 1e-15))
    decomposition = decompose(decomposer, items.space, items.points, leaf_size)
    separators = [separator for separator, _ in decomposition.cuts]
    projected = sum(len(sites) for _, sites in decomposition.cuts)
    require_links(4 * (shares.faults + 1) * projected, f"projecting {len(items):,} sites onto separators")

    weights, huddles = resolve(items, separators, shares.margin)
    projections = [
        Projection(separator, items.points[sites], weights[sites]) for separator, sites in decomposition.cuts
    ]
    portals = projector.project(items.space, projections, decomposer.curves, shares.cover)
    lines = [_line(found, sites) for found, (_, sites) in zip(portals, decomposition.cuts, strict=True)]
    # A leaf is spanned in the space itself, so it need not pay for any projection.
    whole = attrs.evolve(shares, line_stretch=shares.line_stretch * shares.cover * shares.margin)
    last = max((cell.depth for cell in decomposition.leaves), default=0)
    leaves, threads = decomposition.leaves + [Cell(last, it) for it in huddles], items.space.thread_safe
    jobs = [(subset(items, leaf.sites), whole) for leaf in leaves]
    leaf_links = list(spread(_span_leaf, jobs, label="linking", threads=threads))
    wanted = list(spread(_span_line, [(line, shares) for line in lines], label="linking", threads=threads))
    links = canonical(items.kept, *leaf_links)
    if lines:
        pairs, budgets = map(np.concatenate, zip(*wanted, strict=True))
        links = link_owners(items, links, pairs, budgets, shares.faults)
    return Recursion(links, decomposition.splits, leaves, leaf_links, portals, wanted)


def _line(portals: Portals, sites: Ints) -> Items:
    return Items(Line(), portals.positions[:, None], portals.weights, sites[portals.owners])


def _span_leaf(leaf: Items, shares: Shares) -> Ints:
    return leaf.owners[span(leaf, shares)]


def _span_line(line: Items, shares: Shares) -> tuple[Ints, Floats]:
    """The owners of each link between portals, and what that link costs on the line."""
    links = span(line, shares)
    return line.owners[links], line.weights[links].sum(axis=1) + np.ptp(line.points[links, 0], axis=1)
