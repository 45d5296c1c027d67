"""The sizes of the paper's method, and the constructions that give them."""

import itertools

import attrs
import numpy as np
import pytest
from instances import instances
from oracle import assert_keeps_promise, route_costs, straight
from toys import Fenced, Halves

from vftaws_core import Pipeline, Promise, Sites, Space, build, verify
from vftaws_core._builtin.paper import clusters, recursion
from vftaws_core._builtin.paper.construction import share_out
from vftaws_core._builtin.paper.portals import Walk
from vftaws_core._builtin.paper.skipping import link_owners
from vftaws_core._framework.spanning import make_plan
from vftaws_core.plugin import Items, Projection, Separator
from vftaws_euclidean import Euclidean

SIZES = {0: [12, 30], 1: [10, 20], 2: [8, 14], 3: [7, 11]}


def shares_of(pipeline, faults, stretch):
    return share_out(make_plan(pipeline, Promise(faults, stretch))[0], faults, stretch)


def tight_clusters(side, size):
    rng = np.random.default_rng(0)
    centres = np.repeat(np.indices((side, side)).reshape(2, -1).T, size, axis=0)
    return Sites(centres + 1e-3 * rng.normal(size=centres.shape), 1 + 0.1 * rng.random(len(centres)))


@pytest.fixture
def always_over_guards(monkeypatch):
    """Take the base over the guards wherever the stretch allows it, however few the items are."""
    monkeypatch.setattr(clusters.Clusters, "count_links", lambda self, base: np.inf)


@pytest.mark.usefixtures("always_over_guards")
@pytest.mark.parametrize("faults", SIZES)
@pytest.mark.parametrize(("base", "stretch"), [("greedy", 3.05), ("greedy", 4.5), ("yao", 4.5), ("yao", 12)])
def test_a_base_over_the_guards_keeps_the_promise(base, stretch, faults):
    for where, delays in instances(30 + faults, SIZES[faults]):
        method = Pipeline(cluster=True, base=base)
        assert_keeps_promise(
            build(Sites(where, delays), Euclidean(), faults, stretch, method), straight(where)
        )


@pytest.mark.parametrize("stretch", [3.01, 4.5, 30])
def test_a_base_over_the_guards_is_given_no_more_stretch_than_the_proof_allows(stretch):
    plan = shares_of(Pipeline(cluster=True), 1, stretch)
    assert plan.can_span_guards
    assert 2 + 2 * plan.guard_epsilon + plan.guard_stretch * (1 + 2 * plan.guard_epsilon) <= stretch + 1e-12
    assert not shares_of(Pipeline(cluster=True), 1, 3).can_span_guards


@pytest.mark.parametrize("faults", [1, 2, 8])
def test_tight_clusters_of_heavy_sites_take_links_linear_in_the_faults(faults):
    spanner = build(tight_clusters(4, 30), Euclidean(), faults, 4.5, "paper")
    assert len(spanner.edges) <= 2 * (faults + 1) * len(spanner.sites)
    assert faults > 2 or verify(spanner).proven


@pytest.mark.parametrize("faults", SIZES)
def test_links_are_counted_without_being_listed(faults):
    rng = np.random.default_rng(faults)
    for where, delays in instances(faults, [40]):
        items = Items(Euclidean(), where, delays, rng.integers(15, size=40))
        metric = clusters.true_metric(items.space, where)
        gathered = clusters.Clusters(items, clusters.gather(metric, delays, 0.25), faults)
        base = np.argwhere(np.triu(rng.random((len(gathered.centres),) * 2) < 0.3, 1))
        assert gathered.count_links(base) == len(gathered.links(base))


@pytest.mark.usefixtures("always_over_guards")
@pytest.mark.parametrize("faults", SIZES)
@pytest.mark.parametrize(("base", "stretch"), [("greedy", 4), ("yao", 6)])
def test_separators_with_a_base_over_the_guards(base, stretch, faults, monkeypatch):
    monkeypatch.setattr(recursion, "LEAF_SIZE", 1)
    pipeline = Pipeline(decompose=Halves(), cluster=True, base=base)
    plan = shares_of(pipeline, faults, stretch).over_guards
    assert plan.can_span_guards
    assert plan.margin * plan.cover * plan.line_stretch == pytest.approx(stretch)
    monkeypatch.setattr("vftaws_core._builtin.paper.construction.share_out", lambda *_: plan)
    for where, delays in list(instances(40 + faults, SIZES[faults]))[::4]:
        assert_keeps_promise(build(Sites(where[:, [0, -1]], delays), Euclidean(), faults, stretch, pipeline))


def test_overloaded_separators_take_the_sparser_of_two_plans(monkeypatch):
    sites, plan = tight_clusters(4, 12), shares_of(Pipeline(decompose=Halves(), cluster=True), 2, 4.5)
    items = Items(Euclidean(), sites.points, sites.weights, np.arange(len(sites)))
    first, second = (
        len(recursion.span_by_separators(items, Halves(), Walk(), attrs.evolve(each, over_guards=None)).links)
        for each in (plan, plan.over_guards)
    )
    monkeypatch.setattr(recursion, "_HEAVY_LOAD", 0)
    assert len(recursion.span_by_separators(items, Halves(), Walk(), plan).links) == second < first


@pytest.mark.parametrize("faults", [0, 1, 2])
@pytest.mark.parametrize("kind", [Euclidean(), Fenced(0.3)], ids=["exact", "rehearsed"])
def test_a_skipped_link_has_a_route_within_its_own_budget(kind, faults):
    rng = np.random.default_rng(faults)
    where, delays = rng.random((14, 2)), rng.random(14) / 10
    direct = kind.distances(where, where) + np.add.outer(delays, delays)
    pairs = rng.integers(14, size=(300, 2))
    budgets = direct[tuple(pairs.T)] * rng.uniform(1.2, 3, 300)
    links = link_owners(Items(kind, where, delays, np.arange(14)), np.array([[0, 1]]), pairs, budgets, faults)
    assert [0, 1] in links.tolist()
    assert len(links) < 0.8 * len({frozenset(pair) for pair in pairs.tolist() if pair[0] != pair[1]})
    for failed in itertools.combinations(range(14), faults):
        assert (route_costs(direct, links, failed)[tuple(pairs.T)] <= budgets).all()


def test_a_site_that_the_straight_line_misleads_gets_few_portals():
    class Misled(Space):
        """The x axis, and a spur of length 1 at the origin, whose end is drawn far along and below it."""

        def distances(self, points_a, points_b):
            a, b = (np.where(it[:, 1] < 0, -1, it[:, 0]) for it in (points_a, points_b))
            return np.abs(a[:, None] - b)

    projection = Projection(Separator([(0, 0), (2e6, 0)]), np.array([(1e6, -1.0)]), np.ones(1))
    (portals,) = Walk().project(Misled(), [projection], "shortest", 1.5)
    assert len(portals.owners) <= 3
    along = np.geomspace(1e-3, 2e6, 200)
    reach = (portals.weights + np.abs(portals.positions - along[:, None])).min(axis=1)
    assert (reach <= 1.5 * (2 + along)).all()
