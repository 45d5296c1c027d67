"""Prints the tables of docs/benchmarks.md: `python benchmarks/run.py [SECTION ...]`."""

import itertools
import os
import sys
from unittest import mock

import numpy as np
from harness import COLUMNS, case, heading, row, timed
from inputs import flat_world, nested, open_space, region, terrain, world
from paper import paper
from peers import peers
from scipy.spatial import cKDTree
from thinning import backbones, optimum, thinning

from vftaws_core import build, verify
from vftaws_euclidean import Euclidean

METHODS = ("sparse", "greedy")


def warm_up():
    """Compile the kernels, or load them, before anything is timed."""
    heading("Before the runs", "step", "s")
    small = {"open space": open_space(30), "polygons": region(40, 4), "terrain": terrain(20, "hills")}
    for name, (sites, prepare) in small.items():

        def first_use(sites=sites, prepare=prepare):
            for method in (*METHODS, "paper"):
                verify(build(sites, prepare(), 2, method=method), worst=True)

        row(f"first use: {name}", f"{timed(first_use)[1]:.1f}")
    build(open_space(10_000)[0], Euclidean(), 0, effort=0)  # for the kernels of tiles
    sites, prepare = region(2500, 4)
    build(sites, prepare(), 0, effort=0)  # for those of patches
    points = np.random.default_rng(0).random((100_000, 2))
    row("T", f"{np.median([timed(lambda: cKDTree(points).query(points, 18))[1] for _ in range(3)]):.2f}")


def scale():
    heading("Scale", "space", "method", "sites", *COLUMNS)
    runs = [(2, "sparse", n) for n in (100, 1000, 30_000, 100_000)]
    runs += [(2, "greedy", 100_000), (3, "greedy", 100_000), (2, "paper", 100_000)]
    for dimension, method, n in runs:
        labels = [f"R^{dimension}", method, f"{n:,}"]
        case(labels, open_space, n, "uniform", "light", dimension, method=method)
    with mock.patch.dict(os.environ, VFTAWS_THREADS="1"):
        case(["R^2", "greedy, one thread", "100,000"], open_space, 100_000)


def layouts():
    heading("Layouts and weights, 10,000 sites", "layout", "weights", "method", *COLUMNS)
    runs = [("uniform", it) for it in ("heavy", 0.04, 5)] + [(it, "light") for it in ("clustered", "grid")]
    for (layout, weights), method in itertools.product(runs, METHODS):
        case([layout, weights, method], open_space, 10_000, layout, weights, method=method)


def clusters():
    heading("Clustered sites, by greedy", "layout", "space", "sites", *COLUMNS)
    case(["world places", "plane", "7,343"], flat_world)
    case(["world places", "globe", "7,343"], world)
    for n, space in itertools.product((10_000, 100_000), ("plane", "globe")):
        case(["nested", space, f"{n:,}"], nested, n, space == "globe")


def polygons():
    heading("Large polygons", "space", "method", "sites", *COLUMNS)
    for name, method in itertools.product(("Great Britain", "Helsinki"), METHODS):
        for n in (3000, 10_000, 30_000, 100_000):
            case([name, method, f"{n:,}"], region, n, name, method=method)


def real():
    heading("Real ground", "space", "method", "sites", *COLUMNS)
    case(["world places", "sparse", "7,343"], world, method="sparse")
    for name in ("Great Britain", "Helsinki"):
        case([name, "sparse", "2,000"], region, 2000, name, method="sparse")
        case([name, "paper", 500], region, 500, name, method="paper")
    for method, n in [("sparse", 2000), ("sparse", 5000), ("greedy", 20_000), ("paper", 300)]:
        case(["Vinschgau", method, f"{n:,}"], terrain, n, "Vinschgau", method=method)


SECTIONS = {
    it.__name__: it
    for it in (real, scale, clusters, polygons, thinning, backbones, optimum, layouts, peers, paper)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"there is no section {unknown.pop()!r}; choose from {', '.join(SECTIONS)}")
    warm_up()
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
