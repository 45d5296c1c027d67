"""A tree of the triangles' bounding boxes, which kernels can search."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vftaws_core.plugin import Floats, Ints, kernel

from ._orientation import Point
from ._triangulation import Triangulation

START = 0


class BoxTree(NamedTuple):
    """Node i has the children 2i and 2i + 1, from the root 1 on. The later half of the nodes are leaves."""

    boxes: Floats  # west, south, east and north of each node
    triangle: Ints  # at each leaf that is not empty


def box_tree(mesh: Triangulation) -> BoxTree:
    tips = mesh.vertices[mesh.tail].reshape(-1, 3, 2)
    own = np.hstack([tips.min(axis=1), tips.max(axis=1)])
    cuts = np.array([0, len(own)])
    while np.diff(cuts).max() > 1:  # halve as the k-d tree does
        cuts = np.insert(cuts, np.arange(1, len(cuts)), (cuts[:-1] + cuts[1:]) // 2)
    triangle = KDTree(own, leafsize=1).indices[cuts[:-1]].astype(np.int64)
    levels = [np.where(np.diff(cuts)[:, None] > 0, own[triangle], [math.inf] * 2 + [-math.inf] * 2)]
    while len(levels[-1]) > 1:
        children = levels[-1].reshape(-1, 2, 4)
        levels.append(np.hstack([children[..., :2].min(axis=1), children[..., 2:].max(axis=1)]))
    return BoxTree(np.concatenate([levels[-1], *levels[::-1]]), triangle)


@kernel(allocates=False)
def next_leaf(tree: BoxTree, low: Point, high: Point, node: int) -> int:
    """The first leaf after `node` that meets the closed box given. The round begins and ends at START."""
    boxes, leaves = tree.boxes, len(tree.triangle)
    node = 1 if node == START else _past(node)
    while node != START:
        across = (boxes[node, 0] <= high[0]) & (boxes[node, 2] >= low[0])
        if not across & (boxes[node, 1] <= high[1]) & (boxes[node, 3] >= low[1]):
            node = _past(node)
        elif node < leaves:
            node *= 2
        elif boxes[node, 0] <= boxes[node, 2]:
            break
        else:
            node = _past(node)
    return node


@kernel(allocates=False, inline=True)
def triangle_of(tree: BoxTree, leaf: int) -> int:
    return int(tree.triangle[leaf - len(tree.triangle)])


@kernel(allocates=False, inline=True)
def _past(node: int) -> int:
    while node & 1:
        node >>= 1
    return node + 1 if node else START
