"""Sets this checkout beside an earlier commit: `python benchmarks/release.py e903c2e`.

It builds the same networks with both, in turns, and prints whether their links are the same and how long
each took. Kernels are compiled beforehand. With `--large`, it builds two large networks instead.
"""

import contextlib
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from harness import heading, row
from inputs import open_space, region, terrain, world

from vftaws_core import Pipeline, Sites, build
from vftaws_euclidean import Euclidean, Globe
from vftaws_terrain import Masts

ROOT = Path(__file__).parents[1]
LARGE = [it for it in sys.argv if it == "--large"]
TURNS = 3 if LARGE else 5


def globe(n):
    return Sites(open_space(n)[0].points * (300, 120) - (150, 60)), Globe


def masts(n):
    sites, prepare = terrain(n, "hills")
    return sites, lambda: Masts(prepare(), 2)


def near_pairs(n, reach):
    points = open_space(n)[0].points
    return np.argwhere(np.triu(np.linalg.norm(points[:, None] - points, axis=2) < reach, 1))


def cases():
    """For each name, the input and the keywords of `build`."""
    chain = [(site, site + 1) for site in range(0, 200, 2)]
    return {
        "plane, sparse": (open_space(1000), {}),
        "plane, greedy": (open_space(30_000), {"method": "greedy"}),
        "plane, heavy weights": (open_space(3000, weights=0.04), {"method": "greedy"}),
        "plane, paper": (open_space(2000), {"method": "paper"}),
        "plane, yao and prune": (open_space(500), {"method": Pipeline(base="yao", prune=True)}),
        "plane, range": (open_space(1000), {"max_length": 0.06, "effort": 0.2}),
        "plane, list": (open_space(500), {"allowed": near_pairs(500, 0.12), "effort": 0.2}),
        "plane, kept links": (open_space(300), {"keep": chain, "objective": "length", "effort": 0.2}),
        "plane, cap": (open_space(300), {"max_degree": 6, "effort": 0.2}),
        "R^3, greedy": (open_space(5000, dimension=3), {"method": "greedy"}),
        "globe, sparse": (globe(1000), {"effort": 0.2}),
        "simple polygon, sparse": (region(500, "star"), {"effort": 0.2}),
        "simple polygon, paper": (region(300, "star"), {"method": "paper"}),
        "holes, patches": (region(4000, 16), {"method": "greedy"}),
        "holes, paper": (region(200, 16), {"method": "paper"}),
        "terrain, sparse": (terrain(500, "hills"), {"effort": 0.2}),
        "terrain, paper": (terrain(80, "hills"), {"method": "paper"}),
        "masts, sparse": (masts(400), {"effort": 0.2}),
    }


def large_cases():
    return {
        "plane, sparse, 100,000": (open_space(100_000), {}),
        "world, greedy": (world(), {"method": "greedy"}),
    }


def measure():
    """A digest of each case's links, their number, and the seconds, by whichever vftaws is imported."""
    results = {}
    if LARGE:  # loads the kernels
        build(open_space(5000)[0], Euclidean(), 2, effort=0.01)
    for name, ((sites, prepare), keywords) in (large_cases if LARGE else cases)().items():
        start = time.perf_counter()
        edges = build(sites, prepare(), 2, **keywords).edges
        results[name] = hashlib.sha256(edges.tobytes()).hexdigest(), len(edges), time.perf_counter() - start
    return results


def importing(checkout):
    """The environment in which Python imports that checkout."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [checkout, *checkout.glob("plugins/*/")]))}


@contextlib.contextmanager
def checked_out(commit):
    """Its folder. One that is given in place of the commit keeps its compiled kernels."""
    if Path(commit).is_dir():
        yield Path(commit).resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield Path(folder)


def measured_in(checkout):
    command = [sys.executable, __file__, "--measure", *LARGE]
    done = subprocess.run(command, env=importing(checkout), capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def compare_with(other):
    """Print the table. The first turn only compiles."""
    turns = [[measured_in(checkout) for checkout in (other, ROOT)] for _ in range(1 + TURNS)]
    heading(f"The least of {TURNS} runs", "case", "links", "then s", "now s", "ratio")
    totals = np.zeros(2)
    for name in turns[0][0]:
        is_same = len({side[name][0] for turn in turns for side in turn}) == 1
        links = "the same" if is_same else " to ".join(f"{side[name][1]:,}" for side in turns[0])
        then, now = np.min([[side[name][2] for side in turn] for turn in turns[1:]], axis=0)
        totals += then, now
        row(name, links, f"{then:.2f}", f"{now:.2f}", f"{now / then:.2f}")
    row("all", "", *(f"{it:.2f}" for it in (*totals, totals[1] / totals[0])))


if __name__ == "__main__":
    if sys.argv[1] == "--measure":
        print(json.dumps(measure()))
    else:
        with checked_out(sys.argv[1]) as folder:
            compare_with(folder)
