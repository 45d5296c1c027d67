"""The lines of a layer of links: which sites they join, and how long they are."""

from __future__ import annotations

import contextlib
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from vftaws_core import InputError, Sites, Space
from vftaws_core.plugin import Floats, Ints, as_points, reproject
from vftaws_core.tools.geo import LONLAT, body_radius, in_degrees, reproject_with_heights
from vftaws_core.tools.work import warn

from .tables.table import Table

#: How near its site a line's end must lie, as a share of its distance to the next site.
_NEAR, _ON = 0.05, 1e-4
#: The widest gaps, as shares of a line's length: between two of its pieces, and to the sites that it names.
_WIDEST_BREAK, _WIDEST_GAP = 0.05, 0.25
#: How near two features' loose ends must be, as a share of the shorter line, to make one line.
_MEETING = 0.01
#: A vertex on the way is at a site if it is at most this many times as far off as an end of its line is.
_AS_CLOSE = 1.5


class Course(NamedTuple):
    """The part of the line in a `row` that leads from the site `a` to `b`, through its `vertices`."""

    row: int
    a: int
    b: int
    vertices: Floats
    is_route: bool  # and no mere sketch


def is_sketch(pieces: Sequence[Any]) -> bool:
    """A line of two vertices says only what it joins."""
    with contextlib.suppress(TypeError):  # which is reported where the line is needed
        return len({tuple(vertex[:2]) for piece in pieces for vertex in piece}) <= 2
    return True


