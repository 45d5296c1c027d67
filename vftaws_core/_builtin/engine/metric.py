"""Distances as the kernels read them: from coordinates, or from a table of all pairs."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core import Space
from vftaws_core.plugin import Embedding, Floats, Ints, by_reference, kernel
from vftaws_core.tools import measure
from vftaws_core.tools.measure import checked_embedding

from .spot_check import spot_check
from .tree import ROUNDING, spatial_order

#: Affects the proof. If points lie up to x off their sphere, no test on arcs errs by more than this times x.
SPHERE_SLACK = 16


@by_reference
class FiniteMetric(NamedTuple):
    """One fixed, symmetric number for each pair of points."""

    coordinates: Floats  # (n, d); d is 0 if there is a table
    sphere: float  # the radius if distances are arcs, else 0
    slack: float  # how far arcs can be from those between points exactly on the sphere
    scale: float  # shrinks lower bounds by the error that the space may have
    table: Floats  # a lower triangle, row after row; empty if there are coordinates
    row: Ints  # each point's row of the table


def true_metric(space: Space, points: Floats) -> FiniteMetric:
    """The true distances: from an exact embedding, or else from a table."""
    if (embedding := checked_embedding(space, points)) is not None:
        spot_check(space, points, embedding)
        if embedding.exact:
            return embedded_metric(embedding)
    return tabled_metric(space, points)


def tabled_metric(space: Space, points: Floats) -> FiniteMetric:
    table = measure.table(space, points, spatial_order(points))
    return FiniteMetric(np.empty((len(points), 0)), 0.0, 0.0, 1.0, table.values, table.row)


def embedded_metric(embedding: Embedding) -> FiniteMetric:
    coordinates = np.array(embedding.coordinates, dtype=np.float64, order="C")
    count, dimension = coordinates.shape
    radius, off = float(embedding.radius or 0), 0.0
    if radius:  # the second term is the rounding of the first
        off = np.abs(np.linalg.norm(coordinates, axis=1) - radius).max() + (dimension + 2) * 2**-53 * radius
    return FiniteMetric(coordinates, radius, float(SPHERE_SLACK * off), 1.0, np.empty(0), np.arange(count))


def select(metric: FiniteMetric, points: Ints) -> FiniteMetric:
    """The metric for some of its points, renumbered in that order."""
    return metric._replace(coordinates=metric.coordinates[points], row=metric.row[points])


def cut_out(metric: FiniteMetric, points: Ints) -> FiniteMetric:
    """Like `select`, but with no more of a table than those points need, to be sent elsewhere."""
    part = select(metric, points)
    if not len(metric.table):
        return part
    table = pair_distances(part, np.column_stack(np.tril_indices(len(points))))
    return part._replace(table=table, row=np.arange(len(points)))


def pair_distances(metric: FiniteMetric, pairs: Ints) -> Floats:
    return _pair_distances(metric, np.array(pairs, dtype=np.int64, order="C"))


def enclosing_radius(metric: FiniteMetric, centre: int, members: Ints) -> float:
    """A number r such that, from any point at all, each member is within r of as far as the centre is.

    A table need not obey the triangle inequality to the last digit, so there every point is tried.
    """
    if len(metric.table):
        return _greatest_difference(metric, centre, members) * (1 + ROUNDING)
    distances = pair_distances(metric, np.column_stack([members, np.full_like(members, centre)]))
    return float(distances.max() * (1 + ROUNDING) + metric.slack)


@kernel(allocates=False, inline=True)
def distance_between(metric: FiniteMetric, a: int, b: int) -> float:
    if len(metric.table):
        high, low = max(metric.row[a], metric.row[b]), min(metric.row[a], metric.row[b])
        return float(metric.table[(high * (high + 1) >> 1) + low])
    chord = 0.0
    for axis in range(metric.coordinates.shape[1]):
        chord += (metric.coordinates[a, axis] - metric.coordinates[b, axis]) ** 2
    if not metric.sphere:
        return metric.scale * math.sqrt(chord)
    if chord < 2 * metric.sphere**2:  # up to a quarter turn, the arc sine is as accurate, and faster
        return metric.scale * 2 * metric.sphere * math.asin(math.sqrt(chord) / (2 * metric.sphere))
    opposite = 0.0
    for axis in range(metric.coordinates.shape[1]):
        opposite += (metric.coordinates[a, axis] + metric.coordinates[b, axis]) ** 2
    return metric.scale * 2 * metric.sphere * math.atan2(math.sqrt(chord), math.sqrt(opposite))


@kernel()
def _pair_distances(metric: FiniteMetric, pairs: Ints) -> Floats:
    result = np.empty(len(pairs))
    for i in range(len(pairs)):
        result[i] = distance_between(metric, pairs[i, 0], pairs[i, 1])
    return result


@kernel(allocates=False)
def _greatest_difference(metric: FiniteMetric, centre: int, members: Ints) -> float:
    most = 0.0
    for member in members:
        for x in range(len(metric.row)):
            most = max(most, abs(distance_between(metric, member, x) - distance_between(metric, centre, x)))
    return most
