"""`vftaws prune`."""

from __future__ import annotations

import time
from typing import Any

import click

import vftaws_core as core

from . import options
from .console import Console, Exit, quantity
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_network, describe_report, promise_of


@click.command(cls=SpaceCommand)
@options.network
@options.promise
@options.outputs
@options.maps
@options.file_option("--keep", help="Links that must stay (source, target).")
@options.aims
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def prune(console: Console, /, faults: int | None, stretch: float | None, **rest: Any) -> Exit:
    """List the links that can all be switched off, with the promise intact.

    NET is a saved network (.vftaws), or a file of sites with --links. The outputs hold the links that stay.
    The exit code is 1 if the network does not keep the promise as it is.
    """
    started, inputs, out = time.perf_counter(), Inputs.take(rest), Destinations.take(rest)
    out.check(inputs.files)
    given = inputs.network(console).promising(faults, stretch)
    kept, report = inputs.kept(console, given.sites, given.space), core.verify(given, time_limit=None)
    spanner = core.prune(given, keep=kept, **rest) if report.ok else given
    describe_network(console, spanner)
    console.say("Promise", promise_of(spanner))
    describe_report(console, spanner, core.verify(spanner, time_limit=None) if report.ok else report)
    if not report.ok:
        console.say("Switch off", "nothing; promise less, or mend the network with `vftaws build --keep`")
        return console.finish(Exit.FAILS)

    spare, labels, unit = ~spanner.links.has(given.edges), given.sites.labels, given.frame.unit
    names = [[labels[a], labels[b]] for a, b in given.edges[spare].tolist()]
    saved = float(given.lengths[spare].sum())
    total = (
        f"{len(names):,} of the {len(given.edges):,} links, all at once, of length {quantity(saved, unit)}"
    )
    console.say("Switch off", total if names else "nothing")
    for (a, b), length in zip(names, given.lengths[spare].tolist(), strict=True):
        console.say("", f"{a} - {b} ({quantity(length, unit)})")
    console.record(links_before=len(given.edges), spare=names, spare_length=saved)
    out.write(console, spanner)
    console.record(seconds=time.perf_counter() - started)
    return console.finish()
