"""Boxes, and a tree of them that kernels can search."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ._orientation import Point

#: The least and the greatest coordinates. A box includes its sides.
Box = tuple[Point, Point]

EVERYWHERE = (-math.inf, -math.inf), (math.inf, math.inf)
START = 0
_EMPTY = math.inf, math.inf, -math.inf, -math.inf


@by_reference
class BoxTree(NamedTuple):
    """Node i has the children 2i and 2i + 1, from the root 1 on. The later half of the nodes are leaves."""

    boxes: Floats  # west, south, east and north of each node
    item: Ints  # at each leaf that is not empty


def box_round(points: Floats) -> Box:
    x, y = points.T
    return (float(x.min()), float(y.min())), (float(x.max()), float(y.max()))


@kernel(allocates=False)
def widened(box: Box, margin: float) -> Box:
    (west, south), (east, north) = box
    return (west - margin, south - margin), (east + margin, north + margin)


def box_tree(items: Floats) -> BoxTree:
    """The tree over items of a few points each."""
    own = np.hstack([items.min(axis=1), items.max(axis=1)])
    if not len(own):
        return BoxTree(np.array([_EMPTY] * 2), np.zeros(1, dtype=np.int64))
    cuts = np.array([0, len(own)])
    while np.diff(cuts).max() > 1:  # halve as the k-d tree does
        cuts = np.insert(cuts, np.arange(1, len(cuts)), (cuts[:-1] + cuts[1:]) // 2)
    item = KDTree(own, leafsize=1).indices[cuts[:-1]].astype(np.int64)
    levels = [np.where(np.diff(cuts)[:, None] > 0, own[item], _EMPTY)]
    while len(levels[-1]) > 1:
        children = levels[-1].reshape(-1, 2, 4)
        levels.append(np.hstack([children[..., :2].min(axis=1), children[..., 2:].max(axis=1)]))
    return BoxTree(np.concatenate([levels[-1], *levels[::-1]]), item)


@kernel()
def items_in(tree: BoxTree, box: Box) -> Ints:
    """The items whose boxes meet `box`."""
    found, count = np.empty(len(tree.item), np.int64), 0
    leaf = next_leaf(tree, box, START)
    while leaf != START:
        found[count], leaf = item_at(tree, leaf), next_leaf(tree, box, leaf)
        count += 1
    return found[:count]


@kernel(allocates=False, inline=True)
def next_leaf(tree: BoxTree, box: Box, node: int) -> int:
    """The first leaf after `node` that meets `box`. The round begins and ends at START."""
    boxes, (low, high) = tree.boxes, box
    node = 1 if node == START else _past(node)
    while node != START:
        across = (boxes[node, 0] <= high[0]) & (boxes[node, 2] >= low[0])
        if not across & (boxes[node, 1] <= high[1]) & (boxes[node, 3] >= low[1]):
            node = _past(node)
        elif node < len(tree.item):
            node *= 2
        elif boxes[node, 0] <= boxes[node, 2]:
            break
        else:
            node = _past(node)
    return node


@kernel(allocates=False, inline=True)
def item_at(tree: BoxTree, leaf: int) -> int:
    return int(tree.item[leaf - len(tree.item)])


@kernel(allocates=False, inline=True)
def _past(node: int) -> int:
    while node & 1:
        node >>= 1
    return node + 1 if node else START
