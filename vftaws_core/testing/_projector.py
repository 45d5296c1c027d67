"""The contract of a projector."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from .._framework.contracts import Projector
from .._framework.measure import matrix
from .._framework.pipeline import strategy, strategy_name
from .._model.separators import Curves, Portals, Projection, Separator
from .._model.space import Metric, Space, as_space
from .._support.errors import InputError
from ._common import Plane, blaming, first_violation, require, rounding, show, stations

_OFFERS = (1.1, 1.5, 4.0)


def check_projector(
    projector: str | Projector,
    space: Metric | None = None,
    projections: Sequence[Projection] = (),
    curves: Curves = "any",
) -> None:
    """Check the portals' weights, and the cover that the projector declares.

    By default it tries continuous and discrete separators of each kind that the projector accepts. To try
    your own, give a `space`, `projections` in it, and the kind of their `curves`.
    """
    if (space is None) != (not projections):
        raise InputError("give both a space and projections in it, or neither")
    cases = _cases() if space is None else [(as_space(space), projections, curves)]
    with blaming(f"the projector {strategy_name(projector)!r}"):
        chosen: Projector = strategy("projector", projector)
        tried = [_check_case(chosen, *case, offer) for case in cases for offer in _OFFERS]
        require(any(tried), "its cover is inf on all these curves, so nothing was checked")


def _cases() -> Iterator[tuple[Space, Sequence[Projection], Curves]]:
    rng = np.random.default_rng(0)
    shapes: list[tuple[Space, Curves, list[tuple[float, float]]]] = [
        (Plane(2), "convex", [(0, 0), (6, 8)]),
        (Plane(1), "shortest", [(0, 4), (10, 4)]),
        (Plane(2), "any", [(0, 0), (9, 1), (9, 3), (1, 2), (2, 9)]),
    ]
    for space, curves, corners in shapes:
        curve = Separator(corners)
        positions = np.sort(rng.uniform(0, curve.positions[-1], 20))
        dotted = Separator(curve.at(positions), positions, discrete=True)
        points = np.concatenate([rng.uniform(-2, 12, (12, 2)), curve.points, dotted.points[:2]])
        weights = rng.choice([0.01, 0.3, 5], len(points))
        bare = np.where(weights < 0.1, 0, weights)  # only a discrete separator is given weights of 0
        yield space, [Projection(curve, points, weights), Projection(dotted, points, bare)], curves


def _check_case(
    projector: Projector, space: Space, projections: Sequence[Projection], curves: Curves, offer: float
) -> bool:
    """Whether the projector accepts such curves."""
    cover = projector.cover(curves, offer)
    require(cover >= 1, f"cover({curves!r}, {offer}) is {cover}, and no cover is below 1")
    if math.isinf(cover):
        return False
    found = projector.project(space, projections, curves, cover)
    require(len(found) == len(projections), f"it answers {len(projections)} projections with {len(found)}")
    for projection, portals in zip(projections, found, strict=True):
        kind = "discrete" if projection.separator.discrete else "continuous"
        with blaming(f"on a {kind} separator of kind {curves!r} in {space!r}"):
            _check_weights(space, projection, portals)
            _check_cover(space, projection, portals, cover)
    return True


def _check_weights(space: Space, projection: Projection, portals: Portals) -> None:
    separator, owners, positions = projection.separator, portals.owners, portals.positions
    require(
        owners.ndim == 1 and owners.shape == positions.shape == portals.weights.shape,
        "owners, positions and weights need one entry for each portal",
    )
    require(np.isin(owners, range(len(projection.points))).all(), "an owner is no row of the projected sites")
    if separator.discrete:
        on = np.isin(positions, separator.positions)
    else:
        on = (positions >= 0) & (positions <= separator.positions[-1] + rounding(separator.positions))
    if at := first_violation(~on):
        (i,) = at
        raise AssertionError(f"a portal is at position {positions[i]:.9g}, which is not on the separator")
    if not len(owners):
        return
    sites = projection.points[owners]
    least = projection.weights[owners] + space.pair_distances(sites, separator.at(positions))
    if at := first_violation(~(portals.weights >= least - rounding(least))):
        (i,) = at
        raise AssertionError(
            f"a portal of {show(sites[i])} weighs {portals.weights[i]:.9g}, below the site's weight plus "
            f"its distance, {least[i]:.9g}"
        )


def _check_cover(space: Space, projection: Projection, portals: Portals, cover: float) -> None:
    positions, places = stations(projection.separator)
    direct = projection.weights[:, None] + matrix(space, projection.points, places)
    best = np.full_like(direct, np.inf)
    offers = portals.weights[:, None] + np.abs(portals.positions[:, None] - positions)
    np.minimum.at(best, portals.owners, offers)
    if at := first_violation(best > cover * direct + rounding(direct)):
        i, x = at
        raise AssertionError(
            f"the portals of {show(projection.points[i])} are no {cover:g}-cover: they reach position "
            f"{positions[x]:.6g} at cost {best[i, x]:.6g}, and the site itself at {direct[i, x]:.6g}"
        )
