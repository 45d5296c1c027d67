"""Keeps compiled kernels on disk, in place of Numba's cache, which watches only a kernel's own file."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import logging
import os
import re
import sys
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .fingerprint import fingerprint
from .numba_internals import Kernel, UncacheableError, cache_folders

_SEAL_SIZE = hashlib.sha256().digest_size
_PYTHON = sys.implementation.cache_tag


class CachedKernel(Kernel):
    """Has one file for each signature: a seal, and then the compiled code.

    The seal digests the code together with the kernel's fingerprint, so one comparison rejects a file that
    is stale, damaged or cut short, before any of it is unpickled.
    """

    def load(self, target: object, rebuild: Callable[[bytes], Any]) -> Any:
        try:
            name, key = self._entry(target)
        except UncacheableError:
            return None
        for folder in _folders(self.py_func):
            # A sound file can still fail to load, if it names a class or a module that has since moved.
            with contextlib.suppress(OSError, ImportError, AttributeError):
                content = (folder / name).read_bytes()
                if content[:_SEAL_SIZE] == _seal(key, content[_SEAL_SIZE:]):
                    return rebuild(content[_SEAL_SIZE:])
        return None

    def save(self, target: object, portable_code: Callable[[], bytes]) -> None:
        """Write to the first folder that allows it."""
        try:
            name, key = self._entry(target)
            code = portable_code()
        except UncacheableError as error:
            _note_once(f"Some kernels are not cached, because {error}.")
            return
        for folder in _folders(self.py_func):
            with contextlib.suppress(OSError):
                _replace(folder / name, _seal(key, code) + code)
                return
        _note_once(
            "The compiled kernels cannot be saved, so each run compiles them again. "
            "To keep them, set NUMBA_CACHE_DIR to a folder that you can write to."
        )

    def _entry(self, target: object) -> tuple[str, str]:
        """The file's name and the fingerprint. A new version of a kernel takes the name of the old one."""
        function, key = self.py_func, fingerprint(self, target)
        # Closures and lambdas share their names, so only their fingerprints tell them apart.
        variant = key if "<" in function.__qualname__ else (function.__qualname__, target, _PYTHON)
        name = re.sub(r"[^\w.]", "", f"{Path(function.__code__.co_filename).stem}.{function.__name__}")
        return f"{name}-{_short_digest(variant)}.kernel", key


def _folders(function: Any) -> list[Path]:
    """Where the function's files may be, in Numba's order of preference."""
    source = Path(os.path.abspath(function.__code__.co_filename))
    own = f"{source.parent.name}-{_short_digest(str(source.parent))}"
    chosen, usual = cache_folders()
    if chosen:
        return [Path(chosen, own)]
    beside = [source.parent / "__pycache__"] if os.path.isfile(source) else []
    return [*beside, Path(usual, own)]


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
