"""Lays a network out on a flat sheet, for every kind of map."""

from __future__ import annotations

import itertools
import math

import numpy as np

from vftaws_core import PluginError, Route, Spanner
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import LONLAT, body_radius, in_degrees, lonlat_of, middle_longitude
from vftaws_core.tools.work import warn

from ..files.lines import cut_at_seam, link_paths, paths, wrapped
from ..paper.decomposition import separators_of
from . import coast

_CROP_MARGIN, _CROPPED_BELOW = 0.06, 0.8  # shares of the network's longer side, and of the ground's area
_SHEET = 1000.0  # the longer side of a `Sheet`, in its own units


class MapLayout:
    """Shows the first two coordinates. Lon/lat is centred on the sites, and a unit of y is `aspect` of x.

    On a lon/lat map, a `degree` of the equator is so many metres, and `latitude` is where shapes are true.
    A graph has no coordinates, so its map `is_sketch`, and has no scale.
    """

    def __init__(self, spanner: Spanner) -> None:
        self.spanner = spanner
        self.is_sketch = not (spanner.space.has_distances or spanner.space.has_junctions)
        self.aspect, self.latitude = 1.0, 0.0
        self.degree: float | None = None
        self._centre: float | None = None
        self._on_earth = False
        points, crs = spanner.sites.points, spanner.frame.working
        if len(points) and crs and in_degrees(crs):
            middle = middle_longitude(points[:, 0])
            worldwide = np.ptp(wrapped(points[:, 0], middle)) > 240
            self._centre = 0.0 if worldwide else middle
            self.latitude = 0.0 if worldwide else (points[:, 1].min() + points[:, 1].max()) / 2
            self.aspect = 1 / max(math.cos(math.radians(self.latitude)), 0.2)
            self._on_earth = lonlat_of(crs) == LONLAT
            self.degree = math.radians(body_radius(crs))
        self.sites = _flat(points).copy()
        if self._centre is not None:
            self.sites[:, 0] = wrapped(self.sites[:, 0], self._centre)

    def pieces(self, line: Floats) -> list[Floats]:
        """A line of the space, in several pieces if it leaves the sheet at one side."""
        return [_flat(line)] if self._centre is None else cut_at_seam(_flat(line), self._centre)

    def links(self) -> list[list[Floats]]:
        return [self.pieces(line) for line in link_paths(self.spanner)]

    def between(self, pairs: list[tuple[int, int]]) -> list[Floats]:
        lines = paths(self.spanner, np.array(pairs, dtype=np.int64).reshape(-1, 2))
        return [piece for line in lines for piece in self.pieces(line)]

    def along(self, route: Route) -> list[Floats]:
        return self.between(list(itertools.pairwise(route.sites)))

    def separators(self) -> list[Floats]:
        return [piece for it in separators_of(self.spanner) for piece in self.pieces(it.points)]

    def crop(self, ground: Floats) -> Floats | None:
        """The corners of the network with a margin, if it takes up little of the `ground` between these."""
        points = np.concatenate([self.sites, *(piece for pieces in self.links() for piece in pieces)])
        if not len(points) or not (reach := np.ptp(points, axis=0).max()):
            return None
        box = np.array([points.min(axis=0), points.max(axis=0)]) + _CROP_MARGIN * reach * np.array(
            [[-1], [1]]
        )
        return box if np.ptp(box, axis=0).prod() < _CROPPED_BELOW * np.ptp(ground, axis=0).prod() else None

    def on_body(self, box: Floats) -> Floats:
        """The corners of a box, drawn in so that a lon/lat map shows no place twice, nor beyond a pole."""
        if self._centre is None:
            return box
        reach = 180 if np.ptp(box[:, 0]) > 360 else math.inf
        return box.clip((self._centre - reach, -90), (self._centre + reach, 90))

    def land(self, box: Floats, pixels: int, *, quietly: bool = False) -> list[Floats] | None:
        """The land within the two corners of `box`, or None if this map has no coastlines."""
        if not self._on_earth or not coast.is_detailed_enough(box):
            return None
        try:
            return coast.land(box, pixels)
        except PluginError as error:
            if not quietly:
                warn(f"the map has no land under it: {error}")
            return None


class Sheet:
    """The coordinates of a web page, with y downward, in which the `points` fill a box of `size`."""

    def __init__(self, points: Floats, aspect: float) -> None:
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
        self.origin = np.array([low[0], high[1]])
        self.scale = np.array([1, -aspect]) * _SHEET / (((high - low) * (1, aspect)).max() or 1.0)
        self.size = np.abs((high - low) * self.scale)
        self._box = np.array([low, high])

    def box(self, margin: float) -> Floats:
        """The lowest and the highest corner on the map, with a margin in the sheet's units."""
        return np.asarray(self._box + np.outer([-margin, margin], 1 / np.abs(self.scale)))

    def place(self, points: Floats, digits: int = 3) -> Floats:
        return np.asarray(np.round((points - self.origin) * self.scale, digits))

    def outline(self, pieces: list[Floats], digits: int = 3) -> str:
        """Lines as the data of an SVG path."""
        lines = (self.place(piece, digits).tolist() for piece in pieces)
        return "".join("M" + " ".join(f"{x} {y}" for x, y in line) for line in lines)


def _flat(points: Floats) -> Floats:
    return points[:, :2] if points.shape[1] > 1 else np.column_stack([points, np.zeros(len(points))])
