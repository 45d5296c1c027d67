"""Guards around the file system: inputs of a sane size, and outputs that appear whole or not at all."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
import threading
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from vftaws_core import InputError, LimitError, VftawsError
from vftaws_core.plugin import require_memory

FileName = str | os.PathLike[str]

LARGEST_FILE = 2 * 10**9
_MEMORY_A_BYTE = 12  # text grows about this much once it is parsed
_PARTED = (".gpkg", ".xlsx", ".xlsm", ".zip")

_drafts: set[Path] = set()
_drafts_lock = threading.Lock()


@contextlib.contextmanager
def reading(path: Path, what: str) -> Iterator[None]:
    """Refuse a file that is missing or too large. Within the block, turn whatever a parser raises into
    an `InputError` that says that `path` is not `what`, as in "a GeoTIFF"."""
    with parsing(path, what):
        if not path.exists():
            raise InputError(f"{path}: there is no such file")
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        _require_small(path)
        yield


@contextlib.contextmanager
def parsing(path: Path, what: str) -> Iterator[None]:
    """The second half of `reading`, for a file that has been read."""
    try:
        yield
    except (VftawsError, MemoryError):
        raise
    except PermissionError:
        raise InputError(f"{path}: you have no permission to read it") from None
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        lack = "it lacks " if isinstance(error, KeyError) and " " not in reason else ""
        raise InputError(f"{path} cannot be read as {what}: {lack}{reason}") from error


def unknown_format(path: Path | str, what: str = "", advice: str = "") -> InputError:
    """The error for a file that no plugin reads. It may still be known to be `what`, such as "XML"."""
    return InputError(
        f"{path} is {what and f'{what}, and is '}in no format that vftaws knows; "
        + (advice or "`vftaws plugins` lists the formats, and any network can be given as two tables")
    )


def _require_small(path: Path) -> None:
    if not path.is_file():  # a pipe has no size, and can be read only once
        return
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path} is empty")
    if size <= LARGEST_FILE and path.suffix.lower() != ".gpkg" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
    advice = "cut it down to the area and the columns that you need"
    if size > LARGEST_FILE:
        raise LimitError(
            f"{path} holds {size / 1e9:.1f} GB, past the limit of {LARGEST_FILE / 1e9:g}; {advice}"
        )
    require_memory(_MEMORY_A_BYTE * size, f"reading {path}", advice)


def split_part(path: Path) -> tuple[Path, str | None]:
    """Split "file.gpkg:layer" or "file.xlsx:sheet"."""
    file, _, part = str(path).rpartition(":")
    return (Path(file), part) if file.lower().endswith(_PARTED) and not path.exists() else (path, None)


def require_writable(outputs: Sequence[Path], inputs: Sequence[Path] = ()) -> None:
    for path in outputs:
        folder = _target(path).parent
        if not folder.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {folder}")
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it exists, and is not an ordinary file")
        if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise InputError(f"cannot write {path}: you have no permission")
        for source, _ in map(split_part, inputs):
            if path.exists() and source.exists() and path.samefile(source):
                raise InputError(f"cannot write {path}: it is an input; choose another name")
        try:
            with scratch(folder) as trial:
                (trial / "trial").write_bytes(b"0")
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextlib.contextmanager
def drafting(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Yield a draft to write for each path. All take their places once the block has succeeded."""
    try:
        with contextlib.ExitStack() as stack:
            drafts = [stack.enter_context(scratch(_target(path).parent)) / path.name for path in paths]
            yield drafts
            with _drafts_lock:
                for draft, path in zip(drafts, paths, strict=True):
                    if path.exists():
                        shutil.copymode(path, draft)
                    draft.replace(_target(path))
    except OSError as error:
        raise InputError(f"cannot write {', '.join(map(str, paths))}: {error.strerror or error}") from None


@contextlib.contextmanager
def scratch(parent: Path | None = None) -> Iterator[Path]:
    """A temporary folder that `abandon_drafts` knows of."""
    with _drafts_lock:
        _drafts.add(folder := Path(tempfile.mkdtemp(prefix=".vftaws-", dir=parent)))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _drafts.discard(folder)


def abandon_drafts() -> None:
    """Remove all drafts and allow no more, in a process that is about to exit."""
    _drafts_lock.acquire()
    for folder in list(_drafts):
        for _ in range(3):  # a writer may create its file just as the folder is emptied
            shutil.rmtree(folder, ignore_errors=True)


def _target(path: Path) -> Path:
    return Path(os.path.realpath(path))
