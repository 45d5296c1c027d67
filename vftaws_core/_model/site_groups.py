"""Finds sites by index, by name, or by what a column says of them."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from .._support.errors import InputError
from .integer_names import note_integer_names
from .names import Directory, SiteKey, tidy
from .sites import Sites

_NOTHING = ("", "-", "none", "n/a", "null")  # as the name of a risk


class Groups:
    def __init__(self, sites: Sites) -> None:
        self.sites, self._directory = sites, Directory(sites.names)

    def indices(self, keys: Sequence[SiteKey]) -> tuple[int, ...]:
        """The sites, sorted and unique. A key like "role=relay" that names no site selects by a column."""
        note_integer_names(self.sites, keys)
        found: set[int] = set()
        for key in keys:
            selects = isinstance(key, str) and "=" in key and key not in self._directory
            found.update(self._where(*str(key).split("=", 1)) if selects else [self._directory.index(key)])
        return tuple(sorted(found))

    def pair(self, keys: Iterable[SiteKey]) -> tuple[int, int]:
        """Two different sites, in the order given."""
        ends = self._directory.indices(keys)
        if len(ends) != 2 or ends[0] == ends[1]:
            raise InputError(f"{keys!r} is no pair of two different sites")
        note_integer_names(self.sites, keys)
        return ends[0], ends[1]

    def heading(self, text: str) -> str:
        """That of the sites' column which is so called, in any case, and with or without its unit."""
        columns = self.sites.columns
        alike = [it for it in columns if _key(it) == _key(text)]
        alike = alike or [it for it in columns if _key(re.split(r"[(\[]", it)[0]) == _key(text)]
        if not alike:
            raise InputError(
                f"the sites have no column {text!r}; they have: {', '.join(columns) or 'no others'}"
            )
        return text if text in alike else alike[0]

    def _where(self, column: str, value: str) -> list[int]:
        cells = self.sites.columns[heading := self.heading(column)]
        if not (rows := [row for row, cell in enumerate(cells) if _key(cell) == _key(value)]):
            some = ", ".join(repr(it) for it in list(dict.fromkeys(filter(None, cells)))[:8])
            raise InputError(f"no site has {value!r} as its {heading!r}; that column has {some or 'nothing'}")
        return rows


def _key(cell: object) -> str:
    """Neither case nor padding matters, nor whether a whole number was stored as a float."""
    return tidy(_text(cell)).casefold()


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(cell).removesuffix(".0")
    return "" if cell is None else str(cell)


def risk_names(cells: Iterable[object]) -> list[list[str]]:
    """The groups in each cell of a column, which lists them between semicolons or bars.

    To take one group for two would overrate a network. So names that differ only in case and spaces are one,
    and a comma parts names too if one of them stands elsewhere.
    """
    listed = [[tidy(it) for it in re.split("[;|]", _text(cell))] for cell in cells]
    names = {name for some in listed for name in some}
    uses = Counter(part for name in set(map(risk_key, names)) for part in set(name.split(",")))
    spellings: dict[str, str] = {}
    for row, some in enumerate(listed):
        pieces = [
            it.split(",") if any(uses[risk_key(part)] > 1 for part in it.split(",")) else [it] for it in some
        ]
        some = [tidy(it) for parts in pieces for it in parts if risk_key(it) not in _NOTHING]
        listed[row] = [spellings.setdefault(risk_key(it), it) for it in some]
    return listed


def risk_key(name: str) -> str:
    """The same for two spellings of one group."""
    return "".join(name.casefold().split())
