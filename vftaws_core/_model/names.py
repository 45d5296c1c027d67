"""Tells sites apart by name, though names may repeat."""

from __future__ import annotations

import difflib
import functools
import itertools
import numbers
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Self, cast

import attrs

from .._support.errors import InputError

#: A site, by index or by name.
SiteKey = int | str


def labels_of(names: Sequence[str]) -> list[str]:
    """A label of its own for each site: its name, or "Mast#1", "Mast#2", ... where the name repeats."""
    uses = Counter(names)
    last: Counter[str] = Counter()
    labels = list(names)
    for index, name in enumerate(names):
        if uses[name] > 1:
            while labels[index] in uses:
                last[name] += 1
                labels[index] = f"{name}#{last[name]}"
    return labels


def tidy(text: str) -> str:
    """A cell as a name: without padding, and with accents in one form."""
    return unicodedata.normalize("NFC", text.strip().strip("\0"))


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that a name cannot command a terminal."""
    return re.sub(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]", lambda found: repr(found[0])[1:-1], text)


class Named:
    """A result that holds sites as indices, and prints them by name once `named` has given it the names.

    The names are no field, so they play no part in its constructor or in its equality.
    """

    __slots__ = ("_names",)

    def named(self, names: Sequence[str]) -> Self:
        object.__setattr__(self, "_names", names)
        return self

    def in_words(self, labels: list[str]) -> str:
        """The result in one line, given each site's label."""
        raise NotImplementedError

    def __repr__(self) -> str:
        names, kind = getattr(self, "_names", ()), type(self)
        if any(name != str(index) for index, name in enumerate(names)):
            return f"<{kind.__name__}: {printable(self.in_words(labels_of(names)))}>"
        fields = (f"{field.name}={getattr(self, field.name)!r}" for field in attrs.fields(cast(Any, kind)))
        return f"{kind.__name__}({', '.join(fields)})"


class Directory:
    """Finds sites by index or by label."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names

    @functools.cached_property
    def _indices(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(labels_of(self._names))}

    def __contains__(self, name: str) -> bool:
        return name in self._indices or f"{name}#1" in self._indices

    def index(self, key: SiteKey) -> int:
        if isinstance(key, str):
            found = self._indices.get(key, self._indices.get(tidy(key)))
            if found is None:
                raise InputError(self._why_not(tidy(key)))
            return found
        if isinstance(key, bool) or not isinstance(key, numbers.Integral):
            raise InputError(f"a site is given by its index or its name, not by {key!r}")
        if not 0 <= key < len(self._names):
            hint = f"; for the site of that name, write '{key}'" if str(key) in self._names else ""
            raise InputError(
                f"there is no site {key}: the {len(self._names)} sites are numbered from 0{hint}"
            )
        return int(key)

    def indices(self, keys: Iterable[SiteKey]) -> list[int]:
        if isinstance(keys, str) or not isinstance(keys, Iterable):
            raise InputError(f"expected a list of sites, not {keys!r}")
        return [self.index(key) for key in keys]

    def links(self, pairs: Iterable[Iterable[SiteKey]]) -> list[tuple[int, int]]:
        """Pairs of sites as indices: smaller first, sorted and unique."""
        links = set()
        for pair in pairs:
            ends = self.indices(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else []
            if len(ends) != 2 or ends[0] == ends[1]:
                raise InputError(f"a failed link is a pair of two different sites, not {pair!r}")
            links.add((min(ends), max(ends)))
        return sorted(links)

    def _why_not(self, name: str) -> str:
        if twins := [label for label, index in self._indices.items() if self._names[index] == name]:
            return (
                f"{len(twins)} sites are called {name!r}; write {twins[0]!r} to {twins[-1]!r}, in file order"
            )
        folded = {label.casefold(): label for label in itertools.islice(self._indices, 20_000)}
        close = difflib.get_close_matches(name[:200].casefold(), folded, n=1)
        return f"no site is called {name!r}" + (f"; did you mean {folded[close[0]]!r}?" if close else "")


def counted(count: int, noun: str) -> str:
    """As in "1 site" and "1,000 sites"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
