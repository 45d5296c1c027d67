"""Tells the user who waits for the compiler why, and how far it has got."""

from __future__ import annotations

import contextlib
import functools
import gc
import logging
import multiprocessing
from collections.abc import Iterator
from typing import Any

_logger = logging.getLogger("vftaws")


class _Count:
    """The functions that this process has compiled. Numba's lock guards it."""

    functions = 0
    bar: Any = None
    is_quiet = False


def compiled_so_far() -> int:
    return _Count.functions


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """For what is too small to wait for."""
    _Count.is_quiet = True
    try:
        yield
    finally:
        _Count.is_quiet = False


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    """The compilation of one function, within which those of its callees nest."""
    if _Count.is_quiet:
        yield
        return
    with _waiting() if _Count.bar is None else contextlib.nullcontext():
        yield
        _Count.functions += 1
        _Count.bar.update()


@contextlib.contextmanager
def _waiting() -> Iterator[None]:
    """The compiler makes millions of objects and frees few, so the garbage collector rests meanwhile."""
    from tqdm import tqdm

    is_heard = multiprocessing.parent_process() is None and _logger.isEnabledFor(logging.WARNING)
    if is_heard:  # an executor's workers would each say it again
        _say_once()
    layout, collects = "compiling: {n} functions so far", gc.isenabled()
    _Count.bar = tqdm(
        initial=_Count.functions, leave=False, disable=None if is_heard else True, bar_format=layout
    )
    gc.disable()
    try:
        yield
    finally:
        _Count.bar.close()
        _Count.bar = None
        if collects:
            gc.enable()


@functools.cache
def _say_once() -> None:
    _logger.warning(
        "Compiling the kernels that this needs, which can take half a minute. They are cached on disk, "
        "and `vftaws compile` prepares all of them ahead."
    )
