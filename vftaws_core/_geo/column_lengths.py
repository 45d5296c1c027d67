"""Reads one of the sites' other columns as lengths, for a space that asks for it."""

from __future__ import annotations

import re

import numpy as np

from .._model.frame import Frame, Unit
from .._model.sites import Sites
from .._support.arrays import LARGEST_VALUE, Floats
from .._support.errors import InputError, PointError
from .._support.notices import warn
from .units import as_length, factor, length_unit, stated_unit

_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))")  # 1,234 may be a thousand, and is refused


def column_lengths(sites: Sites, frame: Frame, heading: str) -> Floats:
    """The column in the frame's unit of length. A cell's own unit comes before that of the heading."""
    heading = _found(sites, heading)
    unit, scale = stated_unit(heading), 1.0
    if isinstance(unit, Unit):
        scale = factor(unit, length_unit(frame), f"the column {heading!r}")
    elif unit is not None:
        warn(f"the column {heading!r} names no known unit of length, and is not converted")
    lengths = np.empty(len(sites))
    for row, cell in enumerate(sites.columns[heading]):
        text = _DECIMAL_COMMA.sub(".", str(cell).strip())
        try:
            lengths[row] = as_length(text, frame, heading) * (1.0 if text[-1].isalpha() else scale)
        except InputError:
            lengths[row] = np.nan
        if not lengths[row] <= LARGEST_VALUE:
            shown = "nothing" if cell is None else repr(cell)[:40]
            raise PointError(
                row, f"has {shown} in the column {heading!r}, which needs a length of at least 0"
            )
    return lengths


def _found(sites: Sites, heading: str) -> str:
    alike = [it for it in sites.columns if it.casefold() == heading.strip().casefold()]
    if heading in sites.columns or alike:
        return heading if heading in sites.columns else alike[0]
    others = ", ".join(repr(it[:40]) for it in list(sites.columns)[:12]) or "none"
    raise InputError(
        f"the sites have no column {heading!r}; beside names, positions and weights they have {others}"
    )
