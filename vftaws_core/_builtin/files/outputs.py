"""The contract of a writer, and how all outputs are written, or none."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Protocol, cast

from vftaws_core import InputError, PluginError, Sites, Spanner, installed
from vftaws_core.tools.work import warn

from .disk import FileName, drafting, require_writable
from .marks import Marks


class Writer(Protocol):
    """Writes a network in one format.

    It may also have `check(path, sites)`, which raises before any long work if a library is missing or
    the format cannot hold the sites. `sites` is None until they have been read.
    If `write` also takes the keyword `with_coords`, it is told when the user wants the ends' coordinates.
    """

    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        """Write the one file `path`, a draft that is then moved into place. A map also shows `marks`."""


def check_outputs(
    paths: Iterable[FileName], inputs: Iterable[FileName] = (), sites: Sites | None = None
) -> None:
    """Find out before any long work that `paths` cannot be written, are `inputs`, or cannot hold `sites`."""
    require_writable(files := list(map(Path, paths)), list(map(Path, inputs)))
    for path in files:
        if check := getattr(_writer_for(path), "check", None):
            check(path, sites)


def save_all(
    outputs: Mapping[FileName, Spanner | tuple[Spanner, Marks]], *, with_coords: bool = False
) -> None:
    """Like `Spanner.save` for several files, each with its network and perhaps marks. All appear, or none."""
    files = {Path(path): it if isinstance(it, tuple) else (it, Marks()) for path, it in outputs.items()}
    for path, (network, _) in files.items():
        check_outputs([path], sites=network.sites)
    if with_coords and not any(_is_table(_writer_for(path)) for path in files):
        warn("no output is a table such as .csv or .xlsx, so no coordinates are added")
    with drafting(list(files)) as drafts:
        for draft, (network, marks) in zip(drafts, files.values(), strict=True):
            writer = _writer_for(draft)
            keywords = {"with_coords": True} if with_coords and _is_table(writer) else {}
            writer.write(network, draft, marks, **keywords)
            if not draft.is_file():
                raise PluginError(f"{type(writer).__name__}.write did not write {draft.name}")


def _is_table(writer: Writer) -> bool:
    return "with_coords" in inspect.signature(writer.write).parameters


def _writer_for(path: Path) -> Writer:
    registry, extension = installed(), path.suffix.lower()
    known = dict.fromkeys(entry.offer.name for entry in registry.entries if entry.role == "writer")
    if extension not in known:
        listing = " ".join(known) + registry.failures()
        raise InputError(f"cannot write {path}: its extension must be one of {listing}")
    return cast(Writer, registry.open_format("writer", extension, "write"))