class Drawing:
    """The lines of a table, beside the sites. A `space` that has heights lays them on its ground."""

    def __init__(self, table: Table, sites: Sites, space: Space | None) -> None:
        self._table, self._sites, self._space = table, sites, space
        self._source, self._target = table.crs or sites.frame.user, sites.frame.working

    def links(self, rows: Sequence[int], lead: Ints) -> list[Course]:
        """The links that the lines in these rows draw. A row whose line goes on another's gets that `lead`.

        A line must end at sites. One that has a vertex at a site on its way is a link to and from that site.
        """
        gap, cut, passed, courses, source = 0.0, 0, set(), [], self._table.source
        lines = [(row, line) for row in rows for line in self._joined(row)]
        for row, line, is_sketched in self._chained(lines, lead):
            nearest, shares, apart = self._nearest(line)
            if shares[[0, -1]].max() > _NEAR:
                end = 0 if shares[0] > _NEAR else -1
                place, label = self._table.place(row), self._sites.labels[nearest[end]]
                raise InputError(
                    f"{place}: its line does not {'end' if end else 'start'} at one site (the nearest is "
                    f"{label!r}), nor at just one other line; move it there, add a site, or name its ends"
                )
            gap = max(gap, shares[[0, -1]].max())
            at_site = (shares <= _ON) | ((shares <= _NEAR) & (apart <= _AS_CLOSE * apart[[0, -1]].max()))
            visits = [0, *np.flatnonzero(at_site), len(line) - 1]
            stops = [list(it) for _, it in itertools.groupby(visits, nearest.__getitem__)]
            cut += len(stops) > 2
            passed |= set(nearest[shares <= _NEAR].tolist()) - set(nearest[visits].tolist())
            for (*_, start), (stop, *_) in itertools.pairwise(stops * 2 if len(stops) == 1 else stops):
                part = line[start : stop + 1]
                is_route = not (is_sketched or is_sketch([part.tolist()]))
                courses.append(Course(row, int(nearest[start]), int(nearest[stop]), part, is_route))
        if gap > _ON:
            warn(f"{source}: some lines end near a site and not on it, and are taken to end there")
        if cut:
            warn(f"{source}: {cut:,} of its lines pass through a site, and are cut into links there")
        if passed:
            names = ", ".join(repr(self._sites.labels[it]) for it in sorted(passed)[:5])
            warn(
                f"{source}: lines pass close by {names}{' and others' * (len(passed) > 5)}, and are not "
                "taken to stop there; if one does, end it at the site"
            )
        return courses

    def note_other_ends(self, links: Ints) -> None:
        """Speak up where a line ends at another site than its row names. `links` has rows (row, a, b)."""
        astray = []
        with contextlib.suppress(InputError, TypeError, KeyError, ValueError):  # reported where it is needed
            astray = self._astray(links)
        if astray:
            row, site = astray[0]
            warn(
                f"{self._table.source}: {len(dict(astray)):,} of its lines join other sites than they name, "
                f"such as {self._table.unit} {self._table.numbers[row]}, which ends at "
                f"{self._sites.labels[site]!r}. The named ends count; remove them to go by the lines"
            )

    def _astray(self, links: Ints) -> list[tuple[int, int]]:
        """Each row whose line misses one of its ends, with the other site at which it stops."""
        lines: Any = self._table.lines
        tips = [
            (at, it[end][:2]) for at, row in enumerate(links[:, 0]) for it in lines[row] for end in (0, -1)
        ]
        if not tips:
            return []
        owners, places = np.array([at for at, _ in tips]), self._vertices([it for _, it in tips])
        nearest, shares, _ = self._nearest(places)
        ends = self._comparable(self._sites.points)[links[:, 1:]]
        gaps = np.full((len(links), 2), np.inf)
        np.minimum.at(gaps, owners, np.linalg.norm(ends[owners] - self._comparable(places)[:, None], axis=2))
        misses = gaps.max(axis=1) > _NEAR * np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
        odd = misses[owners] & (shares <= _NEAR) & (nearest[:, None] != links[owners, 1:]).all(axis=1)
        return list(zip(links[owners[odd], 0].tolist(), nearest[odd].tolist(), strict=True))

    def _chained(self, lines: list[tuple[int, Floats]], lead: Ints) -> Iterator[tuple[int, Floats, bool]]:
        """Each whole line with its first row, and whether it was put together from sketches."""
        partner, done = self._meetings(lines), set()
        starts = [end for end in range(2 * len(lines)) if end not in partner]
        for end in (*starts, *partner):  # the latter only for a circle with no site
            chain: list[tuple[int, Floats]] = []
            while end >= 0 and end // 2 not in done:
                done.add(end // 2)
                row, line = lines[end // 2]
                chain.append((row, line[::-1] if end % 2 else line))
                end = partner.get(end ^ 1, -1)
            if chain:
                rows, pieces = zip(*chain, strict=True)
                lead[list(rows)] = min(rows)
                yield min(rows), _concatenated(pieces), len(chain) > 1 and all(len(it) == 2 for it in pieces)
        if partner:
            warn(f"{self._table.source}: some lines meet end to end away from any site, and are taken as one")

    def _meetings(self, lines: list[tuple[int, Floats]]) -> dict[int, int]:
        """The ends that are at no site and meet just one other. Line i has the ends 2i and 2i + 1."""
        from scipy.spatial import cKDTree

        ends = np.concatenate([line[[0, -1], :2] for _, line in lines])
        if len(loose := np.flatnonzero(self._nearest(ends)[1] > _NEAR)) < 2:
            return {}
        places = self._comparable(ends[loose])
        reach = [
            np.linalg.norm(np.diff(self._comparable(lines[end // 2][1]), axis=0), axis=1).sum()
            for end in loose
        ]
        near = cKDTree(places).query_ball_point(places, _MEETING * np.array(reach))
        pairs = [it for it in near if len(it) == 2 and sorted(near[it[0]]) == sorted(near[it[1]])]
        rows = np.array([row for row, _ in lines])[loose // 2]
        is_alone = np.bincount([row for row, _ in lines])[rows] == 1  # or its row has other links too
        pairs = [it for it in pairs if is_alone[it].all() or rows[it[0]] == rows[it[1]]]
        return {int(loose[a]): int(loose[b]) for pair in pairs for a, b in (pair, pair[::-1])}

    def length(self, link: Course) -> float:
        """From site to site, along the vertices."""
        line, ends = self._on_ground(link.vertices), self._sites.points[[link.a, link.b]]
        width = min(line.shape[1], ends.shape[1])
        along = self._along(np.concatenate([ends[:1, :width], line[:, :width], ends[1:, :width]]))
        return math.hypot(along, float(np.linalg.norm(np.subtract(*ends[:, width:]))))

    def length_between(self, row: int, a: int, b: int) -> float:
        """That of all the pieces of a line that names its ends, or NaN if it runs somewhere else."""
        pieces, end = self._pieces(row), self._comparable(self._sites.points[[a]])
        drawn, chain = sum(self._along(piece[:, :2]) for piece in pieces), []
        tips = self._comparable(np.concatenate([piece[[0, -1], :2] for piece in pieces]))
        for _ in pieces:  # they may come in any order, and run either way
            at = int(np.argmin(np.linalg.norm(tips - end, axis=1)))
            chain.append(pieces[at // 2][:: -1 if at % 2 else 1])
            end, tips[[at, at ^ 1]] = tips[at ^ 1].copy(), np.inf
        line, ends = _concatenated(chain), self._sites.points[[a, b]]
        gaps = self._apart(ends[0], line[0]) + self._apart(line[-1], ends[1])
        return self.length(Course(row, a, b, line, True)) if gaps <= _WIDEST_GAP * drawn else math.nan

    def _pieces(self, row: int) -> list[Floats]:
        """The row's lines in the sites' system, with heights only if they and the sites have them."""
        if not (pieces := (self._table.lines or ())[row]):
            raise InputError(f"{self._table.place(row)}: it has no line, and no 'source' and 'target'")
        try:
            return [self._vertices(piece) for piece in [it for it in pieces if len(it) > 1] or pieces]  # type: ignore[arg-type]
        except (InputError, TypeError, KeyError) as error:
            raise InputError(f"{self._table.place(row)}: its line is not usable: {error}") from None

    def _vertices(self, line: Any) -> Floats:
        has_heights = self._sites.points.shape[1] == 3 and all(len(vertex) > 2 for vertex in line)
        vertices = as_points([vertex[: 3 if has_heights else 2] for vertex in line])
        if vertices.shape[0] < 2 or vertices.shape[1] < 2 or len(self._sites) < 2:
            raise InputError("it needs two vertices, and two sites to join")
        return reproject_with_heights(vertices, self._source, self._target)

    def _joined(self, row: int) -> Iterator[Floats]:
        """A piece that stops short of any site goes on in the next, if that starts where it stops."""
        line, *pieces = self._pieces(row)
        for piece in pieces:
            widest = _WIDEST_BREAK * (self._along(line[:, :2]) + self._along(piece[:, :2]))
            if self._nearest(line[-1:])[1][0] > _NEAR and self._apart(line[-1], piece[0]) <= widest:
                line = _concatenated([line, piece])
            else:
                yield line
                line = piece
        yield line

    def _on_ground(self, line: Floats) -> Floats:
        if self._space is not None and self._sites.points.shape[1] == 3:
            with contextlib.suppress(InputError):  # as where the line leaves a terrain
                return lifted if (lifted := self._space.locate(line[:, :2])).shape[1] == 3 else line
        return line

    def _apart(self, p: Floats, q: Floats) -> float:
        width = min(len(p), len(q), 2)
        return self._along(np.array([p[:width], q[:width]]))

    def _along(self, line: Floats) -> float:
        if not (self._target and in_degrees(self._target)):
            return float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())
        chords = np.linalg.norm(np.diff(self._comparable(line), axis=0), axis=1)
        return float(2 * body_radius(self._target) * np.arcsin(np.minimum(chords / 2, 1)).sum())

    def _nearest(self, line: Floats) -> tuple[Any, Floats, Floats]:
        """Each vertex's nearest site, its distance as a share of that to the next, and that distance."""
        distances, sites = self._tree.query(self._comparable(line), 2)
        near, next_nearest = distances.T
        return (
            sites[:, 0],
            np.divide(near, next_nearest, out=np.ones(len(near)), where=next_nearest > 0),
            near,
        )

    @functools.cached_property
    def _tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self._comparable(self._sites.points))

    def _comparable(self, points: Floats) -> Floats:
        """The points in a plane, or on the unit sphere."""
        if not in_degrees(self._target):
            return np.pad(points[:, :2], ((0, 0), (0, max(2 - points.shape[1], 0))))
        lon, lat = np.radians(reproject(points[:, :2], self._target, LONLAT)).T
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _concatenated(pieces: Sequence[Floats]) -> Floats:
    width = min(piece.shape[1] for piece in pieces)
    return np.concatenate([piece[:, :width] for piece in pieces])
