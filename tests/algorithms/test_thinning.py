"""The default method keeps the promise, and leaves no link spare."""

import attrs
import numpy as np
import pytest
from instances import instances, points, weights
from oracle import assert_keeps_promise, straight, worst_stretch
from toys import Fenced, Manhattan

from vftaws_core import Sites, build, verify
from vftaws_core._builtin.thinning import allowance, mending, thinner, trial
from vftaws_euclidean import Euclidean

SPACES = pytest.mark.parametrize(
    "space", [Euclidean(), Manhattan(), Fenced(1)], ids=["exact", "table", "bounds"]
)


def reference(n, seed=0):
    rng = np.random.default_rng(seed)
    return Sites(rng.random((n, 2)), rng.random(n) / np.sqrt(n))


def assert_minimal(spanner, distances):
    assert not len(spanner.undecided)
    for row, link in enumerate(spanner.edges.tolist()):
        if link not in spanner.kept.tolist():
            rest = np.delete(spanner.edges, row, axis=0)
            assert worst_stretch(distances, spanner.sites.weights, rest, spanner.faults) > spanner.stretch


def assert_proven_and_minimal(spanner):
    """For larger networks, by the verifier that shares nothing with the builder."""
    assert verify(spanner, "pairwise").proven
    assert not len(spanner.undecided)
    degrees = np.bincount(spanner.edges.ravel())
    for row in np.flatnonzero(degrees[spanner.edges].min(axis=1) > spanner.faults + 1):
        rest = {name: np.delete(getattr(spanner, name), row, axis=0) for name in ("edges", "lengths")}
        assert not verify(attrs.evolve(spanner, **rest)).ok


@pytest.mark.parametrize("faults", range(3))
@pytest.mark.parametrize("stretch", [1.5, 2.5, 4.5, 9])
def test_no_link_is_spare_by_brute_force(stretch, faults):
    for number, (where, delays) in enumerate(instances(faults, [6, 7] if faults == 2 else [7, 10])):
        options = {"effort": number % 2 * 0.1, "objective": "links" if number % 3 else "length"}
        spanner = build(Sites(where, delays), Euclidean(), faults, stretch, **options)
        assert_keeps_promise(spanner, straight(where))
        assert_minimal(spanner, straight(where))


@SPACES
@pytest.mark.parametrize("faults", range(3))
def test_kept_links_stay_and_no_other_is_spare(faults, space):
    sites, keep = reference(11, faults), [[0, 1], [0, 2], [1, 2], [3, 9]]
    spanner = build(sites, space, faults, 3, keep=keep)
    assert spanner.kept.tolist() == keep
    assert all(link in spanner.edges.tolist() for link in keep)
    assert_keeps_promise(spanner)
    assert_minimal(spanner, space.distances(sites.points, sites.points))


@SPACES
@pytest.mark.parametrize(
    ("shape", "kind", "faults"),
    [("uniform", "light", 2), ("tight groups", "zero", 1), ("uniform", "equal", 1), ("repeats", "mixed", 0)],
)
@pytest.mark.campaign(5)
def test_sweeps_mend_what_too_few_watched_pairs_miss(shape, kind, faults, space, monkeypatch):
    """Here many sweeps are needed, and all but the first go over only the sources that have lost a link."""
    monkeypatch.setattr(allowance, "_WATCHED_CLOSELY", 2)
    rng = np.random.default_rng(faults)
    n = 50 if isinstance(space, Fenced) else 130
    sites = Sites(points(rng, shape, n), weights(rng, kind, n))
    assert_proven_and_minimal(build(sites, space, faults, 4, effort=0.03))


def test_a_sweep_that_skipped_a_source_with_a_lost_link_would_be_caught(monkeypatch):
    monkeypatch.setattr(allowance, "_WATCHED_CLOSELY", 2)
    sweep = mending._Sweep
    monkeypatch.setattr(
        mending, "_Sweep", lambda mender, stale: sweep(mender, None if stale is None else stale & False)
    )
    assert not verify(build(reference(130), Euclidean(), 1, effort=0.03), "pairwise").ok


@pytest.mark.parametrize("space", [Euclidean(), Manhattan()], ids=["exact", "table"])
def test_tiles_give_a_minimal_network_whatever_the_threads(space, monkeypatch):
    monkeypatch.setattr(allowance, "TILE", 64)
    networks = []
    for threads in "13":
        monkeypatch.setenv("VFTAWS_THREADS", threads)
        networks.append(build(reference(200), space, 1, effort=0.1))
    assert np.array_equal(networks[0].edges, networks[1].edges)
    assert_proven_and_minimal(networks[0])


