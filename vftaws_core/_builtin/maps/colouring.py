"""Sorts sites into a few classes by one of their columns, and gives each class a colour."""

from __future__ import annotations

import math
import numbers
from collections import defaultdict

import numpy as np

from vftaws_core import Spanner
from vftaws_core.plugin import Ints
from vftaws_core.tools.text import printable

#: Both can be told apart with the common kinds of colour blindness. Orange and red are left to routes
#: and failures.
_KINDS = ("#88ccee", "#aa4499", "#117733", "#ddcc77", "#332288", "#44aa99", "#882255", "#999933")
_RISING = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
_OTHER, _EMPTY = "#8d939c", "#d5dae0"


def classes_of(spanner: Spanner, heading: str | None) -> list[tuple[str, str, Ints]]:
    """The label, the colour and the sites of each. Many numbers go by ranges, and rare texts together."""
    if heading is None:
        return []
    sites: dict[object, list[int]] = defaultdict(list)
    hidden = {*spanner.problem.junctions.tolist(), *spanner.unused.tolist()}
    for site, value in enumerate(spanner.sites.columns[heading]):
        if site not in hidden:
            is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
            is_empty = value is None or (is_number and math.isnan(value))  # type: ignore[arg-type]
            sites["" if is_empty else value if is_number else str(value)].append(site)
    empty = sites.pop("", [])
    if len(sites) > len(_KINDS) and not any(isinstance(it, str) for it in sites):
        classes = _ranges({float(value): rows for value, rows in sites.items()})  # type: ignore[arg-type]
    else:
        common = sorted(sites, key=lambda value: -len(sites[value]))
        classes = [(str(it), color, sites[it]) for it, color in zip(common, _KINDS, strict=False)]
        classes.append(("any other", _OTHER, [site for it in common[len(_KINDS) :] for site in sites[it]]))
    return [
        (printable(f"{heading[:30]}: {label[:30]}"), color, np.array(rows, np.int64))
        for label, color, rows in [*classes, ("empty", _EMPTY, empty)]
    ]


def _ranges(sites: dict[float, list[int]]) -> list[tuple[str, str, list[int]]]:
    parts = np.array_split(np.array(sorted(sites)), len(_RISING))
    return [
        (
            f"{part[0]:,.6g} to {part[-1]:,.6g}",
            color,
            [site for value in part.tolist() for site in sites[value]],
        )
        for part, color in zip(parts, _RISING, strict=True)
    ]
