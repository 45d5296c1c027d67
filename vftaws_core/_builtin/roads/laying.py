"""Joins each site to its nearest road, and adds the junctions to the sites."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import InputError, Sites, Space
from vftaws_core.plugin import Floats, Ints, Survey, as_points
from vftaws_core.tools.geo import placed
from vftaws_core.tools.work import require_extra

from .road_doubts import review
from .road_layer import RoadLayer, read_roads
from .road_space import Roads
from .runs import runs_of

_AT_A_FORK = 1e-6  # of a segment: a site that would join it so near a fork joins the fork


class _Map(Space):
    """The plane of the roads, to bring the sites into it."""

    def __init__(self, crs: str | None) -> None:
        self.crs = crs

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return np.asarray(np.linalg.norm(self.locate(points_a)[:, None] - self.locate(points_b), axis=2))

    def locate(self, points: ArrayLike) -> Floats:
        if (array := as_points(points)).shape[1] < 2:
            raise InputError("sites need an x and a y, to join roads")
        return array[:, :2] + 0.0

    def __repr__(self) -> str:
        return "the map of the roads"


def lay_along(source: Any, sites: Sites, survey: Survey) -> tuple[Sites, Roads]:
    """The sites followed by the junctions, and their space."""
    shapely = require_extra("shapely", "--along")
    layer = read_roads(source, survey)
    sites = placed(sites, _Map(layer.crs), survey.crs)
    tree = shapely.STRtree(shapely.linestrings(layer.points[layer.segments]))
    nearest = tree.nearest(shapely.points(sites.points)) if len(sites) else np.empty(0, np.int64)
    points, segments, joins = _with_joins(layer, sites.points, nearest)
    points, runs = runs_of(points, segments, np.isin(np.arange(len(points)), joins))

    ends = np.array([(run[0], run[-1]) for run in runs], np.int64).reshape(-1, 2)
    junctions, count = np.union1d(ends, joins), len(sites)
    spurs = np.column_stack([np.arange(count), count + np.searchsorted(junctions, joins)])
    nodes = np.concatenate([sites.points, points[junctions]])
    courses = [*nodes[spurs], *(points[run] for run in runs)]
    roads = Roads(
        nodes,
        count,
        np.concatenate([spurs, count + np.searchsorted(junctions, ends)]),
        np.concatenate([np.empty((0, 2)), *courses]),
        np.cumsum([0, *map(len, courses)]),
        layer.crs,
    )
    review(layer, tree, sites, roads)
    return _with_junctions(sites, nodes, junctions, spurs[joins >= len(layer.points)]), roads


def _with_joins(layer: RoadLayer, sites: Floats, nearest: Ints) -> tuple[Floats, Ints, Ints]:
    """The points and segments, cut where each site joins, and those vertices.

    Each site gets a vertex of its own, so that its loss does not cut off another. Only a fork is shared.
    """
    ends = layer.segments[nearest]
    start, stop = layer.points[ends.T]
    shares = (((sites - start) * (stop - start)).sum(axis=1) / ((stop - start) ** 2).sum(axis=1)).clip(0, 1)
    shares = np.nan_to_num(shares)
    closer = np.where(shares < 0.5, ends[:, 0], ends[:, 1])
    at_fork = (np.minimum(shares, 1 - shares) < _AT_A_FORK) & (
        np.bincount(layer.segments.ravel())[closer] > 2
    )
    joins = np.where(at_fork, closer, len(layer.points) + np.arange(len(sites)))
    cutting = [it for it in np.lexsort((shares, nearest)).tolist() if not at_fork[it]]
    pieces: list[tuple[int, int]] = []
    for segment, cuts in itertools.groupby(cutting, nearest.__getitem__):
        a, b = layer.segments[segment]
        pieces += itertools.pairwise([a, *joins[list(cuts)], b])
    segments = np.concatenate(
        [np.delete(layer.segments, nearest[cutting], axis=0), np.array(pieces, np.int64).reshape(-1, 2)]
    )
    feet = start * (1 - shares[:, None]) + stop * shares[:, None]
    return np.concatenate([layer.points, feet + 0.0]), segments, joins


def _with_junctions(sites: Sites, nodes: Floats, vertices: Ints, spurs: Ints) -> Sites:
    """A junction has the number of its vertex in the layer, which more sites do not change.

    The point where a site joins is named after it, unless it is a fork. No junction takes a site's name.
    """
    more, labels, taken = len(nodes) - len(sites), sites.labels, set(sites.names)
    names = [f"junction {vertex + 1}" for vertex in vertices.tolist()]
    for site, junction in spurs.tolist():
        names[junction - len(sites)] = f"road at {labels[site]}"
    for at in range(more):
        while names[at] in taken:
            names[at] += "'"
    columns = {heading: (*values, *[None] * more) for heading, values in sites.columns.items()}
    everything = Sites(
        nodes, np.append(sites.weights, np.zeros(more)), [*sites.names, *names], columns=columns
    )
    return everything.with_frame(sites.frame, sites.origin)
