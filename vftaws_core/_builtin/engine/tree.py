"""A k-d tree in plain arrays, which kernels can walk (SciPy's cannot be walked from compiled code)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

#: Affects the proof. It exceeds the relative error of two distances in 4,096 dimensions, and a few sums.
ROUNDING = 2.0**-40

_LEAF_SIZE = 8  # a smaller box is seldom worth a test; affects speed, and links by the order of ties


@by_reference
class Tree(NamedTuple):
    """Node i holds the points `start[i] : stop[i]` of the tree's order. Children come after their parent."""

    start: Ints
    stop: Ints
    child: Ints  # the first of two consecutive children, or 0 for a leaf
    low: Floats
    high: Floats


def make_tree(coordinates: Floats) -> tuple[Tree, Ints]:
    """The tree, and the order into which it puts the points. Without coordinates it is one leaf."""
    count, dimension = coordinates.shape
    most = 2 * count + 1  # untouched pages of these arrays cost no memory
    indices = (np.zeros(most, dtype=np.int64) for _ in range(3))
    tree = Tree(*indices, np.zeros((most, dimension)), np.zeros((most, dimension)))  # type: ignore[call-arg]
    order = np.arange(count)
    used = _grow(tree, np.array(coordinates, order="C"), order)
    return Tree(*(array[:used].copy() for array in tree)), order  # type: ignore[arg-type]


def tile_cuts(tree: Tree, size: int) -> Ints:
    """Where to cut the tree's order into whole nodes of at most `size` points. A lone leaf is cut evenly."""
    count = tree.stop[0]
    if not tree.child[0]:
        return np.append(np.arange(0, count, size), count)
    return np.unique([0, count, *tree.stop[tree.child[tree.stop - tree.start > size]]])


def spatial_order(points: Floats) -> Ints:
    """An order that keeps near points near."""
    return make_tree(points)[1]


@kernel(allocates=False)
def _grow(tree: Tree, points: Floats, order: Ints) -> int:
    """Halve each node's box across its longest side. Rearranges `points` and `order`."""
    tree.stop[0] = len(points)
    node, used = 0, 1
    while node < used:
        start, stop = tree.start[node], tree.stop[node]
        longest, side = 0, -1.0
        for axis in range(points.shape[1]):
            low, high = math.inf, -math.inf
            for i in range(start, stop):
                low, high = min(low, points[i, axis]), max(high, points[i, axis])
            tree.low[node, axis], tree.high[node, axis] = low, high
            if high - low > side:
                longest, side = axis, high - low
        if stop - start > _LEAF_SIZE and side >= 0:
            middle = _partition(points, order, start, stop, longest, tree.low[node, longest] + side / 2)
            if middle in (start, stop):  # the points coincide
                middle = (start + stop) // 2
            tree.child[node] = used
            tree.start[used], tree.stop[used] = start, middle
            tree.start[used + 1], tree.stop[used + 1] = middle, stop
            used += 2
        node += 1
    return used


@kernel(allocates=False)
def _partition(points: Floats, order: Ints, start: int, stop: int, axis: int, limit: float) -> int:
    middle = start
    for i in range(start, stop):
        if points[i, axis] <= limit:
            order[i], order[middle] = order[middle], order[i]
            for other in range(points.shape[1]):
                points[i, other], points[middle, other] = points[middle, other], points[i, other]
            middle += 1
    return middle


@kernel()
def least_below(tree: Tree, values: Floats) -> Floats:
    """For each node, the least of its points' `values`, which are in the tree's order."""
    least = np.empty(len(tree.start))
    for node in range(len(least) - 1, -1, -1):
        child = tree.child[node]
        if child:
            least[node] = min(least[child], least[child + 1])
        else:
            least[node] = math.inf
            for i in range(tree.start[node], tree.stop[node]):
                least[node] = min(least[node], values[i])
    return least


@kernel(allocates=False, inline=True)
def box_distance(tree: Tree, node: int, coordinates: Floats, point: int) -> float:
    """A lower bound, safe under rounding, on the distance from a point to those of a node."""
    total = 0.0
    for axis in range(coordinates.shape[1]):
        x = coordinates[point, axis]
        total += max(tree.low[node, axis] - x, x - tree.high[node, axis], 0.0) ** 2
    return math.sqrt(total) * (1 - ROUNDING)


@kernel(allocates=False, inline=True)
def centre_distance(tree: Tree, node: int, coordinates: Floats, point: int) -> float:
    total = 0.0
    for axis in range(coordinates.shape[1]):
        total += (coordinates[point, axis] - (tree.low[node, axis] + tree.high[node, axis]) / 2) ** 2
    return math.sqrt(total)


@kernel(allocates=False, inline=True)
def corner_distance(tree: Tree, node: int, coordinates: Floats, point: int) -> float:
    """An upper bound, safe under rounding, on the distance from a point to those of a node."""
    total = 0.0
    for axis in range(coordinates.shape[1]):
        x = coordinates[point, axis]
        total += max(x - tree.low[node, axis], tree.high[node, axis] - x) ** 2
    return math.sqrt(total) * (1 + ROUNDING)


@kernel(allocates=False, inline=True)
def diagonal_of(tree: Tree, node: int) -> float:
    total = 0.0
    for axis in range(tree.low.shape[1]):
        total += (tree.high[node, axis] - tree.low[node, axis]) ** 2
    return math.sqrt(total)
