"""A directed graph that changes in place."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel, require_memory
from vftaws_core.tools.arrays import record

NONE = -1

#: A structured array. Kernels read its fields as attributes, which no type checker can follow.
Records = Any

#: Widens a stored 32-bit index, so that a kernel that gets it is not compiled a second time.
as_int: Callable[[Any], int] = np.int64  # type: ignore[assignment]


_SLOT = record(start="i8", degree="i8", room="i8")
#: `link` is a number of the caller's, by which a search reports what it used. An index that is unsigned
#: spares Numba's test for counting from the end.
_ARC = record(cost="f8", head="u4", link="i4")


@by_reference
class Graph(NamedTuple):
    """Each vertex's arcs lie together, and move to the end when out of room."""

    slots: Records  # for each vertex, and then one that starts where the unused arcs do
    arcs: Records


def make_graph(
    count: int, tails: Ints, heads: Ints, costs: Floats, links: Ints, spare: Ints | int = 0
) -> Graph:
    """A graph of the given arcs, with room for `spare` more at each vertex."""
    slots = np.zeros(count + 1, _SLOT)
    slots["room"][:count] = np.bincount(tails, minlength=count) + spare
    slots["start"] = np.cumsum(slots["room"]) - slots["room"]
    graph = Graph(slots, np.zeros(slots["start"][count], _ARC))
    _fill(graph, np.array(tails), np.array(heads), np.array(costs), np.array(links))
    return graph


def copied(graph: Graph) -> Graph:
    return Graph(graph.slots.copy(), graph.arcs.copy())


def enlarged(graph: Graph) -> Graph:
    size = int(len(graph.arcs) * 1.5) + 1024
    require_memory(_ARC.itemsize * size, "the growing network", "allow a greater stretch, or fewer faults")
    arcs = np.zeros(size, _ARC)
    arcs[: len(graph.arcs)] = graph.arcs
    return Graph(graph.slots, arcs)


@kernel(allocates=False, inline=True)
def natural(index: int) -> int:
    """An index that is not negative. Knowing so, the compiler drops its test for counting from the end."""
    return index & (2**62 - 1)


@kernel(allocates=False)
def _fill(graph: Graph, tails: Ints, heads: Ints, costs: Floats, links: Ints) -> None:
    for i in range(len(tails)):
        add_arc(graph, tails[i], heads[i], costs[i], links[i])


@kernel(allocates=False, inline=True)
def has_room(graph: Graph, a: int, b: int) -> bool:
    """Whether `add_arc` may be called once for a and once for b."""
    slots = graph.slots
    return bool(slots[-1].start + 2 * (slots[a].room + slots[b].room + 4) <= len(graph.arcs))


@kernel(allocates=False, inline=True)
def is_full(graph: Graph, vertex: int) -> bool:
    """Whether one more arc would make the vertex's arcs move."""
    return bool(graph.slots[vertex].degree == graph.slots[vertex].room)


@kernel(allocates=False)
def add_arc(graph: Graph, tail: int, head: int, cost: float, link: int) -> None:
    slot, unused = graph.slots[tail], graph.slots[-1]
    if is_full(graph, tail):
        for i in range(slot.degree):
            graph.arcs[unused.start + i] = graph.arcs[slot.start + i]
        slot.start, slot.room = unused.start, 2 * slot.degree + 4
        unused.start += slot.room
    arc = graph.arcs[slot.start + slot.degree]
    arc.head, arc.cost, arc.link = head, cost, link
    slot.degree += 1


@kernel(allocates=False, inline=True)
def remove_arc(graph: Graph, tail: int, head: int) -> None:
    slot = graph.slots[tail]
    graph.arcs[find_arc(graph, tail, head)] = graph.arcs[slot.start + slot.degree - 1]
    slot.degree -= 1


@kernel(allocates=False, inline=True)
def degree(graph: Graph, vertex: int) -> int:
    return int(graph.slots[vertex].degree)


@kernel(allocates=False, inline=True)
def arcs_of(graph: Graph, vertex: int) -> tuple[int, int]:
    """The range of the vertex's arcs in `graph.arcs`."""
    slot = graph.slots[vertex]
    return slot.start, slot.start + slot.degree


@kernel(allocates=False, inline=True)
def find_arc(graph: Graph, tail: int, head: int) -> int:
    """The place of an arc in `graph.arcs`, or NONE."""
    for at in range(*arcs_of(graph, tail)):
        if graph.arcs[at].head == head:
            return at
    return NONE
