"""Chooses the two columns of a table that name the ends of its links, where their headings leave a doubt."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence

import attrs

from vftaws_core.tools.work import warn

from .link_headings import paired_headings
from .site_keys import SiteKeys
from .tables.table import Table, as_text, number_like


@attrs.frozen(eq=False)
class EndColumns:
    """Columns of a `table` that may name the sites that `keys` knows."""

    table: Table
    columns: list[int]
    keys: SiteKeys

    @functools.cached_property
    def texts(self) -> set[str]:
        return all_texts(self.table, self.columns)

    @functools.cached_property
    def share(self) -> float:
        """Of the texts that name a site."""
        return self.keys.share_of(self.texts) if self.texts else 0.0

    @property
    def has_words(self) -> bool:
        """Whether it names sites by more than numbers, which may fit by chance."""
        return any(not number_like(it) and self.keys.knows(it) for it in self.texts)

    @property
    def is_likely(self) -> bool:
        return self.share > 0.5 or (self.share == 0.5 and self.has_words)

    @functools.cached_property
    def sites(self) -> list[set[int]]:
        """Those that each row names."""
        key = self.keys.best(self.texts)
        known = {it: site for it in self.texts if (site := key.find(it)) is not None}
        rows = zip(*(texts_in(self.table, at) for at in self.columns), strict=True)
        return [{known[it] for it in row if it in known} for row in rows]

    def conflicts(self, other: EndColumns) -> list[int]:
        """The rows in which the two name different sites."""
        pairs = enumerate(zip(self.sites, other.sites, strict=True))
        return [row for row, (own, theirs) in pairs if not (own <= theirs or theirs <= own)]

    def mostly_agrees(self, other: EndColumns) -> bool:
        return 2 * len(self.conflicts(other)) < len(self.table.rows)


def best_ends(options: Sequence[EndColumns]) -> EndColumns:
    """The first that names sites, with words before numbers. A note names any other that says otherwise.

    A better fit wins only if it gives mostly the same links, or a slip in a name would hand over to ports.
    """
    likely = [it for it in options if it.is_likely]
    if len(likely) < 2:
        return max(likely or options, key=lambda it: it.share)
    lead = max(likely, key=lambda it: it.has_words)
    best = max((it for it in likely if it.mostly_agrees(lead)), key=lambda it: it.share)
    for other in likely:
        is_chance = (
            best is likely[0] and best.has_words and not (other.has_words or other.mostly_agrees(best))
        )
        if not is_chance and (rows := best.conflicts(other)):
            table = best.table
            warn(
                f"{table.place(rows[0])}: {table.listing(other.columns)} name other sites than "
                f"{table.listing(best.columns)}, which are taken for the ends; if those are not, remove them"
            )
            break
    return best


def paired_ends(table: Table, keys: SiteKeys, is_placed: bool) -> list[EndColumns]:
    """Columns like "from_pole" and "to_pole" that name sites. Where links are placed, only words count."""
    options = [EndColumns(table, it, keys) for it in paired_headings(table.headings)]
    return [it for it in options if it.is_likely and (not is_placed or (it.has_words and it.share == 1))]


def only_ends(table: Table, keys: SiteKeys) -> EndColumns | None:
    """The only two columns that name sites, under any words. Numbers count if no names do.

    Letters or numbers are no such headings, as that row may be a link between sites that are missing.
    """
    naming = [it for at in range(table.width) if (it := EndColumns(table, [at], keys)).is_likely]
    naming = [it for it in naming if it.has_words] or naming
    if len(naming) != 2 or naming[0].mostly_agrees(naming[1]):
        return None
    columns = [it.columns[0] for it in naming]
    are_words = all(re.search(r"[^\W\d]{2}", table.title(at)) for at in columns)
    return (
        EndColumns(table, columns, keys) if are_words and not any(map(number_like, table.headings)) else None
    )


def all_texts(table: Table, columns: Sequence[int]) -> set[str]:
    return {text for column in columns for text in texts_in(table, column)} - {""}


def texts_in(table: Table, column: int) -> list[str]:
    """A column's text with its padding, where the format keeps that."""
    cells = table.cells(column)
    values = cells if table.values is None else [row[column] for row in table.values]
    return [it if isinstance(it, str) else as_text(cell) for it, cell in zip(values, cells, strict=True)]
