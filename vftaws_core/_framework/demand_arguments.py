"""Demands and optional sites as users give them, checked and turned into indices and numbers."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from .._geo.units import as_cost
from .._model.demand import Demand, Group, as_keys
from .._model.problem import Problem
from .._model.site_groups import Groups
from .._support.errors import InputError


def with_demands(
    problem: Problem, demands: Demand | Iterable[Demand] | None, optional: Group | None
) -> Problem:
    """The problem with them. A limit that is a time gives the sites' frame a speed, if it has none."""
    sites, groups, frame = problem.sites, Groups(problem.sites), problem.sites.frame
    with blaming("optional"):
        relays = () if optional is None else groups.indices(as_keys(optional))
    passive, resolved = frozenset(relays).union(problem.junctions.tolist()), []
    for number, demand in enumerate(_listed(Demand() if demands is None else demands), 1):
        with blaming(name := demand.name or f"demand {number}"):
            demand, cost = _by_index(demand, groups, passive), demand.max_cost
            if isinstance(cost, str):
                cost, speed = as_cost(cost, attrs.evolve(frame, working=frame.working or problem.space.crs))
                frame = attrs.evolve(frame, speed=speed)
        resolved.append(attrs.evolve(demand, name=name, max_cost=None if cost is None else float(cost)))
    return attrs.evolve(
        problem,
        sites=sites if frame == sites.frame else sites.with_frame(frame),
        promise=attrs.evolve(problem.promise, demands=tuple(resolved)),
        optional=np.setdiff1d(np.array(relays, np.int64), problem.junctions),
    )


@contextlib.contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _listed(demands: Demand | Iterable[Demand]) -> list[Demand]:
    listed = list(demands) if isinstance(demands, Iterable) and not isinstance(demands, str) else [demands]
    if not listed:
        raise InputError("demands is empty, so nothing would be promised; for all pairs, leave it out")
    if odd := [it for it in listed if not isinstance(it, Demand)]:
        raise InputError(
            f"demands must be a Demand or a list of them, as in Demand(pairs=...), not {odd[0]!r}"
        )
    return listed


def _by_index(demand: Demand, groups: Groups, optional: frozenset[int]) -> Demand:
    describe = groups.sites.describe
    if demand.pairs is not None:
        pairs = tuple(groups.pair(pair) for pair in demand.pairs)
        demand, named = attrs.evolve(demand, pairs=pairs), {site for pair in pairs for site in pair}
    else:
        to = None if demand.to is None else groups.indices(demand.to)
        everyone = (site for site in range(len(groups.sites)) if site not in optional)
        among = tuple(everyone) if demand.among is None else groups.indices(demand.among)
        named = {*among, *(to or ())}
        if not named & optional and (len(among) < 2 if to is None else set(among) <= set(to)):
            lacks = "fewer than two sites" if to is None else "no site but its gateways"
            raise InputError(f"it has {lacks} to serve, so it would promise nothing")
        demand = attrs.evolve(demand, among=among, to=to)
    if both := named & optional:
        raise InputError(
            f"{describe(min(both))} is optional, so it need not be built, and no demand can start or end "
            "there; take it out of the optional sites, or out of the demand"
        )
    return demand
