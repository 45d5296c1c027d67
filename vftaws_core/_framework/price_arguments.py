"""Prices as users give them, with indices in place of names."""

from __future__ import annotations

import math

import attrs
import numpy as np

from .._model.prices import Prices, require_price
from .._model.problem import Problem
from .._model.site_groups import Groups
from .._support.arrays import canonical, find_edges
from .._support.errors import InputError
from .._support.notices import warn
from .demand_arguments import blaming


def with_prices(problem: Problem, prices: Prices) -> Problem:
    if not isinstance(prices, Prices):
        raise InputError(f"prices must be Prices(per_length=..., per_link=...), not {prices!r:.60}")
    groups, optional = Groups(problem.sites), set(problem.optional.tolist())
    links: dict[tuple[int, int], float] = {}
    with blaming("prices"):
        if isinstance(prices.links, str):
            raise InputError("only sparsify takes a name for the links' prices; give links=read_prices(...)")
        for pair, price in prices.links.items():
            a, b = sorted(groups.pair(pair))
            if links.setdefault((a, b), float(price)) != price:
                raise InputError(f"the link {pair!r} has two prices, {links[a, b]:g} and {price:g}")
        if isinstance(prices.sites, str):
            sites = _column(groups, groups.heading(prices.sites))
        else:
            sites = {site: float(it) for key, it in prices.sites.items() for site in groups.indices([key])}
    if not optional and (prices.per_site or any(sites.values())):
        warn("only optional sites have a price, and no site is optional")
    elif not isinstance(prices.sites, str) and (others := sites.keys() - optional):
        warn(f"only optional sites have a price, so {problem.sites.describe(min(others))} has none")
    sites = {site: price for site, price in sites.items() if site in optional}
    if sites and not prices.per_site and len(sites) < len(optional):
        warn(f"{len(optional) - len(sites):,} of the optional sites have no price, and so are free")
    if links and not (prices.per_length or prices.per_link) and (listed := problem.listed) is not None:
        is_free = ~problem.existing.has(listed.edges) & (
            find_edges(canonical(np.array(list(links))), listed.edges) < 0
        )
        if is_free.any():
            warn(f"{is_free.sum():,} of the allowed links have no price, and so are free")
    rates = {it: float(getattr(prices, it)) for it in ("per_length", "per_link", "per_site")}
    return attrs.evolve(problem, prices=Prices(**rates, links=links, sites=sites))  # type: ignore[arg-type]


def _column(groups: Groups, heading: str) -> dict[int, float]:
    """An empty cell leaves the site to the formula."""
    prices = {}
    for site, cell in enumerate(groups.sites.columns[heading]):
        if cell is not None and not (isinstance(cell, float) and math.isnan(cell)):
            price = _number(cell)
            if isinstance(price, str):
                raise InputError(
                    f"{groups.sites.describe(site)} has {price!r} as its {heading!r}; write a plain number"
                )
            require_price(price, f"the {heading!r} of {groups.sites.describe(site)}")
            prices[site] = float(str(price))
    return prices


def _number(cell: object) -> object:
    try:
        return float(cell) if isinstance(cell, str) else cell
    except ValueError:
        return cell
