"""What a command's result says of demands and prices, in words and as JSON."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from vftaws_core import Demand, DemandRoute, DemandWitness, Spanner, analyse
from vftaws_core.tools.geo import cost_text
from vftaws_core.tools.text import counted, price_text, stretch_text

from .console import Console, quantity

_MOST_NAMED, _MOST_DEMANDS = 12, 5


def some_of(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def route_cost_text(cost: float, spanner: Spanner) -> str:
    """The length beside a time is more than the route's own where sites have delays, and then says so."""
    has_delays = spanner.frame.speed is not None and spanner.sites.weights.any()
    return cost_text(cost, spanner.frame) + (" with the sites' delays" if has_delays else "")


def describe_plan(console: Console, spanner: Spanner) -> None:
    """The relays, the price and the demands, where the network has any."""
    labels = spanner.sites.labels
    if len(spanner.problem.spurs):
        _describe_roads(console, spanner)
    if len(spanner.optional):
        relays = [labels[site] for site in spanner.relays]
        text = f"{len(relays):,} of the {counted(len(spanner.optional), 'optional site')}"
        console.say("Relays", f"{text}: {some_of(relays)}" if relays else text)
        console.record(optional_sites=len(spanner.optional), relays=relays)
    if (parts := spanner.price_parts) is not None:
        shares = ", ".join(f"{price_text(price)} for {part}" for part, price in parts.items() if price)
        console.say(
            "Price",
            f"{price_text(sum(parts.values()))} ({shares or 'only new links and sites have a price'})",
        )
        console.record(price=spanner.price, price_parts=parts)
    if spanner.demands:
        lines = [f"{it.name}: {_in_words(it, spanner)}" for it in spanner.demands[:_MOST_DEMANDS]]
        if len(spanner.demands) > _MOST_DEMANDS:
            lines.append(f"and {len(spanner.demands) - _MOST_DEMANDS:,} more")
        console.say_lines("Demands", lines)
        console.record(demands=[_as_json(it, spanner, labels) for it in spanner.demands])
    if spanner.risks:
        names = [it.name for it in spanner.risks]
        console.say("Risks", f"{counted(len(names), 'group')}, each one fault: {some_of(names)}")
        console.record(risks=names)


def _describe_roads(console: Console, spanner: Spanner) -> None:
    problem = spanner.problem
    lengths = (problem.listed or spanner.links).lengths_of(problem.spurs)
    site, longest = spanner.sites.labels[problem.spurs[lengths.argmax(), 0]], float(lengths.max())
    used = len(np.intersect1d(problem.junctions, spanner.edges))
    console.say("Roads", f"each link is a trench or a spur, and they meet at {counted(used, 'junction')}")
    length = quantity(longest, spanner.frame.unit)
    console.say("Longest spur", f"{length}, at {site}; a spur fails only with its site")
    console.record(junctions=used, longest_spur=longest, longest_spur_site=site)


def _in_words(demand: Demand, spanner: Spanner) -> str:
    labels, (faults, stretch) = spanner.sites.labels, spanner.promise.terms_of(demand)
    if demand.pairs:
        first = " to ".join(labels[int(site)] for site in demand.pairs[0])
        parts = [first if len(demand.pairs) == 1 else counted(len(demand.pairs), "pair")]
    elif demand.to:
        gateways = some_of([labels[int(site)] for site in demand.to])
        sources = counted(len(set(demand.among or ()) - set(demand.to)), "site")
        parts = [f"{sources} to {'any of ' if len(demand.to) > 1 else ''}{gateways}"]
    else:
        parts = [f"each pair of {counted(len(demand.among or ()), 'site')}"]
    if demand.max_hops:
        parts.append(f"at most {counted(demand.max_hops, 'hop')}")
    if demand.max_cost is not None:
        parts.append(f"at most {cost_text(float(demand.max_cost), spanner.frame)}")
    if stretch < math.inf:
        parts.append(f"at most {stretch:.12g} times the best route")
    if faults != spanner.faults:
        parts.append(f"under {counted(faults, 'failure')}")
    return "; ".join(parts)


