"""Thinning's starts, its allowance for heavy sites, and the shortcuts that came with them."""

import itertools
import math

import attrs
import campaign
import networkx
import numpy as np
import pytest
from oracle import assert_keeps_promise, straight

from vftaws_core import Sites, Spanner, build, sparsify, verify
from vftaws_core._builtin.engine import groups
from vftaws_core._builtin.engine.greedy import Builder
from vftaws_core._builtin.thinning import allowance
from vftaws_euclidean import Euclidean


def uniform(count, seed=0):
    return np.random.default_rng(seed).random((count, 2))


def crowd(count, weights=5.0, seed=0):
    return Sites(uniform(count, seed), np.broadcast_to(weights, count))


def proven_links_a_site(sites, faults=2, **options):
    spanner = build(sites, Euclidean(), faults, **options)
    assert verify(spanner).proven
    return len(spanner.edges) / len(sites)


@pytest.mark.parametrize(("count", "faults"), [(100, 2), (301, 2), (2000, 2), (500, 1), (500, 3)])
def test_a_crowd_gets_half_a_link_for_each_fault(count, faults):
    assert proven_links_a_site(crowd(count), faults, effort=0.1) <= 1.05 + faults / 2


def test_unequal_weights_and_several_crowds_gain_too():
    unequal = crowd(600, 5 + 45 * uniform(600, 1)[:, 0])
    several = Sites(uniform(600) + 300 * uniform(3, 2).repeat(200, axis=0), np.full(600, 5.0))
    assert proven_links_a_site(unequal, effort=0.1) <= 2.1
    assert proven_links_a_site(several, effort=0.1) <= 2.1


def test_a_cap_holds_in_a_crowd():
    spanner = build(crowd(60), Euclidean(), 2, max_degree=12)
    assert np.bincount(spanner.edges.ravel()).max() <= 12
    assert verify(spanner, "pairwise").proven


def test_a_ring_finds_its_way_between_clusters():
    """Twelve tight clusters stand on a circle, in the order in which the shortest ring visits them."""
    angles = np.random.default_rng(0).permutation(np.arange(12).repeat(12)) * math.tau / 12
    sites = Sites(np.column_stack([np.cos(angles), np.sin(angles)]) + uniform(144) / 1000)
    ring = build(sites, Euclidean(), 1, 1e6, objective="length", effort=0.1)
    assert ring.lengths.sum() <= 1.02 * 24 * math.sin(math.pi / 12)


def test_a_sweep_that_links_a_member_of_a_clique_is_run_again(monkeypatch):
    monkeypatch.setattr(groups, "FEWEST_ITEMS", 0)
    runs, run = [], Builder.run
    monkeypatch.setattr(
        Builder, "run", lambda self, label: run(self, label) or runs.append(self.opened_a_clique)
    )
    sites = Sites(np.vstack([uniform(12), uniform(12, 1) + 1]), np.full(24, 3.0))
    kept = cliques(sites, 1, 0, 12) + cliques(sites, 1, 12)
    spanner = build(sites, Euclidean(), 1, 4.5, "greedy", keep=kept)
    assert runs[0]
    assert not runs[-1]
    assert verify(spanner, "pairwise").proven


def cliques(sites, faults, first=0, stop=None):
    """The construction, on a run of sites. The first of them are the guards."""
    rows = np.arange(first, stop or len(sites)).reshape(-1, faults + 1).tolist()
    within = [pair for row in rows for pair in itertools.combinations(row, 2)]
    return within + [pair for row in rows[1:] for pair in zip(rows[0], row, strict=True)]


