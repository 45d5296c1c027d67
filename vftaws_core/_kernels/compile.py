"""Compiles kernels with Numba: our own way if its private interface allows, and else the ordinary way."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: Without `fastmath`, a kernel would inherit it from its first caller.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": False}


def kernel(*, allocates: bool = True, inline: bool = False) -> Callable[[_Function], _Function]:
    """A decorator: compile on first call, cache on disk, and run without the GIL. It imports Numba.

    A kernel that creates and returns no array can say `allocates=False`. It then counts no references,
    which makes calls that pass many arrays several times cheaper.
    """
    import numba

    def decorate(function: _Function) -> _Function:
        options = _OPTIONS | {"forceinline": inline}
        if numba.config.DISABLE_JIT:
            return function
        if (ours := _our_kernels()) is not None:
            return cast(_Function, ours.of(function, options, allocates=allocates))
        try:
            return cast(_Function, numba.njit(function, cache=True, **options))
        except RuntimeError:  # there is no folder for its cache
            return cast(_Function, numba.njit(function, **options))

    return decorate


@functools.cache
def _our_kernels() -> Any:
    """Their class, or None if a trial shows that this Numba does not work as they expect."""
    import numba

    try:
        from .kernel_cache import CachedKernel
        from .probe import try_kernels

        try_kernels(CachedKernel, _OPTIONS)
    except Exception as error:  # whatever a private interface may come to raise
        logging.getLogger("vftaws").warning(
            f"Numba {numba.__version__} has changed what vftaws relies on ({error!r:.120}), so kernels get "
            "its ordinary compiler and cache. The results are the same, but come far more slowly. "
            "To cure that, upgrade vftaws or install an earlier Numba."
        )
        return None
    return CachedKernel
