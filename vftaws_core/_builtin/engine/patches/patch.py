"""Measures one box, and cuts its part out of the network."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from vftaws_core import Space
from vftaws_core.plugin import Floats, Ints, require_memory
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import spans
from vftaws_core.tools.measure import GATED_ERROR

from ..graph import Graph, Records, make_graph
from ..instance import RANGE_MARGIN, Instance
from ..metric import select
from .boxes import Box

#: Affects the proof. A space with gates errs by at most GATED_ERROR, and this pays for that on each side.
MEASURING_MARGIN = 4 * GATED_ERROR

# These affect speed. Anchors are the vertices from which all distances in the patch are measured.
_HOPS, _NEAR_A_SOURCE = 3, 48  # most routes that cover end within so many links, among so many sites
_FAR_A_DOUBLING = 16  # of the number of sites within reach, so that each scale has a few
_LONG_LINK = 0.25  # of its distance from the sources; such a link is a likely way out
_MOST_DISTANCES, _FEWEST_ANCHORS = 2**24, 128  # 128 MB a thread, unless that would leave too few to help


@attrs.frozen(eq=False)
class Patch:
    """Its vertices are those of its box, and then its gates. Arc i of `graph` stands for link `links[i]`.

    Row i of `costs` has the cost of each pair that source `sources[i]` answers for, and inf for any other.
    """

    instance: Instance
    graph: Graph
    links: Ints
    sources: Ints
    costs: Floats


def make_patch(
    space: Space, points: Floats, instance: Instance, graph: Graph, box: Box, gates: Floats, spacing: float
) -> Patch:
    """`points` are those of the box's vertices. Each way out of it passes within `spacing` of a gate."""
    count, total = len(box.vertices), len(box.vertices) + len(gates)
    sources = np.searchsorted(box.vertices, box.sources)
    tails, heads, arcs = _arcs_among(graph, box.vertices)
    anchors = _anchors(instance.metric.coordinates[box.vertices], box.level, sources, tails, heads)
    require_memory(24 * len(anchors) * total, "measuring among the sites", "split them into regions")
    table = measure.matrix(space, points[anchors], np.concatenate([points, gates]))

    def extended(values: NDArray[Any], for_gates: float) -> NDArray[Any]:
        return np.append(values[box.vertices], np.full(len(gates), for_gates, values.dtype))

    nearest = table[:, :count].argmin(axis=0)
    nearer = MEASURING_MARGIN * instance.max_length if instance.max_length < math.inf else 0.0
    local = instance._replace(
        metric=select(instance.metric, extended(np.arange(len(instance.weight)), box.sources[0])),
        weight=extended(instance.weight, 0.0),
        radius=extended(instance.radius, 2 * spacing * (1 + MEASURING_MARGIN) + nearer),
        owner=np.arange(total),
        terminal=np.arange(total) >= count,
        rank=extended(instance.rank, -1),
        loose=np.ones(total, np.bool_),
        rows=np.multiply(table.T, 1 + MEASURING_MARGIN, order="C"),
        row_of=np.arange(total),
        anchor=nearest,
        to_anchor=table[nearest, np.arange(count)] * (1 + MEASURING_MARGIN),
    )
    part = make_graph(total, tails, heads, arcs["cost"], np.arange(len(arcs)))
    return Patch(local, part, arcs["link"], sources, _costs(local, sources, table[: len(sources)], count))


def _arcs_among(graph: Graph, vertices: Ints) -> tuple[Ints, Ints, Records]:
    """The tails and heads of the arcs between sorted `vertices`, as places among them, and those arcs."""
    slots = graph.slots[vertices]
    arcs = graph.arcs[spans(slots["start"], slots["degree"])]
    heads = np.minimum(np.searchsorted(vertices, arcs["head"]), len(vertices) - 1)
    inside = vertices[heads] == arcs["head"]
    return np.arange(len(vertices)).repeat(slots["degree"])[inside], heads[inside], arcs[inside]


def _anchors(coordinates: Floats, level: int, sources: Ints, tails: Ints, heads: Ints) -> Ints:
    """The sources, and then the vertices at which their routes are likeliest to end."""
    room = max(_MOST_DISTANCES // len(coordinates), _FEWEST_ANCHORS) // 2
    others = _near(len(coordinates), sources, tails, heads)[: min(_NEAR_A_SOURCE * len(sources), room)]
    if level and len(tails):
        others = np.append(others, _far(coordinates, sources, tails, heads)[:room])
    return np.append(sources, np.setdiff1d(others, sources))


def _near(count: int, sources: Ints, tails: Ints, heads: Ints) -> Ints:
    """The vertices that are a few links from the sources, by rising number of links."""
    hops = np.full(count, _HOPS + 1)
    hops[sources] = 0
    for hop in range(_HOPS):
        reached = heads[hops[tails] == hop]
        hops[reached] = np.minimum(hops[reached], hop + 1)
    return np.argsort(hops, kind="stable")[len(sources) : np.count_nonzero(hops <= _HOPS)]


def _far(coordinates: Floats, sources: Ints, tails: Ints, heads: Ints) -> Ints:
    """A sample that thins out with the distance from the sources, and then the ends of long links."""
    away = KDTree(coordinates[sources]).query(coordinates)[0]
    order = np.argsort(away, kind="stable")
    ranks = np.geomspace(1, len(away), int(_FAR_A_DOUBLING * math.log2(len(away))) + 1).astype(np.int64)
    lengths = np.linalg.norm(coordinates[tails] - coordinates[heads], axis=1)
    long = np.flatnonzero((lengths > _LONG_LINK * away[tails]) & (away[heads] > away[tails]))
    longest = long[np.argsort(-lengths[long], kind="stable")[: len(ranks)]]
    return np.append(order[np.unique(ranks) - 1], heads[longest])


def _costs(local: Instance, sources: Ints, distances: Floats, first_gate: int) -> Floats:
    own = np.repeat(local.weight[sources, None], distances.shape[1], axis=1)
    if local.max_length < math.inf:  # then a route must end nearer to a gate than its source is
        own[:, first_gate:] /= local.stretch
    needless = (local.rank >= local.rank[sources, None]) | (
        distances - local.radius > local.max_length * (1 + RANGE_MARGIN)
    )
    return np.where(needless, math.inf, own + distances + local.weight)
