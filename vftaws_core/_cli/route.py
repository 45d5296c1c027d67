"""`vftaws route` and `vftaws plot`: what happens when these sites fail."""

from __future__ import annotations

import itertools
import shlex
from pathlib import Path
from typing import Any

import attrs
import click
import numpy as np

from vftaws_core import BrokenPromiseError, InputError, Spanner, save_backups
from vftaws_core.plugin import Marks
from vftaws_core.tools.files import check_backup_tables
from vftaws_core.tools.text import counted
from vftaws_core.tools.work import warn

from . import options
from .console import Console, Exit
from .demand_summary import route_cost_text
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_report, describe_route


@click.command(cls=SpaceCommand)
@options.network
@click.argument("ends", metavar="A [B]", nargs=-1)
@options.failures
@click.option(
    "--backups", is_flag=True, help="List the routes to switch to. With no A, those of all demands."
)
@options.file_option("-o", "--output", "tables", multiple=True, help="Write the backups: .csv or .xlsx.")
@options.promise
@options.maps
@options.colours
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def route(
    console: Console, /, ends: tuple[str, ...], backups: bool, tables: tuple[Path, ...], **rest: Any
) -> Exit:
    """Find the cheapest route between two sites, after failures.

    NET is a saved network (.vftaws), or a file of sites with --links. A and B are names; the second of
    several sites called Mast is 'Mast#2'. With no B, the route goes to A's gateways.
    The exit code is 1 if no route is left, or if it misses a demand's limit.
    """
    if len(ends) > 2 or not (ends or backups):
        raise click.UsageError("name the two ends of the route, or one site that has gateways")
    if tables and not backups:
        raise click.UsageError("-o writes a table of backups, so add --backups; --plot draws a route")
    inputs, out = Inputs.take(rest), Destinations.take(rest)
    out.check(inputs.files)
    check_backup_tables(tables, inputs.files)
    spanner = _network(console, inputs, out, rest)
    marks = _examine(console, spanner, ends or None, **rest)
    if backups:
        try:
            marks = attrs.evolve(marks, backups=tuple(spanner.backups(*ends)))
        except BrokenPromiseError as error:
            describe_report(console, spanner, error.report)
            return console.finish(Exit.FAILS)
        _describe_backups(console, spanner, marks, are_listed=bool(ends) or not tables)
        save_backups(spanner, *tables, routes=marks.backups)
    out.write(console, spanner, marks, also=tables)
    is_bad = marks.route and (not marks.route.sites or getattr(marks.route, "missed", None))
    return console.finish(Exit.FAILS if is_bad else Exit.OK)


def _describe_backups(console: Console, spanner: Spanner, marks: Marks, are_listed: bool) -> None:
    labels, records = spanner.sites.labels, []
    heading = f"{counted(len(marks.backups), 'route')}; use the first that still works"
    lines = [heading if marks.backups else "none, as no route is promised between these ends"]
    for route in marks.backups:
        stops, steps = [labels[site] for site in route.sites], map(sorted, itertools.pairwise(route.sites))
        is_whole = set(marks.failed).isdisjoint(route.sites) and set(marks.failed_links).isdisjoint(
            map(tuple, steps)
        )
        records.append({"route": stops, "cost": route.cost, "whole": is_whole})
        lines.append(
            f"{' > '.join(stops)}: {route_cost_text(route.cost, spanner)}{'' if is_whole else ' (broken)'}"
        )
    console.say_lines("Backups", lines if are_listed else lines[:1])
    console.record(backups=records)


@click.command(cls=SpaceCommand)
@options.network
@options.outputs
@options.promise
@click.option("--route", "ends", nargs=2, metavar="A B", help="Show the cheapest route between two sites.")
@options.failures
@click.option("--separators", is_flag=True, help="Show the separators of the paper's construction.")
@options.steps
@options.colours
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def plot(console: Console, /, ends: tuple[str, str] | None, separators: bool, **rest: Any) -> Exit:
    """Draw a network, or write it in another format.

    NET is a saved network (.vftaws), or a file of sites with --links.
    """
    inputs, out = Inputs.take(rest), Destinations.take(rest)
    if not out.paths:
        raise InputError("name the file to write, as in -o map.png or -o map.html")
    out.check(inputs.files)
    spanner = _network(console, inputs, out, rest)
    marks = _examine(console, spanner, ends, **rest)
    out.write(console, spanner, attrs.evolve(marks, separators=separators))
    return console.finish()


def _network(console: Console, inputs: Inputs, out: Destinations, rest: dict[str, Any]) -> Spanner:
    """The network with the promise that -k and -t ask for. This takes them out of the command's options."""
    given = inputs.network(console)
    spanner = given.promising(rest.pop("faults"), rest.pop("stretch"))
    terms = {"-k": (given.faults, spanner.faults), "-t": (given.stretch, spanner.stretch)}
    changed = {flag: new for flag, (old, new) in terms.items() if new != old}
    if changed and out.has_steps:
        raise InputError(
            f"the steps are those of the promise that was built; leave out {' and '.join(changed)}"
        )
    if out.paths and given.proven and not spanner.proven:
        flags = " ".join(f"{flag} {value:.12g}" for flag, value in changed.items())
        warn(
            f"the new promise ({flags}) was not checked, so no title claims it; "
            f"`vftaws verify {shlex.quote(str(inputs.path))} {flags}` checks it"
        )
    return spanner


def _examine(
    console: Console,
    spanner: Spanner,
    ends: tuple[str, ...] | None,
    fail: tuple[str, ...],
    fail_link: tuple[tuple[str, str], ...],
    fail_risk: tuple[str, ...],
) -> Marks:
    marks = spanner.marks(failed=fail, failed_links=fail_link, failed_risks=fail_risk)
    for link in spanner.marks(failed_links=fail_link).failed_links:
        if not spanner.links.has(np.array([link]))[0]:
            a, b = (spanner.sites.labels[site] for site in link)
            warn(f"the network has no link between {a} and {b} to fail")
    if ends is None:
        return marks
    found = spanner.route(ends[0], ends[1] if len(ends) > 1 else None, fail, fail_link, fail_risk)
    describe_route(console, spanner, found)
    return attrs.evolve(marks, route=found)
