"""The designers, the verifiers and the analyses of demands, beside a brute force."""

import itertools
import math

import numpy as np
import pytest
from planning import SLACK, links_of, random_plan

from vftaws_core import LimitError, UnmetDemandError, analyse, audit, load, prune, verify
from vftaws_core._builtin.demands import link_list
from vftaws_core._builtin.designer import search_for_design, shortlist

BATCH = 25


def seeds(batch):
    return range(BATCH * batch, BATCH * (batch + 1))


def gone_in(plan, case):
    return {*case.failed, *case.failed_links}.union(*(plan.risks[name] for name in case.failed_risks))


def request_of(plan, witness):
    demand = plan.demands[int(witness.demand.name.split()[1]) - 1]
    return demand, witness.pair[0], demand.to or witness.pair[1:]


def assert_true_witness(plan, witness, links):
    demand, source, targets = request_of(plan, witness)
    faults = len(witness.failed + witness.failed_links + witness.failed_risks)
    assert faults <= (plan.faults if demand.faults is None else demand.faults)
    routes, gone = list(plan.routes(source, targets, demand.max_hops)), gone_in(plan, witness)
    good, built = plan.good_routes(demand, source, targets, routes, gone), plan.mask(links)
    assert good is not None
    assert not any(plan.mask(it) & ~built == 0 for it in good)
    left = [it for it in routes if gone.isdisjoint(it[0])]
    cost = min((it[1] for it in left if plan.mask(it[0]) & ~built == 0), default=math.inf)
    best = min((it[2] for it in left), default=math.inf)
    assert (witness.route_cost, witness.direct_cost) == pytest.approx((cost, best))
    assert witness.reached > witness.bound or witness.reached == math.inf
    assert witness.limit == "stretch" or witness.bound == getattr(demand, witness.limit)


def check_design(plan, **keywords):
    """Returns the network, or None if it is rightly refused."""
    if not plan.holds(plan.lengths):
        with pytest.raises(UnmetDemandError) as refusal:
            plan.build(**keywords)
        for witness in refusal.value.witnesses:
            assert_true_witness(plan, witness, plan.lengths)
            assert witness.demand.name in str(refusal.value)
        assert {it.demand.name for it in refusal.value.witnesses} == plan.hopeless()
        return None
    links = links_of(spanner := plan.build(**keywords))
    assert spanner.proven
    assert plan.holds(links)
    assert set(plan.kept) <= set(links) <= set(plan.lengths)
    assert [it for it in set(links) - set(plan.kept) if plan.holds(set(links) - {it})] == []
    assert spanner.price == pytest.approx(plan.price(links))
    return spanner


def check_verdicts(plan, seed):
    rng = np.random.default_rng(seed)
    links = [it for it in plan.lengths if it in plan.kept or rng.random() < 0.8]
    for method in ("exact", "exhaustive"):
        report = verify(plan.network(links), method)
        assert report.ok == report.proven == plan.holds(links)
        if report.witness:
            assert_true_witness(plan, report.witness, links)
    return report.ok


@pytest.mark.campaign(8)
@pytest.mark.parametrize("batch", range(80))
def test_designs_refusals_and_verdicts(batch):
    built, held = set(), set()
    for seed in seeds(batch):
        plan = random_plan(seed)
        built.add(check_design(plan, effort=0.25) is not None)
        held.add(check_verdicts(plan, seed))
    assert built == held == {True, False}


@pytest.mark.campaign(6)
@pytest.mark.parametrize("batch", range(100, 112))
def test_the_same_where_few_links_are_listed_and_few_requests_watched(batch, monkeypatch):
    for module, name, value in (
        (link_list, "_MOST_PAIRS", 0),
        (link_list, "_MOST_IN_RANGE", 0),
        (shortlist, "_NEAREST", 1),
        (shortlist, "_GROWTH", 9),
        (shortlist, "_MOST_DIRECT", 0),
        (search_for_design, "_MOST_WATCHED", 0),
        (search_for_design, "_FEW_SPARE", 0),
    ):
        monkeypatch.setattr(module, name, value)
    for seed in seeds(batch):
        plan = random_plan(seed)
        check_design(plan, effort=0.25)
        check_verdicts(plan, seed)
        check_weak_points(plan, plan.network(plan.kept))


def check_weak_points(plan, spanner):
    """Each is real, and each way to be promised nothing has one."""
    kinds = set()
    for demand, source, targets in plan.requests():
        routes = list(plan.routes(source, targets, None))
        for gone in plan.outages(demand):
            if demand.to and gone.issuperset(targets):
                kinds.add("gateways")
            elif not (demand.has_limit or source in gone or gone.issuperset(targets)):
                kinds |= set() if any(gone.isdisjoint(it[0]) for it in routes) else {"route"}
    cuts = spanner.weak_points.cuts
    assert {cut.taken for cut in cuts} - {"sites"} == kinds
    for cut in (it for it in cuts if it.taken == "route"):
        gone = gone_in(plan, cut)
        stranded = {
            site
            for _, source, targets in plan.requests()
            if not any(gone.isdisjoint(it[0]) for it in plan.routes(source, targets, None))
            for site in (source, *targets)
        }
        assert stranded.issuperset(cut.sites)


