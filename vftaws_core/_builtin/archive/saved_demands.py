"""What a .vftaws file keeps of demands, optional sites, risks and prices."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from vftaws_core import Demand, Prices, Risk, Spanner
from vftaws_core.tools.stages import DEMANDS, RISKS

from .link_sets import Arrays

ARRAYS = ("optional", "paid", "priced_links", "link_prices", "priced_sites", "site_prices")
_RATES = ("per_length", "per_link", "per_site")


def demand_keys(spanner: Spanner) -> dict[str, Any]:
    """JSON has no infinity, so an infinite stretch is the text "inf"."""
    keys = {
        "demands": [_plain(attrs.asdict(it)) for it in spanner.demands],
        "risks": [attrs.asdict(it) for it in spanner.risks],
        "prices": spanner.prices and {it: getattr(spanner.prices, it) for it in _RATES},
    }
    return {key: it for key, it in keys.items() if it} | _plain({"stretch": spanner.stretch})


def _plain(fields: dict[str, Any]) -> dict[str, Any]:
    numbers = {key: it.item() if isinstance(it, np.generic) else it for key, it in fields.items()}
    return {key: "inf" if it == math.inf else it for key, it in numbers.items() if it is not None}


def demand_arrays(spanner: Spanner) -> dict[str, NDArray[Any]]:
    arrays: dict[str, NDArray[Any]] = {"optional": spanner.optional} if len(spanner.optional) else {}
    if (prices := spanner.prices) is not None:
        arrays["paid"] = spanner.paid
        for kind, listed in (("link", prices.links), ("site", prices.sites)):
            if listed and not isinstance(listed, str):
                arrays[f"priced_{kind}s"] = np.array(list(listed), np.int64)
                arrays[f"{kind}_prices"] = np.array(list(listed.values()), np.float64)
    return arrays


def stored_demands(manifest: dict[str, Any], features: list[str], arrays: Arrays) -> dict[str, Any]:
    """The keywords `demands`, `optional`, `risks` and `prices`."""
    keywords: dict[str, Any] = {}
    if DEMANDS in features:
        keywords["demands"] = [_demand(**it) for it in manifest["demands"]]
        keywords["optional"] = arrays["optional"].tolist() if "optional" in arrays else None
    if RISKS in features:
        keywords["risks"] = [Risk(str(it["name"]), it["sites"], it["links"]) for it in manifest["risks"]]
    if "prices" in manifest:
        links, sites = (
            zip(arrays[f"priced_{kind}s"].tolist(), arrays[f"{kind}_prices"].tolist(), strict=True)
            if f"priced_{kind}s" in arrays
            else ()
            for kind in ("link", "site")
        )
        rates = {it: manifest["prices"][it] for it in _RATES}
        keywords["prices"] = Prices(**rates, links={tuple(pair): it for pair, it in links}, sites=dict(sites))
    return keywords


def _demand(stretch: object = None, max_cost: object = None, **fields: Any) -> Demand:
    numbers = {"stretch": stretch, "max_cost": max_cost}
    return Demand(**fields, **{key: math.inf if it == "inf" else it for key, it in numbers.items()})  # type: ignore[arg-type]
