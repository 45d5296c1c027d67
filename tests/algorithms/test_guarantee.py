"""Every pipeline against the brute-force oracle, under every fault set."""

import numpy as np
import pytest
from instances import instances, points, weights
from oracle import assert_keeps_promise, straight, worst_stretch, worst_stretch_of_many
from scipy.spatial import cKDTree
from toys import Fenced, Halves, Manhattan

from vftaws_core import Pipeline, Sites, Space, build, verify
from vftaws_core._builtin.engine import groups
from vftaws_core._builtin.paper import recursion
from vftaws_core.plugin import Embedding
from vftaws_euclidean import Euclidean, Globe

SIZES = {0: [12, 40], 1: [10, 24], 2: [8, 14], 3: [7, 11]}


@pytest.mark.parametrize("faults", SIZES)
@pytest.mark.parametrize("base", ["greedy", "yao"])
@pytest.mark.parametrize(
    ("cluster", "stretch"), [(False, 1), (False, 1.5), (False, 4.5), (True, 2.05), (True, 2.5), (True, 4.5)]
)
@pytest.mark.campaign(5)
def test_both_methods_and_both_bases(cluster, stretch, base, faults):
    for where, delays in instances(faults, SIZES[faults]):
        spanner = build(
            Sites(where, delays), Euclidean(), faults, stretch, Pipeline(cluster=cluster, base=base)
        )
        assert_keeps_promise(spanner, straight(where))


@pytest.mark.parametrize("faults", SIZES)
@pytest.mark.parametrize("method", ["greedy", "paper", Pipeline(cluster=True, prune=True)])
@pytest.mark.parametrize("space", [Manhattan(), Fenced(0.1), Fenced(100)], ids=["table", "close", "far"])
@pytest.mark.campaign(5)
def test_other_spaces(space, method, faults):
    options = {} if isinstance(method, str) else {"effort": 0.05}
    for where, delays in instances(10 + faults, SIZES[faults]):
        assert_keeps_promise(build(Sites(where, delays), space, faults, 3, method, **options))


@pytest.mark.parametrize("faults", SIZES)
@pytest.mark.parametrize("stretch", [2.5, 4.5, 10])
@pytest.mark.parametrize("space", [Euclidean(), Manhattan(), Fenced(1)], ids=["exact", "table", "bounds"])
def test_groups_of_heavy_sites(space, stretch, faults, monkeypatch):
    monkeypatch.setattr(groups, "FEWEST_ITEMS", 2)
    rng = np.random.default_rng(faults)
    for weight in (0.3, 1, 5):
        n = SIZES[faults][1] + 4
        sites = Sites(points(rng, "tight groups", n) % 3, weight * (1 + 0.05 * rng.integers(2, size=n)))
        spanner = build(sites, space, faults, stretch, "greedy")
        assert_keeps_promise(spanner)
        assert verify(spanner).proven


@pytest.mark.parametrize("faults", [0, 1, 2])
@pytest.mark.parametrize(("project", "stretch"), [("portals", 2.2), ("portals", 4.5), ("nearest", 3)])
@pytest.mark.campaign(5)
def test_separators_down_to_single_sites(project, stretch, faults, monkeypatch):
    monkeypatch.setattr(recursion, "LEAF_SIZE", 1)
    pipeline = Pipeline(decompose=Halves(), project=project, cluster=True)
    for where, delays in instances(20 + faults, SIZES[faults]):
        flat = where[:, [0, -1]]
        assert_keeps_promise(build(Sites(flat, delays), Euclidean(), faults, stretch, pipeline))


@pytest.mark.parametrize("kind", ["zero", "light", "equal", "mixed"])
@pytest.mark.parametrize("space", [Euclidean(), Manhattan(), Fenced(2)], ids=["exact", "table", "bounds"])
@pytest.mark.campaign(5)
def test_enough_sites_for_boxes_and_groups(space, kind):
    rng = np.random.default_rng(len(kind))
    for n, faults in ((200 if isinstance(space, Fenced) else 700, 0), (140, 1)):
        where, delays = rng.random((n, 2)), weights(rng, kind, n)
        edges = build(Sites(where, delays), space, faults, 4, "greedy").edges
        assert worst_stretch_of_many(space.distances(where, where), delays, edges, faults) <= 4 + 1e-8


