"""Merges the segments of roads into runs between junctions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vftaws_core.plugin import Bools, Floats, Ints
from vftaws_core.tools.arrays import cost_matrix


def runs_of(points: Floats, segments: Ints, is_joined: Bools) -> tuple[Floats, list[list[int]]]:
    """The points, with any new ones, and the vertices of each run. Each ends at a fork or where a site joins.

    Roads that no route between two sites could take are left out. No two runs have their ends in the same
    places, unless they have no length.
    """
    neighbours = _useful(len(points), segments, is_joined)
    is_end = is_joined | np.array([len(it) != 2 for it in neighbours])
    places, taken, runs = points.tolist(), set(), []
    pending = [run for run in _walks(neighbours, is_end) if run[0] != run[-1]]
    pending.sort(key=len, reverse=True)
    while pending:
        run = pending.pop()
        ends = frozenset(tuple(places[vertex]) for vertex in (run[0], run[-1]))
        if all(places[it] == places[run[0]] for it in run) or (len(ends) == 2 and ends not in taken):
            taken.add(ends)
            runs.append(run)
            continue
        if len(run) == 2:
            places.append([(a + b) / 2 for a, b in zip(places[run[0]], places[run[1]], strict=True)])
            run = [run[0], len(places) - 1, run[1]]
        pending += [run[: len(run) // 2 + 1], run[len(run) // 2 :]]
    return np.array(places), runs


def _useful(count: int, segments: Ints, is_joined: Bools) -> list[set[int]]:
    """Each vertex's neighbours, without the pieces and the dead ends that no site joins."""
    from scipy.sparse.csgraph import connected_components

    piece = connected_components(cost_matrix(count, segments, np.ones(len(segments))))[1]
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for a, b in segments[np.isin(piece[segments[:, 0]], piece[is_joined])].tolist():
        neighbours[a].add(b)
        neighbours[b].add(a)
    for tip in range(count):
        while len(neighbours[tip]) == 1 and not is_joined[tip]:
            neighbours[inner := neighbours[tip].pop()].remove(tip)
            tip = inner
    return neighbours


def _walks(neighbours: list[set[int]], is_end: Bools) -> Iterator[list[int]]:
    """Each way from one end to the next, in one direction only."""
    for start in np.flatnonzero(is_end).tolist():
        for step in sorted(neighbours[start]):
            run = [start, step]
            while not is_end[run[-1]]:
                run.append(sum(neighbours[run[-1]]) - run[-2])
            if start <= run[-1]:
                yield run
