"""`vftaws profile`: one link from the side."""

from __future__ import annotations

from typing import Any

import click

from vftaws_core import save_profile
from vftaws_core.tools.files import require_writable

from . import options
from .console import Console, Exit
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_written


@click.command(cls=SpaceCommand)
@options.network
@click.argument("ends", metavar="A B", nargs=2)
@options.file_option(
    "-o", "--output", "outputs", multiple=True, required=True, help="Write .png, .svg or .pdf."
)
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def profile(console: Console, /, ends: tuple[str, str], **rest: Any) -> Exit:
    """Draw the line of sight between two masts over the ground.

    NET is a saved network (.vftaws), or a file of sites with --links. A and B need not be linked.
    """
    inputs, paths = Inputs.take(rest), Destinations.take(rest).paths
    require_writable(paths, inputs.files)
    title = save_profile(inputs.network(console), *ends, *paths)
    console.say("Profile", title)
    console.record(profile=title)
    describe_written(console, paths)
    return console.finish()
