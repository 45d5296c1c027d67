"""The labels of a search, in a binary heap by their keys."""

from __future__ import annotations

from vftaws_core.plugin import kernel

from .requests import NONE
from .state import QUEUED, SEARCH, TRACED, State


@kernel(allocates=False)
def begin(state: State, source: int) -> None:
    """Forget the last search, and start one at a site."""
    state.clock[SEARCH] += 1
    state.clock[QUEUED] = 0
    put(state, source, 0.0, 0.0)
    state.labels[source].before = NONE


@kernel(allocates=False, inline=True)
def is_known(state: State, label: int) -> bool:
    return bool(state.labels[label].search == state.clock[SEARCH])


@kernel(allocates=False)
def put(state: State, label: int, cost: float, key: float) -> None:
    """Queue a label. If it is queued already, its key must not rise."""
    at = state.labels[label].place if is_known(state, label) else NONE
    if at == NONE:
        at = state.clock[QUEUED]
        state.clock[QUEUED] += 1
    state.labels[label].cost, state.labels[label].key = cost, key
    state.labels[label].search = state.clock[SEARCH]
    while at and state.labels[state.heap[(at - 1) // 2]].key > key:
        _place(state, state.heap[(at - 1) // 2], at)
        at = (at - 1) // 2
    _place(state, label, at)


@kernel(allocates=False)
def pop(state: State) -> int:
    """Take the label of least key out of the queue."""
    heap, labels = state.heap, state.labels
    state.clock[QUEUED] -= 1
    least, size = heap[0], state.clock[QUEUED]
    last, at = heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and labels[heap[child + 1]].key < labels[heap[child]].key:
            child += 1
        if labels[heap[child]].key >= labels[last].key:
            break
        _place(state, heap[child], at)
        at = child
    _place(state, last, at)
    labels[least].place = NONE
    return int(least)


@kernel(allocates=False, inline=True)
def _place(state: State, label: int, at: int) -> None:
    state.heap[at], state.labels[label].place = label, at


@kernel(allocates=False)
def trace(state: State, label: int) -> None:
    """Write the route to a label into `state.route`. A link that is not listed is NONE there."""
    count, size = len(state.degree), 0
    while state.labels[label].before != NONE:
        link = state.labels[label].link
        state.route[size], state.route[size + 1] = label % count, NONE if link == NONE else count + link
        label, size = state.labels[label].before, size + 2
    state.clock[TRACED] = size