@pytest.mark.parametrize("method", ["greedy", "paper"])
def test_the_globe_across_the_date_line_and_the_poles(method):
    rng = np.random.default_rng(0)
    anywhere = np.column_stack([rng.uniform(-180, 180, 400), np.degrees(np.arcsin(rng.uniform(-1, 1, 400)))])
    edge = [
        [179.9, 0],
        [-179.9, 0],
        [180, 5],
        [-180, 5],
        [0, 90],
        [77, 90],
        [0, -90],
        [10, 89.99],
        [-170, 89.99],
    ]
    assert_keeps_promise(build(Sites([*edge, *anywhere[:5]], rng.random(14) * 1e4), Globe(), 2, 2.5, method))
    spanner = build(Sites(anywhere), Globe(), 0, 2.1, method)
    distances = Globe().distances(anywhere, anywhere)
    assert worst_stretch_of_many(distances, np.zeros(400), spanner.edges, 0) <= 2.1 + 1e-8


@pytest.mark.parametrize("base", ["greedy", "yao"])
def test_two_failed_centres_leave_their_members_a_route(base):
    x = [0, 0.01, 5, 5.01, 1000, 1001, 1002]
    sites = Sites(np.column_stack([x, np.zeros(7)]), [1, 1.1, 1, 1.1, 0, 0, 0])
    assert_keeps_promise(build(sites, Euclidean(), 2, epsilon=0.1, method=Pipeline(cluster=True, base=base)))


def test_the_base_pays_the_weights_at_every_hop():
    sites = Sites(np.arange(60.0)[:, None], np.full(60, 9.9))
    assert_keeps_promise(build(sites, Euclidean(), 1, epsilon=0.1, method="paper"))


@pytest.mark.parametrize("method", ["greedy", "paper", Pipeline(prune=True)])
def test_kept_links_stay_and_a_good_network_gains_none(method):
    rng = np.random.default_rng(3)
    sites, chain = Sites(rng.random((14, 2)), rng.random(14) / 4), [(i, i + 1) for i in range(13)]
    spanner = build(sites, Euclidean(), 2, 3, method, keep=chain)
    assert set(chain) <= set(map(tuple, spanner.edges.tolist()))
    assert_keeps_promise(spanner)
    assert np.array_equal(build(sites, Euclidean(), 2, 3, keep=spanner.edges).edges, spanner.edges)


def test_the_oracle_sees_a_broken_network():
    ring = np.array([(i, (i + 1) % 4) for i in range(4)])
    square = straight([(0, 0), (1, 0), (1, 1), (0, 1)])
    assert worst_stretch(square, np.zeros(4), ring, 1) == pytest.approx(2**0.5)
    assert worst_stretch_of_many(square, np.zeros(4), ring, 1) == pytest.approx(2**0.5)
    assert worst_stretch(square, np.zeros(4), ring, 2) == np.inf


class Tabled(Space):
    """Distances from a table that is symmetric only up to rounding."""

    def __init__(self, points, table):
        self.tree, self.table = cKDTree(points), table

    def distances(self, points_a, points_b):
        return self.table[np.ix_(self.tree.query(points_a)[1], self.tree.query(points_b)[1])]

    def embed(self, points):
        return Embedding(points)


def test_tied_distances_that_round_differently_in_each_direction():
    for seed in range(100, 130):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(40, 110))
        lattice = np.column_stack(np.divmod(rng.choice(144, n, replace=False), 12)).astype(float)
        where, table = lattice * rng.choice([0.1, 0.3, 0.6]), Manhattan().distances(lattice, lattice)
        if rng.random() < 0.5:
            pits = (rng.random(n) < rng.choice([0.1, 0.3])) * rng.choice([4, 30])
            table = (table + np.add.outer(pits, pits)) * (1 - np.eye(n))
        table *= 1 + 2e-16 * rng.integers(-2, 3, (n, n))
        edges = build(Sites(where), Tabled(where, table), 0, 1.3, "greedy").edges
        assert worst_stretch_of_many(table, np.zeros(n), edges, 0) <= 1.3 + 1e-8
