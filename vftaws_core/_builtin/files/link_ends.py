"""Which sites a link joins: by the names of its ends, or by where its line runs."""

from __future__ import annotations

import functools
import itertools
import re
import unicodedata
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from vftaws_core import InputError, Sites
from vftaws_core.plugin import Floats, as_points, reproject
from vftaws_core.tools.geo import LONLAT, in_degrees
from vftaws_core.tools.text import Directory, labels_of, tidy
from vftaws_core.tools.work import warn

from .tables.table import Table

#: How near its site a line's end must lie, as a share of its distance to the next site.
_NEAR, _ON = 0.05, 1e-4


class Names:
    """Finds a site by its exact label, as the format spells it, or by the only one like it."""

    def __init__(self, names: Sequence[str], spelling: Callable[[str], str]) -> None:
        self._names, self._labels = names, labels_of(names)
        self._spelled = [spelling(label) for label in self._labels]
        self._exact = {
            label: index
            for labels in (self._labels, labels_of([spelling(name) for name in names]), self._spelled)
            for index, label in enumerate(labels)
        }
        self._directory = Directory(names)
        self.inexact: dict[str, str] = {}

    @functools.cached_property
    def _tidied(self) -> dict[Hashable, int | None]:
        return self._by(tidy)

    @functools.cached_property
    def _folded(self) -> dict[Hashable, int | None]:
        return self._by(_fold)

    def _by(self, form: Callable[[str], str]) -> dict[Hashable, int | None]:
        """None stands for several sites."""
        found: dict[Hashable, int | None] = {}
        for index, labels in enumerate(zip(self._labels, self._spelled, self._names, strict=True)):
            for key in set(map(form, labels)):
                found[key] = None if key in found else index
        return found

    def has(self, text: str) -> bool:
        return text in self._exact or (bool(text) and tidy(text) in self._tidied)

    def has_like(self, text: str) -> bool:
        return self.has(text) or (bool(text) and _fold(text) in self._folded)

    def index(self, text: str) -> int:
        if (found := self._exact.get(text)) is not None:
            return found
        if not tidy(text):
            raise InputError("the cell is empty")
        if (found := self._tidied.get(tidy(text))) is not None:
            return found
        if (found := self._folded.get(_fold(text))) is not None:
            self.inexact[text] = self._labels[found]
            return found
        alike = [label for label in self._labels if _fold(label) == _fold(text)]
        if len(alike) > 1:
            raise InputError(f"{text!r} could be {' or '.join(map(repr, alike[:5]))}; write it exactly")
        return self._directory.index(text)


def _fold(text: str) -> str:
    return re.sub(r"[\s\u200b-\u200f\u2060\ufeff\xad]", "", unicodedata.normalize("NFKC", text).casefold())


def links_along(table: Table, rows: Sequence[int], sites: Sites) -> Iterator[tuple[int, int, int]]:
    """For the lines in these rows: the row and the two sites of each link.

    A line must end at sites. One that also has a vertex on a site on its way is a link to and from that site.
    """
    finder, gap, passing = _Finder(table, sites), 0.0, 0
    for row in rows:
        pieces = [finder.nearest(row, piece) for piece in (table.lines or ())[row]]
        if not pieces:
            raise InputError(f"{table.place(row)}: it has no line, and no 'source' and 'target'")
        for nearest, shares in _joined(pieces):
            if shares[[0, -1]].max() > _NEAR:
                end = 0 if shares[0] > _NEAR else -1
                raise InputError(
                    f"{table.place(row)}: its line does not {'end' if end else 'start'} at one site "
                    f"(the nearest is {sites.labels[nearest[end]]!r}); move it there, or name its ends"
                )
            gap = max(gap, shares[[0, -1]].max())
            visited = [nearest[0], *nearest[shares <= _ON], nearest[-1]]
            stops = [int(site) for site, _ in itertools.groupby(visited)]
            passing += len(stops) > 2
            yield from ((row, a, b) for a, b in itertools.pairwise(stops * 2 if len(stops) == 1 else stops))
    if gap > _ON:
        warn(f"{table.source}: some lines end near a site and not on it, and are taken to end there")
    if passing:
        warn(f"{table.source}: {passing:,} of its lines pass through a site, and are cut into links there")


def _joined(pieces: list[tuple[Any, Floats]]) -> Iterator[tuple[Any, Floats]]:
    """A piece that stops short of any site goes on in the next, as a line that is cut at 180° does."""
    start = 0
    for stop, (_, shares) in enumerate(pieces, 1):
        if shares[-1] <= _NEAR or stop == len(pieces):
            nearest, shares = map(np.concatenate, zip(*pieces[start:stop], strict=True))
            yield nearest, shares
            start = stop


class _Finder:
    """Finds the sites nearest to the vertices of a table's lines."""

    def __init__(self, table: Table, sites: Sites) -> None:
        from scipy.spatial import cKDTree

        self._table, frame = table, sites.frame
        self._source, self._target = table.crs or frame.user, frame.working
        self._tree = cKDTree(self._comparable(sites.points[:, :2]))

    def _comparable(self, points: Floats) -> Floats:
        if not in_degrees(self._target):
            return np.pad(points, ((0, 0), (0, 2 - points.shape[1])))
        lon, lat = np.radians(reproject(points, self._target, LONLAT)).T
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    def nearest(self, row: int, line: Any) -> tuple[Any, Floats]:
        """Each vertex's nearest site, and its distance as a share of that to the next."""
        try:
            vertices = as_points([vertex[:2] for vertex in line])
            if vertices.shape[0] < 2 or vertices.shape[1] < 2 or self._tree.n < 2:
                raise InputError("it needs two vertices, and two sites to join")
            vertices = reproject(vertices, self._source, self._target)
        except (InputError, TypeError, KeyError) as error:
            raise InputError(f"{self._table.place(row)}: its line is not usable: {error}") from None
        distances, sites = self._tree.query(self._comparable(vertices), 2)
        near, next_nearest = distances.T
        return sites[:, 0], np.divide(near, next_nearest, out=np.ones(len(near)), where=next_nearest > 0)