def shares(plan, links):
    """The greatest share of each limit that any case takes, and the greatest stretch."""
    found, built = dict.fromkeys(("max_cost", "stretch", "max_hops"), 0.0), plan.mask(links)
    worst = 1.0
    for demand, source, targets in plan.requests():
        every = [(*it, plan.mask(it[0]) & ~built == 0) for it in plan.routes(source, targets, None)]
        for gone in plan.outages(demand):
            left = [it for it in every if gone.isdisjoint(it[0])]
            within = [it for it in left if len(it[0]) // 2 <= (demand.max_hops or 99)]
            if source in gone or not within:
                continue
            cost, best = min(it[1] for it in within if it[3]), min(it[2] for it in within)
            stretch = cost / best if best else math.inf if cost else 0.0
            worst, limit = max(worst, stretch), demand.stretch or plan.stretch
            found["stretch"] = max(found["stretch"], stretch / limit if limit < math.inf else 0)
            found["max_cost"] = max(found["max_cost"], cost / (demand.max_cost or math.inf))
            hops = min(len(it[0]) // 2 for it in left if it[3])
            found["max_hops"] = max(found["max_hops"], hops / (demand.max_hops or math.inf))
    return {limit: share for limit, share in found.items() if share}, worst


@pytest.mark.campaign(6)
@pytest.mark.parametrize("batch", range(200, 212))
def test_room_weak_points_routes_and_saved_files(batch, tmp_path):
    for seed in seeds(batch):
        if (spanner := check_design(plan := random_plan(seed), method="greedy")) is None:
            continue
        spanner.save(tmp_path / "net.vftaws")
        saved = load(tmp_path / "net.vftaws")
        assert (saved.promise, saved.prices, saved.price) == (spanner.promise, spanner.prices, spanner.price)
        assert saved.proven
        assert verify(saved).proven
        check_weak_points(plan, saved)
        room, worst = shares(plan, links_of(spanner))
        assert {it.limit: it.reached / it.bound for it in analyse(saved, "least-room")} == pytest.approx(room)
        for method in ("exact", "exhaustive"):
            assert verify(saved, method, worst=True).worst_stretch == pytest.approx(worst)
        check_routes(plan, saved)


def check_routes(plan, spanner):
    demand, source, targets = next(plan.requests())
    for gone in itertools.islice(plan.outages(demand), 0, None, 7):
        if len(plan.demands) == 1 and source not in gone and not gone.issuperset(targets):
            sites, links = ([it for it in gone if isinstance(it, tuple) == kind] for kind in (False, True))
            route = spanner.route(source, None if demand.to else targets[0], sites, links)
            left = [it for it in plan.routes(source, targets, demand.max_hops) if gone.isdisjoint(it[0])]
            costs = [it[1] for it in left if plan.mask(it[0]) & ~plan.mask(links_of(spanner)) == 0]
            assert route.missed is None
            assert route.cost == pytest.approx(min(costs, default=math.inf))
            assert route.direct_cost == pytest.approx(min((it[2] for it in left), default=math.inf))
            assert route.cost <= route.budget * SLACK


@pytest.mark.campaign(4)
@pytest.mark.parametrize("batch", range(300, 308))
def test_pruning_and_audits(batch):
    for seed in seeds(batch):
        plan = random_plan(seed)
        links = [it for at, it in enumerate(plan.lengths) if it in plan.kept or (at + seed) % 6]
        found = audit(network := plan.network(links), effort=0)
        assert found.report.ok == plan.holds(links)
        assert (found.obstacle is None) == plan.holds(plan.lengths) == plan.holds(links_of(found.mended))
        for loss in (*found.critical_sites, *found.critical_links, *found.critical_risks):
            gone = {loss.site, loss.link, *plan.risks.get(loss.risk, ())}
            assert loss.breaks == broken_requests(plan, links, gone)
        if found.report.ok:
            part = links_of(prune(network, keep=list(plan.kept), effort=0.25))
            assert plan.holds(part)
            assert set(plan.kept) <= set(part) <= set(links)
            assert [it for it in set(part) - set(plan.kept) if plan.holds(set(part) - {it})] == []
            assert verify(prune(network, effort=0), "exhaustive").proven


def broken_requests(plan, links, gone):
    count = 0
    for demand, source, targets in plan.requests():
        good = plan.good_routes(demand, source, targets, plan.routes(source, targets, demand.max_hops), gone)
        count += good is not None and not any(plan.mask(it) & ~plan.mask(links) == 0 for it in good)
    return count


@pytest.mark.campaign(5)
@pytest.mark.parametrize("batch", range(400, 410))
def test_the_least_price_is_nearly_always_found(batch):
    """With 8 sites and 15 allowed links. Every third instance has a cap on degree too."""
    found = []
    for seed in seeds(batch):
        plan = random_plan(seed, count=8, listed=15)
        plan.keywords |= {} if seed % 3 else {"max_degree": 3}
        least = plan.least_price()
        try:
            spanner = plan.build()
        except LimitError:
            found += [False] if least < math.inf else []
        else:
            assert np.bincount(spanner.edges.ravel()).max(initial=0) <= plan.keywords.get("max_degree", 99)
            assert spanner.price >= least / SLACK
            found.append(spanner.price <= least * SLACK)
    assert len(found) > 5
    assert np.mean(found) >= 0.95
