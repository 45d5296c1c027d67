"""`read_demands`: a table with a row for each demand."""

from __future__ import annotations

import math
import re
from pathlib import PurePath
from typing import Any

import attrs

from vftaws_core import Demand, InputError, Sites
from vftaws_core.tools.geo import Unit, split_unit, stated_unit, unit_named, words_of
from vftaws_core.tools.stages import require_sites
from vftaws_core.tools.work import warn

from .link_tables import Naming, TableSource, table_about
from .tables.numerals import read_numbers
from .tables.table import Table, as_text, only_rows, require_computed

#: The headings of each field, without their spaces, and without any "max" or "limit".
_HEADINGS = {
    "among": "among source from site",
    "to": "to target gateway gateways",
    "max_cost": "cost delay latency time length distance",
    "max_hops": "hops hop links",
    "faults": "faults failures k",
    "stretch": "stretch t",
    "name": "name demand id",
}
_FIELDS = {word: field for field, words in _HEADINGS.items() for word in words.split()}
_BOUNDS = {"max", "maximum", "limit"}
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_].*)", re.S)


def read_demands(
    source: TableSource, sites: Sites, encoding: str | None = None, *, decimal: str | None = None
) -> list[Demand]:
    """The demands in a file or a DataFrame, for `build`.

    The columns are source and target, and any of max_cost, max_hops, faults, stretch and name. A cell of
    sites has a name, several between semicolons, or COLUMN=VALUE. Each source must reach any of the targets.
    With no target, the sources must reach each other.
    """
    table, naming = table_about(
        source, require_sites(sites), encoding, _FIELDS.keys() - {"k", "t"}, "demands"
    )
    columns = _columns(table, naming.ends)
    require_computed(table, columns.values())
    if not table.rows:
        raise InputError(f"{table.source} has no demands")
    fields: list[dict[str, Any]] = [{} for _ in table.rows]
    for field, column in columns.items():
        if field in ("among", "to"):
            values: list[Any] = [_group(table, row, column, naming) for row in range(len(table.rows))]
        elif field == "name":
            values = [as_text(cell) or None for cell in table.cells(column)]
        else:
            values = _numbers(table, column, field, decimal)
        for given, value in zip(fields, values, strict=True):
            given |= {} if value is None else {field: value}
    naming.known.note_inexact(table.source)
    return [_demand(table, row, given) for row, given in enumerate(fields)]


def _columns(table: Table, ends: list[int]) -> dict[str, int]:
    if not table.headings and table.width > 2:
        raise InputError(f"{table.source} needs a header, such as source,target,max_cost,max_hops")
    columns, unused = dict(zip(("among", "to"), ends, strict=False)), []
    for column, heading in enumerate(table.headings):
        if column in ends:
            continue
        words = words_of(re.sub(r"[(\[].*", "", heading))
        words = split_unit(words)[0] or words
        field = _FIELDS.get("".join(it for it in words if it not in _BOUNDS).removeprefix("max"))
        if field == "max_cost" and not (_BOUNDS.intersection(words) or words[0].startswith("max")):
            field = field if words[0] in ("delay", "latency") else None  # a bare length or cost is no limit
        if field in columns:
            both = table.listing([columns[field], column])
            raise InputError(f"{table.source}: {both} could each be a demand's {field}; keep only one")
        if field is not None:
            columns[field] = column
        elif any(cell != "" for cell in table.cells(column)):
            unused.append(column)
    if not columns.keys() & {"among", "to"}:
        raise InputError(f"{table.source} has the columns {table.listing()}, and needs source and target")
    if unused:
        warn(
            f"{table.source}: the column {table.listing(unused)} is not used; a demand's limits are headed "
            "max_cost, max_hops, faults and stretch"
        )
    return columns


def _group(table: Table, row: int, column: int, naming: Naming) -> list[str] | None:
    known = naming.known
    text = as_text(table.rows[row][column]) if column < len(table.rows[row]) else ""
    parts = [text] if known.has_like(text) else [it.strip() for it in re.split("[;|]", text) if it.strip()]
    try:
        return [it if "=" in it and not known.has_like(it) else naming.label(it) for it in parts] or None
    except InputError as error:
        raise InputError(f"{table.place(row, column)}: {error}") from None


def _numbers(table: Table, column: int, field: str, decimal: str | None) -> list[float | int | str | None]:
    """A cost with a unit is text, as `Demand` takes it."""
    headed = stated_unit(table.title(column)) if field == "max_cost" else None
    if isinstance(headed, str):
        raise InputError(
            f"{table.source}: {headed!r} in {table.title(column)!r} is no unit of length or time"
        )
    values: list[float | int | str | None] = [None] * len(table.rows)
    units, rows = {}, list(table.rows)
    for row, text in enumerate(map(as_text, table.cells(column))):
        found = _WITH_UNIT.fullmatch(text) if field == "max_cost" else None
        if text.casefold() in ("inf", "infinity", "∞") and field != "faults":
            values[row] = math.inf if field == "stretch" else None
        elif found and unit_named(found[2]):
            rows[row], units[row] = [*rows[row][:column], found[1]], found[2]
        elif text:
            units[row] = headed.name if isinstance(headed, Unit) else ""
    if units:
        numbers = read_numbers(only_rows(attrs.evolve(table, rows=rows), list(units)), [column], (), decimal)
        for (row, unit), number in zip(units.items(), numbers[:, 0].tolist(), strict=True):
            is_count = field in ("max_hops", "faults") and number.is_integer()
            values[row] = (
                f"{number!r} {unit}" if unit and number >= 0 else int(number) if is_count else number
            )
    return values


def _demand(table: Table, row: int, fields: dict[str, Any]) -> Demand:
    among, to = fields.get("among", []), fields.get("to", [])
    try:
        if not among and not to:
            raise InputError("it names no site")
        if len(among) == len(to) == 1 and "=" not in among[0] + to[0]:
            fields["pairs"] = [(*fields.pop("among"), *fields.pop("to"))]
        fields.setdefault("name", f"{PurePath(table.source).name}, {table.unit} {table.numbers[row]}")
        return Demand(**fields)
    except InputError as error:
        raise InputError(f"{table.place(row)}: {error}") from None
