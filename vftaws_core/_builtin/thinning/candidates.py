"""The links that thinning may choose from, and the further pairs that it watches from the start."""

from __future__ import annotations

import attrs
import numpy as np

from vftaws_core import LinkTable, Prices, Spanner
from vftaws_core.plugin import Aims, Bools, Floats, Ints
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical, edge_keys, find_edges
from vftaws_core.tools.stages import links_in

from ..engine.graph import NONE
from ..engine.job import Job
from ..engine.layout import Layout
from ..engine.metric import pair_distances
from .neighbours import cheapest_at, nearest_vertices

# These affect speed and links. The proof is the sweep's, whatever is watched.
_LINKED = 12  # a move adds one of so many cheapest links of a site, and two more for each fault past two
_LENGTH_SHARE = 0.08  # what a link of typical cost pays on top of 1, when links are counted
_LONGEST = 4  # in typical costs: a longer link pays no more than that
_LINK_SHARE = 1e-6  # what each link pays on top of its length, in typical lengths
_PRICE_SHARE = 1e-4  # of a typical price: the objective still breaks ties between prices


@attrs.frozen(eq=False)
class Candidates:
    """Pairs of vertices, with their lengths and costs. The first `len(prices)` can be links.

    A pair's budget rests on its `direct` cost, which is not its link's if that has a length of its own.
    """

    ends: Ints
    lengths: Floats
    costs: Floats
    direct: Floats
    prices: Floats
    on: Bools
    fixed: Bools  # stays on, or stays off
    nearest: Ints  # each vertex's cheapest links


def find_candidates(job: Job, layout: Layout, network: Spanner, aims: Aims, watched: int) -> Candidates:
    """The given links come first, and are on. If the aims allow, each site's cheapest pairs follow."""
    count, more = len(job.items), 2 * max(job.faults - 2, 0)
    given, by_length, may_add = layout.vertex[network.edges], aims.objective == "length", aims.may_add
    pairs, distances = _cheapest_pairs(job, layout, watched + more)
    if may_add and network.prices and network.prices.links:
        pairs, distances = _with_priced(LinkTable.of(layout.item[pairs], distances), network, layout)
    new = find_edges(canonical(given), pairs) < 0
    ends, lengths = np.concatenate([given, pairs[new]]), np.append(network.lengths, distances[new])
    costs = lengths + layout.instance.weight[ends].sum(axis=1)

    offered = len(ends) if may_add else len(given)
    nearest = cheapest_at(count, ends[:offered], costs[:offered], _LINKED + more)
    money = None if network.prices is None else _in_money(network.prices, layout.item[ends], lengths)
    if money is not None and network.prices and network.prices.links:
        by_price = cheapest_at(count, ends[:offered], money[:offered], _LINKED + more)
        nearest = np.dstack([by_price, nearest]).reshape(count, -1)
    is_link = np.arange(len(ends)) < len(given)
    is_link[nearest[nearest != NONE]] = True
    order, links = np.argsort(~is_link, kind="stable"), int(is_link.sum())
    ends, lengths, costs = ends[order], lengths[order], costs[order]
    nearest = np.where(nearest == NONE, NONE, np.cumsum(is_link)[nearest] - 1)

    fixed = np.isin(edge_keys(ends[:links]), edge_keys(layout.vertex[job.items.kept]))
    prices = _prices(ends[:links], lengths[:links], costs[:links], nearest, by_length)
    if money is not None and (money[order[:links]] > 0).any():
        money = money[order[:links]]
        prices = money + _PRICE_SHARE * np.median(money[money > 0]) * prices / prices.mean()
    yardsticks = network.problem.yardsticks.lengths_of(layout.item[ends])
    direct = np.where(np.isnan(yardsticks), costs, yardsticks + layout.instance.weight[ends].sum(axis=1))
    return Candidates(ends, lengths, costs, direct, prices, np.arange(links) < len(given), fixed, nearest)


def further_pairs(job: Job, layout: Layout, known: Candidates, watched: int) -> tuple[Ints, Floats]:
    """Those of each site's cheapest pairs that are not `known`, and their direct costs."""
    pairs, lengths = _cheapest_pairs(job, layout, watched)
    new = ~np.isin(edge_keys(pairs), edge_keys(known.ends))
    return pairs[new], lengths[new] + layout.instance.weight[pairs[new]].sum(axis=1)


def _cheapest_pairs(job: Job, layout: Layout, wanted: int) -> tuple[Ints, Floats]:
    """Those among each vertex's cheapest pairs that need routes, and their lengths."""
    items, wanted = job.items, min(wanted, len(job.items) - 1)
    if not job.scans:
        pairs, lengths = job.listed.edges, job.listed.lengths
        rows = np.unique(cheapest_at(len(items), pairs, lengths + items.weights[pairs].sum(axis=1), wanted))
        return layout.vertex[pairs[rows[rows != NONE]]], lengths[rows[rows != NONE]]
    others = nearest_vertices(layout, wanted).ravel()
    pairs = canonical(np.column_stack([np.arange(len(items)).repeat(wanted), others])[others != NONE])
    pairs = pairs[job.in_range(layout.item[pairs])]
    if job.exact:
        return pairs, pair_distances(layout.instance.metric, pairs)
    lengths = measure.lengths(items.space, items.points, layout.item[pairs])
    return pairs[lengths <= job.max_length], lengths[lengths <= job.max_length]


def _with_priced(pairs: LinkTable, network: Spanner, layout: Layout) -> tuple[Ints, Floats]:
    """Add the links that have prices of their own, since a long one may be cheap."""
    problem = network.problem
    priced = links_in(problem, canonical(np.array(list(problem.prices.links if problem.prices else ()))))
    pairs = pairs.union(priced.where(problem.buildable.allows(priced)))
    return layout.vertex[pairs.edges], pairs.lengths


def _in_money(prices: Prices, pairs: Ints, lengths: Floats) -> Floats:
    links = LinkTable.of(pairs, lengths)
    return prices.of_links(links)[find_edges(links.edges, pairs)]


def _prices(ends: Ints, lengths: Floats, costs: Floats, nearest: Ints, by_length: bool) -> Floats:
    """Where links are counted, cheap ones are still preferred, as they leave the more stretch to spend."""
    if by_length:
        return np.asarray(lengths + _LINK_SHARE * (np.median(lengths) or lengths.max() or 1))
    known = nearest != NONE
    typical = (costs[nearest] * known).sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    scale = typical[ends].mean(axis=1)
    return np.asarray(1 + _LENGTH_SHARE * np.minimum(costs, _LONGEST * scale) / np.where(scale > 0, scale, 1))
