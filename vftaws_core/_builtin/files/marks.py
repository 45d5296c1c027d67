"""What a map shows besides the network."""

from __future__ import annotations

from collections.abc import Iterable

import attrs

from vftaws_core import InputError, Route, Spanner
from vftaws_core.tools.text import Groups


def _floats(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(map(float, values))


@attrs.frozen(kw_only=True)
class Marks:
    """The `failed` sites and `failed_links` (by index), a `route`, and whether to draw the `separators`.

    An audit adds the worst stretch that each loss causes: `site_stretches` has one for each site, and
    `link_stretches` one for each row of `edges`. Infinity says that the loss cuts sites off, and NaN that
    it was not measured. Either may be empty.

    `proven` says whether a check has proven the network's promise, and is None if none was made.
    A page lists the `backups`. The members of the `failed_risks` are among the failed sites and links.
    Sites take their colours from the column `colour_by`. `levels` are the depths of the construction to show.
    """

    failed: tuple[int, ...] = ()
    failed_links: tuple[tuple[int, int], ...] = ()
    route: Route | None = None
    separators: bool = False
    proven: bool | None = None
    site_stretches: tuple[float, ...] = attrs.field(default=(), converter=_floats, repr=False)
    link_stretches: tuple[float, ...] = attrs.field(default=(), converter=_floats, repr=False)
    backups: tuple[Route, ...] = attrs.field(default=(), repr=False)
    failed_risks: tuple[str, ...] = attrs.field(default=(), repr=False)
    colour_by: str | None = attrs.field(default=None, repr=False)
    levels: tuple[int, ...] = attrs.field(default=(), repr=False)

    def showing(self, network: Spanner, colour_by: str | None, steps: bool, level: int | None) -> Marks:
        """These marks, with colours from a column of the sites, and with all the `steps` or one `level`."""
        marks = attrs.evolve(self, colour_by=colour_by and Groups(network.sites).heading(colour_by))
        if not steps and level is None:
            return marks
        if network.construction is None:
            raise InputError("only a network that was built by the method 'paper' has steps to show")
        levels = range(network.construction.levels)
        if level is not None and level not in levels:
            raise InputError(f"there is no level {level!r}: the {len(levels)} levels are numbered from 0")
        return attrs.evolve(marks, levels=tuple(levels) if level is None else (level,))
