"""Runs one case in a process of its own, and prints Markdown tables."""

import multiprocessing
import resource
import time

import numpy as np

from vftaws_core import build, verify

COLUMNS = ["links a site", "greatest degree", "undecided", "build s", "proof s", "peak MB"]


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - start


def apart(function, *arguments, limit=None):
    """The function's result from a forked process, or None if it takes over `limit` seconds."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(limit)
        except multiprocessing.TimeoutError:
            return None


def heading(title, *columns):
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def case(labels, make, *arguments, faults=2, stretch=4.5, method="greedy"):
    measured_row(labels, _measure, make, arguments, faults, stretch, method)


def measured_row(labels, measure, *arguments):
    try:
        row(*labels, *apart(measure, *arguments))
    except FileNotFoundError:
        row(*labels, "no data")


def _measure(make, arguments, faults, stretch, method):
    sites, prepare = make(*arguments)
    spanner, seconds = timed(lambda: build(sites, prepare(), faults, stretch, method))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report, proof_seconds = timed(verify, spanner)
    if not report.proven:
        raise AssertionError(report)
    return [
        f"{len(spanner.edges) / len(sites):.2f}",
        np.bincount(spanner.edges.ravel()).max(),
        f"{len(spanner.undecided):,}",
        f"{seconds:.2f}",
        f"{proof_seconds:.2f}",
        f"{peak:,.0f}",
    ]
