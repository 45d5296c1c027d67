"""Lists of backups, beside a brute force."""

import math

import numpy as np
import pytest
from planning import SLACK, Plan, links_of, random_plan

from vftaws_core import BrokenPromiseError, Demand, Sites, Spanner, build
from vftaws_euclidean import Euclidean


def parts_of(route):
    return {*route.sites, *(tuple(sorted(it)) for it in zip(route.sites, route.sites[1:], strict=False))}


def covers(plan, requests, backups):
    for demand, source, targets in requests:
        routes = list(plan.routes(source, targets, demand.max_hops))
        listed = [parts_of(it) for it in backups]
        for gone in plan.outages(demand):
            good = plan.good_routes(demand, source, targets, routes, gone)
            if good is not None and not any(it in listed for it in good):
                return False
    return True


def check(plan, spanner, requests, backups):
    assert covers(plan, requests, backups)
    assert not any(covers(plan, requests, [it for it in backups if it is not route]) for route in backups)
    assert [it.cost for it in backups] == sorted(it.cost for it in backups)
    for route in backups:
        assert plan.mask(parts_of(route)) & ~plan.mask(links_of(spanner)) == 0
        assert parts_of(route).isdisjoint(route.failed + route.failed_links)


@pytest.mark.campaign(4)
@pytest.mark.parametrize("batch", range(12))
def test_those_of_demands(batch):
    for seed in range(25 * batch, 25 * batch + 25):
        if not (plan := random_plan(seed)).holds(plan.lengths):
            continue
        spanner = plan.build(method="greedy") if seed % 2 else plan.network(plan.lengths)
        demand, source, targets = next(plan.requests())
        if len(targets) > 1:
            same = [it for it in plan.requests() if it[0].to and it[1] == source]
        else:
            ends = (source, *targets)
            same = [
                (it[0], source, targets) for it in plan.requests() if (it[1], *it[2]) in (ends, ends[::-1])
            ]
        check(plan, spanner, same, spanner.backups(source, targets[0] if len(targets) == 1 else None))
        every = spanner.backups()
        assert all(it.missed is None and it.cost <= it.budget * SLACK for it in every)
        own = [it for it in every if it.demand.name == "demand 1" and it.pair[0] in (source, *targets)]
        assert demand.pairs or not demand.to or covers(plan, [(demand, source, targets)], own)


@pytest.mark.campaign(3)
@pytest.mark.parametrize("batch", range(6))
def test_those_of_a_network_with_no_demands(batch):
    for seed in range(20 * batch, 20 * batch + 20):
        drawn = random_plan(seed, risks=False)
        keywords = {key: drawn.keywords.get(key) for key in ("allowed", "max_length", "keep")}
        setting = drawn.faults, min(drawn.stretch, 9)
        plan = Plan(drawn.sites.points, drawn.sites.weights, *setting, demands=[Demand()], **keywords)
        if plan.holds(plan.lengths):
            spanner = build(plan.sites, Euclidean(), *setting, "greedy", **keywords)
            check(plan, spanner, [(Demand(), 0, (2,))], spanner.backups(0, 2))
            assert {it.pair for it in spanner.backups()} >= {it.pair for it in spanner.backups(0, 1)}


def test_a_large_network_gets_a_short_list():
    spanner = build(Sites(np.random.default_rng(0).random((3000, 2))), Euclidean(), 2, method="greedy")
    assert 3 <= len(spanner.backups(0, 1)) <= 6


def test_a_broken_promise_has_no_list_and_no_promise_needs_none(caplog):
    row = Sites([(0, 0), (1, 0), (2, 0)])
    with pytest.raises(BrokenPromiseError, match="no full list of backups"):
        Spanner.from_edges(row, Euclidean(), [(0, 1), (1, 2)]).backups(0, 2)
    assert build(row, Euclidean(), 1, math.inf, demands=Demand(among=[0, 1])).backups(0, 2) == []
    assert "no demand promises" in caplog.text
