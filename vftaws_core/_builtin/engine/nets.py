"""Gathers weighted points around centres, lightest first."""

from __future__ import annotations

import math

import numpy as np

from vftaws_core.plugin import Bools, Floats, Ints, kernel

from .metric import FiniteMetric, distance_between, select
from .tree import Tree, box_distance, make_tree


def gather(metric: FiniteMetric, weights: Floats, epsilon: float, *, compact: bool = False) -> Ints:
    """The centre of each point.

    Points come by rising weight, ties by index. Point p joins the nearest centre c with
    d(p, c) ≤ ε·w(p), or else becomes a centre. If `compact`, the reach is ε·w(c) instead, and at the end
    each point moves to the nearest centre that is no heavier and reaches it.
    """
    tree, order = make_tree(metric.coordinates)
    turns = np.argsort(order)[np.argsort(weights, kind="stable")]
    centres = np.empty_like(order)
    centres[order] = order[_gather(select(metric, order), tree, weights[order], turns, epsilon, compact)]
    return centres


@kernel()
def _gather(
    metric: FiniteMetric, tree: Tree, weights: Floats, turns: Ints, epsilon: float, compact: bool
) -> Ints:
    centres = np.empty(len(turns), np.int64)
    centres[:] = -1
    occupied = np.zeros(len(tree.start), np.bool_)  # whether a node holds a centre
    stack = np.empty(len(tree.start), np.int64)
    for _ in range(1 + compact):
        for p in turns:
            if centres[p] != p:
                centres[p] = _nearest(metric, tree, weights, centres, occupied, stack, p, epsilon, compact)
            if centres[p] == p:
                node = 0
                occupied[node] = True
                while tree.child[node]:
                    node = tree.child[node] + (p >= tree.stop[tree.child[node]])
                    occupied[node] = True
    return centres


@kernel(allocates=False)
def _nearest(
    metric: FiniteMetric,
    tree: Tree,
    weights: Floats,
    centres: Ints,
    occupied: Bools,
    stack: Ints,
    p: int,
    epsilon: float,
    compact: bool,
) -> int:
    """The nearest centre within reach of p, or else p."""
    best, least = p, math.inf
    stack[0], size = 0, 1
    while size:
        size -= 1
        node = stack[size]
        if not occupied[node] or box_distance(tree, node, metric.coordinates, p) > min(
            least, epsilon * weights[p]
        ):
            continue
        child = tree.child[node]
        if child:
            own = int(p >= tree.stop[child])
            stack[size], stack[size + 1] = child + 1 - own, child + own
            size += 2
            continue
        for c in range(tree.start[node], tree.stop[node]):
            if centres[c] == c and weights[c] <= weights[p]:
                distance = distance_between(metric, p, c)
                if distance < least and distance <= epsilon * weights[c if compact else p]:
                    best, least = c, distance
    return best
