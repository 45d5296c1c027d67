"""`read_prices` and `read_risks`: what a column of a table says about links."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from vftaws_core import InputError, Sites
from vftaws_core.tools.geo import words_of
from vftaws_core.tools.stages import require_sites
from vftaws_core.tools.text import risk_names
from vftaws_core.tools.work import warn

from .link_headings import is_end_heading
from .link_tables import TableSource, link_rows, table_about
from .tables.numerals import read_numbers
from .tables.table import Table, as_text, only_rows, require_computed

Pair = tuple[str, str]

_RISKS = ("risk", "risks", "srlg", "srlgs", "group", "groups", "duct", "ducts", "conduit", "trench")
_SITES = ("site", "node", "member")
_RATE = re.compile(r"/|(?<![a-z])per(?![a-z])", re.I)


class NoSuchColumnError(InputError):
    """A table lacks the column that it was asked for."""


def read_prices(
    source: TableSource,
    sites: Sites,
    encoding: str | None = None,
    *,
    column: str = "price",
    decimal: str | None = None,
) -> dict[Pair, float]:
    """The prices in a `column` of a table of links, for `Prices(links=...)`. An empty cell gives none."""
    table, naming = table_about(source, require_sites(sites), encoding)
    at = _column(table, column)
    if _RATE.search(table.title(at)):
        raise InputError(
            f"{table.source}: {table.title(at)!r} is a rate, and each link needs its whole price"
        )
    table, priced = _filled_rows(table, at)
    found, labels, numbers = link_rows(table, naming), sites.labels, np.zeros(len(table.rows))
    if priced:
        numbers[priced] = read_numbers(only_rows(table, priced), [at], (), decimal)[:, 0]
    if len(bad := np.flatnonzero(numbers < 0)):
        raise InputError(f"{table.place(bad[0], at)}: the price {numbers[bad[0]]:g} is negative")
    totals, leads = np.bincount(found.lead, numbers), set(found.lead[priced].tolist())
    prices: dict[Pair, float] = {}
    for row, (a, b) in zip(found.rows.tolist(), np.sort(found.pairs, axis=1).tolist(), strict=True):
        if row not in leads:
            continue
        price = float(totals[row])
        if np.count_nonzero(found.rows == row) > 1 if found.courses else False:
            raise InputError(
                f"{table.place(row, at)}: its line makes several links, so give a price for each"
            )
        if prices.setdefault((labels[a], labels[b]), price) != price:
            raise InputError(f"{table.place(row, at)}: an earlier row gives this link another price")
    return prices


def read_risks(
    source: TableSource, sites: Sites, encoding: str | None = None, *, column: str | None = None
) -> dict[str, list[str | Pair]]:
    """The risk groups in a table, for `risks`. Its `column` names each row's groups, between semicolons.

    A row is a link, with its source and target; or a site, with no target or in a column of sites.
    By default the column is the one with a heading like risk, group or duct.
    """
    table, naming = table_about(source, require_sites(sites), encoding, (*_RISKS, *_SITES), "risks")
    at = _risk_column(table, naming.ends) if column is None else _column(table, column)
    ends, own = naming.ends, [it for it in _headed(table, _SITES, naming.ends) if it != at]
    if column is None and "" in table.cells(at) and table.width == len({at, *ends, *own}):
        row = table.cells(at).index("")
        warn(
            f"{table.place(row, at)}: this row names no group, so it is in none; repeat the name in each row"
        )
    table = _filled_rows(table, at)[0]
    members: list[list[str | Pair]] = [[] for _ in table.rows]
    linking = []
    for row, cells in enumerate(table.rows):
        filled = [it for it in dict.fromkeys([*ends, *own]) if it < len(cells) and cells[it] != ""]
        if is_link := table.lines is not None or (bool(ends) and set(ends) <= set(filled)):
            linking.append(row)
        elif not filled or (ends and filled == [ends[1]]):
            raise InputError(f"{table.place(row)}: it needs a site, or the source and the target of a link")
        for it in [it for it in filled if not (is_link and it in ends)]:
            try:
                members[row].append(naming.label(as_text(cells[it])))
            except InputError as error:
                raise InputError(f"{table.place(row, it)}: {error}") from None
    if linking:
        found, labels = link_rows(only_rows(table, linking), naming), sites.labels
        for row, (a, b) in zip(found.rows.tolist(), found.pairs.tolist(), strict=True):
            members[linking[row]].append((labels[a], labels[b]))
        for row, lead in zip(linking, found.lead.tolist(), strict=True):
            members[row] = members[linking[lead]]
    naming.known.note_inexact(table.source)
    risks: dict[str, list[str | Pair]] = {}
    for names, some in zip(risk_names(table.cells(at)), members, strict=True):
        for name in names if some else ():
            risks.setdefault(name, []).extend(some)
    return risks


def _filled_rows(table: Table, column: int) -> tuple[Table, list[int]]:
    """The table and the rows that fill the column. The others go, unless they have lines, which may meet."""
    rows = [row for row, cell in enumerate(table.cells(column)) if cell != ""]
    return (table, rows) if table.lines else (only_rows(table, rows), list(range(len(rows))))


def _headed(table: Table, words: Collection[str], ends: list[int]) -> list[int]:
    def key(heading: str) -> str:
        return next((it for it in words_of(heading) if it not in ("shared", "name", "id")), "")

    others = (
        at for at, it in enumerate(table.headings) if at not in ends and not (ends and is_end_heading(it))
    )
    return [at for at in others if key(table.headings[at]) in words]


def _risk_column(table: Table, ends: list[int]) -> int:
    found = _headed(table, _RISKS, ends) or [
        at for at, it in enumerate(table.headings) if it.casefold() == "name"
    ]
    if len(found) != 1:
        problem = (
            f"{table.listing(found)} could each name the groups" if found else "no column names the groups"
        )
        raise InputError(f"{table.source}: {problem}; head one column 'risk', beside source and target")
    require_computed(table, found)
    return found[0]


def _column(table: Table, heading: str) -> int:
    """The heading may be followed by a currency, as in "price (EUR)" or "price_eur"."""

    def is_like(title: str) -> bool:
        words = words_of(re.split(r"[(\[]", title)[0])
        has_currency = words[-1:] and len(words[-1]) == 3 and words[:-1] == ["price"]
        return words_of(heading) == (words[:-1] if has_currency else words)

    exact = [at for at, it in enumerate(table.headings) if it.casefold() == heading.strip().casefold()]
    found = exact or [at for at, it in enumerate(table.headings) if is_like(it)]
    if not found:
        if near := [at for at, it in enumerate(table.headings) if heading.casefold() in it.casefold()]:
            warn(f"{table.source}: {table.listing(near)} is not taken for {heading!r}; name it to use it")
        raise NoSuchColumnError(f"{table.source} has no column {heading!r}, but only {table.listing()}")
    if len(found) > 1:
        raise InputError(f"{table.source}: {table.listing(found)} could each be {heading!r}; keep only one")
    require_computed(table, found)
    return found[0]
