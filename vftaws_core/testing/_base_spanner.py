"""The contract of a base spanner."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._builtin.paper.line import Line
from .._framework.contracts import BaseSpanner
from .._framework.measure import matrix
from .._framework.pipeline import strategy, strategy_name
from .._model.items import Items
from .._model.promise import TOLERANCE
from .._model.space import Metric, Space, as_space
from .._support.arrays import Floats, Ints, as_edges, canonical, no_edges
from .._support.errors import InputError
from ._common import Plane, blaming, distinct, first_violation, require, show

_ITEMS = 12
_SHARED_OWNERS = 5


def check_base_spanner(
    base: str | BaseSpanner, space: Metric | None = None, points: ArrayLike | None = None
) -> None:
    """Check the links of small sets of items under every set of up to two failed owners.

    The items have shared owners, repeated positions, kept links and weights from 0 up. By default they lie
    on a line, as on a separator, and in a plane. To try your own, give a `space` and `points` in it.
    """
    rng = np.random.default_rng(0)
    grounds: list[tuple[Space, Floats]]
    if space is None and points is None:
        grounds = [(Line(), rng.random((_ITEMS, 1))), (Plane(2), rng.random((_ITEMS, 2)))]
    elif space is None or points is None:
        raise InputError("give both a space and points in it, or neither")
    else:
        grounds = [(as_space(space), distinct(as_space(space), points, 4))]
    cases = [items for ground in grounds for items in _cases(rng, *ground)]
    with blaming(f"the base spanner {strategy_name(base)!r}"):
        chosen: BaseSpanner = strategy("base spanner", base)
        least = chosen.least_stretch
        require(1 <= least < math.inf, f"least_stretch is {least}, not a finite number of at least 1")
        for items, faults, stretch in itertools.product(cases, range(3), (least, 1.3 * least, 4 * least)):
            with blaming(f"with faults={faults} and stretch={stretch:g} in {items.space!r}"):
                links = as_edges(chosen.span(items, faults, stretch), len(items), "its links")
                _check_links(items, canonical(links, items.kept), faults, stretch)


def _cases(rng: np.random.Generator, space: Space, points: Floats) -> Iterator[Items]:
    pieces = space.pieces(points)
    points = points[pieces == max(pieces, key=pieces.tolist().count)]
    for heaviest, shared in itertools.product((0, 0.1, 2), (False, True)):
        some = rng.permutation(points)[: _ITEMS - 2]
        some = np.concatenate([some, some[:1], some[:1]])
        weights = heaviest * matrix(space, some, some).max() * rng.random(len(some)) ** 3
        if shared:
            yield Items(space, some, weights, 3 * rng.integers(_SHARED_OWNERS, size=len(some)), no_edges())
        else:
            yield Items(space, some, weights, np.arange(len(some)), np.array([[0, 1], [1, 2]]))


def _check_links(items: Items, links: Ints, faults: int, stretch: float) -> None:
    direct = matrix(items.space, items.points, items.points) + np.add.outer(items.weights, items.weights)
    linked = np.eye(len(items), dtype=np.bool_)
    linked[links[:, 0], links[:, 1]] = linked[links[:, 1], links[:, 0]] = True
    owners = np.unique(items.owners).tolist()
    for failed in itertools.combinations(owners, min(faults, len(owners))):
        cost = np.where(linked, direct, np.inf)
        for via in np.flatnonzero(~np.isin(items.owners, failed)):
            cost = np.minimum(cost, cost[:, via, None] + cost[via])
        if at := first_violation(cost > stretch * direct * (1 + TOLERANCE)):
            i, j = at
            case = (
                f"when the owners {list(failed)} of {items.owners.tolist()} fail"
                if failed
                else "with no failure"
            )
            raise AssertionError(
                f"{case}, the best path from "
                f"item {i} at {show(items.points[i])} to item {j} at {show(items.points[j])} "
                f"costs {cost[i, j]:.6g}, and their direct cost is {direct[i, j]:.6g}"
            )
