"""What it costs, in money, to build links and sites."""

from __future__ import annotations

import functools
import numbers
from collections.abc import Mapping

import attrs
import numpy as np

from .._support.arrays import LARGEST_VALUE, Floats, Ints
from .._support.errors import InputError
from .links import LinkTable
from .names import SiteKey


@attrs.frozen(kw_only=True, repr=False)
class Prices:
    """A new link costs `per_link`, and `per_length` for each unit of the space. An optional site costs
    `per_site` when it gets its first link.

    `links` maps pairs, and `sites` maps optional sites, to prices that replace those. `sites` may also be the
    heading of a column, and in `sparsify` both may name an attribute.
    In a network's own prices, sites are indices.
    """

    per_length: float = 0.0
    per_link: float = 0.0
    per_site: float = 0.0
    links: Mapping[tuple[SiteKey, SiteKey], float] | str = attrs.field(factory=dict, hash=False)
    sites: Mapping[SiteKey, float] | str = attrs.field(factory=dict, hash=False)

    def __attrs_post_init__(self) -> None:
        for field in ("per_length", "per_link", "per_site"):
            require_price(getattr(self, field), field)
        for field, given in (("links", self.links), ("sites", self.sites)):
            if isinstance(given, str):
                continue
            if not isinstance(given, Mapping):
                raise InputError(f"the prices of {field} must map each to its price, not be {given!r:.60}")
            for key, price in given.items():
                require_price(price, f"the price of {key!r}")

    @functools.cached_property
    def _listed(self) -> LinkTable:
        listed = {} if isinstance(self.links, str) else self.links
        return LinkTable.of(np.array(list(listed)), np.array(list(listed.values())))

    def parts(self, links: LinkTable) -> tuple[Floats, Floats]:
        """What each link pays for its length, and what it pays as a link."""
        listed = self._listed.lengths_of(links.edges)
        by_formula = np.isnan(listed)
        return self.per_length * links.lengths * by_formula, np.where(by_formula, self.per_link, listed)

    def of_links(self, links: LinkTable) -> Floats:
        return np.asarray(np.add(*self.parts(links)))

    def of_sites(self, optional: Ints) -> Floats:
        listed = {} if isinstance(self.sites, str) else self.sites
        return np.array([listed.get(site, self.per_site) for site in optional.tolist()], np.float64)

    def __repr__(self) -> str:
        rates = [f"{it}={getattr(self, it):g}" for it in ("per_length", "per_link", "per_site")]
        links, sites = (
            repr(it) if isinstance(it, str) else f"{len(it):,} listed" for it in (self.links, self.sites)
        )
        return f"<Prices: {', '.join(rates)}, links: {links}, sites: {sites}>"


def require_price(price: object, what: str) -> None:
    if (
        isinstance(price, bool)
        or not isinstance(price, numbers.Real)
        or not 0 <= float(price) <= LARGEST_VALUE
    ):
        raise InputError(f"{what} is {price!r}; a price must be a finite number, and cannot be negative")


def price_text(price: float) -> str:
    return f"{price:,.0f}" if 1e4 <= price < 1e15 else f"{price:,.6g}"
