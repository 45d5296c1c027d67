"""Finds the sites that a file of links names."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence

from vftaws_core import InputError
from vftaws_core.tools.text import Directory, labels_of, tidy
from vftaws_core.tools.work import warn


class Names:
    """Finds a site by its exact label, as the format spells it, or by the only one like it."""

    def __init__(self, names: Sequence[str], spelling: Callable[[str], str], heading: str = "") -> None:
        """With a `heading`, the names are the cells of that column of the sites."""
        self._names, self._labels, self.heading = names, labels_of(names), heading
        self._spelled = [spelling(label) for label in self._labels]
        self._exact = {
            label: index
            for labels in (self._labels, labels_of([spelling(name) for name in names]), self._spelled)
            for index, label in enumerate(labels)
        }
        self._directory = Directory(names)
        self.inexact: dict[str, str] = {}

    @functools.cached_property
    def _tidied(self) -> dict[Hashable, int | None]:
        return self._by(tidy)

    @functools.cached_property
    def _folded(self) -> dict[Hashable, int | None]:
        return self._by(folded)

    def _by(self, form: Callable[[str], str]) -> dict[Hashable, int | None]:
        """None stands for several sites."""
        found: dict[Hashable, int | None] = {}
        for index, labels in enumerate(zip(self._labels, self._spelled, self._names, strict=True)):
            for key in set(map(form, labels)):
                found[key] = None if key in found else index
        return found

    def has(self, text: str) -> bool:
        return text in self._exact or (bool(text) and tidy(text) in self._tidied)

    def has_like(self, text: str) -> bool:
        return self.has(text) or (bool(text) and folded(text) in self._folded)

    def is_shared(self, text: str) -> bool:
        """Whether several sites fit."""
        if text in self._exact or self._tidied.get(tidy(text)) is not None:
            return False
        return self._folded.get(folded(text), 0) is None

    def find(self, text: str) -> int | None:
        """The only site that fits, with no error and no note."""
        found = (self._exact.get(text), self._tidied.get(tidy(text)), self._folded.get(folded(text)))
        return next((it for it in found if it is not None), None)

    def index(self, text: str) -> int:
        if (found := self._exact.get(text)) is not None:
            return found
        if not tidy(text):
            raise InputError("the cell is empty")
        if (found := self._tidied.get(tidy(text))) is not None:
            return found
        if (found := self._folded.get(folded(text))) is not None:
            self.inexact[text] = self._labels[found]
            return found
        alike = [label for label in self._labels if folded(label) == folded(text)]
        if len(alike) > 1:
            raise InputError(f"{text!r} could be {' or '.join(map(repr, alike[:5]))}; write it exactly")
        if self.heading and text not in self._directory:
            raise InputError(f"no site has the {self.heading!r} {text[:80]!r}")
        return self._directory.index(text)

    def note_inexact(self, source: str) -> None:
        if self.inexact:
            listing = ", ".join(f"{text!r} for {label!r}" for text, label in list(self.inexact.items())[:5])
            slack = "zeros" if all(folded(it).isdecimal() for it in self.inexact) else "case and spaces"
            warn(f"{source}: some names match only up to {slack}, and are taken so: {listing}")


def folded(text: str) -> str:
    """A name without its case and its spaces, or a whole number without the zeros of "007" or "7.0"."""
    text = (re.sub(r"\.0+$", "", text).lstrip("0") or "0") if re.fullmatch(r"\d+(\.0+)?", text) else text
    return re.sub(r"[\s\u200b-\u200f\u2060\ufeff\xad]", "", unicodedata.normalize("NFKC", text).casefold())
