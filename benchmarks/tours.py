"""The default's rings beside the shortest tours. Run `python benchmarks/tours.py`."""

import numpy as np
from harness import heading, row, timed
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, vstack
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist

from vftaws_core import Sites, build, verify
from vftaws_euclidean import Euclidean

SIZES = 50, 100, 200, 300
SECONDS_A_PROGRAM = 20


def layouts(count):
    """Scattered sites, towns in clusters, and the holes of a circuit board, which stand in rows."""
    rng = np.random.default_rng(count)
    yield "uniform", rng.random((count, 2))
    yield "clustered", rng.random((8, 2))[rng.integers(8, size=count)] + rng.normal(0, 0.03, (count, 2))
    starts = rng.random((count // 10, 1, 2))
    yield "rows", (starts + np.arange(10)[:, None] * (0.02, 0)).reshape(-1, 2)


def least_tour(points):
    """A length that no tour is below, and whether one has it. The program gains a cut for each loop."""
    count, lengths = len(points), pdist(points)
    a, b = np.triu_indices(count, 1)
    ends = coo_array((np.ones(2 * len(a)), (np.append(a, b), np.tile(np.arange(len(a)), 2))))
    rules, spent, whole = (
        [LinearConstraint(ends, 2, 2)],
        0,
        0,
    )  # fractions first, which find most cuts quickly
    while True:
        found, seconds = timed(
            lambda it=whole: milp(lengths, integrality=it, bounds=Bounds(0, 1), constraints=rules)
        )
        chosen, spent = found.x > 1e-6, spent + seconds
        graph = coo_array((np.ones(chosen.sum()), (a[chosen], b[chosen])), shape=(count, count))
        loops, loop = connected_components(graph, directed=False)
        if whole and (loops == 1 or spent > SECONDS_A_PROGRAM):
            return found.mip_dual_bound, loops == 1
        if loops == 1:
            whole = 1
            continue
        inside = vstack([coo_array(((loop[a] == it) & (loop[b] == it))[None]) for it in range(loops)])
        rules.append(LinearConstraint(inside.astype(float), 0, np.bincount(loop) - 1))


def main():
    heading("Length over that of the shortest tour", "sites", *(name for name, _ in layouts(10)))
    for count in SIZES:
        cells = []
        for _, points in layouts(count):
            ring = build(Sites(points), Euclidean(), 1, 1e6, objective="length")
            if not verify(ring).proven:
                raise AssertionError(f"{ring} fails")
            least, is_tour = least_tour(points)
            cells.append(f"{'' if is_tour else '≤ '}{ring.lengths.sum() / least:.3f}")
        row(count, *cells)


if __name__ == "__main__":
    main()
