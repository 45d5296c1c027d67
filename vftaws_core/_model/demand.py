"""Who needs routes to whom, and within which limits."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable

import attrs

from .._support.errors import InputError
from .names import SiteKey

#: Sites as a user gives them: one or several indices or names. "role=relay" means all with that in a column.
Group = SiteKey | Iterable[SiteKey]


def as_keys(group: Group) -> tuple[SiteKey, ...]:
    return (group,) if isinstance(group, str) or not isinstance(group, Iterable) else tuple(group)


def _group(group: Group | None) -> tuple[SiteKey, ...] | None:
    return None if group is None else as_keys(group)


def _pairs(pairs: Iterable[Iterable[SiteKey]] | None) -> tuple[tuple[SiteKey, ...], ...] | None:
    return None if pairs is None else tuple(map(as_keys, as_keys(pairs)))  # type: ignore[arg-type]


@attrs.frozen(kw_only=True, repr=False)
class Demand:
    """Routes between any two sites of `among`, from each of them `to` any gateway, or within `pairs`.

    `among` is by default all the sites that are not optional. After any `faults` sites, links or risk groups
    fail, a route has at most `max_hops` links. It costs at most `max_cost`, such as 500, "30km" or "4.5ms",
    and at most `stretch` times the best that any network could do. `faults` and `stretch` are by default the
    network's. Messages call the demand by its `name`.
    In a network's own demands, sites are indices and `max_cost` is a number.
    """

    among: tuple[SiteKey, ...] | None = attrs.field(default=None, converter=_group)
    to: tuple[SiteKey, ...] | None = attrs.field(default=None, converter=_group)
    pairs: tuple[tuple[SiteKey, ...], ...] | None = attrs.field(default=None, converter=_pairs)
    max_cost: float | str | None = None
    max_hops: int | None = None
    faults: int | None = None
    stretch: float | None = None
    name: str = attrs.field(default="", converter=str)

    def __attrs_post_init__(self) -> None:
        for field in ("among", "to", "pairs"):
            if getattr(self, field) == ():
                raise InputError(f"a demand's {field!r} is empty; name some sites, or leave it out")
        if self.pairs is not None and (self.among or self.to):
            raise InputError("a demand with 'pairs' can have no 'among' and no 'to'; make two demands")
        if odd := [pair for pair in self.pairs or () if len(pair) != 2]:
            raise InputError(f"a demand's 'pairs' must be a list of pairs of sites, but has {odd[0]!r}")
        hops, cost = self.max_hops, self.max_cost
        if hops is not None and not (_is_a(hops, numbers.Integral) and 1 <= hops <= 2**53):
            raise InputError(f"max_hops must be a whole number of at least 1, not {hops!r}")
        if not (cost is None or isinstance(cost, str) or (_is_a(cost, numbers.Real) and cost >= 0)):
            raise InputError(f"max_cost must be a number of at least 0, or text like '4.5ms', not {cost!r}")
        if self.faults is not None and not (_is_a(self.faults, numbers.Integral) and self.faults >= 0):
            raise InputError(f"a demand's faults must be a whole number of at least 0, not {self.faults!r}")
        if self.stretch is not None and not (_is_a(self.stretch, numbers.Real) and self.stretch >= 1):
            raise InputError(
                f"a demand's stretch must be a number of at least 1, or inf, not {self.stretch!r}"
            )

    @property
    def size(self) -> int:
        """How many pairs, or sources with gateways, one of a network's own demands is on."""
        among = len(set(self.among or ()) - set(self.to or ()))
        return len(self.pairs) if self.pairs else among if self.to else math.comb(among, 2)

    @property
    def has_limit(self) -> bool:
        """Whether it must have a route even where the allowed links leave none."""
        return self.max_hops is not None or self.max_cost not in (None, math.inf)

    def __repr__(self) -> str:
        given = (
            f"{key}={it!r}" for key, it in attrs.asdict(self, recurse=False).items() if it not in (None, "")
        )
        return f"Demand({', '.join(given)})"


def _is_a(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


@attrs.frozen
class Risk:
    """The `sites` and `links` that fail together, as one fault. Sites are indices."""

    name: str
    sites: tuple[int, ...] = ()
    links: tuple[tuple[int, int], ...] = ()
