"""Compares the verifiers `exact` and `pairwise` on awkward networks that are large enough for every shortcut.

The tests run a few seeds. For a long campaign: `python tests/campaign.py COUNT [FIRST_SEED]`.
"""

import contextlib
import logging
import sys
from collections import Counter
from unittest import mock

import attrs
import grounds
import instances
import numpy as np
import shapely
import shapes
from toys import Fenced, Manhattan, Noisy

from vftaws_core import LimitError, Sites, build, verify
from vftaws_core._builtin.engine import job
from vftaws_core._builtin.engine.patches import boxes
from vftaws_euclidean import Euclidean, Globe
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Terrain

NEARLY = 1e-6  # how far above and below a network's worst stretch the verdicts are asked for
WEIGHTS = ["zero", "zero", "light", "heavy", "equal", "mixed"]


def crowded(rng, points, n):
    """n of the points. Often they repeat, exactly or to the last few digits."""
    kind = rng.choice(["distinct", "duplicates", "near-duplicates"])
    if kind == "distinct":
        return points[:n]
    chosen = points[rng.integers(n // rng.choice([2, 4, 16]), size=n)]
    if kind == "duplicates":
        return chosen
    return chosen * (1 + rng.normal(size=chosen.shape) * 10.0 ** rng.integers(-15, -7))


def in_open_space(rng, n, scale):
    points = instances.points(rng, rng.choice(instances.SHAPES), n, int(rng.integers(1, 4)))
    return Euclidean(), scale * crowded(rng, points, n), scale * np.ptp(points)


def on_the_globe(rng, n, scale):
    points = np.column_stack([rng.uniform(-180, 180, n), np.degrees(np.arcsin(rng.uniform(-1, 1, n)))])
    kind = rng.choice(["anywhere", "antipodes", "antipodes", "poles"])
    if kind == "anywhere":
        points = crowded(rng, points, n)
    else:  # a tight cluster, and a few or many sites close to its antipode
        lon, lat = points[0] if kind == "antipodes" else (0, 90)
        offsets = rng.normal(size=(n, 2)) * 10.0 ** rng.choice([-11, -9.5, -8.5, -8.5, -7, -3, 0])
        points = (lon, lat) + offsets + (kind == "poles") * points * [1, 0]
        far = rng.choice([2, 4, n // 2])
        points[:far] = points[:far] * (1, -1) - (180 * np.sign(lon), 0) + 10.0 ** rng.choice([-7, -5, -5, -2])
    return Globe(), np.clip(points, (-360, -90), (360, 90)), rng.choice([1, 1e7])


def in_a_polygon(rng, n, scale, kind, choices):
    polygon = choices[rng.choice(list(choices))]
    points = crowded(rng, rng.permutation(shapes.awkward_points(rng, polygon, n)), n)
    size = scale * np.sqrt(polygon.area)
    return kind(shapely.transform(polygon, lambda xy: xy * scale), snap=size / 100), points * scale, size


def on_a_terrain(rng, n, scale):
    terrain = Terrain.from_grid(scale * rng.normal(size=(6, 6)) * rng.choice([0, 0.2, 3]), scale)
    points = crowded(rng, rng.permutation(grounds.scatter(rng, terrain, n, awkward=True)[:, :2]), n)
    return terrain, np.clip(points, 0, 5 * scale), 5 * scale


def in_a_toy_space(rng, n, scale, make):
    points = instances.points(rng, rng.choice(["uniform", "grid", "repeats"]), n)
    return make(rng), crowded(rng, points / points.max(), n), 1


def in_clusters(rng, n, scale):
    points = instances.nested(rng, n, rng.choice([0.03, 0.1, 0.2]), int(rng.integers(2, 4)))
    kind = rng.choice(["plane", "plane", "globe", "loose bounds"])
    if kind == "globe":
        return Globe(), np.clip(points * (60, 25), (-360, -90), (360, 90)), 1e5
    if kind == "loose bounds":
        return Fenced(0.1), (points - points.min()) / np.ptp(points), 0.01
    return Euclidean(), scale * points, scale / 100


@contextlib.contextmanager
def small_patches():
    """Makes even a small network in a polygon go by many patches."""
    with (
        mock.patch.multiple(job, MOST_TABLED=0, MOST_TABLED_CROWDS=0),
        mock.patch.multiple(boxes, _STRIDE=1, _NEIGHBOUR=6),
    ):
        yield


SPACES = {
    "euclidean": in_open_space,
    "globe": on_the_globe,
    "simple polygon": lambda *given: in_a_polygon(*given, SimplePolygon, shapes.SIMPLE),
    "polygonal domain": lambda *given: in_a_polygon(*given, PolygonalDomain, shapes.HOLED),
    "terrain": on_a_terrain,
    "loose bounds": lambda *given: in_a_toy_space(*given, lambda rng: Fenced(rng.choice([0.1, 1, 30]))),
    "noisy bounds": lambda *given: in_a_toy_space(*given, lambda rng: Noisy(rng.choice([3e-14, 4e-8]))),
    "table": lambda *given: in_a_toy_space(*given, lambda rng: Manhattan()),
    "clusters": in_clusters,
    "patches": lambda *given: in_a_polygon(*given, PolygonalDomain, shapes.SIMPLE | shapes.HOLED),
}


def network(seed):
    """The name of a space, and a network built in it."""
    rng = np.random.default_rng(seed)
    name = list(SPACES)[seed % len(SPACES)]
    n = 128 + int(473 * rng.random() ** 40)
    space, points, size = SPACES[name](rng, n, 2.0 ** rng.choice([-30, 0, 0, 30]))
    n = len(points)
    sites = Sites(points, size * instances.weights(rng, rng.choice(WEIGHTS), n))
    keep = rng.permutation(n)[: 2 * rng.choice([0, 0, 20])].reshape(-1, 2)
    faults = int(rng.choice([0, 0, 0, 0, 0, 1, 1, 1, 1, 2] if n < 160 else [0, 0, 0, 1]))
    stretch = rng.choice([2.5, 3, 4.5, 9] if sites.weights.max() > size / 2 else [1.2, 1.5, 2.5, 4.5, 9])
    thinned = {"effort": 0} if rng.random() < 0.1 else {"method": "greedy"}
    limits = {}
    if name in ("clusters", "patches") and rng.random() < 0.4:
        limits["max_length"] = 1.001 * np.median(space.distances(points[:8], points)) or size
    if len(keep) and rng.random() < 0.7:
        cables = with_lengths(rng, space, points, keep, stretch)
        with contextlib.suppress(LimitError):  # as where a long cable joins two sites that coincide
            return name, build(sites, space, faults, stretch, keep=cables, **thinned, **limits)
    return name, build(sites, space, faults, stretch, keep=keep, **thinned, **limits)


def with_lengths(rng, space, points, edges, stretch):
    """Some are a little short, some are like cables, and some are far over their own pairs' budgets."""
    distances = np.diag(space.distances(*points[edges.T]))
    return np.column_stack([edges, distances * rng.choice([0.8, 1.4, 3 * stretch, 3 * stretch], len(edges))])


def compare(spanner, also_worst=True):
    """Raise an AssertionError unless the verifiers agree on the worst stretch, which is returned."""
    witness = verify(attrs.evolve(spanner, stretch=1.0), "pairwise", worst=True).witness
    worst = witness.stretch if witness else 1.0
    if also_worst:
        found = verify(spanner, worst=True).worst_stretch
        assert np.isclose(found, worst, rtol=NEARLY, atol=0), f"exact finds {found}, not {witness}"
    if worst < np.inf:
        assert verify(attrs.evolve(spanner, stretch=worst * (1 + NEARLY))).proven, f"false alarm: {witness}"
    if worst > 1 + 2 * NEARLY:
        below = attrs.evolve(spanner, stretch=min(worst * (1 - NEARLY), 1e6))
        assert not verify(below).ok, f"false proof: {witness}"
    return worst


def damaged(spanner, seed, lost=2):
    rows = np.sort(np.random.default_rng(seed).permutation(len(spanner.edges))[lost:])
    edges, lengths, none = spanner.edges[rows], spanner.lengths[rows], spanner.edges[:0]
    return attrs.evolve(spanner, edges=edges, lengths=lengths, kept=none, undecided=none)


def try_seed(seed):
    with small_patches() if list(SPACES)[seed % len(SPACES)] == "patches" else contextlib.nullcontext():
        return _try_seed(seed)


def _try_seed(seed):
    """A built network must keep its promise. Every third one is first damaged, and then need not."""
    name, spanner = network(seed)
    turn, promise = seed // len(SPACES), spanner.stretch
    if turn % 3 == 1:
        spanner, promise = damaged(spanner, seed), np.inf
    assert compare(spanner, also_worst=turn % 5 == 0) <= promise * (1 + NEARLY), (
        "the builder broke its promise"
    )
    return name


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    passed = Counter()
    logging.getLogger("vftaws").setLevel(logging.ERROR)  # a range gives notes on weak points
    for seed in range(first, first + count):
        if seed % 100 == 0:
            print(f"{passed.total()} passed before seed {seed}", flush=True)
        try:
            passed[try_seed(seed)] += 1
        except AssertionError as error:
            print(f"seed {seed}: {error}", flush=True)
    print(f"{passed.total()} of {count} instances passed: {dict(passed)}")
    sys.exit(passed.total() < count)
