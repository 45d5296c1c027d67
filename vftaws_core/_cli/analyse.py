"""`vftaws analyse`."""

from __future__ import annotations

import json
from typing import Any

import click

import vftaws_core as core

from . import options
from .console import Console, Exit
from .inputs import Inputs, keywords_of
from .space_flags import SpaceCommand


@click.command(cls=SpaceCommand)
@click.argument("analysis", metavar="NAME")
@options.network
@options.promise
@click.option("--option", "texts", multiple=True, metavar="NAME=VALUE", help="A keyword of the analysis.")
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def analyse(console: Console, /, analysis: str, texts: tuple[str, ...], **rest: Any) -> Exit:
    """Run any analysis that `vftaws plugins` lists, and print its result.

    NET is a saved network (.vftaws), or a file of sites with --links. A VALUE is JSON, or else text.
    """
    keywords = {name: _value(text) for name, text in keywords_of(texts, "--option").items()}
    spanner = Inputs.take(rest).network(console).promising(**rest)
    result = core.analyse(spanner, analysis, **keywords)
    console.say_lines(analysis, str(result).splitlines())
    console.record(analysis=analysis, result=result if isinstance(result, int | float) else str(result))
    return console.finish()


def _value(text: str) -> object:
    try:
        return json.loads(text)
    except ValueError:
        return text
