"""What a designer makes small: the price of each link and site, and a fine for each link over a cap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core import Problem
from vftaws_core.plugin import Aims, Bools, Floats, Ints, by_reference
from vftaws_core.tools.arrays import find_edges

from ..demands.task import Task

# These affect links.
_TIE = 1e-7  # in typical prices, what a typical link pays on top, so that the objective breaks ties
_LENGTH_SHARE, _SITE_SHARE = 1e-4, 1e-2  # where links are counted: for a typical length, and for a site
_FINE = 4  # in typical prices of a link and a site


@by_reference
class Market(NamedTuple):
    price: Floats
    site_price: Floats  # paid with a site's first link
    is_kept: Bools
    is_end: Bools  # whether a request starts or ends at a site
    cap: Floats
    fine: float
    typical: float  # the price of a link


def market_of(task: Task, aims: Aims, kept: Ints) -> Market:
    problem, requests = task.problem, task.requests
    is_kept, is_end = find_edges(kept, task.links.edges) >= 0, np.zeros(len(problem.sites), np.bool_)
    is_end[requests.source] = is_end[requests.target] = True
    plain, site_price = _by_objective(task, aims), np.zeros(len(is_end))
    site_price[problem.optional] = _site_prices(problem, aims)
    site_price[kept] = 0
    price = np.zeros(len(plain)) if problem.prices is None else problem.prices.of_links(task.links)
    if problem.prices is None or not (price.any() or site_price.any()):
        price = plain
    typical = _typical(price) or _typical(site_price) or 1.0
    price = np.where(is_kept, 0, price + _TIE * typical * (1e-3 + plain / (_typical(plain) or 1)))
    fine = _FINE * (typical + _typical(site_price))
    return Market(price, site_price, is_kept, is_end, aims.max_degree.copy(), fine, typical)


def _by_objective(task: Task, aims: Aims) -> Floats:
    lengths = task.links.lengths
    if aims.objective == "length" or task.problem.space.has_junctions:  # where to count links means nothing
        return lengths
    return 1 + _LENGTH_SHARE * lengths / (lengths + (_typical(lengths) or 1))


def _site_prices(problem: Problem, aims: Aims) -> Floats | float:
    if problem.prices is not None:
        return problem.prices.of_sites(problem.optional)
    is_counted = aims.objective == "links" and not problem.space.has_junctions
    return _SITE_SHARE / max(len(problem.optional), 1) ** 0.5 if is_counted else 0.0


def _typical(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 0.0


def rank_of(market: Market, ends: Ints, links: Ints) -> tuple[float, float]:
    """By how much a network is over the caps, and its price. The least is the best."""
    degrees = np.bincount(ends[links].ravel(), minlength=len(market.cap))
    price = market.price[links].sum() + market.site_price[degrees > 0].sum()
    return float(np.maximum(degrees - market.cap, 0).sum()), float(price)
