"""`vftaws compile`."""

from __future__ import annotations

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import click

from vftaws_core import compile_kernels
from vftaws_core.tools.text import counted
from vftaws_core.tools.work import thread_count

from . import options
from .console import Console, Exit

_MOST_PROCESSES = 3  # more would only wait for the core's kernels, and each takes memory


@click.command("compile")
@options.as_json
@options.threads
@click.pass_obj
def compile_(console: Console) -> Exit:
    """Compile the kernels of all installed plugins now, as for a container image.

    They are cached beside the packages, or in NUMBA_CACHE_DIR if that is set.
    """
    started, workers = time.perf_counter(), min(thread_count(), _MOST_PROCESSES)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        counts = compile_kernels(executor=pool if workers > 1 else None)
    for name, count in counts.items():
        console.say(name, f"compiled {counted(count, 'function')}" if count else "was compiled already")
    console.record(compiled=counts, seconds=time.perf_counter() - started)
    return console.finish()
