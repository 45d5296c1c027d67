"""Risk groups as users give them, with indices in place of names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from .._model.demand import Risk
from .._model.problem import Problem
from .._model.site_groups import Groups, risk_names
from .._support.errors import InputError
from .._support.notices import warn
from .demand_arguments import blaming
from .problems import links_in


def with_risks(problem: Problem, risks: object) -> Problem:
    groups, found = Groups(problem.sites), []
    for name, members in _members_by_name(risks, groups).items():
        with blaming(f"the risk {name!r}"):
            if isinstance(members, str) or not isinstance(members, Iterable):
                members = [members]
            if not (members := list(members)):
                raise InputError("it is empty; name its sites and links, or leave it out")
            pairs = [it for it in members if isinstance(it, Iterable) and not isinstance(it, str)]
            sites = groups.indices(
                [it for it in members if isinstance(it, str) or not isinstance(it, Iterable)]
            )
            links = {(min(ends), max(ends)) for ends in (groups.pair(tuple(pair)) for pair in pairs)}
        found.append(Risk(name, sites, tuple(sorted(links))))
    _note_absent_links(problem, found)
    return attrs.evolve(problem, promise=attrs.evolve(problem.promise, risks=tuple(found)))


def _members_by_name(risks: object, groups: Groups) -> dict[str, Any]:
    members: dict[str, Any] = {}
    if isinstance(risks, str):
        labels = groups.sites.labels
        with blaming("risks"):
            for site, names in enumerate(risk_names(groups.sites.columns[groups.heading(risks)])):
                for name in names:
                    members.setdefault(name, []).append(labels[site])
        return members
    listed: list[Any] = list(risks) if isinstance(risks, Iterable) else [risks]
    if isinstance(risks, Mapping):
        named = [(str(name), it) for name, it in risks.items()]
    elif all(isinstance(it, Risk) for it in listed):
        named = [(it.name, [*it.sites, *it.links]) for it in listed]
    else:
        raise InputError(
            f"risks must map the name of each group to its sites and links, not be {risks!r:.60}"
        )
    if len(members := dict(named)) < len(named):
        raise InputError("two risks have the same name")
    return members


def _note_absent_links(problem: Problem, risks: list[Risk]) -> None:
    named = {link: risk.name for risk in risks for link in risk.links}
    if not (named and problem.is_relative):
        return
    links = links_in(problem, np.array(sorted(named), np.int64))
    if len(absent := links.edges[~problem.buildable.allows(links) & ~problem.existing.has(links.edges)]):
        a, b = absent[0].tolist()
        warn(
            f"{len(absent):,} of the risks' links neither exist nor can be built, so cannot fail, such as "
            f"{problem.sites.describe(a)} to {problem.sites.describe(b)} in {named[a, b]!r}"
        )
