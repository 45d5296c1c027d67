"""Names the sites that are far from the roads or apart from the others, and crossings that do not join."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from vftaws_core import Sites
from vftaws_core.plugin import Ints
from vftaws_core.tools.arrays import cost_matrix
from vftaws_core.tools.geo import cost_text
from vftaws_core.tools.text import counted
from vftaws_core.tools.work import warn

from .road_layer import RoadLayer
from .road_space import Roads

_FAR = 0.1  # of the diagonal of the roads' box: a longer spur gets a note
_FAR_METRES = 1000.0  # and so does one of more metres than this
_MANY_CROSSINGS = 0.2  # beside each fork; a layer with more has not only bridges
_MOST_NAMED = 20


def review(layer: RoadLayer, tree: Any, sites: Sites, roads: Roads) -> None:
    """`tree` is Shapely's index of the layer's segments."""
    from scipy.sparse.csgraph import connected_components

    count, labels = len(sites), sites.labels
    spurs = np.linalg.norm(np.subtract(*roads.nodes[roads.links[:count].T]), axis=1)
    limit = _FAR * float(np.linalg.norm(np.ptp(layer.points, axis=0)))
    if len(far := np.flatnonzero(spurs > (min(limit, _FAR_METRES) if sites.frame.unit == "m" else limit))):
        frame = attrs.evolve(sites.frame, speed=None)
        named = [f"{labels[site]} ({cost_text(spurs[site], frame)})" for site in far[np.argsort(-spurs[far])]]
        warn(f"far from any road, and joined to the nearest by a straight spur: {_listing(named)}")

    piece = connected_components(cost_matrix(len(roads.nodes), roads.links, np.ones(len(roads.links))))[1][
        :count
    ]
    apart = np.flatnonzero(piece != np.bincount(piece, minlength=1).argmax())
    if len(apart):
        warn(
            f"{layer.source} is in several pieces, and no road leads from most of the sites to: "
            f"{_listing([labels[site] for site in apart])}. Add the missing roads, or remove the small pieces"
        )
    loose, forks = _loose_crossings(layer, tree), np.count_nonzero(np.bincount(layer.segments.ravel()) > 2)
    if loose > _MANY_CROSSINGS * forks or (loose and len(apart)):
        warn(
            f"{layer.source}: lines meet with no shared vertex in {counted(loose, 'place')}, and are "
            "taken for bridges, which do not join. If they are crossings, split the lines there first, as "
            "shapely.node does, or 'Split with lines' in QGIS"
        )


def _loose_crossings(layer: RoadLayer, tree: Any) -> int:
    one, other = tree.query(tree.geometries, predicate="intersects")
    ends: Ints = layer.segments
    shares_a_vertex = (ends[one][:, :, None] == ends[other][:, None, :]).any(axis=(1, 2))
    return int(np.count_nonzero((one < other) & ~shares_a_vertex))


def _listing(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
