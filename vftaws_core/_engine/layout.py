"""Turns items, their groups and their links into the arrays that the kernels read."""

from __future__ import annotations

import attrs
import numpy as np

from .._arrays import Bools, Floats, Ints
from .._stages import Items
from .graph import Graph, make_graph
from .groups import Group
from .ruler import Ruler, select
from .scan import Targets
from .scene import Scene
from .tree import Tree, least_below, make_tree


@attrs.frozen(eq=False)
class Layout:
    """Vertices are numbered for locality. The targets come first: groups, and the items in none."""

    scene: Scene
    targets: Targets
    target_count: int
    item: Ints  # each vertex's item, or a group's centre
    vertex: Ints  # each item's vertex
    target: Ints  # the target that stands for each vertex: its group, or itself
    groups: dict[int, Group]  # by vertex, with members and ports as vertices

    def members(self, vertex: int) -> Ints:
        return self.groups[vertex].members if vertex in self.groups else np.array([vertex])

    def graph(self, edges: Ints, costs: Floats, *, lean: bool, spare: int = 0) -> Graph:
        """The graph of links between items. A `lean` one has no arc from an open vertex to a hidden one."""
        tails, heads = self.vertex[np.concatenate([edges, edges[:, ::-1]])].T
        wanted = self.scene.hidden[tails] | ~self.scene.hidden[heads] | (not lean)
        groups = self.groups.items()
        return make_graph(
            len(self.item),
            np.concatenate([tails[wanted], *(np.full_like(group.ports, vertex) for vertex, group in groups)]),
            np.concatenate([heads[wanted], *(group.ports for _, group in groups)]),
            np.concatenate([np.tile(costs, 2)[wanted], *(group.entries for _, group in groups)]),
            spare,
        )


def lay_out(items: Items, ruler: Ruler, groups: list[Group], faults: int, stretch: float) -> Layout:
    count = len(items)
    item = np.concatenate([np.arange(count), np.array([group.centre for group in groups], dtype=np.int64)])
    target = np.arange(len(item))
    for number, group in enumerate(groups, start=count):
        target[group.members] = number
    is_target: Bools = target == np.arange(len(item))
    hidden = ~is_target
    hidden[count:] = True
    for group in groups:
        hidden[group.ports] = False

    first = np.flatnonzero(is_target)
    first = first[np.argsort(ruler.row[item[first]], kind="stable")]
    tree, tree_order = make_tree(ruler.coordinates[item[first]])
    order = np.concatenate([first[tree_order], np.flatnonzero(~is_target)])
    vertex = np.argsort(order)

    weight = np.concatenate([items.weights, [group.weight for group in groups]])[order]
    radius = np.concatenate([np.zeros(count), [group.radius for group in groups]])[order]
    _, representative, owner = np.unique(items.owners, return_index=True, return_inverse=True)
    rank = np.arange(len(order))
    if not len(ruler.table):  # the heavier end of a pair is the quicker to cover it
        rank[np.argsort(weight, kind="stable")] = np.arange(len(order))
    scene = Scene(
        ruler=select(ruler, item[order]),
        weight=weight,
        radius=radius,
        owner=np.concatenate([vertex[representative[owner]], np.full(len(groups), -1)])[order],
        hidden=hidden[order],
        rank=rank,
        remote=np.zeros(len(order), dtype=np.bool_),
        beacons=np.empty((len(order), 0)),
        faults=faults,
        stretch=stretch,
    )
    if groups:
        _enclose_members(tree, scene)
    targets = Targets(
        tree, least_below(tree, weight), least_below(tree, rank.astype(np.float64)), np.ones(len(tree.start))
    )
    renumbered = {
        int(vertex[number]): attrs.evolve(group, members=vertex[group.members], ports=vertex[group.ports])
        for number, group in enumerate(groups, start=count)
    }
    return Layout(scene, targets, len(first), item[order], vertex[:count], vertex[target[order]], renumbered)


def _enclose_members(tree: Tree, scene: Scene) -> None:
    for axis, x in enumerate(scene.ruler.coordinates.T):
        radius = np.where(scene.radius > 0, scene.radius + 2 * np.spacing(np.abs(x) + scene.radius), 0)
        tree.low[:, axis] = least_below(tree, x - radius)
        tree.high[:, axis] = -least_below(tree, -x - radius)
