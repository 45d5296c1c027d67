"""Chooses what a table calls its sites by: their names, one of their other columns, or their row numbers."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Collection, Sequence

from vftaws_core import Sites
from vftaws_core.tools.geo import words_of
from vftaws_core.tools.text import labels_of
from vftaws_core.tools.work import warn

from .link_ends import Names
from .tables.columns import role_of
from .tables.site_file import SiteFile
from .tables.table import as_cell, as_text, number_like

#: The ends of headings such as "osmid" or "bus_i", but not "grid", "valid" or "hybrid".
_ID = re.compile(
    r".*((?<!gr)(?<!val)(?<!hybr)id|code|key|index|idx|number|ref)|(.*\b)?(no|nr|num|i|bus|vertex|junction)"
)


class SiteKeys:
    """The sites' `names`, and each column that could stand for them. Skipped sites follow the others."""

    def __init__(self, sites: Sites | Sequence[str], spelling: Callable[[str], str]) -> None:
        self.sites, self._spelling = sites, spelling
        file = sites.origin.file if isinstance(sites, Sites) else None
        self._file = file if isinstance(file, SiteFile) else None
        own = [*(sites.names if isinstance(sites, Sites) else sites), *(file.skipped if file else ())]
        self.names, self.labels = Names(own, spelling), labels_of(own)

    @property
    def are_row_numbers(self) -> bool:
        """Whether the sites' file gave no names, and the user did not say that it has none."""
        return (
            self._file is not None and self._file.columns["name"] is None and self._file.choices.name is None
        )

    def are_nodes_of(self, source: str) -> bool:
        """Whether the sites are the nodes of that file. Its own demands then call them by their names."""
        table = self._file.with_skipped if self._file else None
        return table is not None and (table.source, table.unit) == (source, "node")

    @functools.cached_property
    def ids(self) -> list[Names]:
        """The columns with a heading like id, code or name."""
        return [self._names_in(it) for it in self._headings if _is_id(it)]

    @property
    def _headings(self) -> Collection[str]:
        return self.sites.columns if isinstance(self.sites, Sites) else ()

    def _names_in(self, heading: str) -> Names:
        assert isinstance(self.sites, Sites)
        cells = [as_cell(it) for it in self.sites.columns[heading]]
        if self._file is not None and heading in (table := self._file.with_skipped).headings:
            cells = table.cells(table.headings.index(heading))
        return Names([as_text(it) or "\0" for it in cells], self._spelling, heading)

    def knows(self, text: str) -> bool:
        return self.names.has_like(text) or any(it.has(text) for it in self.ids)

    def share_of(self, texts: Collection[str]) -> float:
        """Of the texts that the best key has."""
        found = (sum(map(it.has_like, texts)) / len(texts) for it in (self.names, *self.ids))
        return 1.0 if all(map(self.names.has_like, texts)) else max(found)

    def best(self, texts: Collection[str], is_ours: bool = False, kinds: Collection[str] = ()) -> Names:
        """The key that has most of the texts, and the names before any other.

        Row numbers come last, but for a table that `is_ours`, as vftaws writes those for sites with no names.
        A column like "bus_id" comes first if the ends' headings are of that kind, as "bus0" is.
        """
        if self._are_names(texts):
            return self.names
        keys = [*self.ids, self.names] if self.are_row_numbers and not is_ours else [self.names, *self.ids]
        keys += [it for it in self._numberings if set(words_of(it.heading)) & set(kinds)]
        keys.sort(key=lambda key: not set(words_of(key.heading)) & set(kinds))
        chosen = max(
            keys, key=lambda key: (sum(map(key.has_like, texts)), not any(map(key.is_shared, texts)))
        )
        return chosen if any(map(chosen.has_like, texts)) else self.names

    def choose(self, texts: Collection[str], source: str, is_ours: bool, kinds: Collection[str]) -> Names:
        """The `best` key. Numbers may fit several, and a note then says which is taken."""
        chosen = self.best(texts, is_ours, kinds)
        fits = all(map(chosen.has_like, texts)) and not any(map(chosen.is_shared, texts))
        if fits and not self._are_names(texts):
            self._note_doubt(chosen, texts, source, is_ours)
        return chosen

    def _are_names(self, texts: Collection[str]) -> bool:
        """Whether that is beyond doubt: the names fit, and they are no numbers, or the user chose them."""
        is_settled = self._file is not None and self._file.choices.name is not None
        return all(map(self.names.has_like, texts)) and (is_settled or not all(map(number_like, texts)))

    @functools.cached_property
    def _numberings(self) -> list[Names]:
        """The columns that give each site a whole number of its own."""
        found = []
        for heading in self._headings:
            assert isinstance(self.sites, Sites)
            texts = [as_text(as_cell(it)) for it in self.sites.columns[heading] if it is not None]
            if all(map(str.isdecimal, texts)) and len(set(texts)) == len(texts):
                found.append(self._names_in(heading))
        return found

    def _note_doubt(self, chosen: Names, texts: Collection[str], source: str, is_ours: bool) -> None:
        by_rows = chosen is self.names and self.are_row_numbers

        def differs(key: Names) -> bool:
            """An id that nearly fits is in doubt too, as the links may have a slip."""
            fitting = [it for it in texts if key.has_like(it) and not key.is_shared(it)]
            is_near = by_rows and not is_ours and _is_id(key.heading)
            return (is_near or len(fitting) == len(texts)) and any(
                key.find(it) != chosen.find(it) for it in fitting
            )

        named_by = self._file.columns["name"] if self._file else None
        others = [self._names_in(it) for it in self._headings] if by_rows else [self.names, *self.ids]
        if not (by_rows or is_ours):
            others += self._numberings
            others += [Names(list(map(str, range(len(self.labels)))), str)] if named_by else []
        own = "row numbers from 0" if self.are_row_numbers else repr(named_by) if named_by else "names"
        taken = f"{source}: its sites are taken by their {repr(chosen.heading) if chosen.heading else own}"
        rivals = [named_by if it is self.names else it.heading for it in others if differs(it)]
        if not all(rivals):
            other = "row numbers from 0" if named_by else own
            taken += f", and not by their {other}; if those are meant, pass --name none"
        if heading := next(filter(None, rivals), None):
            taken += f"; if the column {heading!r} is meant, pass --name {heading!r}"
        if rivals:
            warn(taken)
        elif by_rows and not is_ours and "0" not in texts:
            warn(f"{taken}; if they count from 1, give the sites a column 'id'")


def _is_id(heading: str) -> bool:
    return role_of(heading) == "name" or bool(_ID.fullmatch(" ".join(words_of(heading))))