@SPACES
@pytest.mark.campaign(3)
def test_links_whose_witnesses_are_out_of_reach_are_not_tried_again(space, monkeypatch):
    for name, value in (("TILE", 64), ("_WATCHED_CLOSELY", 4)):
        monkeypatch.setattr(allowance, name, value)
    monkeypatch.setattr(trial, "_FEWEST_SIFTED", 0)
    shares, in_doubt = [], trial.Trial._in_doubt

    def noting(self, minimal):
        shares.append((found := in_doubt(self, minimal)).sum() / self.on.sum())
        return found

    monkeypatch.setattr(trial.Trial, "_in_doubt", noting)
    spanner = build(reference(160), space, 1, 2.5, effort=0.03)
    assert min(shares) < 1
    assert verify(spanner, "pairwise").proven
    assert_proven_and_minimal(spanner)


def test_sweeps_during_the_search_leave_a_minimal_network(monkeypatch):
    monkeypatch.setattr(allowance, "_WATCHED_CLOSELY", 4)
    monkeypatch.setattr(thinner, "_SWEEP_SHARE", 10)
    spanner = build(reference(80), Euclidean(), 1, 2.5, effort=0.05)
    assert verify(spanner, "pairwise").proven
    assert_proven_and_minimal(spanner)


def test_greedy_in_tiles_keeps_the_promise_whatever_the_threads(monkeypatch):
    monkeypatch.setattr("vftaws_core._builtin.engine.sweep._SMALLEST_TILE", 32)
    networks = []
    for threads in "13":
        monkeypatch.setenv("VFTAWS_THREADS", threads)
        networks.append(build(reference(300), Euclidean(), 1, method="greedy"))
    assert np.array_equal(networks[0].edges, networks[1].edges)
    assert verify(networks[0], "pairwise").proven


@pytest.mark.parametrize("limit", ["sweeps", "steps"])
def test_links_that_a_limit_leaves_undecided_are_named(limit, monkeypatch, caplog):
    monkeypatch.setattr(allowance, "_WATCHED_CLOSELY", 2)
    if limit == "sweeps":
        monkeypatch.setattr(thinner, "_MOST_SWEEPS", 1)
    else:
        monkeypatch.setattr(mending.Mender, "affords", lambda *_: False)
    spanner = build(reference(60), Euclidean(), 1, effort=0)
    assert verify(spanner, "pairwise").proven
    assert f"left {len(spanner.undecided)} of the links undecided" in caplog.text
    for row, link in enumerate(spanner.edges.tolist()):
        rest = {name: np.delete(getattr(spanner, name), row, axis=0) for name in ("edges", "lengths")}
        assert link in spanner.undecided.tolist() or not verify(attrs.evolve(spanner, **rest)).ok


def test_allowed_links_of_length_zero_are_thinned_too():
    allowed = [(a, b, 0.0) for a in range(4) for b in range(a)]
    square = Sites([(0, 0), (1, 0), (0, 1), (1, 1)])
    assert len(build(square, Euclidean(), 0, 2, effort=0, allowed=allowed).edges) == 3


@pytest.mark.full_search
def test_the_reference_input_gets_few_links_and_short_ones():
    sites = reference(300)
    greedy, sparse = (build(sites, Euclidean(), 2, method=method) for method in ("greedy", "sparse"))
    short = build(sites, Euclidean(), 2, objective="length", effort=0.3)
    assert len(sparse.edges) <= 2.2 * 300
    assert short.lengths.sum() <= 0.7 * greedy.lengths.sum()
    assert verify(sparse).proven
    assert verify(short).proven


def test_more_effort_is_never_worse():
    counts = [len(build(reference(40), Euclidean(), 2, effort=effort).edges) for effort in (0, 1 / 3, 1, 2)]
    assert counts == sorted(counts, reverse=True)
    assert counts[-1] < counts[0]


def test_effort_zero_only_drops_links():
    greedy, dropped = (
        build(reference(80), Euclidean(), 2, method="greedy"),
        build(reference(80), Euclidean(), 2, effort=0),
    )
    assert set(map(tuple, dropped.edges.tolist())) < set(map(tuple, greedy.edges.tolist()))