def _as_json(demand: Demand, spanner: Spanner, labels: Sequence[str]) -> dict[str, Any]:
    def named(sites: Sequence[int | str] | None) -> list[str] | None:
        return None if sites is None else [labels[int(site)] for site in sites]

    faults, stretch = spanner.promise.terms_of(demand)
    ends = {
        "among": named(demand.among),
        "to": named(demand.to),
        "pairs": demand.pairs and list(map(named, demand.pairs)),
    }
    limits = {"max_cost": demand.max_cost, "max_hops": demand.max_hops, "faults": faults, "stretch": stretch}
    return {"name": demand.name} | ends | limits


def promise_to_demands(spanner: Spanner) -> str:
    *some, last = ["sites", *(["roads", "junctions"] if spanner.space.has_junctions else ["links"])]
    kinds = f"{', '.join(some)}, {last} or risk groups" if spanner.risks else f"{', '.join(some)} or {last}"
    faults, *others = {spanner.promise.terms_of(it)[0] for it in spanner.demands}
    if others:
        return f"each demand has a route within its limits, after its own number of {kinds} fail"
    failures = f"after any {faults:,} or fewer {kinds} fail" if faults else "with no failure"
    return f"{failures}, each demand has a route within its limits"


def describe_witness(console: Console, spanner: Spanner, witness: DemandWitness) -> None:
    console.say("Witness", witness.case_in_words(list(spanner.sites.labels)))
    console.say("Missed", f"{witness.limit}: {_against(witness, spanner, 'above')}")
    console.record(witness=_case_as_json(witness, spanner))


def describe_room(console: Console, spanner: Spanner) -> None:
    """For a network that keeps its promise."""
    cases, labels = cast(list[DemandWitness], analyse(spanner, "least-room")), list(spanner.sites.labels)
    console.say_lines(
        "Least room", [f"{_against(it, spanner, 'of')}: {it.case_in_words(labels)}" for it in cases]
    )
    console.record(least_room=[_case_as_json(it, spanner) for it in cases])


def _against(case: DemandWitness, spanner: Spanner, word: str) -> str:
    if case.reached == math.inf:
        return "no route is left" if case.route_cost == math.inf else "the best route costs nothing"
    if case.limit == "max_hops":
        return f"{case.reached:.0f} hops, {word} the {case.bound:.0f} allowed"
    if case.limit == "max_cost":
        reached, bound = route_cost_text(case.reached, spanner), cost_text(case.bound, spanner.frame)
        return f"{reached}, {word} the {bound} allowed"
    return f"stretch {stretch_text(case.reached, 6)}, {word} the {case.bound:g} allowed"


def _case_as_json(case: DemandWitness, spanner: Spanner) -> dict[str, Any]:
    labels = spanner.sites.labels
    return {
        "demand": case.demand.name,
        "pair": [labels[site] for site in case.pair],
        "failed": [labels[site] for site in case.failed],
        "failed_links": [[labels[a], labels[b]] for a, b in case.failed_links],
        "failed_risks": list(case.failed_risks),
        "limit": case.limit,
        "bound": case.bound,
        "reached": case.reached,
        "route_cost": case.route_cost,
        "direct_cost": case.direct_cost,
        "stretch": case.stretch,
    }


def _without_demand(spanner: Spanner, pair: tuple[int, int]) -> list[str]:
    """An end may still have a demand to any gateway, which no single pair stands for."""
    labels = spanner.sites.labels
    for site, other in (pair, pair[::-1]):
        for demand in spanner.demands:
            if demand.to and site in (demand.among or ()) and site not in demand.to:
                gateways = some_of([labels[int(it)] for it in demand.to])
                return [
                    f"none is on this pair, but {labels[site]} is promised a route to "
                    f"{'any of ' if len(demand.to) > 1 else ''}{gateways}",
                    f"`vftaws route` shows that route if you leave out {labels[other]}",
                ]
    return ["none is on this pair, so it is promised nothing"]


def describe_demand_route(console: Console, spanner: Spanner, route: DemandRoute) -> None:
    demand = route.demand
    if route.sites:
        console.say("Hops", f"{route.hops:,}")
    if demand is None:
        console.say_lines("Demand", _without_demand(spanner, route.pair))
    else:
        console.say("Demand", f"{demand.name}: {_in_words(demand, spanner)}")
        console.say(
            "Limits",
            f"{route.missed} is MISSED" if route.missed else "kept" if route.sites else "none applies",
        )
    console.record(hops=route.hops, demand=demand and demand.name, missed=route.missed, budget=route.budget)
    console.record(failed_risks=list(route.failed_risks))
