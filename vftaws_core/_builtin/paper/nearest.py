"""The projector `nearest`."""

from __future__ import annotations

import math
from collections.abc import Sequence

import attrs
import numpy as np

from vftaws_core import Space
from vftaws_core.plugin import Bools, Curves, Floats, Ints, Portals, Projection

from .profiles import Profiles, project_each
from .walkers import Walkers

#: Affects the proof: how much a portal may weigh above the least, where f can have many minima.
_VALUE_ERROR = 0.01
#: Affects the proof: how far it may be from the nearest point, relative to f, where f is convex.
_POSITION_ERROR = 1e-4
_CONVEX_COVER = 1.415  # affects the proof: √2, plus room for _POSITION_ERROR
_GOLDEN = (math.sqrt(5) - 1) / 2


@attrs.frozen
class Nearest:
    """The paper's first variant: one portal a site, at its nearest point of the separator.

    That is a 3-cover of a shortest path, a √2-cover of a segment in a simple polygon, and no cover of other
    curves. The point is found numerically, and the declared cover includes the error. A discrete segment can
    lack the nearest point, and a site then gets the further portals that its cover needs.
    """

    def cover(self, curves: Curves, wanted: float) -> float:
        return {"convex": _CONVEX_COVER, "shortest": 3 + 2 * _VALUE_ERROR, "any": math.inf}[curves]

    def project(
        self, space: Space, projections: Sequence[Projection], curves: Curves, cover: float
    ) -> list[Portals]:
        return project_each(space, projections, cover, _golden_section if curves == "convex" else _sweep)


def _golden_section(profiles: Profiles) -> list[Portals]:
    """`best` stays at a golden section of the interval between the two ends, nearer to `near`."""
    near, far = np.zeros_like(profiles.length), profiles.length.copy()
    best = far * (1 - _GOLDEN)
    value = profiles.exact(profiles.rows, best)
    while len(rows := np.flatnonzero(np.abs(far - near) > _POSITION_ERROR * value)):
        probe = near[rows] + _GOLDEN * (far[rows] - near[rows])
        found = profiles.exact(rows, probe)
        better = found < value[rows]
        near[rows], far[rows] = np.where(better, best[rows], probe), np.where(better, far[rows], near[rows])
        best[rows[better]], value[rows[better]] = probe[better], found[better]
    return profiles.portals(profiles.rows, best, value)


def _sweep(profiles: Profiles) -> list[Portals]:
    """Walk the whole separator, and skip what cannot beat the best so far by the permitted error."""
    best = profiles.guess_nearest()
    value = profiles.exact(profiles.rows, best)
    walkers = Walkers(profiles, best, value)

    def step(some: Ints) -> tuple[Floats, Bools]:
        least = value[walkers.row[some]]
        goal = least / (1 + _VALUE_ERROR)
        # f is never below the site's weight, so a site that is all but on the separator need not walk.
        length = np.where(profiles.weights[walkers.row[some]] >= goal, np.inf, walkers.bound[some] - goal)
        return length, length < least * _VALUE_ERROR / 2

    def measured(some: Ints) -> None:
        np.minimum.at(value, walkers.row[some], walkers.bound[some])
        better = some[walkers.bound[some] == value[walkers.row[some]]]
        best[walkers.row[better]] = walkers.position[better]

    walkers.walk(step, measured)
    return profiles.portals(profiles.rows, best, value)
