"""Keeps compiled kernels on disk, in place of Numba's cache, which watches only a kernel's own file."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import re
import sys
import uuid
from pathlib import Path
from typing import Any

from numba.core import config, serialize, sigutils
from numba.core.caching import NullCache
from numba.core.codegen import RuntimeLinker
from numba.core.compiler import Compiler, CompileResult
from numba.misc.appdirs import AppDirs

from .fingerprint import UncacheableError, fingerprint

_SEAL_SIZE = hashlib.sha256().digest_size
_PYTHON = sys.implementation.cache_tag


class KernelCache(NullCache):  # type: ignore[misc]
    """One file for each signature of a kernel: a seal, and then the compiled code.

    The seal digests the code together with the kernel's fingerprint, so one comparison rejects a file that
    is stale, damaged or cut short, before any of it is unpickled.
    """

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None if it has to be compiled."""
        context.refresh()
        try:
            name, key = self._entry(signature, context.codegen())
        except UncacheableError:
            return None
        for folder in _folders(self._kernel.py_func):
            # A sound file can still fail to load, if it names a class or a module that has since moved.
            with contextlib.suppress(OSError, ImportError, AttributeError):
                content = (folder / name).read_bytes()
                if content[:_SEAL_SIZE] == _seal(key, content[_SEAL_SIZE:]):
                    return _loaded(content[_SEAL_SIZE:], context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Write to the first folder that allows it."""
        try:
            name, key = self._entry(signature, compiled.codegen)
            code = _portable_code(compiled)
        except UncacheableError as error:
            _note_once(f"Some kernels are not cached, because {error}.")
            return
        for folder in _folders(self._kernel.py_func):
            with contextlib.suppress(OSError):
                _replace(folder / name, _seal(key, code) + code)
                return
        _note_once(
            "The compiled kernels cannot be saved, so each run compiles them again. "
            "To keep them, set NUMBA_CACHE_DIR to a folder that you can write to."
        )

    def _entry(self, signature: Any, codegen: Any) -> tuple[str, str]:
        """The file's name and the fingerprint. A new version of a kernel takes the name of the old one."""
        function, arguments = self._kernel.py_func, tuple(sigutils.normalize_signature(signature)[0])
        machine = codegen.magic_tuple()
        key = fingerprint(self._kernel, (signature, machine))
        # Closures and lambdas share their names, so only their fingerprints tell them apart.
        variant = (
            key if "<" in function.__qualname__ else (function.__qualname__, arguments, machine, _PYTHON)
        )
        name = re.sub(r"[^\w.]", "", f"{Path(function.__code__.co_filename).stem}.{function.__name__}")
        return f"{name}-{_short_digest(variant)}.kernel", key


class KernelCompiler(Compiler):  # type: ignore[misc]
    """Names each kernel's machine code after its fingerprint.

    Numba numbers the names as it compiles. Two closures that were cached by different processes could then
    get the same name, and a process that loaded both would run one in place of the other.
    """

    def define_pipelines(self) -> Any:
        identity = self.state.func_id
        with contextlib.suppress(UncacheableError):  # then it is not cached either
            identity.unique_id = fingerprint(identity.func, tuple(self.state.args))[:16]
        return super().define_pipelines()


def _portable_code(compiled: Any) -> bytes:
    """The compiled kernel as bytes, if another process can run it."""
    name = compiled.fndesc.qualname
    if compiled.library.has_dynamic_globals or compiled.lifted:
        raise UncacheableError(f"{name} holds an address in this process, such as that of a large array")
    code: bytes = serialize.dumps(compiled._reduce())
    if RuntimeLinker.PREFIX.encode() in code:  # once loaded, such a call crashes
        raise UncacheableError(f"{name} makes a recursive call that Numba links only as it compiles")
    return code


def _loaded(code: bytes, context: Any) -> Any:
    compiled = CompileResult._rebuild(context, *pickle.loads(code))
    # A recursive call from another signature of this kernel can link only to names on this list.
    context.codegen()._rtlinker._defined.add(compiled.fndesc.mangled_name)
    return compiled


def _folders(function: Any) -> list[Path]:
    """Where the function's files may be, in Numba's order of preference."""
    source = Path(os.path.abspath(function.__code__.co_filename))
    own = f"{source.parent.name}-{_short_digest(str(source.parent))}"
    if config.CACHE_DIR:
        return [Path(config.CACHE_DIR, own)]
    beside = [source.parent / "__pycache__"] if os.path.isfile(source) else []
    return [*beside, Path(AppDirs("numba", appauthor=False).user_cache_dir, own)]


def _seal(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()


def _short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def _replace(path: Path, content: bytes) -> None:
    """Write the file in one step, as other processes may be reading or writing it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@functools.cache
def _note_once(message: str) -> None:
    logging.getLogger("vftaws").warning(message)
