"""The space of a road network, with its sites joined to it."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Space
from vftaws_core.plugin import Embedding, Floats, Ints, as_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Roads(Space):
    """The first `sites` of the `nodes` are sites, and the others junctions.

    Link i joins the two nodes `links[i]`, along `vertices[starts[i] : starts[i + 1]]`. Two links whose ends
    lie in the same places take the same course. An existing link between any other pair is straight.
    """

    thread_safe = has_junctions = True
    has_distances = False

    def __init__(
        self, nodes: Floats, sites: int, links: Ints, vertices: Floats, starts: Ints, crs: str | None = None
    ) -> None:
        self.nodes, self.vertices, self.sites, self.crs = (
            as_points(nodes),
            as_points(vertices),
            int(sites),
            crs,
        )
        self.links, self.starts = np.array(links, np.int64).reshape(-1, 2), np.array(starts, np.int64)
        self._courses = np.split(self.vertices, self.starts[1:-1]) if len(self.links) else []
        if len(self._courses) != len(self.links) or any(len(it) < 2 for it in self._courses):
            raise InputError("each road needs a course of at least two vertices")

    @functools.cached_property
    def _by_ends(self) -> dict[bytes, Floats]:
        both_ways = (way for course in self._courses for way in (course, course[::-1]))
        return {way[[0, -1]].tobytes(): way for way in both_ways}

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        raise InputError("along roads, only the links between neighbouring junctions have lengths")

    def path(self, p: ArrayLike, q: ArrayLike) -> Floats:
        ends = np.array([p, q], np.float64)
        return self._by_ends.get(ends.tobytes(), ends)

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        paths = map(self.path, as_points(points_a), as_points(points_b))
        return np.array([np.hypot(*np.diff(it, axis=0).T).sum() for it in paths], np.float64)

    def pieces(self, points: Floats) -> Ints:
        return np.zeros(len(points), np.int64)

    def embed(self, points: Floats) -> Embedding:
        return Embedding(points)

    def allowed_links(self, points: Floats, max_length: float) -> Ints:
        self._require_own(points)
        return self.links

    def junction_rows(self, points: Floats) -> Ints:
        self._require_own(points)
        return np.arange(self.sites, len(self.nodes))

    def _require_own(self, points: Floats) -> None:
        if not np.array_equal(points, self.nodes):
            raise InputError(
                "these roads were joined to other sites; use the sites that came with them from place"
            )

    @classmethod
    def from_file(cls, path: Path) -> Space:
        raise InputError("roads add their junctions to the sites, so give their file with --along")

    def to_state(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in ("nodes", "sites", "links", "vertices", "starts", "crs")}

    def draw(self, axes: Axes) -> None:
        from matplotlib.collections import LineCollection

        axes.add_collection(LineCollection(self._courses, color="#d5d8dc", linewidth=0.7, zorder=0))

    def __repr__(self) -> str:
        return f"Roads({len(self.nodes) - self.sites:,} junctions)"
