"""From the flags for demands, optional sites, risks and prices to the keywords of `build`."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from vftaws_core import Demand, InputError, Prices, Sites, Spanner, read_demands, read_prices, read_risks
from vftaws_core.tools.files import NoSuchColumnError
from vftaws_core.tools.geo import METRE, length_unit
from vftaws_core.tools.text import Directory, Groups, risk_key, risk_names
from vftaws_core.tools.work import warn

_PRICE = "price"  # a column of this name needs no flag of its own


@attrs.frozen
class Tables:
    """The files of `existing` and of `allowed` links, and how tables are read."""

    existing: Sequence[Path]
    allowed: Path | None
    encoding: str | None
    decimal: str | None


@attrs.frozen(kw_only=True)
class DemandFlags:
    demands: Path | None = None
    among: tuple[str, ...] = ()
    gateways: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    max_cost: str | None = None
    max_hops: int | None = None
    risks: tuple[str, ...] = ()
    price_per_km: float | None = None
    price_per_link: str | None = None
    price_per_site: str | None = None

    def __bool__(self) -> bool:
        return self != DemandFlags()

    @property
    def has_demands(self) -> bool:
        return bool(attrs.evolve(self, price_per_km=None, price_per_link=None, price_per_site=None))

    @property
    def files(self) -> list[Path]:
        return [*filter(None, [self.demands]), *(Path(it) for it in self.risks if _is_file(it))]

    def headings(self, sites: Sites, others: Sequence[object]) -> set[str]:
        """Those of the sites' columns that the flags use, or that the values of `others` name."""
        selected = [
            it.partition("=")[0]
            for it in _keys(self.among + self.gateways + self.optional, sites)
            if "=" in it
        ]
        texts = [*selected, *self.risks, self.price_per_site or "", _PRICE if self.optional else ""]
        texts += [it for it in others if isinstance(it, str)]
        return {heading for text in texts if (heading := _heading(sites, text))}

    def keywords(self, sites: Sites, tables: Tables, saved: Spanner | None = None) -> dict[str, Any]:
        """Only those that the flags speak of. Each replaces its own part of a `saved` network's."""
        found = {
            "demands": self._demands(sites, tables, saved.demands if saved else ()),
            "optional": _keys(self.optional, sites) or None,
            "risks": self._risks(sites, tables) if self.risks else None,
            "prices": self._prices(sites, tables, saved.prices if saved else None) if self else None,
        }
        return {key: it for key, it in found.items() if it is not None}

    def _demands(self, sites: Sites, tables: Tables, saved: Sequence[Demand]) -> list[Demand] | None:
        """A limit holds for each demand of a file that has none of its own, and replaces a saved one's."""
        limits: dict[str, Any] = {"max_cost": self.max_cost, "max_hops": self.max_hops}
        limits, demands = {key: it for key, it in limits.items() if it is not None}, []
        if self.demands is not None:
            for demand in read_demands(self.demands, sites, tables.encoding, decimal=tables.decimal):
                lacking = {key: it for key, it in limits.items() if getattr(demand, key) is None}
                demands.append(attrs.evolve(demand, **lacking))
        if self.among or self.gateways:
            among, to = _keys(self.among, sites) or None, _keys(self.gateways, sites) or None
            demands.append(Demand(among=among, to=to, **limits))
        if limits and not demands:
            return [attrs.evolve(it, **limits) for it in saved or [Demand()]]
        return demands or None

    def _risks(self, sites: Sites, tables: Tables) -> dict[str, list[Any]]:
        risks: dict[str, list[Any]] = {}
        spellings: dict[str, str] = {}
        for text in self.risks:
            if _is_file(text):
                parts = [read_risks(Path(text), sites, tables.encoding)]
            elif not (parts := _risks_in_column(text, sites, tables)):
                raise InputError(f"--risks {text} is no file, and no column of the links or of the sites")
            if not any(parts):
                raise InputError(f"--risks {text} names no group")
            for name, members in (item for part in parts for item in part.items()):
                risks.setdefault(spellings.setdefault(risk_key(name), name), []).extend(members)
        return risks

    def _prices(self, sites: Sites, tables: Tables, saved: Prices | None) -> Prices | None:
        fields: dict[str, Any] = {}
        if self.price_per_km is not None:
            fields["per_length"] = _price(self.price_per_km, "km") / _kilometre(sites)
        per_link, per_site = _number(self.price_per_link), _number(self.price_per_site)
        fields |= {
            f"per_{it}": _price(n, it) for it, n in (("link", per_link), ("site", per_site)) if n is not None
        }
        if self.price_per_site is not None and per_site is None:
            fields["sites"] = self.price_per_site
        elif saved is None and self.optional and (heading := _heading(sites, _PRICE)):
            fields["sites"] = heading
        column = self.price_per_link if per_link is None else None
        if column and tables.allowed is None:
            raise InputError(
                f"--price-per-link {column} is no number, and there is no --allowed to have that column"
            )
        if tables.allowed is not None:
            with contextlib.suppress(*[] if column else [NoSuchColumnError]):
                reading = {"column": column or _PRICE, "decimal": tables.decimal}
                fields["links"] = read_prices(tables.allowed, sites, tables.encoding, **reading)  # type: ignore[arg-type]
        return attrs.evolve(saved or Prices(), **fields) if fields else None


def _risks_in_column(column: str, sites: Sites, tables: Tables) -> list[dict[str, list[Any]]]:
    """Those of each table that has the column."""
    parts: list[dict[str, list[Any]]] = []
    for path in filter(None, [*tables.existing, tables.allowed]):
        with contextlib.suppress(NoSuchColumnError):
            parts.append(read_risks(path, sites, tables.encoding, column=column))
    if heading := _heading(sites, column):
        parts.append({})
        for label, names in zip(sites.labels, risk_names(sites.columns[heading]), strict=True):
            for name in names:
                parts[-1].setdefault(name, []).append(label)
    return parts


def _keys(texts: Sequence[str], sites: Sites) -> list[str]:
    """Commas part the names, unless the whole text is one."""
    directory = Directory(sites.names)
    return [part.strip() for text in texts for part in ([text] if text in directory else text.split(","))]


def _heading(sites: Sites, text: str) -> str | None:
    try:
        return Groups(sites).heading(text)
    except InputError:
        return None


def _is_file(text: str) -> bool:
    """A text like "ducts.csv" is meant as one even if there is none. A layer may follow, after a colon."""
    with contextlib.suppress(OSError):
        if Path(text).is_file():
            return True
    return Path(text.partition(":")[0]).suffix[1:].isalpha() and " " not in Path(text).suffix


def _number(text: str | None) -> float | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return None


def _kilometre(sites: Sites) -> float:
    """In the sites' unit of length."""
    if (unit := length_unit(sites.frame)) is None:
        warn(
            "the coordinates have no unit, so --price-per-km takes them as metres; "
            "if they are not, give their --crs, or a heading like 'x (km)'"
        )
    return 1000 / (unit or METRE).size


def _price(number: float, kind: str) -> float:
    if not 0 <= number < float("inf"):
        raise InputError(
            f"--price-per-{kind} is {number:g}; a price must be a finite number, and cannot be negative"
        )
    return number
