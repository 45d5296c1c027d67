"""Writes an Excel workbook."""

from __future__ import annotations

import contextlib
import io
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vftaws_core import InputError, Sites, Spanner
from vftaws_core.tools.work import require_extra

from .convert import axis_headings
from .exports import link_table, note_sketch, site_table
from .marks import Marks

_MOST_ROWS, _MOST_CHARACTERS = 2**20 - 1, 2**15 - 1  # Excel's limits: under a header, and in a cell
_MOST_DIGITS = 15  # that a spreadsheet keeps of a number
_ESCAPED = re.compile("\r|_(?=x[0-9A-Fa-f]{4})")  # the latter would be read as the start of an escape


class Xlsx:
    def check(self, path: Path, sites: Sites | None) -> None:
        require_extra("openpyxl", f"writing {path}")

    def write(self, spanner: Spanner, path: Path, marks: Marks, with_coords: bool = False) -> None:
        """The sheets "links" and "sites", in the system that the sites were given in."""
        points = spanner.frame.to_user(spanner.sites.points)
        sheets: dict[str, Mapping[str, Sequence[Any]]] = {
            "links": link_table(spanner, with_coords),
            "sites": site_table(spanner, dict(zip(axis_headings(spanner), points.T.tolist(), strict=True))),
        }
        if with_coords:
            note_sketch(path, spanner)
        write_sheets(path, sheets)


def write_sheets(path: Path, sheets: Mapping[str, Mapping[str, Sequence[Any]]]) -> None:
    for title, columns in sheets.items():
        _require_fit(path, title, columns)
    book = require_extra("openpyxl", "a workbook").Workbook(write_only=True)
    for title, columns in sheets.items():
        _fill(book.create_sheet(title), columns)
    book.save(packed := io.BytesIO())  # as a ZIP file that fails on disk would try again when it is freed
    path.write_bytes(packed.getvalue())


def _fill(sheet: Any, columns: Mapping[str, Sequence[Any]]) -> None:
    """The rows go to a temporary file. One that is left open after a failure prints a traceback later."""
    sheet.freeze_panes = "A2"
    try:
        for row in (columns, *zip(*columns.values(), strict=True)):
            sheet.append([_cell(sheet, value) for value in row])
    except OSError:
        with contextlib.suppress(OSError, StopIteration):
            sheet.close()
        raise
    sheet.close()


def _require_fit(path: Path, title: str, columns: Mapping[str, Sequence[Any]]) -> None:
    for heading, values in columns.items():
        if len(values) > _MOST_ROWS:
            raise InputError(
                f"cannot write {path.name}: a sheet holds only {_MOST_ROWS:,} {title}; write .csv"
            )
        if any(isinstance(it, str) and len(it) > _MOST_CHARACTERS for it in (heading, *values)):
            raise InputError(
                f"cannot write {path.name}: a cell holds only {_MOST_CHARACTERS:,} characters, and the "
                f"{title}' column {heading[:40]!r} has more; write .gpkg or .graphml"
            )


def _cell(sheet: Any, value: Any) -> Any:
    """Text stays text, even if it looks like a formula or an error, and even once the cell is edited."""
    from openpyxl.cell import WriteOnlyCell

    is_long = isinstance(value, numbers.Integral) and abs(int(value)) >= 10**_MOST_DIGITS
    if is_long or (isinstance(value, float) and not math.isfinite(value)):
        value = str(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
    cell.data_type, cell.number_format = "s", "@"
    return cell
