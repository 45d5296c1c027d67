"""The `vftaws` command. It loads Numba and SciPy only once there is work for them."""

from __future__ import annotations

import io
import os
import sys
import traceback
from collections.abc import Sequence

import click

from vftaws_core import LimitError, VftawsError
from vftaws_core.tools.work import working

from . import analyse, audit, build, compare, demo, plugins, profile, prune, route, verify
from .compile import compile_
from .console import Console, Exit
from .interrupt import stop_on_interrupt


@click.group(
    commands=[
        build.build,
        verify.verify,
        audit.audit,
        prune.prune,
        compare.compare,
        analyse.analyse,
        route.route,
        route.plot,
        profile.profile,
        plugins.plugins,
        demo.demo,
        compile_,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 done, or the promise holds; 1 it fails; 2 bad input; 3 past a limit; 130 Ctrl-C.",
)
@click.version_option(package_name="vftaws-core", message="vftaws %(version)s")
def vftaws() -> None:
    """Choose links between weighted sites, so that routes stay short when sites fail.

    Start with `vftaws demo`, or `vftaws build sites.csv -k 2 -o links.csv`.
    """


def main() -> None:
    stop_on_interrupt()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit code."""
    with Console(as_json="--json" in arguments) as console, working(progress=True):
        try:
            with vftaws.make_context("vftaws", list(arguments), obj=console) as context:
                return int(vftaws.invoke(context))
        except click.exceptions.Exit as done:
            return done.exit_code
        except click.ClickException as error:
            error.show()
            return console.fail(error.format_message(), Exit.BAD_INPUT, shown=True)
        except LimitError as error:
            return console.fail(str(error), Exit.LIMIT)
        except MemoryError:
            return console.fail("the memory ran out; use fewer sites, or a smaller map", Exit.LIMIT)
        except VftawsError as error:
            return console.fail(str(error), Exit.BAD_INPUT)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the last flush fails too
            return Exit.CLOSED_PIPE
        except Exception as error:  # Python's own exit code, 1, would say that the promise fails
            if isinstance(error, OSError) and error.filename:  # a path that cannot even be looked at
                return console.fail(f"{error.filename}: {error.strerror}", Exit.BAD_INPUT)
            traceback.print_exc()
            return console.fail("this is a bug in vftaws or in a plugin", Exit.BUG)