@pytest.mark.parametrize("faults", [1, 2, 3])
def test_the_construction_by_brute_force(faults):
    sites = crowd(3 * (faults + 1), 6.0)
    assert_keeps_promise(Spanner.from_edges(sites, Euclidean(), cliques(sites, faults), faults))


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.campaign(8)
def test_groups_of_cliques_agree_with_pairwise(seed, monkeypatch):
    """Two crowds and some light sites, with most links between their guards. Half are then damaged."""
    rng, faults, found, find = np.random.default_rng(seed), 1 + seed // 2 % 2, [], groups._crowd
    monkeypatch.setattr(groups, "FEWEST_ITEMS", 0)
    monkeypatch.setattr(groups, "_crowd", lambda *given: found.append(find(*given)) or found[-1])
    points = np.vstack(
        [rng.random((18, 2)), rng.random((18, 2)) + rng.uniform(3, 60), rng.random((4, 2)) * 60]
    )
    sites = Sites(points, np.append(rng.uniform(6, 6.1, 36), rng.uniform(0, 9, 4)))

    guards = [*range(faults + 1), *range(18, 19 + faults), *range(36, 40)]
    edges = {*cliques(sites, faults, 0, 18), *cliques(sites, faults, 18, 36)}
    edges |= {(a, b) for a, b in itertools.combinations(guards, 2) if rng.random() < 0.9}
    spanner = Spanner.from_edges(sites, Euclidean(), sorted(edges), faults)
    spanner = campaign.damaged(spanner, seed, lost=seed % 2)
    for stretch in (4.2, 4.5, 5, 7):
        network = attrs.evolve(spanner, stretch=stretch)
        assert verify(network).ok == verify(network, "pairwise").ok
    campaign.compare(spanner)
    assert any(found)


def shortest_tour(distances):
    """By the dynamic program over sets of sites."""
    others = range(1, len(distances))
    best = {(frozenset([it]), it): distances[0, it] for it in others}
    for size in range(2, len(distances)):
        for some in map(frozenset, itertools.combinations(others, size)):
            for last in some:
                best[some, last] = min(best[some - {last}, it] + distances[it, last] for it in some - {last})
    return min(best[frozenset(others), it] + distances[it, 0] for it in others)


def ring_through(points):
    spanner = build(Sites(points), Euclidean(), 1, 1e6, objective="length", effort=0.2)
    assert verify(spanner, "pairwise").proven
    return spanner.lengths.sum()


@pytest.mark.parametrize("seed", range(3))
def test_a_small_ring_is_the_shortest_tour(seed):
    points = uniform(11, seed)
    assert ring_through(points) <= shortest_tour(straight(points)) * (1 + 1e-9)


def test_a_ring_through_a_grid_is_within_three_percent_of_the_shortest():
    points = np.random.default_rng(0).permutation(np.mgrid[:10, :12].reshape(2, -1).T)
    assert ring_through(points) <= 1.03 * 120


@pytest.mark.parametrize("pinned", [False, True])
def test_heavy_sites_are_thinned_in_tiles_and_with_pins(pinned, monkeypatch):
    monkeypatch.setattr(allowance, "_HEAVY_TILE", 200 if pinned else 1600)
    monkeypatch.setattr(allowance, "_ALL_DECIDED", 100 if pinned else 1500)
    sites = crowd(320, 3.5 / math.sqrt(320))
    spanner = build(sites, Euclidean(), 2, effort=0.3)
    assert verify(spanner).proven
    assert bool(len(spanner.undecided)) == pinned
    assert len(spanner.edges) < 0.95 * len(build(sites, Euclidean(), 2, method="greedy").edges)


@pytest.mark.parametrize(("faults", "stretch"), [(0, 3), (1, 2), (1, 4.5), (2, 4.5)])
def test_searches_that_stop_two_links_short_agree_with_pairwise(faults, stretch):
    graph = networkx.barabasi_albert_graph(60, 3, seed=faults)
    allowed = [(a, b, 1.0) for a, b in graph.edges]
    spanner = build(Sites(uniform(60) / 100), Euclidean(), faults, stretch, allowed=allowed, effort=0)
    assert campaign.compare(spanner) <= stretch
    campaign.compare(campaign.damaged(spanner, 0))
    assert len(sparsify(graph, faults, stretch, None, effort=0).edges) < len(graph.edges)
