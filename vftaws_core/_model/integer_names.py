"""Text is always a site's name, and an integer always its index. This says so where the two look alike."""

from __future__ import annotations

import contextlib
import numbers
import weakref
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from .._support.notices import warn
from .sites import Sites

_surely_indices: ContextVar[bool] = ContextVar("surely_indices", default=False)
_noted: weakref.WeakSet[Sites] = weakref.WeakSet()


@contextlib.contextmanager
def own_indices() -> Iterator[None]:
    """Within this block, any integers come from vftaws itself, and need no note."""
    token = _surely_indices.set(True)
    try:
        yield
    finally:
        _surely_indices.reset(token)


def note_integer_names(sites: Sites, keys: Iterable[object]) -> None:
    """Say, once for these sites, if each integer among the keys is also a name, and some of another site."""
    if _surely_indices.get() or sites in _noted or _are_plain(sites):
        return
    names, doubtful = set(sites.names), None
    for key in keys:
        if isinstance(key, numbers.Integral) and not isinstance(key, bool):
            if str(key) not in names:
                return
            if doubtful is None and sites.names[int(key) : int(key) + 1] != (str(key),):
                doubtful = int(key)
    if doubtful is not None:
        _noted.add(sites)
        warn(
            f"the integer {doubtful} is taken for an index, counted from 0, but another site has it as its "
            f"name; to mean names, give them as text, like '{doubtful}'"
        )


def _are_plain(sites: Sites) -> bool:
    return all(name == str(index) for index, name in enumerate(sites.names))
