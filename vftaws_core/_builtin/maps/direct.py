"""What the page needs to find a pair's direct cost, against which it measures the stretch of a route."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vftaws_core import Space, Spanner
from vftaws_core.tools import measure
from vftaws_core.tools.work import warn

_MOST_TABLED = 3000  # sites: their distances then take 24 MB of the page
_MOST_LISTED = 1_500_000  # allowed links: they then take 32 MB of the page
_TABLE_EFFORT = 10**7  # sites times the numbers that describe the space: a few seconds on a terrain
_COST_ALONE = "each route's cost, but no stretch"


def direct_costs(spanner: Spanner) -> dict[str, Any] | None:
    """The allowed links, a table of distances, or coordinates. None if the page can hold none of them."""
    problem = spanner.problem
    if (listed := problem.listed) is None:
        facts: dict[str, Any] = {"range": problem.buildable.max_length} if problem.is_relative else {}
        if problem.own:
            yardsticks = problem.yardsticks.union(spanner.links).lengths_of(spanner.edges)
            costs = yardsticks + spanner.sites.weights[spanner.edges].sum(axis=1)
            facts |= {"linkCosts": costs.tolist(), "leastRatio": problem.least_ratio}
        distances = _distances(spanner, problem.buildable.max_length)
        return distances and distances | facts
    if len(listed.edges) > _MOST_LISTED:
        _warn(f"{_MOST_LISTED:,} allowed links", _COST_ALONE)
        return None
    ends, lengths = _packed(listed.edges, "<i4"), _packed(listed.lengths, "<f8")
    return {"allowed": {"ends": ends, "lengths": lengths}, "exact": True}


def _distances(spanner: Spanner, max_length: float) -> dict[str, Any] | None:
    space, points = spanner.space, spanner.sites.points
    if len(points) < 2:
        return None
    embedding = space.embed(points)
    if embedding is None or not embedding.exact:
        most = _most_tabled(space) if embedding and embedding.close else _MOST_TABLED
        if len(points) <= most:
            values = measure.table(space, points, np.arange(len(points))).values
            scale = float(values.max()) or 1.0
            # The sign says what is out of range, which the rounded distance could not.
            signed = np.where(values <= max_length, values, -values) / scale
            return {"table": _packed(signed, "<f4"), "scale": scale, "exact": True}
        shown = "an upper bound on each route's stretch" if embedding else _COST_ALONE
        _warn(f"{most:,} sites in this space", shown)
    if embedding is None:
        return None
    return {"points": embedding.coordinates.tolist(), "radius": embedding.radius, "exact": embedding.exact}


def _most_tabled(space: Space) -> int:
    """Where straight lines are nearly as good, a row of true distances costs a sweep of the whole space."""
    size = sum(value.size for value in (space.to_state() or {}).values() if isinstance(value, np.ndarray))
    return min(_MOST_TABLED // 3, _TABLE_EFFORT // max(size, 1))


def _packed(array: NDArray[Any], kind: str) -> str:
    return base64.b64encode(array.astype(kind).tobytes()).decode()


def _warn(limit: str, shown: str) -> None:
    warn(f"with more than {limit}, the page gives {shown}; `vftaws route` is exact")
