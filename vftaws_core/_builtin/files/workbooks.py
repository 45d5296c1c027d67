"""Excel workbooks, as tables."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from vftaws_core import InputError
from vftaws_core.tools.work import require_extra

from .disk import reading, split_part
from .header import best_score, with_header
from .tables.reader import Hints
from .tables.table import Cell, Formula, NoPositionsError, Table, as_cell, filled, only_rows, require_computed

_MOST_SHEET_ROWS = 2**20  # Excel's own limit
#: How a workbook spells a character that XML cannot hold, and a "_" that would begin such a spelling.
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"')


class Workbook:
    """The reader of sites and of links in Excel workbooks."""

    def read(self, path: Path, hints: Hints) -> Table:
        """The one sheet that holds such a table, or the sheet that `path` names as "file.xlsx:sheet"."""
        path, name = split_part(path)
        with reading(path, "an Excel workbook"), warnings.catch_warnings(action="ignore"):
            sheets = _sheets(path, name)
        scores = {title: best_score(hints, sheet.rows) for title, sheet in sheets.items()}
        enough = min(2, max(scores.values()))
        fitting = [title for title, sheet in sheets.items() if sheet.rows and scores[title] >= enough]
        wanted = "links" if hints.subject == "graph" else hints.subject
        fitting = [title for title in fitting if title.casefold() == wanted] or fitting
        if len(fitting) > 1:
            raise (InputError if enough == 2 else NoPositionsError)(
                f"{path} has the sheets {', '.join(fitting)}; choose one, as in '{path}:{fitting[0]}'"
            )
        if not fitting:
            raise InputError(f"{path} is empty")
        sheet = sheets[fitting[0]]
        table = with_header(sheet, hints)
        if table.headings:
            require_computed(only_rows(sheet, [-len(table.rows) - 1]), range(table.width))
        return table


def _sheets(path: Path, name: str | None) -> dict[str, Table]:
    """The sheet `name`, or else all that are not hidden."""
    require_extra("openpyxl", f"reading {path}")
    has_formulas, is_stale = _inspect(path)
    tables = {}
    with path.open("rb") as file:
        book = _load(file, data_only=True)
        formulas = _load(file, data_only=False) if has_formulas else None
        for sheet in book.worksheets:
            if sheet.title == name or (name is None and sheet.sheet_state == "visible"):
                unsaved = {} if formulas is None else _unsaved(sheet, formulas[sheet.title], is_stale)
                rows: dict[int, list[Cell]] = {}
                for number, cells in _rows(sheet):
                    row = [unsaved.get((number, at)) or _cell(it.value) for at, it in enumerate(cells)]
                    if filled(row):
                        rows[number] = row
                tables[sheet.title] = Table(f"{path}:{sheet.title}", (), [*rows.values()], numbers=[*rows])
    if not tables:
        raise InputError(f"{path} has no sheet {name or 'to read'!r}; it has {', '.join(book.sheetnames)}")
    return tables


def _load(file: BinaryIO, data_only: bool) -> Any:
    """openpyxl half decodes the escapes in shared strings, so those are read here as they stand."""
    from openpyxl.cell.text import Text
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
    from openpyxl.xml.functions import iterparse

    reader = ExcelReader(file, read_only=True, data_only=data_only)

    def read_strings() -> None:
        if (part := reader.package.find(SHARED_STRINGS)) is not None:
            with reader.archive.open(part.PartName[1:]) as strings:
                items = (it for _, it in iterparse(strings) if it.tag == f"{{{SHEET_MAIN_NS}}}si")
                reader.shared_strings = [Text.from_tree(it).content for it in items]

    reader.read_strings = read_strings
    reader.read()
    return reader.wb


def _cell(value: object) -> Cell:
    if isinstance(value, str) and "_x" in value:
        units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
        value = units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return as_cell(value)


def _inspect(path: Path) -> tuple[bool, bool]:
    """Whether the workbook has formulas, and whether it asks for them to be computed when it is opened."""
    has_formulas = is_stale = False
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            data = archive.read(member) if member.lower().endswith((".xml", ".rels")) else b""
            if b"<!ENTITY" in data.replace(b"\0", b""):
                raise ValueError(f"{member} declares XML entities, which are not expanded")
            has_formulas = has_formulas or bool(_FORMULA.search(data))
            is_stale = is_stale or bool(_RECALCULATE.search(data))
    return has_formulas, is_stale


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state too small a range
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _MOST_SHEET_ROWS:
            raise ValueError(f"it has more than {_MOST_SHEET_ROWS:,} rows")
        yield number, cells


def _unsaved(values: Any, formulas: Any, is_stale: bool) -> dict[tuple[int, int], Formula]:
    """The formulas that were never computed. A script that writes them leaves no value, or 0 for them all."""
    cells = {
        (number, at): (saved, Formula(getattr(written.value, "text", written.value)))
        for (number, saved_row), (_, written_row) in zip(_rows(values), _rows(formulas), strict=True)
        for at, (saved, written) in enumerate(zip(saved_row, written_row, strict=True))
        if written.data_type == "f"
    }
    all_zero = is_stale and all(saved.value == 0 for saved, _ in cells.values())
    return {
        place: formula
        for place, (saved, formula) in cells.items()
        if all_zero or (saved.value is None and saved.data_type != "str")  # "str" marks a result of ""
    }
