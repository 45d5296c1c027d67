"""What is worked out once for a polygon."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Ints, by_reference

from ._boxes import BoxTree, box_tree
from ._sight import Corners, find_corners
from ._tangents import Tangents, visibility_graph
from ._triangulation import Triangulation


@by_reference
class PreparedPolygon(NamedTuple):
    """A polygon's triangles, its reflex corners and the visibility graph between those."""

    mesh: Triangulation
    piece: Ints  # a label for each triangle, the same for those that a path joins
    corners: Corners
    tree: BoxTree  # of the corners
    graph: Tangents


def prepare(mesh: Triangulation) -> PreparedPolygon:
    corners, piece = find_corners(mesh), mesh.components(np.empty(0, dtype=np.int64))
    tree = box_tree(corners.points[:, None])
    return PreparedPolygon(mesh, piece, corners, tree, visibility_graph(mesh, corners))
