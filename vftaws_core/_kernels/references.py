"""Marks the named tuples that kernels get by reference."""

from __future__ import annotations

import weakref
from typing import TypeVar

_Tuple = TypeVar("_Tuple", bound=type)
_marked: weakref.WeakSet[type] = weakref.WeakSet()


def by_reference(named_tuple: _Tuple) -> _Tuple:
    """A decorator for a `NamedTuple` of arrays and numbers, which Python then passes to kernels as a pointer.

    Such kernels compile several times sooner. They may only read its fields by name and pass it on, and must
    not return it or a view of its arrays.
    """
    _marked.add(named_tuple)
    return named_tuple


def goes_by_reference(named_tuple: type) -> bool:
    return named_tuple in _marked
