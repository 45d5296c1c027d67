"""`vftaws route` and `vftaws plot`: what happens when these sites fail."""

from __future__ import annotations

from typing import Any

import attrs
import click
import numpy as np

from vftaws_core import InputError, Spanner
from vftaws_core.plugin import Marks
from vftaws_core.tools.work import warn

from . import options
from .console import Console, Exit
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_route


@click.command(cls=SpaceCommand)
@options.network
@click.argument("ends", metavar="A [B]", nargs=-1, required=True)
@options.failures
@options.maps
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def route(console: Console, /, ends: tuple[str, ...], **rest: Any) -> Exit:
    """Find the cheapest route between two sites, after failures.

    NET is a saved network (.vftaws), or a file of sites with --links. A and B are names; the second of
    several sites called Mast is 'Mast#2'. With no B, the route goes to A's gateways.
    The exit code is 1 if no route is left, or if it misses a demand's limit.
    """
    if len(ends) > 2:
        raise click.UsageError(f"a route has two ends, not {len(ends)}")
    inputs, out = Inputs.take(rest), Destinations.take(rest)
    out.check(inputs.files)
    spanner = inputs.network(console)
    marks = _examine(console, spanner, ends, **rest)
    out.write(console, spanner, marks)
    is_good = marks.route and marks.route.sites and not getattr(marks.route, "missed", None)
    return console.finish(Exit.OK if is_good else Exit.FAILS)


@click.command(cls=SpaceCommand)
@options.network
@options.outputs
@click.option("--route", "ends", nargs=2, metavar="A B", help="Show the cheapest route between two sites.")
@options.failures
@click.option("--separators", is_flag=True, help="Show the separators of the paper's construction.")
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
    spanner = inputs.network(console)
    marks = _examine(console, spanner, ends, **rest)
    out.write(console, spanner, attrs.evolve(marks, separators=separators))
    return console.finish()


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
