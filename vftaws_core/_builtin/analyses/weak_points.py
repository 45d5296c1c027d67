"""What no choice of links could survive."""

from __future__ import annotations

import decimal
from collections.abc import Sequence
from typing import Literal

import attrs

from vftaws_core.tools.text import failures_in_words

_MOST_NAMED = 5


@attrs.frozen
class Cut:
    """With the sites `failed` gone, no allowed links join these `sites` to most of their piece."""

    failed: tuple[int, ...]
    sites: tuple[int, ...]

    def cause_in_words(self, labels: Sequence[str]) -> str:
        """What follows the names of the sites."""
        return f"if {_some_of(self.failed, labels)} {'fails' if len(self.failed) == 1 else 'fail'}"


@attrs.frozen
class DemandCut(Cut):
    """With the `failed_links` and `failed_risks` gone too, some demand of these `sites` is promised nothing.

    The faults have `taken` every "route" over the allowed links, all "gateways", or the "sites" themselves.
    """

    failed_links: tuple[tuple[int, int], ...] = ()
    failed_risks: tuple[str, ...] = ()
    taken: Literal["route", "gateways", "sites"] = "route"

    def cause_in_words(self, labels: Sequence[str]) -> str:
        if not (count := len(self.failed + self.failed_links + self.failed_risks)):
            return "even if nothing fails"
        failures = failures_in_words(list(labels), self.failed, self.failed_links, self.failed_risks)
        effects = {
            "route": "",
            "gateways": ", which leaves no gateway",
            "sites": ", which takes them down too",
        }
        return f"if {failures} {'fails' if count == 1 else 'fail'}{effects[self.taken]}"


@attrs.frozen(kw_only=True, repr=False)
class WeakPoints:
    """What no network of the allowed links could survive. It is false if there is nothing. Sites are indices.

    `pieces` are the sets of sites that allowed links join, largest first.
    `cuts` lists sites that the faults can cut off, each under one `Cut`. The other sites of a piece always
    stay joined to each other. If those are at least the faults more than half of it, the list is complete.
    `least_range` is the least `max_length` that leaves no weak point, or None if none is known.
    With demands, only they count: there is one piece, and each cut is a `DemandCut`.
    """

    pieces: tuple[tuple[int, ...], ...]
    cuts: tuple[Cut, ...] = ()
    least_range: float | None = None

    @property
    def cut_off(self) -> tuple[int, ...]:
        """The sites of all the cuts."""
        return tuple(sorted({site for cut in self.cuts for site in cut.sites}))

    @property
    def rounded_range(self) -> float | None:
        """`least_range` rounded up to six digits, so that it still suffices when typed in as printed."""
        rounding = decimal.Context(6, decimal.ROUND_CEILING)
        return self.least_range and float(rounding.create_decimal(repr(self.least_range)))

    def in_words(self, labels: Sequence[str]) -> list[tuple[str, str]]:
        """Short statements of the weak points, each under a heading."""
        lines = []
        if len(self.pieces) > 1:
            apart = _some_of([site for piece in self.pieces[1:] for site in piece], labels)
            text = f"the allowed links fall into {len(self.pieces):,} pieces; outside the largest: {apart}"
            lines.append(("Pieces", text))
        for cut in self.cuts[:_MOST_NAMED]:
            lines.append(("Cut off", f"{_some_of(cut.sites, labels)}, {cut.cause_in_words(labels)}"))
        if others := [site for cut in self.cuts[_MOST_NAMED:] for site in cut.sites]:
            lines.append(("Cut off", f"{_some_of(others, labels)}, by other failures"))
        return lines

    def note(self, labels: Sequence[str]) -> str:
        """All of `in_words` as one note, with the range that would cure it."""
        facts = [f"{heading}: {text}" for heading, text in self.in_words(labels)]
        if self.least_range is not None:
            facts.append(f"A range of {self.rounded_range:g} would cure this")
        return f"the promise does not cover what no choice of allowed links could survive. {'. '.join(facts)}"

    def __bool__(self) -> bool:
        return len(self.pieces) > 1 or bool(self.cuts)

    def __repr__(self) -> str:
        cure = "" if self.least_range is None else f", least_range={self.rounded_range:g}"
        return f"<WeakPoints: {len(self.pieces)} pieces, {len(self.cut_off)} sites can be cut off{cure}>"


def _some_of(sites: Sequence[int], labels: Sequence[str]) -> str:
    named = ", ".join(labels[site] for site in sites[:_MOST_NAMED])
    return f"{named} and {len(sites) - _MOST_NAMED:,} more" if len(sites) > _MOST_NAMED else named
