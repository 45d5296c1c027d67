"""Existing links with lengths of their own, against brute force."""

import itertools
from collections import Counter

import attrs
import numpy as np
import pytest
from oracle import route_costs, straight
from restricted import fault_sets, links_of, listed_costs, random_graph
from toys import Fenced, Manhattan

from vftaws_core import LimitError, Pipeline, Sites, Spanner, audit, build, prune, verify
from vftaws_euclidean import Euclidean

PROVERS = ["exact", "pairwise", "exhaustive"]
RESTRICTIONS = ["none", "range", "list"]
SLACK = 1 + 1e-9


@attrs.frozen
class Case:
    """`costs` has every link that exists or can be built. A budget rests on the routes in `yardstick`."""

    sites: Sites
    space: object
    faults: int
    stretch: float
    keep: list
    limits: dict
    costs: np.ndarray
    yardstick: np.ndarray

    def worst_stretch(self, edges):
        worst, count = 1.0, len(self.costs)
        for failed in fault_sets(count, self.faults):
            alive = np.ix_(*[np.setdiff1d(np.arange(count), failed)] * 2)
            ours = route_costs(self.costs, np.asarray(edges).tolist(), failed)[alive]
            best = route_costs(self.yardstick, links_of(self.yardstick).tolist(), failed)[alive]
            with np.errstate(divide="ignore", invalid="ignore"):
                worst = max(worst, np.where(ours == best, 1, ours / best).max(initial=1))
        return worst

    def build(self, method):
        setting = self.sites, self.space, self.faults, self.stretch
        return build(
            *setting, method, keep=self.keep, effort=0.02 if method == "sparse" else 1, **self.limits
        )

    def network(self, edges):
        """Of those links, the ones in `keep` have their lengths."""
        own = {(a, b): length for a, b, length in self.keep}
        rows = [(a, b, own.get((a, b), np.nan)) for a, b in edges]
        return Spanner.from_edges(self.sites, self.space, rows, self.faults, self.stretch, **self.limits)


def case(seed, restriction, faults):
    rng, count = np.random.default_rng([seed, faults]), 8
    sites = Sites(rng.random((count, 2)), rng.random(count) * rng.choice([0, 0, 0.1, 1]))
    space = [Euclidean(), Manhattan(), Fenced(0.1)][seed % 3]
    distances, stretch = space.distances(sites.points, sites.points), rng.choice([1.5, 2.5, 4.5])
    pairs = np.column_stack(np.triu_indices(count, 1))
    lengths, limits = distances[tuple(pairs.T)], {}
    kept = np.sort(rng.permutation(len(pairs))[: rng.integers(1, 7)])
    own = lengths[kept] * rng.choice([0.6, 1.3, 1.3, 2 * stretch, 10 * stretch], len(kept))
    existing = listed_costs(sites.weights, pairs[kept], own)
    if restriction == "list":
        pairs, lengths = random_graph(rng, count, 0.6)
        limits["allowed"] = np.column_stack([pairs, lengths])
    elif restriction == "range":
        limits["max_length"] = reach = np.quantile(lengths, 0.7) * 1.0001
        pairs, lengths = pairs[lengths <= reach], lengths[lengths <= reach]
    new = listed_costs(sites.weights, pairs, lengths)
    costs = np.where(np.isfinite(existing), existing, new)
    yardstick = costs if restriction == "list" else np.where(np.isfinite(new), new, existing)
    keep = [(a, b, it) for (a, b), it in zip(links_of(existing).tolist(), own, strict=True)]
    return Case(sites, space, faults, stretch, keep, limits, costs, yardstick)


every_kind = pytest.mark.parametrize(
    ("restriction", "faults"), list(itertools.product(RESTRICTIONS, range(3)))
)


@every_kind
def test_a_build_keeps_the_promise_unless_no_network_can(restriction, faults):
    outcomes = Counter()
    for seed in range(24):
        it = case(seed, restriction, faults)
        method = ["greedy", "sparse", "greedy", Pipeline(base="yao")][seed % 4]
        is_possible = it.worst_stretch(links_of(it.costs)) <= it.stretch * SLACK
        outcomes[is_possible] += 1
        if not is_possible:
            with pytest.raises(LimitError, match=r"the existing link from site \d to site \d is too long"):
                it.build(method)
            continue
        spanner = it.build(method)
        assert it.worst_stretch(spanner.edges) <= it.stretch * SLACK, seed
        costs = spanner.lengths + it.sites.weights[spanner.edges].sum(axis=1)
        assert np.allclose(costs, it.costs[tuple(spanner.edges.T)], rtol=1e-12)
    assert outcomes[True] >= 5
    assert outcomes[False] or restriction == "list"  # where a link is its own pair's yardstick


@every_kind
def test_each_verifier_finds_the_worst_stretch(restriction, faults):
    for seed in range(12):
        it = case(seed, restriction, faults)
        every, kept = links_of(it.costs), {link[:2] for link in it.keep}
        lost = np.random.default_rng(seed).permutation(len(every))[: seed % 4 * 3]
        edges = [(a, b) for row, (a, b) in enumerate(every.tolist()) if row not in lost or (a, b) in kept]
        worst, network = it.worst_stretch(edges), it.network(edges)
        for prover in PROVERS:
            assert verify(network, prover).proven == (worst <= it.stretch * SLACK), (seed, prover)
            assert verify(network, prover, worst=True).worst_stretch == pytest.approx(worst, rel=1e-7)


