"""Times greedy in a maze of gaps and on heavy weights, and the HTML page of a terrain.

Run it as `python benchmarks/corners.py`. It uses only names that release 0.1 has, so it runs there too.
"""

import tempfile
import warnings
from pathlib import Path

import numpy as np
from harness import heading, row, timed
from inputs import ground, maze, scattered

from vftaws_core import Sites, build
from vftaws_euclidean import Euclidean

#: The rooms along a side, and the width of a corridor in cells.
MAZES = {"narrow": (20, 1), "medium": (12, 3), "wide": (6, 10)}


def greedy(sites, space, stretch=4.5):
    return timed(build, sites, space, 2, stretch, "greedy")


def in_a_maze(rooms, width, n=400):
    terrain = maze(rooms, width)
    return greedy(scattered(terrain, n), terrain)[1]


def heavy(least, most):
    rng = np.random.default_rng(0)
    return greedy(Sites(rng.random((400, 2)), rng.uniform(least, most, 400)), Euclidean(), 2)[1]


def page(terrain, n):
    spanner = greedy(scattered(terrain, n), terrain)[0]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return timed(spanner.save, Path(folder, "network.html"))[1]


if __name__ == "__main__":
    in_a_maze(5, 2, 200), heavy(0, 1), page(ground("hills"), 20)  # compiles the kernels
    heading("Slow corners", "case", "s")
    for name, shape in MAZES.items():
        row(f"400 sites in a {name} maze", f"{in_a_maze(*shape):.2f}")
    for least, most in [(5, 5), (1, 2), (5, 10)]:
        row(f"400 sites at t = 2, of weight {least} to {most}", f"{heavy(least, most):.2f}")
    row("the page of 200 sites on Vinschgau", f"{page(ground('Vinschgau'), 200):.2f}")
