"""Compiles kernels with Numba, and says so when the user has to wait for it."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_kernel_modules: set[str] = set()


def kernel(*, allocates: bool = True, inline: bool = False) -> Callable[[_Function], _Function]:
    """A decorator: compile on first call, cache on disk, and run without the GIL. It imports Numba.

    A kernel that creates and returns no array can say `allocates=False`. It then counts no references,
    which makes calls that pass many arrays several times cheaper.
    """
    import numba

    from .kernel_cache import KernelCache, KernelCompiler

    _announce_compilation()

    def decorate(function: _Function) -> _Function:
        _kernel_modules.add(function.__module__)
        compiler = numba.njit(
            pipeline_class=KernelCompiler,
            nogil=True,
            error_model="numpy",
            fastmath=False,  # or it would be inherited from the first caller, and cached for all
            forceinline=inline,
            no_cfunc_wrapper=True,
            _nrt=allocates,
        )
        compiled = compiler(function)
        if numba.extending.is_jitted(compiled):  # under NUMBA_DISABLE_JIT it is the plain function
            compiled._cache = KernelCache(compiled)
        return cast(_Function, compiled)

    return decorate


@functools.cache
def _announce_compilation() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"].py_func.__module__ in _kernel_modules:
                _say_once()

        def on_end(self, ended: Any) -> None:
            """Numba requires this method."""

    event.register("numba:compile", Announcer())


@functools.cache
def _say_once() -> None:
    logging.getLogger("vftaws").warning(
        "Compiling vftaws's kernels for this machine. This takes a minute or two, once: "
        "they are cached on disk."
    )
