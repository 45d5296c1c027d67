"""f_p(x) = w(p) + d(p, γ(x)), for many sites p and separators γ at once. Each f_p is 1-Lipschitz."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from vftaws_core import InputError, Space
from vftaws_core.plugin import Floats, Ints, Portals, Projection, Separator
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import grouped


class Profiles:
    """One row for each site of each projection onto a continuous separator."""

    def __init__(self, space: Space, projections: Sequence[Projection]) -> None:
        self._space, self._projections = space, projections
        sizes = np.array([len(projection.points) for projection in projections])
        self._first = np.cumsum(sizes) - sizes
        self._curve = np.repeat(np.arange(len(projections)), sizes)
        self._points = np.concatenate([projection.points for projection in projections])
        self._source = np.unique(self._points, axis=0, return_inverse=True)[1].ravel()
        self.weights = np.concatenate([projection.weights for projection in projections])
        if not (self.weights > 0).all():
            raise InputError("only weights above 0 can be projected onto a continuous separator")
        self._embedding = space.embed(self._points)
        self.rows = np.arange(len(self._points))
        self.length = np.array([projection.separator.positions[-1] for projection in projections])[
            self._curve
        ]

    def exact(self, rows: Ints, positions: Floats) -> Floats:
        distances = measure.between(
            self._space, self._points[rows], self._at(rows, positions), self._source[rows]
        )
        return self.weights[rows] + distances

    def lower_bound(self, rows: Ints, positions: Floats) -> Floats:
        """By the straight line, which costs no geodesic."""
        if self._embedding is None or (there := self._space.embed(self._at(rows, positions))) is None:
            return self.weights[rows]
        return np.asarray(
            self.weights[rows] + np.linalg.norm(self._embedding.coordinates[rows] - there.coordinates, axis=1)
        )

    def guess_nearest(self) -> Floats:
        """For each row, the position that is nearest as the crow flies."""
        return np.concatenate(
            [_foot(projection.separator, projection.points) for projection in self._projections]
        )

    def portals(self, rows: Ints, positions: Floats, weights: Floats) -> list[Portals]:
        """Sort portals out by projection. A separator that a site cannot reach gets none of it."""
        order = np.flatnonzero(np.isfinite(weights))
        order = order[np.argsort(rows[order], kind="stable")]
        parts = np.split(order, np.searchsorted(rows[order], self._first[1:]))
        return [
            Portals(rows[part] - first, positions[part], weights[part])
            for part, first in zip(parts, self._first, strict=True)
        ]

    def _at(self, rows: Ints, positions: Floats) -> Floats:
        points = np.empty((len(rows), self._points.shape[1]))
        for part in grouped(self._curve[rows]):
            points[part] = self._projections[self._curve[rows[part[0]]]].separator.at(positions[part])
        return points


def _foot(separator: Separator, points: Floats) -> Floats:
    from scipy.spatial import cKDTree

    if len(separator.points) < 2:
        return np.zeros(len(points))
    corner = cKDTree(separator.points).query(points)[1]
    piece = np.clip(corner[:, None] - [1, 0], 0, len(separator.points) - 2)  # on either side of that corner
    along, offset = np.diff(separator.points, axis=0)[piece], points[:, None] - separator.points[piece]
    share = np.clip(
        (offset * along).sum(axis=2) / np.maximum((along**2).sum(axis=2), np.finfo(float).tiny), 0, 1
    )
    best = np.linalg.norm(offset - share[..., None] * along, axis=2).argmin(axis=1)
    return np.asarray(
        (separator.positions[piece] + share * np.diff(separator.positions)[piece])[
            np.arange(len(points)), best
        ]
    )


def project_each(
    space: Space,
    projections: Sequence[Projection],
    cover: float,
    continuous: Callable[[Profiles], list[Portals]],
) -> list[Portals]:
    """Hand all continuous separators to one function, and pick a cover among each discrete one's points."""
    curves = [projection for projection in projections if not projection.separator.discrete]
    on_curves = iter(continuous(Profiles(space, curves)) if curves else ())
    return [
        _pick(
            cover,
            each.separator.positions,
            each.weights[:, None] + measure.matrix(space, each.points, each.separator.points),
        )
        if each.separator.discrete
        else next(on_curves)
        for each in projections
    ]


def _pick(cover: float, positions: Floats, values: Floats) -> Portals:
    """Each site takes the cheapest point that it does not cover yet, until there is none."""
    uncovered = values.copy()
    found = [(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))]
    while len(rows := np.flatnonzero(np.isfinite(uncovered).any(axis=1))):
        best = uncovered[rows].argmin(axis=1)
        found.append((rows, positions[best], values[rows, best]))
        reach = values[rows, best, None] + np.abs(positions[best, None] - positions)
        uncovered[rows] = np.where(reach <= cover * values[rows], np.inf, uncovered[rows])
    return Portals(*map(np.concatenate, zip(*found, strict=True)))
