"""What has failed, when a route is asked for."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import attrs
import numpy as np

from vftaws_core import InputError, Problem, Route, Spanner, Witness
from vftaws_core.tools.text import Directory, SiteKey, note_integer_names

_Key = TypeVar("_Key")


def _in_order(members: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(sorted(set(members)))


@attrs.frozen
class Outage:
    """Failed sites, links and risks, each sorted and unique."""

    sites: tuple[int, ...] = attrs.field(default=(), converter=_in_order)
    links: tuple[tuple[int, int], ...] = attrs.field(default=(), converter=_in_order)
    risks: tuple[str, ...] = attrs.field(default=(), converter=_in_order)

    @classmethod
    def of(
        cls,
        network: Spanner,
        failed: Iterable[SiteKey],
        links: Iterable[Iterable[SiteKey]],
        risks: Iterable[str],
        *,
        ends: Iterable[SiteKey | None] = (),
    ) -> Outage:
        """What a user's arguments mean. The `ends` of a route count for the note on integers."""
        failed, links, directory = _listed(failed), _listed(links), Directory(network.sites.names)
        known, names = [it.name for it in network.risks], [risks] if isinstance(risks, str) else list(risks)
        if unknown := [it for it in names if it not in known]:
            some = ", ".join(map(repr, known[:8])) + (", ..." if len(known) > 8 else "")
            raise InputError(f"no risk is called {unknown[0]!r}; the network has {some or 'none'}")
        outage = cls(directory.indices(failed), directory.links(links), names)
        note_integer_names(network.sites, [*ends, *failed, *itertools.chain(*links)])
        return outage

    def with_those_of(self, case: Route | Witness) -> Outage:
        return Outage(
            self.sites + case.failed,
            self.links + getattr(case, "failed_links", ()),
            self.risks + getattr(case, "failed_risks", ()),
        )

    def spelled_out(self, problem: Problem) -> Outage:
        """With the members of each risk in its place, and with the junctions at the spurs of failed sites."""
        risks = [it for it in problem.promise.risks if it.name in self.risks]
        sites = sum((it.sites for it in risks), self.sites)
        if problem.space.has_junctions:
            sites += tuple(problem.spurs[np.isin(problem.spurs[:, 0], sites), 1].tolist())
        return Outage(sites, sum((it.links for it in risks), self.links))


def _listed(keys: Iterable[_Key]) -> Iterable[_Key]:
    """The same keys, in a form that can be read twice."""
    return list(keys) if isinstance(keys, Iterator) else keys
