"""The growth of the paper's method in n, k and h, for the table of bounds in docs/guarantees.md."""

import itertools
import time

import numpy as np
from harness import heading, measured_row
from inputs import open_space, region, terrain

from vftaws_core import Pipeline, Sites, build
from vftaws_euclidean import Euclidean

COLUMNS = ["links a site", "greatest degree", "CPU s"]


def tight_clusters():
    """100 clusters of 30 sites on a grid. Each is a thousandth as wide as its sites are heavy."""
    rng = np.random.default_rng(0)
    centres = np.repeat(np.indices((10, 10)).reshape(2, -1).T, 30, axis=0)
    return Sites(centres + 1e-3 * rng.normal(size=centres.shape), 1 + 0.1 * rng.random(3000)), Euclidean


def case(labels, make, *arguments, faults=2, stretch=4.5, **stages):
    measured_row(labels, _measure, make, arguments, faults, stretch, stages)


def _measure(make, arguments, faults, stretch, stages):
    sites, prepare = make(*arguments)
    space, start = prepare(), time.process_time()
    edges = build(sites, space, faults, stretch, Pipeline.paper(space).replace(**stages)).edges
    seconds = time.process_time() - start
    return f"{len(edges) / len(sites):.2f}", np.bincount(edges.ravel()).max(), f"{seconds:.1f}"


def paper():
    heading("Tight clusters of heavy sites", "base", "k", *COLUMNS)
    for base, k in itertools.product(("greedy", "yao"), (1, 2, 4, 8)):
        case([base, k], tight_clusters, faults=k, base=base)

    heading("The base spanner yao in R^2", "weights", "sites", *COLUMNS)
    for weights, n in itertools.product(("zero", "light"), (2500, 10_000, 40_000)):
        case([weights, f"{n:,}"], open_space, n, "uniform", weights, base="yao")

    heading("Separators", "space", "sites", "k", *COLUMNS)
    for n in (250, 1000, 4000):
        case(["star", f"{n:,}", 2], region, n, "star")
    for k in (0, 4, 8):
        case(["star", "1,000", k], region, 1000, "star", faults=k)
    for holes in (4, 16, 64, 256):
        case([f"{holes} holes", "2,000", 2], region, 2000, holes)
    for n in (50, 200, 800):
        case(["hills", n, 2], terrain, n, "hills")

    heading("With prune", "space", "sites", *COLUMNS)
    for name in ("Great Britain", "Helsinki"):
        case([name, 500], region, 500, name, prune=True)
