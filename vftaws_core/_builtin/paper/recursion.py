"""The paper's Algorithms 2 to 4, repaired: one recursion over separators, for every space.

Each pair of sites either has a shortest path that meets a separator onto which both were projected, or
ends in one leaf, which is spanned directly. On a separator the sites' portals are spanned as points of a
line, and each link between two portals becomes a link between their owners, unless they can do without.
"""

from __future__ import annotations

import attrs
import numpy as np

from vftaws_core.plugin import Decomposer, Floats, Ints, Items, Portals, Projection, Projector
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.work import require_links, spread

from .clusters import span, subset
from .decomposition import LEAF_SIZE, decompose
from .line import Line
from .resolution import resolve
from .shares import Shares
from .skipping import link_owners

_SCANT_COVER = 0.05  # affects links and speed: where the cover is nearer to 1 than this, leaves grow
# Affects links and speed: past this times (faults + 1) links a portal, a base over the guards is tried too.
_HEAVY_LOAD = 8


def span_by_separators(items: Items, decomposer: Decomposer, projector: Projector, shares: Shares) -> Ints:
    """Links that keep the product of the shares' margin, cover and line stretch."""
    links, load = _span_once(items, decomposer, projector, shares)
    if shares.over_guards and load > _HEAVY_LOAD * (shares.faults + 1):
        return min(links, _span_once(items, decomposer, projector, shares.over_guards)[0], key=len)
    return links


def _span_once(
    items: Items, decomposer: Decomposer, projector: Projector, shares: Shares
) -> tuple[Ints, float]:
    """The links, and how many the separators' lines asked for, for each portal."""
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
    leaves = [(subset(items, sites), whole) for sites in decomposition.leaves + huddles]
    fixed = canonical(
        items.kept, *spread(_span_leaf, leaves, label="linking", threads=items.space.thread_safe)
    )
    if not lines:
        return fixed, 0.0
    wanted = spread(
        _span_line, [(line, shares) for line in lines], label="linking", threads=items.space.thread_safe
    )
    pairs, budgets = map(np.concatenate, zip(*wanted, strict=True))
    return link_owners(items, fixed, pairs, budgets, shares.faults), len(pairs) / max(sum(map(len, lines)), 1)


def _line(portals: Portals, sites: Ints) -> Items:
    return Items(Line(), portals.positions[:, None], portals.weights, sites[portals.owners])


def _span_leaf(leaf: Items, shares: Shares) -> Ints:
    return leaf.owners[span(leaf, shares)]


def _span_line(line: Items, shares: Shares) -> tuple[Ints, Floats]:
    """The owners of each link between portals, and what that link costs on the line."""
    links = span(line, shares)
    return line.owners[links], line.weights[links].sum(axis=1) + np.ptp(line.points[links, 0], axis=1)
