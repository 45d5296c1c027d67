"""The contract of a decomposer."""

from __future__ import annotations

from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._builtin.paper.decomposition import LEAF_SIZE, MOST_IDLE_SPLITS
from .._framework.contracts import Decomposer
from .._framework.measure import matrix
from .._framework.pipeline import strategy, strategy_name
from .._model.separators import Curves, Separator, Split
from .._model.space import Metric, Space, as_space
from .._support.arrays import Bools, Floats
from ._common import blaming, distinct, first_violation, require, rounding, show, stations


def check_decomposer(decomposer: str | Decomposer, space: Metric, points: ArrayLike) -> None:
    """Split `points` as far as `build` would, and check each `Split` and the declared `curves`.

    Give a few dozen points. A continuous separator is sampled, so a shortest path may miss it unnoticed
    if the detour to it is under 1/256 of its length.
    """
    space = as_space(space)
    located = distinct(space, points, LEAF_SIZE + 1)
    table = matrix(space, located, located)
    with blaming(f"the decomposer {strategy_name(decomposer)!r}"):
        splitter: Decomposer = strategy("decomposer", decomposer)
        kinds = get_args(Curves)
        require(splitter.curves in kinds, f"curves is {splitter.curves!r}, not one of {kinds}")
        # With each part goes the table of the pairs that need no further separator.
        stack: list[tuple[Floats, Floats, Bools, Any, int]] = [(located, table, np.isinf(table), None, 0)]
        while stack:
            some, distances, met, cell, idle = stack.pop()
            require(idle <= MOST_IDLE_SPLITS, f"it makes no progress on a part of {len(some)} points")
            split = splitter.split(space, some.copy(), cell)
            require(isinstance(split, Split), f"split returned {split!r}, not a Split")
            for separator in split.separators:
                reach, step = _measured(separator, splitter.curves, space, some, rounding(table))
                by_way_of = np.array([(row + reach).min(axis=1) for row in reach])
                met = met | (by_way_of <= distances + step + rounding(table))
            _require_separated(split, some, met)
            for part in split.parts:
                if len(rows := part.sites) > LEAF_SIZE:
                    square, waited = np.ix_(rows, rows), (idle + 1) * (len(rows) == len(some))
                    stack.append((some[rows], distances[square], met[square], part.cell, waited))


def _require_separated(split: Split, points: Floats, met: Bools) -> None:
    together = np.zeros_like(met)
    for part in split.parts:
        rows = part.sites
        require(
            rows.ndim == 1 and np.isin(rows, range(len(points))).all() and len(np.unique(rows)) == len(rows),
            f"a part must list distinct rows of the {len(points)} points, not {rows.tolist()}",
        )
        together[np.ix_(rows, rows)] = True
    if at := first_violation(~(together | met).diagonal()):
        (i,) = at
        raise AssertionError(f"{show(points[i])} is in no part and on no separator")
    if at := first_violation(~(together | met)):
        i, j = at
        raise AssertionError(
            f"{show(points[i])} and {show(points[j])} share no part, "
            "but no shortest path between them meets a separator"
        )


def _measured(
    separator: Separator, curves: Curves, space: Space, points: Floats, slack: float
) -> tuple[Floats, float]:
    """Check a separator. Return the distances from the points to its stations, and the step between those."""
    given = separator.positions
    require(
        given.shape == (len(separator.points),) and len(given) and np.isfinite(given).all(),
        "a separator needs at least one point, and a finite position for each",
    )
    require(
        (np.diff(given) >= 0).all() and (separator.discrete or given[0] == 0),
        f"a separator's positions must rise from 0, and these are {given.tolist()}",
    )
    positions, places = stations(separator)
    with blaming("a separator leaves the space"):
        reach = matrix(space, points, places)
    slack = max(slack, rounding(positions))

    # Steps no longer than their positions say add up to that for any two stations.
    a = np.append(np.arange(len(places) - 1), 0)
    b = np.append(np.arange(1, len(places)), len(places) - 1)
    apart, along = space.pair_distances(places[a], places[b]), positions[b] - positions[a]
    if at := first_violation(apart > along + slack):
        (i,) = at
        raise AssertionError(
            f"a separator's positions put {show(places[a[i]])} and {show(places[b[i]])} "
            f"{along[i]:.9g} apart, but their distance is {apart[i]:.9g}"
        )
    require(
        curves == "any" or along[-1] <= apart[-1] + slack,
        f"curves is {curves!r}, but the separator from {show(places[0])} to {show(places[-1])} has length "
        f"{along[-1]:.9g}, and a shortest path {apart[-1]:.9g}; declare 'any'",
    )
    if curves == "convex":
        _require_convex(positions - positions[0], reach, points, slack)
    return reach, 0.0 if separator.discrete else float(np.diff(positions).max(initial=0))


def _require_convex(x: Floats, reach: Floats, points: Floats, slack: float) -> None:
    """With no positive curvature and no holes, d(p, γ(x))² − x² is a convex function of x."""
    joined = np.isfinite(reach).all(axis=1)
    u, allowed = reach[joined] ** 2 - x**2, 4 * slack * reach[joined].max(initial=0)
    for stride in range(1, (len(x) + 1) // 2):
        low, middle, high = slice(-2 * stride), slice(stride, -stride), slice(2 * stride, None)
        before, after = x[middle] - x[low], x[high] - x[middle]
        bulges = (u[:, middle] - allowed) * (before + after) > u[:, low] * after + u[:, high] * before
        if at := first_violation(bulges):
            i, _ = at
            raise AssertionError(
                f"curves is 'convex', but the distance from {show(points[joined][i])} along a separator "
                "bends less than it would in a plane; declare 'shortest'"
            )
