"""`vftaws build`."""

from __future__ import annotations

import time
from typing import Any

import click
from click.core import ParameterSource

import vftaws_core as core
from vftaws_core import BrokenPromiseError, InputError, Pipeline, Promise, Report, Space
from vftaws_core.tools.stages import DEFAULT_FAULTS, strategy

from . import options
from .console import Console, Exit
from .demand_summary import describe_room
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_network, describe_new_links, describe_report, describe_weak_points, promise_of

_STAGES = ("construct", "decompose", "project", "cluster", "base", "thin", "prune", "design")
_THINNING_OPTIONS = ("method", "objective", "effort", "max_degree")


@click.command(cls=SpaceCommand)
@click.argument("path", metavar="SITES", type=options.FILE)
@options.promise
@options.outputs
@options.maps
@options.colours
@options.steps
@options.file_option(
    "--keep", help="Links that exist already (source, target, and perhaps length). They stay."
)
@options.ignore_lengths
@options.limits
@options.aims
@options.max_degree
@options.sources
@options.method
@click.option("--base", metavar="NAME", help="Use this base spanner.")
@click.option("--decompose", metavar="NAME", help="Split the sites with this decomposer.")
@click.option("--project", metavar="NAME", help="Put the sites on separators with this projector.")
@click.option("--cluster", is_flag=True, help="Cluster the sites by weight, as the paper does.")
@click.option("--construct", metavar="NAME", help="Run the stages before thinning by this construction.")
@click.option("--design", metavar="NAME", help="Choose the links for demands with this designer.")
@click.option("--thin", metavar="NAME", help="Improve the network with this thinner.")
@click.option("--prune", is_flag=True, help="Drop spare links afterwards.")
@click.option("--verifier", metavar="NAME", help="Check the result before writing it; 'exact' proves it.")
@options.as_json
@options.threads
@click.pass_obj
def build(
    console: Console, /, faults: int | None, stretch: float | None, verifier: str | None, **rest: Any
) -> Exit:
    """Choose the links for a file of sites.

    SITES is a table, a layer of points, or a file of a graph. A site has coordinates (lon, lat or
    x, y, ...), and may have a name and a weight: a delay, in the unit of length, that its links pay.
    SITES may also be a weighted graph, with no coordinates: a table of source, target and length.
    """
    started, inputs, out = time.perf_counter(), Inputs.take(rest), Destinations.take(rest)
    promise = Promise.of(
        DEFAULT_FAULTS if faults is None else faults,
        stretch,
        unbounded=inputs.flags.has_demands or "along" in inputs.placing,
    )
    out.check(inputs.files)
    checker = verifier and strategy("verifier", verifier)
    sites, space, limits = inputs.setting(console)
    out.check(sites=sites)
    kept, pipeline = inputs.kept(console, sites, space), _pipeline(rest, space)
    is_papers = pipeline.decompose or pipeline.cluster or pipeline.construct
    if out.has_steps and not is_papers:
        raise InputError("--steps and --level draw the paper's construction; add --method paper")
    report = Report(method="exact", proven=True) if pipeline.check == "exact" else None
    try:
        spanner = core.build(
            sites, space, promise.faults, promise.stretch, pipeline, keep=kept, **limits, **rest
        )
    except BrokenPromiseError as error:
        spanner, report = error.spanner, error.report
    else:
        if checker and verifier != pipeline.check:
            report = core.verify(spanner, checker)

    describe_network(console, spanner)
    if kept is not None:
        describe_new_links(console, spanner)
    console.say("Guarantee" if report is None or report.ok else "Promise", promise_of(spanner))
    console.record(pipeline=(spanner.pipeline or pipeline).stages)
    if report is None:
        if spanner.demands:
            describe_room(console, spanner)
        describe_weak_points(console, spanner)
    else:
        describe_report(console, spanner, report)
        if not report.ok:
            return console.finish(Exit.FAILS)
    out.write(console, spanner)
    if not out.paths:
        console.say("Wrote", "nothing; add -o links.csv, or -o net.vftaws to keep the network")
    console.say("Time", f"{(seconds := time.perf_counter() - started):.1f} s")
    console.record(seconds=seconds)
    return console.finish()


def _pipeline(rest: dict[str, Any], space: Space) -> Pipeline:
    """Take the method and the stages out of the command's options."""
    method, stages = rest.pop("method"), {stage: rest.pop(stage) for stage in _STAGES}
    source = click.get_current_context().get_parameter_source
    asks_for_thinning = any(source(it) is not ParameterSource.DEFAULT for it in _THINNING_OPTIONS)
    if any(stages[it] for it in ("base", "decompose", "cluster", "construct")) and not asks_for_thinning:
        method = "greedy"  # a strategy that is asked for by name gives its own links, as in a `Pipeline`
    if stages["design"]:
        method = "greedy"  # it does its own search, so nothing is thinned unless that is asked for
    pipeline = Pipeline.of(method, space).replace(**{stage: it for stage, it in stages.items() if it})
    if stages["project"] and pipeline.decompose is None:
        raise InputError(
            "--project needs separators; add --decompose, or --method paper in a space that has them"
        )
    return pipeline.proving()
