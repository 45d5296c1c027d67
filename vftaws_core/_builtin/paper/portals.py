"""The projector `portals`."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import attrs
import numpy as np

from vftaws_core import Space
from vftaws_core.plugin import Bools, Curves, Floats, Ints, Portals, Projection

from .profiles import Profiles, project_each
from .walkers import Walkers

# These affect links and speed, and are shares of a fresh portal's slack. Where lower bounds leave less than
# the first, the site's distance is measured. A new portal is due there if that leaves less than the second.
_MEASURE_BELOW, _DUE_BELOW = 0.05, 0.5
_MISLED = 2  # affects links and speed: how many times too heavy a first portal may be


@attrs.frozen
class Walk:
    """The paper's refinement, repaired: an s-cover of any curve, for any s > 1.

    It walks outward from about the nearest point, and drops a portal where the cover would fail. On a
    shortest path that takes O(1/(s − 1)) portals a site. The paper's fixed window is too short.
    """

    def cover(self, curves: Curves, wanted: float) -> float:
        return wanted

    def project(
        self, space: Space, projections: Sequence[Projection], curves: Curves, cover: float
    ) -> list[Portals]:
        return project_each(space, projections, cover, functools.partial(_walk, cover))


def _walk(cover: float, profiles: Profiles) -> list[Portals]:
    start = profiles.guess_nearest()
    value = profiles.exact(profiles.rows, start)
    rows, positions, weights = _walk_from(start, value, cover, profiles)

    # A walk towards a far nearer point drops needless portals, so that site starts again from its lightest.
    order = np.lexsort((weights, rows))
    lightest = order[np.unique(rows[order], return_index=True)[1]]
    misled = _MISLED * weights[lightest] < value
    again = _walk_from(positions[lightest], np.where(misled, weights[lightest], np.inf), cover, profiles)
    good = ~misled[rows]
    return profiles.portals(
        np.append(rows[good], again[0]),
        np.append(positions[good], again[1]),
        np.append(weights[good], again[2]),
    )


def _walk_from(start: Floats, value: Floats, cover: float, profiles: Profiles) -> tuple[Ints, Floats, Floats]:
    """The portals' rows, positions and weights. A row whose `value` at its start is inf does not walk."""
    found = [(profiles.rows, start, value)]
    walkers = Walkers(profiles, start, value)
    portal, weight = np.tile(start, 2), np.tile(value, 2)  # the last that each walker dropped

    def step(some: Ints, reserve: float = _MEASURE_BELOW) -> tuple[Floats, Bools]:
        bound = walkers.bound[some]
        slack = cover * bound - (weight[some] + np.abs(walkers.position[some] - portal[some]))
        return slack / (1 + cover), slack < reserve * (cover - 1) * bound

    def measured(some: Ints) -> None:
        due = some[step(some, _DUE_BELOW)[1]]
        portal[due], weight[due] = walkers.position[due], walkers.bound[due]
        found.append((walkers.row[due], portal[due], weight[due]))

    walkers.walk(step, measured)
    rows, positions, weights = map(np.concatenate, zip(*found, strict=True))
    return rows, positions, weights
