"""The contract of a reader, and how one is found for a file."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, cast

import attrs

from vftaws_core import InputError, PluginError, installed

from ..disk import split_part
from .features import line_table, point_table
from .frames import frame_layer, frame_table, has_geometry, is_frame
from .table import Row, Table

_ANY_EXTENSION = "*"


@attrs.frozen(kw_only=True)
class Hints:
    """What a reader may want to know about the table that it is asked for.

    `encoding` and `decimal` (the mark) are the user's, or None. A format that does not mark its header can
    find it by the headings that the core `knows`, and by whether a row `is_data`.
    The `subject` is "sites", "links", "demands", "risks", or "graph" for links that are to make the sites.
    """

    knows: Callable[[str], bool]
    is_data: Callable[[Row], bool]
    encoding: str | None = None
    decimal: str | None = None
    subject: str = ""


class Reader(Protocol):
    """Reads a file of sites or of links. The core chooses the columns, and checks the cells.

    A reader of links may also have `spelling(name)`: what its format makes of a name that it cannot hold.
    """

    def read(self, path: Path, hints: Hints) -> Table:
        """A row for each site or link. Links have the columns source and target, and may have length."""


def table_from(source: Any, role: str, hints: Hints) -> Table:
    """The table in a file, a DataFrame or a GeoDataFrame. `role` is "sites reader" or "links reader"."""
    if not is_frame(source):
        return read_table(reader_for(role, as_path(source)), as_path(source), hints)
    if not has_geometry(source):
        return frame_table(source)
    convert = point_table if role == "sites reader" else line_table
    return convert(frame_layer(source), f"the {type(source).__name__}", first=0)


def as_path(source: Any) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path, a DataFrame or a GeoDataFrame, not {type(source).__name__}")
    return Path(source)


def reader_for(role: str, path: Path) -> Reader:
    """The "sites reader" or "links reader" for the extension of `path`."""
    registry, extension = installed(), split_part(path)[0].suffix.lower()
    name = extension if extension in registry.names(role) else _ANY_EXTENSION
    return cast(Reader, registry.open_format(role, name, "read"))


def read_table(reader: Reader, path: Path, hints: Hints) -> Table:
    table, name = reader.read(path, hints), type(reader).__name__
    if not isinstance(table, Table):
        raise PluginError(f"{name}.read must return a Table, not {type(table).__name__}")
    for what, values in (("numbers", table.numbers), ("points", table.points)):
        if values is not None and len(values) != len(table.rows):
            raise PluginError(f"{name}.read gave {len(table.rows)} rows of {path}, but {len(values)} {what}")
    return table
