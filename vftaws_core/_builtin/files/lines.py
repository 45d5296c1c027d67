"""Links as polylines along their shortest paths, for maps and GIS layers."""

from __future__ import annotations

import weakref

import numpy as np

from vftaws_core import InputError, Space, Spanner
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.geo import in_degrees
from vftaws_core.tools.work import spread

_LINKS_A_BATCH = 64  # affects speed
_LONGEST_STEP = 1000.0  # in metres or feet: over this, a change of system bends a line by centimetres
_MOST_STEPS = 64  # on one segment; affects the size of a file

_traced: weakref.WeakKeyDictionary[Spanner, list[Floats]] = weakref.WeakKeyDictionary()


def link_paths(network: Spanner) -> list[Floats]:
    """The path of each link, traced once however many files show it."""
    if network not in _traced:
        _traced[network] = paths(network, network.edges)
    return _traced[network]


def paths(network: Spanner, pairs: Ints) -> list[Floats]:
    """The shortest path of each pair, or a straight line in a space that offers no paths."""
    space, ends = network.space, network.sites.points[pairs]
    if not len(pairs) or type(space).path is Space.path:
        return list(ends)
    embedding = space.embed(ends[0])
    arithmetic = embedding is not None and embedding.exact  # then threads would only wait for each other
    if embedding and arithmetic and not embedding.radius and np.array_equal(embedding.coordinates, ends[0]):
        return list(ends)
    jobs = [(space, ends[at : at + _LINKS_A_BATCH]) for at in range(0, len(ends), _LINKS_A_BATCH)]
    batches = spread(_trace, jobs, label="tracing", threads=space.thread_safe and not arithmetic)
    return [line for batch in batches for line in batch]


def _trace(space: Space, ends: Floats) -> list[Floats]:
    lines = [np.asarray(space.path(p, q), dtype=np.float64) for p, q in ends]
    return [line if len(line) > 1 else pair for line, pair in zip(lines, ends, strict=True)]


def exported_links(network: Spanner, crs: str | None) -> list[list[Floats]]:
    """The pieces of each link in the system `crs`. A link has several only if it crosses 180°."""
    lines = [as_positions(line) for line in link_paths(network)]
    if lines:
        if crs != (working := network.frame.working) and not in_degrees(working):
            lines = [_subdivided(line) for line in lines]
        joined = network.frame.to(crs, np.concatenate(lines))
        lines = np.split(joined, np.cumsum([len(line) for line in lines[:-1]], dtype=np.int64))
    return [cut_at_seam(line) for line in lines] if in_degrees(crs) else [[line] for line in lines]


def as_positions(points: Floats) -> Floats:
    """Points with the two or three coordinates that a GIS layer holds."""
    if points.shape[1] > 3:
        raise InputError(f"a GIS layer holds 3 coordinates, not {points.shape[1]}; write .csv or .graphml")
    return points if points.shape[1] > 1 else np.column_stack([points, np.zeros(len(points))])


def _subdivided(line: Floats) -> Floats:
    """The same line in short steps, so that it keeps its course in another system."""
    lengths = np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1)
    steps = np.clip(np.ceil(lengths / _LONGEST_STEP), 1, _MOST_STEPS)
    corners = np.concatenate([[0], np.cumsum(steps)])
    return np.column_stack([np.interp(np.arange(corners[-1] + 1), corners, values) for values in line.T])


def wrapped(longitudes: Floats, centre: float = 0.0) -> Floats:
    """Longitudes within 180° of `centre`. Those that are so already stay exactly as they are."""
    return longitudes - 360 * np.round((longitudes - centre) / 360)


def cut_at_seam(line: Floats, centre: float = 0.0) -> list[Floats]:
    """Split a (lon, lat) line where it crosses the meridian opposite `centre`, as RFC 7946 asks."""
    if np.abs(line[:, 0] - centre).max() <= 90:
        return [line]
    line = np.column_stack([wrapped(line[:, 0], centre), line[:, 1:]])
    pieces, opening, start = [], line[:0], 0
    for at in np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180).tolist():
        before, after = line[at], line[at + 1].copy()
        side = np.sign(before[0] - after[0])
        after[0] += 360 * side
        seam = centre + 180 * side
        share = (seam - before[0]) / (after[0] - before[0]) if after[0] != before[0] else 0.0
        rest = (before + share * (after - before))[1:]
        pieces.append(np.vstack([opening, line[start : at + 1], [seam, *rest]]))
        opening, start = np.array([[seam - 360 * side, *rest]]), at + 1
    pieces.append(np.vstack([opening, line[start:]]))
    return [piece for piece in pieces if (piece != piece[0]).any()] or pieces[:1]
