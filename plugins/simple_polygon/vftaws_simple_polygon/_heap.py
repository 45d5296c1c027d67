"""A binary heap of corners, in which a key can be lowered."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel


@by_reference
class Heap(NamedTuple):
    """The slots count from 1. `item[0]` is how many are in use."""

    key: Floats
    item: Ints
    slot: Ints  # for each item, or 0


def make_heap(items: int) -> Heap:
    return Heap(np.empty(items + 1), np.zeros(items + 1, dtype=np.int64), np.zeros(items, dtype=np.int64))


@kernel(allocates=False, inline=True)
def size(heap: Heap) -> int:
    return int(heap.item[0])


@kernel(allocates=False, inline=True)
def push(heap: Heap, item: int, key: float) -> None:
    """Add an item, or lower its key."""
    slot = heap.slot[item]
    if not slot:
        slot = heap.item[0] = heap.item[0] + 1
    elif heap.key[slot] <= key:
        return
    while slot > 1 and heap.key[slot >> 1] > key:
        _put(heap, slot, heap.item[slot >> 1], heap.key[slot >> 1])
        slot >>= 1
    _put(heap, slot, item, key)


@kernel(allocates=False, inline=True)
def pop(heap: Heap) -> tuple[int, float]:
    """Take out the item with the least key."""
    top, least, count = heap.item[1], heap.key[1], heap.item[0] - 1
    item, key, slot = heap.item[count + 1], heap.key[count + 1], 1
    while 2 * slot <= count:
        child = 2 * slot + (heap.key[2 * slot + 1] < heap.key[2 * slot])
        if heap.key[child] >= key:
            break
        _put(heap, slot, heap.item[child], heap.key[child])
        slot = child
    _put(heap, slot, item, key)
    heap.item[0], heap.slot[top] = count, 0
    return top, least


@kernel(allocates=False, inline=True)
def _put(heap: Heap, slot: int, item: int, key: float) -> None:
    heap.key[slot], heap.item[slot], heap.slot[item] = key, item, slot
