import numpy as np
import pytest
from instances import instances, weights
from oracle import route_costs, straight, worst_stretch, worst_stretch_of_many
from toys import Fenced, Manhattan

from vftaws_core import InputError, LimitError, Sites, Spanner, build, verify
from vftaws_euclidean import Euclidean

SPACES = pytest.mark.parametrize(
    "space", [Euclidean(), Manhattan(), Fenced(3)], ids=["exact", "table", "bounds"]
)


def assert_genuine(witness, spanner, distances):
    p, q = witness.pair
    direct = distances + np.add.outer(spanner.sites.weights, spanner.sites.weights)
    assert len(witness.failed) <= spanner.faults
    assert not {p, q} & set(witness.failed)
    assert witness.direct_cost == pytest.approx(direct[p, q])
    assert witness.route_cost == pytest.approx(route_costs(direct, spanner.edges, witness.failed)[p, q])
    assert witness.route_cost > spanner.stretch * witness.direct_cost


@SPACES
@pytest.mark.parametrize("faults", range(4))
@pytest.mark.parametrize("method", ["exact", "pairwise", "exhaustive"])
@pytest.mark.campaign(5)
def test_verdicts_agree_with_the_oracle(method, faults, space):
    rng = np.random.default_rng(faults)
    verdicts = set()
    for where, delays in instances(faults, [6, 10] if method != "exhaustive" else [6]):
        sites, distances = Sites(where, delays), space.distances(where, where)
        edges = build(sites, space, faults, 1.6, "greedy").edges
        for loss in (0, 0.15):
            spanner = Spanner.from_edges(sites, space, edges[rng.random(len(edges)) >= loss], faults, 2.3)
            worst = worst_stretch(distances, delays, spanner.edges, faults)
            report = verify(spanner, method, worst=method != "exhaustive")
            assert report.ok == report.proven == (worst <= 2.3 * (1 + 1e-9))
            if method != "exhaustive":
                assert report.worst_stretch == pytest.approx(worst)
            if not report.ok:
                assert_genuine(report.witness, spanner, distances)
            verdicts.add(report.ok)
    assert verdicts == {True, False}


@SPACES
@pytest.mark.parametrize("kind", ["zero", "light", "equal"])
def test_the_verdict_turns_at_the_worst_stretch_of_a_larger_network(kind, space):
    rng = np.random.default_rng(5)
    for n, faults in ((150 if isinstance(space, Fenced) else 500, 0), (135, 1)):
        where, delays = rng.random((n, 2)), weights(rng, kind, n)
        sites = Sites(where, delays)
        edges = build(sites, space, faults, method="greedy").edges
        worst = worst_stretch_of_many(space.distances(where, where), delays, edges, faults)
        assert verify(Spanner.from_edges(sites, space, edges, faults, worst * (1 + 1e-7))).proven
        assert not verify(Spanner.from_edges(sites, space, edges, faults, worst * (1 - 1e-7))).ok


def test_a_spot_check_finds_failures_but_proves_nothing():
    sites = Sites(np.random.default_rng(0).random((30, 2)))
    good = build(sites, Euclidean(), 1)
    report = verify(good, "sampled")
    assert (report.ok, report.proven) == (True, False)
    with pytest.raises(InputError, match="proves nothing"):
        verify(good, "sampled", worst=True)
    bad = Spanner.from_edges(sites, Euclidean(), build(sites, Euclidean(), 0).edges, 1)
    assert_genuine(verify(bad, "sampled").witness, bad, straight(sites.points))


def test_too_much_work_is_an_error_and_no_verdict():
    spanner = build(Sites(np.random.default_rng(0).random((300, 2))), Euclidean(), 3, method="greedy")
    with pytest.raises(LimitError, match="'exact' gives the same verdict"):
        verify(spanner, "exhaustive")
    with pytest.raises(LimitError, match="neither proven nor refuted"):
        verify(spanner, time_limit=1e-9)