@every_kind
def test_prune_leaves_no_spare_link(restriction, faults):
    pruned = 0
    for seed in range(9):
        it = case(seed, restriction, faults)
        network = it.network(links_of(it.costs).tolist())
        if it.worst_stretch(network.edges) > it.stretch * SLACK:
            continue
        thin, pruned = prune(attrs.evolve(network, kept=network.kept[:0]), effort=0.02), pruned + 1
        assert it.worst_stretch(thin.edges) <= it.stretch * SLACK
        assert verify(it.network(thin.edges.tolist()), "exhaustive").proven  # as the user would ask again
        assert verify(thin, "exhaustive").proven
        for row in np.flatnonzero(~thin.problem.existing.has(thin.edges))[:4]:
            assert it.worst_stretch(np.delete(thin.edges, row, axis=0)) > it.stretch
    assert pruned


@pytest.mark.parametrize("restriction", RESTRICTIONS)
def test_a_route_pays_the_own_lengths(restriction):
    for seed in range(9):
        it = case(seed, restriction, 1)
        network = it.network(every := links_of(it.costs).tolist())
        ours = route_costs(it.costs, every, [7])
        best = route_costs(it.yardstick, links_of(it.yardstick).tolist(), [7])
        for a, b in itertools.combinations(range(7), 2):
            route = network.route(a, b, failed=[7])
            assert (route.cost, route.direct_cost) == pytest.approx((ours[a, b], best[a, b]))


SQUARE = Sites([(0, 0), (10, 0), (10, 10), (0, 10)], names="ABCD")


@pytest.mark.parametrize(("stretch", "links"), [(2, 4), (3, 3)])
def test_a_pruned_cable_gives_way_to_the_link_that_it_displaced(stretch, links):
    allowed = [("A", "B"), ("B", "C"), ("C", "D"), ("D", "A"), ("A", "C", 15)]
    ring = Spanner.from_edges(
        SQUARE, Euclidean(), [("A", "B", 60), *allowed[1:4]], 0, stretch, allowed=allowed
    )
    thin = prune(attrs.evolve(ring, kept=ring.kept[:0]))
    assert (len(thin.edges), thin.route("A", "B").direct_cost) == (links, 10 if links == 3 else 25)


def test_a_complete_network_can_fail():
    every = [("A", "B", 100), *itertools.combinations("ABCD", 2)]
    with pytest.raises(LimitError, match=r"'A'.* to .*'B'.*with .*'C'.*'D'.* failed.*stretch 10;"):
        build(SQUARE, Euclidean(), 2, keep=every[:1])
    for prover in PROVERS:
        witness = verify(Spanner.from_edges(SQUARE, Euclidean(), every[:1] + every[2:], 2), prover).witness
        assert (sorted(witness.pair), sorted(witness.failed), witness.stretch) == ([0, 1], [2, 3], 10)


def test_an_audit_mends_what_it_can_and_else_says_why():
    ring = [("A", "B", 100), ("B", "C"), ("C", "D"), ("D", "A")]
    found = audit(Spanner.from_edges(SQUARE, Euclidean(), ring, 1))
    assert (found.report.ok, found.obstacle, verify(found.mended, "exhaustive").proven) == (False, None, True)
    assert found.mended.lengths[0] == 100
    found = audit(Spanner.from_edges(SQUARE, Euclidean(), ring, 2))
    assert len(found.new_links) == 0
    assert "to site 'B' (index 1) is too long" in found.obstacle


class Trusting:
    """A base spanner of release 0.1, which takes a kept link to be as long as the distance."""

    least_stretch = 1.0

    def span(self, items, faults, stretch):
        self.kept = items.kept.tolist()
        return list(itertools.combinations(range(len(items)), 2))


def test_longer_links_are_withheld_from_a_released_base_spanner():
    base, keep = Trusting(), [("A", "B", 100), ("B", "C"), ("C", "D", 10)]
    spanner = build(SQUARE, Euclidean(), 1, method=Pipeline(base=base), keep=keep)
    assert base.kept == [[1, 2], [2, 3]]
    assert verify(spanner, "exhaustive").proven
    with pytest.raises(LimitError, match="from site 'A'"):
        build(SQUARE, Euclidean(), 2, method=Pipeline(base=base), keep=keep)


@pytest.mark.parametrize("excess", [5e-10, 8.5e-10, 9.5e-10, 9.95e-10, 9.999e-10])
@pytest.mark.parametrize("faults", [0, 1])
def test_a_network_that_is_proven_at_the_edge_of_rounding_can_be_pruned(excess, faults):
    for seed in range(4):
        points = np.random.default_rng(seed).random((12, 2))
        first = build(Sites(points), Euclidean(), faults, 1.6, "greedy")
        stretch = verify(first, worst=True).worst_stretch / (1 + excess)
        network = Spanner.from_edges(first.sites, Euclidean(), first.edges, faults, stretch)
        assert verify(network).proven
        thin = prune(attrs.evolve(network, kept=network.kept[:0]), effort=0.02)
        assert all(verify(thin, prover).proven for prover in PROVERS)
        assert np.allclose(thin.lengths, straight(points)[tuple(thin.edges.T)])
