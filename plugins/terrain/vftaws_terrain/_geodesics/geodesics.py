"""Plans the searches that answer a batch of questions, and runs them."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints

from .records import Bools, Records, Surface
from .search import GOAL, JOB, Search, new_search, with_room
from .sweep import LONGEST_STRIDE, advance
from .trace import trace

# A sweep out to a distance r costs about r ** _GROWTH, and each turn of an aimed search _AIMED_SHARE of that.
# These estimates affect only speed.
_GROWTH = 2.5
_AIMED_SHARE = 0.015

# Affects the proof. A length errs by some 1e-16 of an edge, which tells in pairs within this share of one.
_CLOSE = 1e-5


class Places(NamedTuple):
    """Points on the surface, each with a face that holds it."""

    points: Floats
    faces: Ints

    def take(self, rows: Ints | Bools | slice) -> Places:
        return Places(self.points[rows], self.faces[rows])

    def unless(self, rows: Bools, others: Places) -> Places:
        """These places, but the others in those rows."""
        points = np.where(rows[:, None], others.points, self.points)
        return Places(points, np.where(rows, others.faces, self.faces))


class Geodesics:
    """Exact shortest paths between places that a path joins. Threads may share one instance."""

    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._idle: list[Search] = []
        degree = int(np.bincount(surface.edges["tail"]).max())
        self._close = _CLOSE * surface.edges["length"].max()
        self._headroom = 4 * degree + 2 * LONGEST_STRIDE + 8

    def lengths(self, sources: Places, targets: Places) -> Floats:
        """The distance within each row. Rows that share an end share a search."""
        if not len(sources.faces):
            return np.empty(0)
        source, target = _numbered(sources.points), _numbered(targets.points)
        if target.max() < source.max():
            sources, targets, source = targets, sources, target
        chords = np.linalg.norm(sources.points - targets.points, axis=1)
        # A very close pair is always measured from the same end, so that it has one length.
        x, y = (sources.points - targets.points)[:, :2].T
        if (flipped := (chords < self._close) & (np.where(x == 0, y, x) > 0)).any():
            sources, targets = sources.unless(flipped, targets), targets.unless(flipped, sources)
            source = _numbered(sources.points)
        order = np.lexsort((chords, source))
        aimed = _is_aimed_at(source[order], chords[order])
        firsts = np.flatnonzero(np.diff(2 * source[order] + aimed, prepend=-1))
        jobs, goals = _records(sources.take(order[firsts]), JOB), _records(targets.take(order), GOAL)
        jobs["first"], jobs["last"] = firsts, np.append(firsts[1:], len(order))
        jobs["aimed"] = aimed[firsts]
        result = np.empty(len(order))
        with self._searched(jobs, goals, tracing=False):
            result[order] = goals["distance"]
        return np.asarray(np.maximum(result, chords))  # rounding must not undercut the embedding

    def path(self, start: Places, end: Places) -> Places:
        """The shortest path between two places, with a point at every edge that it crosses."""
        jobs, goals = _records(start, JOB), _records(end, GOAL)
        jobs["last"] = jobs["aimed"] = 1
        with self._searched(jobs, goals, tracing=True) as search:
            return Places(*trace(self._surface, search.history, jobs[0], goals[0]))

    @contextlib.contextmanager
    def _searched(self, jobs: Records, goals: Records, *, tracing: bool) -> Iterator[Search]:
        """Run the jobs. Only a search that finished, and so is tidy, is ever used again."""
        try:
            search = self._idle.pop()
        except IndexError:
            search = new_search(self._surface, self._headroom)
        search.state["job"], search.state["tracing"] = 0, tracing
        while not advance(self._surface, search, jobs, goals):
            search = with_room(search)
        yield search
        self._idle.append(search)


def _records(places: Places, layout: np.dtype[np.void]) -> Records:
    records = np.zeros(len(places.faces), layout)
    records["x"], records["y"], records["z"] = places.points.T
    records["face"] = places.faces
    return records


def _numbered(points: Floats) -> Ints:
    """Numbers from 0 up, equal for equal points."""
    return np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1]


def _is_aimed_at(source: Ints, chords: Floats) -> Bools:
    """Given rows sorted by source and chord, say which are not swept up.

    Each source sweeps as far as saves the most, and aims at its other targets one by one.
    """
    starts = np.flatnonzero(np.diff(source, prepend=-1))
    farthest = np.maximum.reduceat(chords, starts)[source]
    cost = (chords / np.where(farthest > 0, farthest, 1)) ** _GROWTH
    aimed = np.cumsum(cost)
    saving = _AIMED_SHARE * (aimed - (aimed - cost)[starts][source]) - cost
    best = np.maximum.reduceat(saving, starts)[source]
    rows = np.arange(len(source))
    last_swept = np.maximum.reduceat(np.where((saving == best) & (saving >= 0), rows, -1), starts)
    return np.asarray(rows > last_swept[source])
