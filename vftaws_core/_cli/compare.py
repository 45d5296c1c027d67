"""`vftaws compare`."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import click

import vftaws_core as core
from vftaws_core import Comparison, Promise
from vftaws_core.tools.arrays import find_edges
from vftaws_core.tools.text import own_indices

from . import options
from .console import Console, Exit
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_written


def _several(kind: Any) -> Callable[[click.Context, click.Parameter, tuple[str, ...]], list[Any]]:
    def parse(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[Any]:
        convert = click.types.convert_type(kind)
        return [convert(part, option, context) for text in texts for part in text.split(",")]

    return parse


@click.command(cls=SpaceCommand)
@click.argument("path", metavar="SITES", type=options.FILE)
@options.file_option("--links", help="Your own links (source, target, length), to set beside the others.")
@click.option(
    "-k",
    "--faults",
    multiple=True,
    metavar="K,K,...",
    callback=_several(int),
    help="The numbers of faults to try.  [default: 0,1,2]",
)
@click.option(
    "-t",
    "--stretch",
    multiple=True,
    metavar="T,T,...",
    callback=_several(float),
    help="The stretches to try.  [default: 2,3,4.5]",
)
@click.option(
    "--epsilon",
    multiple=True,
    metavar="E,E,...",
    callback=_several(float),
    help="Stretches as the paper states them: 4 + E.",
)
@options.file_option("--keep", help="Links that exist already, and stay in each network.")
@options.ignore_lengths
@options.limits
@options.aims
@options.max_degree
@click.option(
    "--method",
    multiple=True,
    metavar="M,M,...",
    callback=_several(options.METHODS),
    help="The methods to try: sparse, greedy or paper.  [default: sparse]",
)
@options.file_option(
    "-o",
    "--output",
    "--plot",
    "outputs",
    multiple=True,
    help="Write the table (.csv) or a chart (.png, .svg, .pdf).",
)
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def compare(console: Console, /, faults: list[int], stretch: list[float], **rest: Any) -> Exit:
    """Show what several promises or methods cost in links, length, degree and price.

    SITES is a file of sites, or a saved network (.vftaws). That network, or the one in --links, is set
    beside the others, at the exact stretch that it keeps for each number of faults.
    """
    started, inputs, paths = time.perf_counter(), Inputs.take(rest), Destinations.take(rest).paths
    Comparison.check_outputs(paths, inputs.files)
    kept, rest["method"] = None, rest["method"] or "sparse"
    stretch += [Promise.of(epsilon=it).stretch for it in rest.pop("epsilon")]
    if inputs.links is not None or inputs.is_saved:
        own = inputs.network(console)
        sites, space = own.sites, own.space
        rest |= {"own": own.links} | own.problem.keywords
        if own.demands or own.prices:
            kept = own.links.where(find_edges(own.kept, own.edges) >= 0)
    else:
        sites, space, limits = inputs.setting(console)
        rest |= limits
    rest |= {name: values for name, values in (("faults", faults), ("stretch", stretch)) if values}
    with own_indices():
        found = core.compare(sites, space, keep=inputs.kept(console, sites, space) or kept, **rest)
    found.save(*paths)
    console.say_lines("Networks", repr(found).splitlines())
    console.record(
        sites=len(sites) - len(found.networks[0].problem.junctions),
        unit=found.networks[0].frame.unit or None,
        networks=found.rows,
    )
    describe_written(console, paths)
    console.record(seconds=time.perf_counter() - started)
    return console.finish()
