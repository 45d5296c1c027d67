"""`vftaws demo`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click
import numpy as np

import vftaws_core as core
from vftaws_core import Route, Sites, Spanner, place, write_sample
from vftaws_core.tools.files import scratch
from vftaws_core.tools.spaces import sampled_spaces

from . import options
from .console import Console, Exit
from .destinations import Destinations
from .summary import describe_network, describe_report, describe_route, promise_of

_FAULTS, _STRETCH = 2, 4.5


class _AnySpace(click.Choice[str]):
    """Offers the spaces that are sure to have a sample, and lets any other pass."""

    def __init__(self) -> None:
        self.case_sensitive = True

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(sampled_spaces())

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return value


@click.command()
@click.option(
    "--space",
    type=_AnySpace(),
    default="euclidean",
    show_default=True,
    help="Where the sites lie. Any other space will do too, if it can make up sites.",
)
@options.outputs
@options.maps
@click.option(
    "--inputs", type=options.FILE, metavar="FOLDER", help="Also write the made-up input files here."
)
@options.as_json
@options.threads
@click.pass_obj
def demo(console: Console, /, space: str, inputs: Path | None, **rest: Any) -> Exit:
    """Build and prove a network on made-up sites, then fail two.

    It needs no file. Add --plot demo.png to see it, or -o demo.html to click on it.
    """
    (out := Destinations.take(rest)).check()
    with scratch() as folder:
        table, *others = write_sample(space, folder)
        sites, ground = place(Sites.read(table), space=space, space_file=others[0] if others else None)
    if inputs is not None:
        out.check(given := write_sample(space, inputs))
        console.say("Inputs", ", ".join(map(str, given)))
    spanner = core.build(sites, ground, _FAULTS, _STRETCH)
    report, route = core.verify(spanner), _detour(spanner)
    describe_network(console, spanner)
    console.say("Guarantee" if report.ok else "Promise", promise_of(spanner))
    describe_report(console, spanner, report)
    describe_route(console, spanner, route)
    out.write(console, spanner, spanner.marks(route=route))
    return console.finish(Exit.OK if report.ok else Exit.FAILS)


def _detour(spanner: Spanner) -> Route:
    """A route across the map, after the middle stop of the best route has failed, and then of the next."""
    points = spanner.sites.points
    order = np.argsort(points[:, 0] + points[:, 1:2].sum(axis=1) / 3)
    a, b = int(order[len(order) // 12]), int(order[-len(order) // 12])
    route = spanner.route(a, b)
    while len(route.failed) < spanner.faults and len(route.sites) > 2:
        route = spanner.route(a, b, [*route.failed, route.sites[len(route.sites) // 2]])
    return route
