"""Rows of cells that remember where they came from: what a reader of files returns."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
from numpy.typing import ArrayLike

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.text import tidy

#: Text without padding, or a number that the file stored as one.
Cell = str | float
Row = Sequence[Cell]

_NUMBER_LIKE = re.compile(r"[-+−]?[.,]?\d[\d.,]*([eE][-+]?\d+)?")


class NoPositionsError(InputError):
    """A file that was read for its sites gives no coordinate of any. It may list links."""


@attrs.frozen(eq=False)
class Table:
    """The `rows` of cells in `source`, under `headings` (none if there is no header).

    A cell is text or a float, and "" if it is empty. Messages call row i the `unit` (such as "line") of
    number `numbers[i]`, and add any name that `names` has for that number.
    `delimiter` separated the cells, if they come from text.
    `points` (n, d) are the rows' positions in the system `crs`, if the format keeps them outside the cells.
    `lines` likewise holds each row's polylines. `values` are the rows before they became cells.
    The `crs` is `presumed` if the file does not state it.
    """

    source: str
    headings: Sequence[str]
    rows: Sequence[Row]
    unit: str = attrs.field(default="row", kw_only=True)
    numbers: Sequence[int] = attrs.field(kw_only=True)
    names: Mapping[int, str] = attrs.field(factory=dict, kw_only=True)
    delimiter: str | None = attrs.field(default=None, kw_only=True)
    points: Floats | None = attrs.field(default=None, kw_only=True)
    crs: str | None = attrs.field(default=None, kw_only=True)
    presumed: bool = attrs.field(default=False, kw_only=True)
    lines: Sequence[Sequence[ArrayLike]] | None = attrs.field(default=None, kw_only=True)
    values: Sequence[Sequence[object]] | None = attrs.field(default=None, kw_only=True)

    @numbers.default
    def _from_one(self) -> Sequence[int]:
        return range(1, len(self.rows) + 1)

    @classmethod
    def of_records(cls, source: str, records: Sequence[Mapping[str, object]], **fields: object) -> Table:
        """A row for each record, and a column for each key. Any value will do, and None is an empty cell."""
        keys = list(dict.fromkeys(key for record in records for key in record))
        values = [[record.get(key) for key in keys] for record in records]
        rows = [list(map(as_cell, row)) for row in values]
        return cls(source, keys, rows, values=values, **fields)  # type: ignore[arg-type]

    @property
    def width(self) -> int:
        return len(self.headings) or max(map(len, self.rows), default=0)

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def title(self, column: int) -> str:
        """What the user calls a column: its heading, or else its number."""
        return (self.headings[column] if self.headings else "") or str(column + 1)

    def place(self, row: int, column: int | None = None) -> str:
        name = self.names.get(number := self.numbers[row])
        where = f"{self.source}, {self.unit} {number}" + (f" ({name[:40]!r})" if name else "")
        return where if column is None else f"{where}, column {self.title(column)!r}"

    def listing(self, columns: Iterable[int] | None = None) -> str:
        titles = [repr(self.title(column)[:40]) for column in (columns or range(self.width))]
        return ", ".join(titles if len(titles) <= 12 else [*titles[:12], "..."])


def as_cell(value: object) -> Cell:
    """A value from a workbook or a layer. Whole numbers become text, which keeps every digit of an id."""
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    return "" if value is None else str(value).strip()


class Formula(str):
    """A cell of a workbook whose value was never computed."""


def only_rows(table: Table, rows: Sequence[int]) -> Table:
    lists = {key: getattr(table, key) for key in ("rows", "numbers", "lines", "values")}
    chosen: dict[str, Any] = {key: [it[row] for row in rows] for key, it in lists.items() if it is not None}
    return attrs.evolve(table, points=None if table.points is None else table.points[list(rows)], **chosen)


def without_column(table: Table, column: int) -> Table:
    def rest(row: Sequence[Any]) -> list[Any]:
        return [*row[:column], *row[column + 1 :]]

    values = None if table.values is None else list(map(rest, table.values))
    return attrs.evolve(table, headings=rest(table.headings), rows=list(map(rest, table.rows)), values=values)


def require_computed(table: Table, columns: Iterable[int | None]) -> None:
    for column in columns if table.delimiter is None else ():
        for row, cell in enumerate(() if column is None else table.cells(column)):
            if isinstance(cell, Formula):
                raise InputError(
                    f"{table.place(row, column)}: the formula {cell[:40]} has no saved value; "
                    "open the workbook in a spreadsheet program, and save it"
                )


def filled(row: Row) -> int:
    return len(row) - row.count("")


def number_like(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER_LIKE.fullmatch(cell))


def as_text(cell: Cell) -> str:
    return tidy(cell) if isinstance(cell, str) else repr(cell).removesuffix(".0")
