"""`audit` and `compare`, against brute force."""

import itertools
import math
import time

import networkx
import numpy as np
import pytest
from oracle import route_costs, straight

from vftaws_core import InputError, LimitError, Sites, Spanner, audit, build, compare, prune, verify
from vftaws_core._builtin.thinning import thinner
from vftaws_euclidean import Euclidean

KINDS = ("free", "ties", "range", "listed")


def instance(kind, seed):
    """A random network, often in pieces, with the cost of each link that can be built."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, 10))
    points = rng.integers(3, size=(count, 2)) if kind == "ties" else rng.random((count, 2))
    weights = np.zeros(count) if kind == "ties" else rng.random(count) / 5
    pairs = np.array(list(itertools.combinations(range(count), 2)))
    exists = rng.random(len(pairs)) < rng.uniform(0.25, 0.95)
    lengths, can, options = straight(points)[tuple(pairs.T)], np.ones(len(pairs), bool), {}
    if kind == "range":
        can, options = lengths <= 0.6, {"max_length": 0.6}
        exists &= can | (seed % 2 == 0)
    if kind == "listed":
        can, lengths = exists | (rng.random(len(pairs)) < 0.3), lengths * rng.uniform(0.3, 3, len(pairs))
        options = {"allowed": np.column_stack([pairs, lengths])[can]}
    costs = np.zeros((count, count))
    costs[tuple(pairs.T)] = lengths + weights[pairs].sum(axis=1)
    spanner = Spanner.from_edges(Sites(points, weights), Euclidean(), pairs[exists], seed % 3, 2.5, **options)
    return spanner, costs + costs.T, pairs[can | exists].tolist()


def stretches(costs, edges, allowed, failed=(), link=None):
    """Each pair's route over its best possible route, under the same failures."""
    ours, best = (
        route_costs(costs, [it for it in links if it != link], failed) for links in (edges, allowed)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(ours > best, ours / best, 1)
    ratios[list(failed)] = ratios[:, list(failed)] = 1
    return ratios


def worst(costs, edges, allowed, faults):
    sets = (it for size in range(faults + 1) for it in itertools.combinations(range(len(costs)), size))
    return max(stretches(costs, edges, allowed, failed).max() for failed in sets)


def cut_off(spanner, loss):
    graph = spanner.to_networkx()
    piece = graph.subgraph(networkx.node_connected_component(graph, (loss.link or [loss.site])[0])).copy()
    piece.remove_edge(*loss.link) if loss.link else piece.remove_node(loss.site)
    parts = sorted(networkx.connected_components(piece), key=lambda part: (-len(part), min(part)))
    return tuple(sorted(itertools.chain(*parts[1:])))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_each_figure_is_that_of_brute_force(kind, seed):
    spanner, costs, allowed = instance(kind, seed)
    found, edges, faults = audit(spanner, effort=0), spanner.edges.tolist(), spanner.faults

    assert sorted(it.site for it in found.critical_sites) == list(range(len(costs)))
    assert sorted(list(it.link) for it in found.critical_links) == edges
    for losses in (found.critical_sites, found.critical_links):
        ranks = [(round(it.worst_stretch, 10), len(it.cut_off)) for it in losses]
        assert ranks == sorted(ranks, reverse=True)
        for loss in losses:
            failure = {"link": list(loss.link)} if loss.link else {"failed": [loss.site]}
            ratios = stretches(costs, edges, allowed, **failure)
            assert loss.worst_stretch == pytest.approx(ratios.max(), rel=1e-12)
            assert loss.worst_stretch == pytest.approx(ratios[loss.pair] if loss.pair else 1, rel=1e-12)
            assert loss.cut_off == cut_off(spanner, loss)
    expected = [worst(costs, edges, allowed, k) for k in range(min(faults, len(costs) - 2) + 1)]
    assert found.worst_stretches == pytest.approx(expected, rel=1e-8)
    assert found.report.ok == (expected[-1] <= 2.5)
    assert found.pieces == networkx.number_connected_components(spanner.to_networkx())

    spare, new = found.spare_links.tolist(), found.new_links.tolist()
    assert not (new if found.report.ok else spare)
    assert found.mended.kept.tolist() == edges
    final = [it for it in edges + new if it not in spare]
    assert all(link in allowed for link in new)
    assert worst(costs, final, allowed, faults) <= 2.5 * (1 + 1e-9)
    limit = spanner.restriction
    beyond = spanner.edges[~limit.allows(spanner.edges, spanner.lengths)].tolist() if limit else []
    assert not any(link in spare for link in beyond)
    for link in [it for it in final if it not in beyond] if found.report.ok else new:
        assert worst(costs, [it for it in final if it != link], allowed, faults) > 2.5


def test_a_loss_agrees_with_the_route_that_it_names():
    rng = np.random.default_rng(0)
    spanner = build(Sites(rng.random((70, 2)), rng.random(70) / 20), Euclidean(), 1, 3, "greedy")
    found = audit(spanner)
    for loss in found.critical_sites + found.critical_links:
        route = spanner.route(*loss.pair, *(([], [loss.link]) if loss.link else ([loss.site], [])))
        assert route.stretch == pytest.approx(loss.worst_stretch, rel=1e-12)
    assert found.critical_sites[0].worst_stretch == pytest.approx(found.worst_stretches[1])


@pytest.mark.parametrize("count", [0, 1, 2])
def test_the_smallest_networks(count):
    found = audit(Spanner.from_edges(Sites(np.eye(2)[:count]), Euclidean(), []), faults=10**9)
    assert found.worst_stretches == (math.inf if count == 2 else 1,)
    assert (len(found.critical_sites), found.pieces, len(found.new_links)) == (count, count, count // 2)


SQUARE = Sites([(0, 0), (1, 0), (1, 1), (0, 1)], names="ABCD")
CHAIN = ["AB", "BC", "CD"]


def chain():
    return Spanner.from_edges(SQUARE, Euclidean(), map(tuple, CHAIN))


def test_an_audit_prints_names():
    assert "<Loss: without B, stretch inf from A to C; 1 cut off>" in repr(audit(chain()))


def test_the_map_marks_only_what_makes_a_broken_promise_worse():
    marks = audit(chain(), faults=0, stretch=2).marks
    assert marks.site_stretches == pytest.approx([math.nan, math.inf, math.inf, math.nan], nan_ok=True)
    assert audit(chain(), faults=0, stretch=3).marks.site_stretches[0] == pytest.approx(2**0.5)


def test_another_promise_can_be_asked_about():
    assert not verify(chain()).ok
    assert verify(chain(), faults=0, stretch=3).proven
    assert verify(chain(), faults=0, stretch=2.9).witness.pair == (0, 3)
    assert audit(chain(), faults=0, stretch=2.9).new_links.shape == (1, 2)
    with pytest.raises(InputError, match="faults must be"):
        verify(chain(), faults=-1)
    with pytest.raises(InputError, match="audit needs a Spanner"):
        audit(SQUARE)
    with pytest.raises(LimitError, match="the audit reached its time limit"):
        audit(chain(), time_limit=1e-9)


def test_a_comparison_has_each_promise_and_the_users_network():
    found = compare(SQUARE, Euclidean(), [1, 0], [3, 1], own=map(tuple, CHAIN), keep=iter([("A", "B")]))
    table = [(it["network"], it["faults"], it["stretch"], it["links"]) for it in found.rows]
    built = [("built", 0, 1, 6), ("built", 0, 3, 3), ("built", 1, 1, 6), ("built", 1, 3, 4)]
    assert table == [*built, ("own", 0, 3, 3), ("own", 1, math.inf, 3)]
    assert (found.rows[0]["total_length"], found.rows[0]["greatest_degree"]) == (pytest.approx(4 + 8**0.5), 3)
    assert all(verify(it).proven and it.kept.tolist() == [[0, 1]] for it in found.networks)
    assert repr(found).splitlines()[-1].split() == ["own", "1", "inf", "3", "3", "2"]

    figure = found.plot(pytest.importorskip("matplotlib.figure").Figure(layout="constrained"))
    lines = {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}
    assert (lines["k = 1"], lines["yours at k = 0: 3"]) == ([[1, 6], [3, 4]], [[3, 3]])
    assert lines["yours at k = 1: unbounded"] == []
    with pytest.raises(InputError, match="at least one"):
        compare(SQUARE, Euclidean(), [])


def test_a_last_digit_of_rounding_does_not_rank_losses():
    links = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4), (4, 5)]  # all that are allowed, so each stretch is 1
    for seed in range(20):
        rng = np.random.default_rng(seed)
        sites = Sites(rng.random((6, 2)), rng.random(6) / 10)
        allowed = [(a, b, rng.choice([0.1, 0.2, 0.3, 2.0])) for a, b in links]
        found = audit(Spanner.from_edges(sites, Euclidean(), links, 1, allowed=allowed))
        assert (found.critical_sites[0].cut_off, found.critical_links[0].cut_off) == ((5,), (5,))


@pytest.mark.parametrize("is_listed", [False, True])
def test_a_link_beyond_the_range_is_never_spare(is_listed):
    sites, links = Sites([(0, 0), (10, 0), (10, 1), (0, 1)]), [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)]
    limits = {"max_length": 10.01, "allowed": links if is_listed else None}
    network = Spanner.from_edges(sites, Euclidean(), links, 0, 4.5, **limits)
    assert [0, 2] in prune(network).edges.tolist()
    assert [0, 2] not in audit(network).spare_links.tolist()


def test_the_search_for_new_links_watches_the_time_limit(monkeypatch):
    """The clock jumps past the deadline as the search begins, and the search itself must notice."""
    search, ended = thinner.cool, []

    def late(*arguments):
        monkeypatch.setattr(time, "monotonic", lambda: math.inf)
        ended.append(list(search(*arguments)))

    monkeypatch.setattr(thinner, "cool", late)
    sites = Sites(np.random.default_rng(0).random((40, 2)))
    with pytest.raises(LimitError):
        audit(build(sites, Euclidean(), 0, method="greedy"), faults=1, effort=0.1)
    assert not ended
