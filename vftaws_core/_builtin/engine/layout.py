"""Turns items, their groups and their links into the arrays that the kernels read."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from vftaws_core.plugin import Bools, Floats, Ints, Items

from .graph import Graph, make_graph
from .groups import Group
from .hubs import worthwhile_arcs
from .instance import Instance
from .metric import FiniteMetric, select
from .scan import Targets
from .tree import ROUNDING, Tree, least_below, make_tree


@attrs.frozen(eq=False)
class Layout:
    """Vertices are numbered for locality. The targets come first: groups, and the items in none."""

    instance: Instance
    targets: Targets
    target_count: int
    item: Ints  # each vertex's item, or a group's centre
    vertex: Ints  # each item's vertex
    target: Ints  # the target that stands for each vertex: its group, or itself
    groups: dict[int, Group]  # by vertex, with members and guards as vertices

    def members(self, vertex: int) -> Ints:
        return self.groups[vertex].members if vertex in self.groups else np.array([vertex])

    def graph(self, edges: Ints, costs: Floats, links: Ints, *, lean: bool, spare: int = 0) -> Graph:
        """The graph of `edges` between items, numbered `links`. A `lean` one lacks arcs that are no help."""
        order = np.argsort(costs, kind="stable")
        ends = self.vertex[edges[order]]
        arcs: list[Any] = [
            ends.ravel(),
            ends[:, ::-1].ravel(),
            costs[order].repeat(2),
            links[order].repeat(2),
        ]
        if lean:
            wanted = worthwhile_arcs(self.instance, arcs[0], arcs[1])
            arcs = [column[wanted] for column in arcs]
        entries = [
            (np.full_like(group.guards, vertex), group.guards, group.entries, np.zeros_like(group.guards))
            for vertex, group in self.groups.items()
        ]
        tails, heads, costs, links = map(np.concatenate, zip(arcs, *entries, strict=True))
        return make_graph(len(self.item), tails, heads, costs, links, spare)


def lay_out(
    items: Items,
    metric: FiniteMetric,
    groups: list[Group],
    faults: int,
    stretch: float,
    max_length: float = math.inf,
) -> Layout:
    count = len(items)
    item = np.concatenate([np.arange(count), np.array([group.centre for group in groups], dtype=np.int64)])
    target = np.arange(len(item))
    for number, group in enumerate(groups, start=count):
        target[group.members] = number
    is_target: Bools = target == np.arange(len(item))
    terminal = ~is_target
    terminal[count:] = True
    for group in groups:
        terminal[group.guards] = False

    first = np.flatnonzero(is_target)
    first = first[np.argsort(metric.row[item[first]], kind="stable")]
    tree, tree_order = make_tree(metric.coordinates[item[first]])
    order = np.concatenate([first[tree_order], np.flatnonzero(~is_target)])
    vertex = np.argsort(order)

    weight = np.concatenate([items.weights, [group.weight for group in groups]])[order]
    radius = np.concatenate([np.zeros(count), [group.radius for group in groups]])[order]
    _, representative, owner = np.unique(items.owners, return_index=True, return_inverse=True)
    rank = np.arange(len(order))
    if not len(metric.table):
        rank[_turns(tree, weight)] = np.arange(len(order))
    instance = Instance(
        metric=select(metric, item[order]),
        weight=weight,
        radius=radius,
        owner=np.concatenate([vertex[representative[owner]], np.full(len(groups), -1)])[order],
        terminal=terminal[order],
        rank=rank,
        loose=np.zeros(len(order), dtype=np.bool_),
        rows=np.empty((0, len(order))),
        row_of=np.full(len(order), -1),
        anchor=np.empty(0, np.int64),
        to_anchor=np.empty(0),
        lightest=float(weight.min()),
        cheapest=2 * float(weight.min()),
        faults=faults,
        stretch=stretch,
        least_ratio=1.0,
        max_length=max_length,
    )
    if groups:
        _enclose_members(tree, instance)
    targets = Targets(
        tree,
        weight=least_below(tree, weight),
        rank=least_below(tree, rank.astype(np.float64)),
        plain=np.ones(len(tree.start)),
    )
    renumbered = {
        int(vertex[number]): attrs.evolve(group, members=vertex[group.members], guards=vertex[group.guards])
        for number, group in enumerate(groups, start=count)
    }
    return Layout(
        instance, targets, len(first), item[order], vertex[:count], vertex[target[order]], renumbered
    )


def _turns(tree: Tree, weight: Floats) -> Ints:
    """The vertices by rising rank.

    Light ones come in the tree's order, so that each has only half of the directions to look in. A heavy one
    covers its pairs far sooner than their other ends could, so it comes after those that are lighter.
    """
    leaves = np.flatnonzero(tree.child == 0)
    leaves = leaves[np.argsort(tree.start[leaves])]
    spacing = np.zeros(len(weight))
    sizes = np.linalg.norm(tree.high[leaves] - tree.low[leaves], axis=1)
    spacing[: tree.stop[0]] = np.repeat(sizes, (tree.stop - tree.start)[leaves])
    return np.argsort(np.where(weight > spacing, weight, 0), kind="stable")


def _enclose_members(tree: Tree, instance: Instance) -> None:
    """Widen the boxes, so that each holds the whole ball round any group in it."""
    balls = instance.radius / instance.metric.scale * (1 + ROUNDING) + instance.metric.slack
    for axis, x in enumerate(instance.metric.coordinates.T):
        radius = np.where(instance.radius > 0, balls + 2 * np.spacing(np.abs(x) + balls), 0)
        tree.low[:, axis] = least_below(tree, x - radius)
        tree.high[:, axis] = -least_below(tree, -x - radius)
