"""The parts of a command's result, each in words and as JSON."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import cast

import attrs
import numpy as np

from vftaws_core import (
    DemandCut,
    DemandRoute,
    DemandWitness,
    LinkTable,
    Report,
    Route,
    Sites,
    Spanner,
    analyse,
)
from vftaws_core.plugin import Listed
from vftaws_core.tools.arrays import find_edges
from vftaws_core.tools.files import LinkFile
from vftaws_core.tools.geo import (
    METRE,
    cost_text,
    datum_change,
    distortion,
    in_degrees,
    length_unit,
    note_distortion,
    sphere_distortion,
)
from vftaws_core.tools.spaces import name_of_space
from vftaws_core.tools.stages import AGAINST_ITSELF
from vftaws_core.tools.text import counted, stretch_text
from vftaws_core.tools.work import warn

from .console import Console, quantity
from .demand_summary import (
    describe_demand_route,
    describe_plan,
    describe_room,
    describe_witness,
    promise_to_demands,
    route_cost_text,
)

_SUSPECT_RATIO = 0.99  # of a link's length to the distance; a map's distortion explains no less
_MOST_NEW = 8  # links that are named


def describe_written(console: Console, paths: Sequence[Path]) -> None:
    console.record(files=list(map(str, paths)))
    if paths:
        console.say("Wrote", ", ".join(map(str, paths)))


def describe_file(console: Console, sites: Sites, skips: bool, in_use: Collection[str] = ()) -> None:
    """How the sites were read. `skips` says that rows without a position were to be left out.

    The columns `in_use` are those that other options have named.
    """
    if (file := sites.origin.file) is None:
        return
    columns = dict(file.columns)
    if in_use and isinstance(unused := columns.get("unused"), list):
        columns["unused"] = [it for it in unused if it not in in_use]
    parts = [
        f"{role}: {', '.join(used) if isinstance(used, list) else used or 'none'}"
        for role, used in columns.items()
        if used or role != "unused"
    ]
    console.say("Columns", "; ".join(parts))
    console.record(columns=columns)
    if skips:
        console.say("Skipped", f"{counted(len(file.skipped), 'row')} with no position")
        console.record(skipped=list(file.skipped))


def describe_link_file(console: Console, path: Path, found: LinkFile) -> None:
    sources = {f"in its column {found.column!r}": found.stated, "as drawn": found.drawn}
    if parts := [f"{counted(count, 'length')} {how}" for how, count in sources.items() if count]:
        console.say("Read", f"{path} gives {', and '.join(parts)}")


def describe_network(console: Console, spanner: Spanner) -> None:
    _describe_space(console, spanner)
    sites, links = len(spanner.sites) - len(spanner.problem.junctions), len(spanner.edges)
    unit = spanner.frame.unit
    per_site, length = links / max(sites, 1), float(spanner.lengths.sum())
    degree = int(np.bincount(spanner.edges.ravel()).max(initial=0))
    console.say("Sites", f"{sites:,}")
    share = "" if spanner.demands else f"{per_site:.2f} a site; "
    console.say("Links", f"{links:,} ({share}greatest degree {degree:,})")
    _describe_floor(console, spanner)
    console.say("Total length", quantity(length, unit))
    _describe_lengths(console, spanner)
    console.record(sites=sites, links=links, links_per_site=per_site, greatest_degree=degree)
    console.record(total_length=length, unit=unit or None, faults=spanner.faults, stretch=spanner.stretch)
    _describe_restriction(console, spanner)
    if (speed := spanner.frame.speed) is not None:
        dearest = float(spanner.costs.max(initial=0))
        rate = f"{speed / 1e6:.6g} km/ms" if speed >= 1e6 else f"{speed:.6g} m/s"
        console.say(
            "Speed", f"{rate}; the slowest link takes {_cost(spanner, dearest)}, with the delays at its ends"
        )
        console.record(speed=speed, greatest_cost_seconds=_seconds(spanner, dearest))
    describe_plan(console, spanner)


def describe_new_links(console: Console, spanner: Spanner) -> None:
    """For a network with kept links."""
    is_new = find_edges(spanner.kept, spanner.edges) < 0
    edges, lengths = spanner.edges[is_new].tolist(), spanner.lengths[is_new].tolist()
    labels, unit = spanner.sites.labels, spanner.frame.unit
    lines = [f"{len(edges):,}, beside the {len(spanner.kept):,} kept"]
    if len(edges) <= _MOST_NEW:
        for (a, b), length in zip(edges, lengths, strict=True):
            lines.append(f"{labels[a]} - {labels[b]}: {quantity(length, unit)}")
    if len(edges) > 1:
        lines.append(f"their total length is {quantity(sum(lengths), unit)}")
    console.say_lines("New links", lines)
    console.record(kept=len(spanner.kept), added=len(edges))


def _describe_lengths(console: Console, spanner: Spanner) -> None:
    """How many links have lengths of their own, from the list of allowed links, and from the space."""
    problem = spanner.problem
    others = spanner.edges[~problem.own.has(spanner.edges)]
    given = problem.buildable.given if isinstance(problem.buildable, Listed) else None
    listed = int(np.count_nonzero(~np.isnan((given or LinkTable()).lengths_of(others))))
    counts = {"own": len(problem.own), "listed": listed, "measured": len(others) - listed}
    words = {
        "own": "as given",
        "listed": "as in the list of allowed links",
        "measured": "measured between the sites",
    }
    parts = [f"{counted(count, 'link')} {words[kind]}" for kind, count in counts.items() if count]
    if problem.listed is None and problem.least_ratio < _SUSPECT_RATIO:
        parts.append(f"one is only {problem.least_ratio:.3g} times the distance between its ends")
    if parts:
        console.say("Lengths", "; ".join(parts))
    console.record(lengths=counts)


def _describe_floor(console: Console, spanner: Spanner) -> None:
    floor, undecided = cast(int, analyse(spanner, "fewest-links")), len(spanner.undecided)
    per_site = floor / max(len(spanner.sites), 1)
    exists = len(spanner.kept) or spanner.pipeline is None
    if not (spanner.demands and (exists or spanner.space.has_junctions)):  # where it says little
        share = "" if spanner.demands else f" ({per_site:.2f} a site)"
        console.say("Floor", f"{counted(floor, 'link')}{share}; no network with this promise has fewer")
    console.record(floor_links=floor, floor_per_site=per_site, undecided=undecided)
    if undecided:
        console.say("Undecided", f"{counted(undecided, 'link')} may be spare; a limit on work was reached")


def _describe_restriction(console: Console, spanner: Spanner) -> None:
    console.record(relative=spanner.restriction is not None)
    if (restriction := spanner.restriction) is None:
        return
    listed = None if spanner.problem.listed is None else len(spanner.problem.listed)
    reach = restriction.max_length
    within = f" up to {quantity(reach, spanner.frame.unit)} long" if math.isfinite(reach) else ""
    console.say("Allowed", ("any link" if listed is None else counted(listed, "link")) + within)
    console.record(allowed_links=listed, max_length=reach)


def describe_weak_points(console: Console, spanner: Spanner) -> None:
    """What a relative promise leaves out. It belongs beside every guarantee or verdict."""
    console.record(weak_points=None)
    if spanner.restriction is None and not spanner.demands:
        return
    _describe_yardstick(console, spanner)
    if not (weak := spanner.weak_points):
        failures = f", even after {counted(spanner.faults, 'failure')}" if spanner.faults else ""
        survive = f"the allowed links join all the sites{failures}"
        reason = "the promise applies to every demand, with no exceptions" if spanner.demands else survive
        console.say("Weak points", f"none: {reason}")
        return
    labels, least = spanner.sites.labels, weak.rounded_range
    console.say("NOT SAFE", "no choice of the allowed links survives what follows, so it is not promised")
    for heading, text in weak.in_words(labels):
        console.say(heading, text)
    if least:
        length = f"{least:.12g} {spanner.frame.unit}".strip()
        console.say("Least range", f"a --max-length of {length} would cure this")

    def named(sites: tuple[int, ...]) -> list[str]:
        return [labels[site] for site in sites]

    cuts: list[dict[str, object]] = [
        {"failed": named(cut.failed), "sites": named(cut.sites)} for cut in weak.cuts
    ]
    for record, cut in zip(cuts, weak.cuts, strict=True):
        if isinstance(cut, DemandCut):
            links = list(map(named, cut.failed_links))
            record.update(failed_links=links, failed_risks=list(cut.failed_risks), taken=cut.taken)
    console.record(weak_points={"pieces": list(map(named, weak.pieces)), "cuts": cuts, "least_range": least})


def _describe_yardstick(console: Console, spanner: Spanner) -> None:
    console.record(against_itself=spanner.is_own_yardstick)
    if spanner.is_own_yardstick:
        console.say("Compared with", "itself: it has every allowed link, so its stretch is 1 by definition")


def _describe_space(console: Console, spanner: Spanner) -> None:
    frame, name = spanner.frame, name_of_space(spanner.space)[0]
    details = repr(spanner.space).partition("(")[2].removesuffix(")")
    console.say("Space", f"{name} ({details})" if name and details else name or repr(spanner.space))
    points, radius = spanner.sites.points, _radius(spanner)
    error = sphere_distortion(radius, points) if radius else distortion(frame.working, points)
    console.record(space=name, crs=frame.user, working_crs=frame.working, distortion=error)
    if frame.working is None:
        return
    text = str(frame.user)[:80]
    if in_degrees(frame.user):
        text += " (lon/lat)"
    if frame.working != frame.user:
        text += f", measured in {frame.working[:80]}"
    if error is not None:
        text += f"; distortion up to {math.ceil(error * 10_000) / 100:g}%"
        if radius:
            text += ", as the sphere stands in for the ellipsoid"
        note_distortion(error)
    console.say("Coordinates", text)
    if change := datum_change(frame.to_user(points[:: 1 + len(points) // 100]), frame.user, frame.working):
        console.say("Datum", str(change))
        console.record(datum_change=attrs.asdict(change))


def _radius(spanner: Spanner) -> float | None:
    """That of the sphere on which lon/lat sites are measured, if they are."""
    if not (len(spanner.sites) and in_degrees(spanner.frame.working)):
        return None
    embedding = spanner.space.embed(spanner.sites.points[:1])
    return embedding.radius if embedding and embedding.exact else None


def promise_of(spanner: Spanner) -> str:
    if spanner.demands:
        return promise_to_demands(spanner)
    failures = f"after any {spanner.faults:,} or fewer sites fail" if spanner.faults else "with no failure"
    if spanner.restriction is not None:
        return (
            f"relative to the allowed links: {failures}, each pair has a route of at most "
            f"{spanner.stretch:.12g} times its best route over those, if they leave it one"
        )
    return f"{failures}, each pair has a route of at most {spanner.stretch:.12g} times its direct cost"


def describe_report(console: Console, spanner: Spanner, report: Report) -> None:
    if report.proven:
        verdict = f"holds: proven by the verifier {report.method!r}"
        is_relative = not spanner.demands or any(
            spanner.promise.terms_of(it)[1] < math.inf or not it.has_limit for it in spanner.demands
        )
        if spanner.restriction is not None and is_relative:
            verdict += ", relative to the allowed links"
    elif report.ok:
        verdict = f"no failure found by the verifier {report.method!r}; this is not a proof"
    else:
        verdict = "FAILS"
    console.say("Verdict", verdict)
    console.record(ok=report.ok, proven=report.proven, verifier=report.method, witness=None)
    if isinstance(witness := report.witness, DemandWitness):
        describe_witness(console, spanner, witness)
    elif witness is not None:
        labels = spanner.sites.labels
        pair, failed = ([labels[site] for site in sites] for sites in (witness.pair, witness.failed))
        route, direct = witness.route_cost, witness.direct_cost
        console.say("Witness", f"from {pair[0]} to {pair[1]}, with {', '.join(failed) or 'no site'} failed")
        _say_costs(console, spanner, route, direct)
        if route < math.inf:
            console.say("Stretch", f"{witness.stretch:.6g} (the promise is {spanner.stretch:g})")
        costs = {"route_cost": route, "direct_cost": direct, "stretch": witness.stretch}
        console.record(witness={"pair": pair, "failed": failed} | costs)
    if (worst := report.worst_stretch) is not None:
        console.say("Worst stretch", stretch_text(worst, 7) if math.isfinite(worst) else "infinite")
        console.record(worst_stretch=worst)
    if spanner.demands and report.ok:
        describe_room(console, spanner)
    describe_weak_points(console, spanner)


def describe_route(console: Console, spanner: Spanner, route: Route) -> None:
    labels, unit = spanner.sites.labels, spanner.frame.unit
    pair, stops, failed = (
        [labels[site] for site in sites] for sites in (route.pair, route.sites, route.failed)
    )
    cut = [[labels[a], labels[b]] for a, b in route.failed_links]
    risks = [f"the risk {name!r}" for name in getattr(route, "failed_risks", ())]
    demand = route.demand if isinstance(route, DemandRoute) else None
    faults, stretch = spanner.promise.terms_of(demand) if demand else (spanner.faults, spanner.stretch)
    if failures := failed + [f"the link {a} - {b}" for a, b in cut] + risks:
        text = ", ".join(failures)
        if len(failures) > faults:
            text += f" (the promise covers {counted(faults, 'failure')})"
        console.say("Failed", text)
    console.say("Route", " > ".join(stops) or f"none from {pair[0]} to {pair[1]}")
    _say_costs(console, spanner, route.cost, route.direct_cost)
    if route.sites:
        is_promised = stretch < math.inf and (demand or not spanner.demands)
        console.say(
            "Stretch", f"{route.stretch:.6g}" + (f" (the promise is {stretch:g})" if is_promised else "")
        )
    if isinstance(route, DemandRoute):
        describe_demand_route(console, spanner, route)
    console.record(pair=pair, route=stops, failed=failed, failed_links=cut, unit=unit or None)
    console.record(cost=route.cost, direct_cost=route.direct_cost, route_stretch=route.stretch)
    console.record(relative=spanner.restriction is not None)
    if spanner.is_own_yardstick:
        warn(AGAINST_ITSELF)


def _say_costs(console: Console, spanner: Spanner, cost: float, direct: float) -> None:
    if spanner.frame.speed is not None:
        console.record(cost_seconds=_seconds(spanner, cost), direct_cost_seconds=_seconds(spanner, direct))
    if not math.isfinite(cost):
        console.say(
            "Cost",
            "no route is left, even over all the allowed links" if math.isinf(direct) else "no route is left",
        )
        return
    best = "direct" if spanner.restriction is None else "if all the allowed links were built"
    console.say("Cost", f"{route_cost_text(cost, spanner)}, against {_cost(spanner, direct)} {best}")


def _cost(spanner: Spanner, cost: float) -> str:
    return cost_text(cost, spanner.frame)


def _seconds(spanner: Spanner, cost: float) -> float | None:
    frame = spanner.frame
    return frame.speed and cost * (length_unit(frame) or METRE).size / frame.speed
