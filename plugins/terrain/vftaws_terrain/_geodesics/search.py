"""The working memory of a geodesic search. It is allocated once, and each search tidies up after itself."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel, require_memory

from .frames import inlined
from .records import NONE, Records, Surface, layout

_FIRST_CAPACITY = 4096  # affects speed: the memory grows when it is full

#: One search, from (x, y, z) in `face` to the goals `first` to `last` − 1.
#: If `aimed`, it heads for each in turn.
JOB = layout("x y z", "face first last aimed")
#: The shortest `distance` so far, its last `step`, and the `next` goal in the same `face`.
GOAL = layout("x y z distance", "face next step")
#: The shortest `distance` to a vertex so far, the bearing of its `arrival`, and its last `step`.
LABEL = layout("distance arrival", "step")
#: The shortest `distance` so far to a half-edge's apex through that half-edge, and its `crossing`.
GATE = layout("distance crossing")
#: A window that was followed, or with `edge` = ~v a bend at vertex v; and the `step` before it.
STEP = layout("start end x depth", "edge step")
#: A queued `Window`, with its `base` as `offset`.
_WINDOW = layout("start end x depth offset", "edge step age mark")
_STATE = layout("", "job goal queued labelled gated steps tracing headroom")


class Window(NamedTuple):
    """Straight paths that enter a face through its half-edge `edge`, between `start` and `end`.

    Unfolded into the half-edge's frame they all come from (`x`, −`depth`), where their length is `base`.
    In the queue, `edge` = ~v stands for the paths that reach vertex v at length `base`.
    They have crossed `age` faces since they last bent, and `mark` is one of the half-edges on the way.
    """

    edge: int
    start: float
    end: float
    x: float
    depth: float
    base: float
    step: int
    age: int
    mark: int


@inlined
def opened(edge: int, start: float, end: float, x: float, depth: float, base: float, step: int) -> Window:
    """A window that comes straight from the source, or from a bend."""
    return Window(edge, start, end, x, depth, base, step, 0, NONE)


@inlined
def arrival(vertex: int, length: float, step: int) -> Window:
    return opened(~vertex, 0.0, 0.0, 0.0, 0.0, length, step)


@by_reference
class Search(NamedTuple):
    state: Records  # one record: how far the work has got, and how much of each array is in use
    keys: Floats  # a binary heap
    slots: Ints  # the row of `windows` for each key, and after those the free rows
    windows: Records
    history: Records  # every step taken, if `tracing`
    labels: Records
    labelled: Ints
    gates: Records
    gated: Ints
    first_goal: Ints  # for each face


def new_search(surface: Surface, headroom: int) -> Search:
    """`headroom` bounds what one event can add to the queue or the history."""
    edges, vertices = len(surface.edges), len(surface.vertices)
    require_memory(27 * edges + 32 * vertices, "a search on this terrain", "use fewer threads or faces")
    capacity = _FIRST_CAPACITY + headroom
    search = Search(
        state=np.zeros(1, _STATE),
        keys=np.empty(capacity),
        slots=np.arange(capacity),
        windows=np.empty(capacity, _WINDOW),
        history=np.empty(capacity, STEP),
        labels=np.empty(vertices, LABEL),
        labelled=np.empty(vertices, np.int64),
        gates=np.empty(edges, GATE),
        gated=np.empty(edges, np.int64),
        first_goal=np.full(edges // 3, NONE),
    )
    search.labels["distance"] = search.gates["distance"] = math.inf
    search.state["headroom"], search.state["goal"] = headroom, NONE
    return search


def with_room(search: Search) -> Search:
    """The same search, with its queue or history doubled if that is full."""
    state = search.state[0]
    if state["queued"] + state["headroom"] > (size := len(search.keys)):
        search = search._replace(
            keys=_doubled(search.keys),
            slots=np.concatenate([search.slots, np.arange(size, 2 * size)]),
            windows=_doubled(search.windows),
        )
    if state["steps"] + state["headroom"] > len(search.history):
        search = search._replace(history=_doubled(search.history))
    return search


def _doubled(array: Records) -> Records:
    require_memory(2 * array.nbytes, "a shortest path across this terrain", "use a coarser mesh")
    larger = np.empty(2 * len(array), array.dtype)
    larger[: len(array)] = array
    return larger


@inlined
def is_full(search: Search) -> bool:
    state = search.state[0]
    room: int = min(len(search.keys) - state.queued, len(search.history) - state.steps)
    return room < int(state.headroom)


@inlined
def push(search: Search, key: float, window: Window) -> None:
    keys, slots, state = search.keys, search.slots, search.state[0]
    node = state.queued
    state.queued += 1
    slot = slots[node]
    row = search.windows[slot]
    row.edge, row.start, row.end, row.x, row.depth, row.offset, row.step, row.age, row.mark = window
    _rise(keys, slots, node, key, slot)


@inlined
def pop(search: Search) -> Window:
    keys, slots, state = search.keys, search.slots, search.state[0]
    state.queued -= 1
    last, top = state.queued, slots[0]
    node, child = 0, 1
    while child < last:  # sink the hole all the way, which needs no unpredictable branch
        child += keys[child + 1] < keys[child]
        if child == last:
            break
        keys[node], slots[node] = keys[child], slots[child]
        node, child = child, 2 * child + 1
    _rise(keys, slots, node, keys[last], slots[last])
    slots[last] = top
    return window_in(search, top)


@inlined
def window_in(search: Search, slot: int) -> Window:
    row = search.windows[slot]
    return Window(row.edge, row.start, row.end, row.x, row.depth, row.offset, row.step, row.age, row.mark)


@inlined
def requeue(search: Search, node: int, key: float) -> None:
    """Put the window at `node` at the end of the queue, which must not reach that far."""
    slots, state = search.slots, search.state[0]
    slot, slots[node] = slots[node], slots[state.queued]
    _rise(search.keys, slots, state.queued, key, slot)
    state.queued += 1


@inlined
def _rise(keys: Floats, slots: Ints, node: int, key: float, slot: int) -> None:
    while node > 0:
        parent = (node - 1) >> 1
        if keys[parent] <= key:
            break
        keys[node], slots[node] = keys[parent], slots[parent]
        node = parent
    keys[node], slots[node] = key, slot


@inlined
def record_step(search: Search, window: Window) -> int:
    """Add a step to the history, if one is kept, and return its number."""
    state = search.state[0]
    if not state.tracing:
        return NONE
    number: int = state.steps
    step = search.history[number]
    step.edge, step.start, step.end, step.x, step.depth, _, step.step = window[:7]
    state.steps += 1
    return number


@kernel(allocates=False)
def forget(search: Search) -> None:
    """Undo what a search wrote. Its history stays readable until the next one starts."""
    state = search.state[0]
    for index in range(state.labelled):
        search.labels[search.labelled[index]].distance = math.inf
    for index in range(state.gated):
        search.gates[search.gated[index]].distance = math.inf
    state.queued = state.labelled = state.gated = state.steps = 0
    state.goal = NONE
