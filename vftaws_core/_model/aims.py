"""What thinning strives for, and what it returns."""

from __future__ import annotations

import math
import numbers
from typing import Any, Literal, cast, get_args

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Ints, as_floats, no_edges, read_only
from .._support.errors import InputError
from .sites import Sites

Objective = Literal["links", "length"]

_MOST_EFFORT = 1e6


@attrs.frozen(eq=False, kw_only=True)
class Aims:
    """Few links or little length, by the `objective`, with the `effort` that the user asked for.

    `max_degree` has a number for each site, which is inf where there is no cap.
    Unless it `may_add` links, a thinner must return a part of what it was given.
    """

    objective: Objective
    effort: float
    max_degree: Floats
    may_add: bool = True

    @classmethod
    def of(
        cls, sites: Sites, objective: str = "links", effort: float = 1.0, max_degree: ArrayLike | None = None
    ) -> Aims:
        """The aims that a user's arguments ask for, or an `InputError`."""
        if not isinstance(objective, str) or objective not in get_args(Objective):
            raise InputError(f"objective must be 'links' or 'length', not {objective!r}")
        is_number = isinstance(effort, numbers.Real) and not isinstance(effort, bool)
        if not (is_number and 0 <= effort <= _MOST_EFFORT):
            raise InputError(f"effort must be a number from 0 to {_MOST_EFFORT:,.0f}, not {effort!r}")
        caps = _checked_caps(sites, max_degree)
        return cls(objective=cast(Objective, objective), effort=float(effort), max_degree=caps)

    def sparing(self, junctions: Ints) -> Aims:
        """The same, with no cap at these sites."""
        caps = self.max_degree.copy()
        caps[junctions] = math.inf
        return attrs.evolve(self, max_degree=read_only(caps))


@attrs.frozen(eq=False)
class Thinned:
    """A thinner's `edges`, and those of them that it has not shown to be needed."""

    edges: ArrayLike
    undecided: ArrayLike = attrs.field(factory=no_edges)


def _checked_caps(sites: Sites, max_degree: ArrayLike | None) -> Floats:
    if isinstance(max_degree, str) and math.isnan(_number(max_degree)):
        max_degree = _column_of_caps(sites, max_degree)
    caps = as_floats(math.inf if max_degree is None else max_degree, "max_degree")
    if caps.shape not in ((), (len(sites),)):
        raise InputError(
            f"max_degree must be one number, or one for each of the {len(sites)} sites, not {caps.shape}"
        )
    if len(bad := np.flatnonzero(~((caps >= 0) & (caps == np.floor(caps))))):
        place = f" for {sites.describe(bad[0])}" if caps.ndim else ""
        raise InputError(
            f"max_degree is {caps.flat[bad[0]]:g}{place}; it must be a whole number, or inf for no cap"
        )
    return read_only(np.broadcast_to(caps, len(sites)).copy())


def _column_of_caps(sites: Sites, heading: str) -> list[float]:
    """An empty cell sets no cap."""
    alike = [it for it in sites.columns if it.casefold() == heading.strip().casefold()]
    if not alike:
        raise InputError(
            f"max_degree must be a whole number or a column of the sites, not {heading!r}; "
            f"the columns that are not yet used are: {', '.join(sites.columns) or 'none'}"
        )
    cells = sites.columns[alike[0]]
    caps = [math.inf if cell is None else _number(cell) for cell in cells]
    if len(bad := np.flatnonzero(np.isnan(caps))):
        raise InputError(
            f"{sites.describe(bad[0])} has {cells[bad[0]]!r} as its {alike[0]!r}, which is no number"
        )
    return caps


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
