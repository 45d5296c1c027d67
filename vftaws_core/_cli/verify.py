"""`vftaws verify`."""

from __future__ import annotations

import time
from typing import Any

import attrs
import click

import vftaws_core as core
from vftaws_core.tools.stages import DEFAULT_TIME_LIMIT

from . import options
from .console import Console, Exit
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_network, describe_report, promise_of


@click.command(cls=SpaceCommand)
@options.network
@options.promise
@click.option("--worst", is_flag=True, help="Also find the exact worst stretch.")
@click.option("--verifier", metavar="NAME", default="exact", show_default=True, help="How to check.")
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0, min_open=True),
    metavar="SECONDS",
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    help="Give up after this long, with no verdict.",
)
@options.maps
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def verify(
    console: Console, /, faults: int | None, stretch: float | None, verifier: str, **rest: Any
) -> Exit:
    """Prove a network's promise, or show what breaks it.

    NET is a saved network (.vftaws), whose own promise is checked unless you give -k or -t; or a file
    of sites, with --links. The exit code is 0 if the promise holds, and 1 if it fails.
    """
    started, inputs, out = time.perf_counter(), Inputs.take(rest), Destinations.take(rest)
    out.check(inputs.files)
    spanner = inputs.network(console).promising(faults, stretch)
    describe_network(console, spanner)
    console.say("Promise", promise_of(spanner))
    report = core.verify(spanner, verifier, **rest)
    describe_report(console, spanner, report)
    marks = spanner.marks(route=report.witness if out.maps else None)
    out.write(console, spanner, attrs.evolve(marks, proven=report.proven))
    console.record(seconds=time.perf_counter() - started)
    return console.finish(Exit.OK if report.ok else Exit.FAILS)
