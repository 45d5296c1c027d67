"""What a map shows besides the network."""

from __future__ import annotations

from collections.abc import Iterable

import attrs

from vftaws_core import Route


def _floats(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(map(float, values))


@attrs.frozen(kw_only=True)
class Marks:
    """The `failed` sites and `failed_links` (by index), a `route`, and whether to draw the `separators`.

    An audit adds the worst stretch that each loss causes: `site_stretches` has one for each site, and
    `link_stretches` one for each row of `edges`. Infinity says that the loss cuts sites off, and NaN that
    it was not measured. Either may be empty.

    `proven` says whether a check has proven the network's promise, and is None if none was made.
    A page lists the `backups`.
    """

    failed: tuple[int, ...] = ()
    failed_links: tuple[tuple[int, int], ...] = ()
    route: Route | None = None
    separators: bool = False
    proven: bool | None = None
    site_stretches: tuple[float, ...] = attrs.field(default=(), converter=_floats, repr=False)
    link_stretches: tuple[float, ...] = attrs.field(default=(), converter=_floats, repr=False)
    backups: tuple[Route, ...] = attrs.field(default=(), repr=False)
