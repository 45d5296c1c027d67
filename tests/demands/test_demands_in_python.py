"""Demands, optional sites and prices as arguments: what they mean, and what is refused."""

import logging
import math
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx
import numpy as np
import pytest
import shapely
from planning import links_of
from scipy.sparse import csr_array

import vftaws_core as core
from vftaws_core import Demand, InputError, LimitError, Pipeline, Prices, Sites, Spanner, build, verify
from vftaws_core.plugin import Thinned
from vftaws_euclidean import Euclidean, Globe
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Masts, Terrain

INF = math.inf
ROW = Sites([(x, 0) for x in range(5)], names="ABCDE", columns={"role": ["gw", "x", "x", "x", "end"]})


def scattered(count, seed=0):
    return Sites(np.random.default_rng(seed).uniform(1, 9, (count, 2)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"demands": Demand(to=["Z"])}, "demand 1: no site is called 'Z'"),
        (lambda: {"demands": Demand(to="role=gateway")}, "no site has 'gateway' as its 'role'"),
        (lambda: {"optional": "kind=x"}, "optional: the sites have no column 'kind'"),
        (lambda: {"demands": Demand(among=[])}, "'among' is empty"),
        (lambda: {"demands": []}, "demands is empty"),
        (lambda: {"demands": Demand(among="A")}, "fewer than two sites"),
        (lambda: {"demands": Demand(among="A", to="A")}, "no site but its gateways"),
        (lambda: {"demands": Demand(pairs=("A", "B"))}, "list of pairs"),
        (lambda: {"demands": Demand(pairs=[("A", "A")])}, "two different sites"),
        (lambda: {"demands": Demand(pairs=[("A", "B")], to="C")}, "make two demands"),
        (lambda: {"demands": [("A", "B")]}, "must be a Demand"),
        (lambda: {"demands": Demand(to="B"), "optional": ["B"]}, r"site 'B' \(index 1\) is optional"),
        (lambda: {"demands": Demand(max_hops=0)}, "max_hops must be"),
        (lambda: {"demands": Demand(max_cost="fast")}, "max_cost must be a length or a time"),
        (lambda: {"demands": Demand(stretch=0.5)}, "stretch must be"),
        (lambda: {"prices": Prices(per_link=-1)}, "cannot be negative"),
        (lambda: {"prices": Prices(links={("A", "B"): -1})}, "cannot be negative"),
        (lambda: {"prices": Prices(links={("A", "B"): 1, ("B", "A"): 2})}, "two prices"),
        (lambda: {"prices": Prices(sites="role"), "optional": "C"}, "has 'gw' as its 'role'"),
        (lambda: {"risks": {"duct": []}}, "the risk 'duct': it is empty"),
        (lambda: {"risks": {"duct": [("A", "Z")]}}, "the risk 'duct': no site is called 'Z'"),
        (lambda: {"risks": [("A", "B")]}, "risks must map"),
        (lambda: {"stretch": INF, "prices": Prices(per_link=1)}, "unless there are demands"),
        (lambda: {"demands": Demand(), "method": "paper"}, "does not understand demands"),
        (lambda: {"demands": Demand(), "method": Pipeline(base="yao")}, "does not understand demands"),
        (lambda: {"demands": Demand(), "method": Pipeline(check="pairwise")}, "understands 'demands'"),
        (lambda: {"method": Pipeline(design="greedy")}, "there are none"),
    ],
)
def test_a_bad_argument_is_named(make, message):
    with pytest.raises(InputError, match=message):
        build(ROW, Euclidean(), **make())


def test_one_direct_cable_is_not_safe():
    cable = Spanner.from_edges(ROW, Euclidean(), [("A", "E")], demands=Demand(pairs=[("A", "E")]))
    witness = verify(cable).witness
    assert (witness.failed, witness.failed_links, witness.limit) == ((), ((0, 4),), "stretch")
    assert "demand 1, from A to E, with the link A - E failed: no route" in repr(witness)


def test_a_refusal_names_each_demand_with_the_best_that_it_can_have():
    demands = [Demand(pairs=[("A", "E")], max_hops=3), Demand(among="role=x", max_cost=1.5, name="middle")]
    with pytest.raises(LimitError) as error:
        build(ROW, Euclidean(), 0, max_length=1, demands=demands)
    assert "demand 1, from A to E, with nothing failed: the best route has 4 hops" in str(error.value)
    assert "middle, from B to D, with nothing failed: the best route costs 2," in str(error.value)


def test_an_empty_promise_is_a_weak_point(caplog):
    demands = Demand(among=["B", "C"], to=["A", "E"])
    spanner = build(ROW, Euclidean(), demands=demands, risks={"shore": ["A", "E"], "hill": ["C"]})
    found = {(cut.taken, cut.failed_risks, cut.sites) for cut in spanner.weak_points.cuts}
    assert found == {("gateways", ("shore",), (1, 2)), ("sites", ("hill",), (2,))}
    assert "the risk 'shore' fails, which leaves no gateway" in caplog.text


def test_a_time_becomes_a_length_with_a_note(caplog):
    sites = Sites([(0, 0), (1, 0), (0, 1)], crs="EPSG:4326")
    spanner = build(sites, Globe(), 0, demands=Demand(max_cost="1.5 ms"))
    assert (spanner.demands[0].max_cost, spanner.frame.speed) == (pytest.approx(300_000), 2e8)
    assert "speed of a signal in fibre" in caplog.text


def test_only_what_is_new_has_a_price():
    prices = Prices(per_length=10, per_link=1, per_site=100, sites={"D": 50})
    wishes = {"max_length": 1, "optional": "role=x", "prices": prices}
    spanner = build(ROW, Euclidean(), 0, keep=[("A", "B")], **wishes)
    assert (spanner.price, spanner.price_parts) == (183, {"length": 30, "links": 3, "sites": 150})
    assert Spanner.from_edges(ROW, Euclidean(), spanner.edges, 0, **wishes).price == 0
    assert core.prune(spanner, keep=[("B", "C")]).price == 183
    assert build(ROW, Euclidean(), optional="C").price is None


def test_the_objective_decides_where_there_are_no_prices():
    corners = Sites([(0, 0), (2, 0), (1, 3**0.5), (1, 3**-0.5)])
    by_links, by_length = (
        build(corners, Euclidean(), 0, INF, optional=[3], objective=it) for it in ("links", "length")
    )
    assert (by_links.relays.tolist(), by_length.relays.tolist()) == ([], [3])


@pytest.mark.full_search
def test_prices_alone_change_only_the_objective():
    sites, plain = scattered(14), build(scattered(14), Euclidean())
    far = divmod(int(Euclidean().distances(sites.points, sites.points).argmax()), 14)
    dear = dict.fromkeys(links_of(plain)[::3], 1000)
    priced = build(sites, Euclidean(), prices=Prices(per_link=1, links=dear | {far: 0}))
    assert (priced.demands, verify(priced, "pairwise").proven) == ((), True)
    assert priced.price < 500 * len(dear)
    by_length = build(sites, Euclidean(), objective="length").lengths.sum()
    assert build(sites, Euclidean(), prices=Prices(per_length=3)).price == pytest.approx(
        3 * by_length, rel=0.03
    )


def hills():
    return Terrain.from_grid(np.random.default_rng(0).uniform(0, 1, (6, 6)), spacing=2)


@pytest.mark.parametrize(
    "space",
    [
        Globe,
        lambda: SimplePolygon(shapely.box(0, 0, 10, 10) - shapely.box(4.99, 0, 5.01, 7)),
        lambda: PolygonalDomain(shapely.box(0, 0, 10, 10) - shapely.box(4.99, 2, 5.01, 7)),
        hills,
        lambda: Masts(hills(), 0.6),
    ],
)
def test_each_space_serves_demands(space):
    demands = [Demand(to=[0, 1], max_hops=4), Demand(pairs=[(2, 3)], stretch=1.5)]
    wishes = {"demands": demands, "optional": range(8, 12), "keep": [(2, 4)], "max_degree": 5}
    build(scattered(12), space(), 1, 3, effort=0.25, **wishes).save("net.vftaws")
    saved = core.load("net.vftaws")
    assert verify(saved, "exhaustive").proven
    assert np.bincount(saved.edges.ravel()).max() <= 5


def test_a_cap_that_cannot_be_met_is_an_error():
    with pytest.raises(LimitError, match="max_degree"):
        build(ROW, Euclidean(), 0, demands=Demand(to="A", max_hops=1), max_degree=3)


def test_a_large_input_buys_from_a_shortlist_and_says_so(caplog):
    demands = Demand(pairs=[(0, 1), (2, 3)], max_hops=2)
    spanner = build(sites := scattered(400), Euclidean(), 1, 1, demands=demands, effort=0)
    assert "shortlist" in caplog.text
    for a, b in demands.pairs:  # the best detour of all, whether or not it was on the list
        detours = (
            Euclidean().distances(sites.points[[a, b]], np.delete(sites.points, [a, b], axis=0)).sum(axis=0)
        )
        assert spanner.route(a, b, failed_links=[(a, b)]).cost == pytest.approx(detours.min(), rel=1e-9)


def test_the_workers_do_not_change_the_plan():
    def links(**keywords):
        demands = Demand(among=range(2, 14), to=[0, 1], max_hops=4)
        return links_of(build(scattered(40), Euclidean(), 1, 2, demands=demands, effort=0.02, **keywords))

    with core.use_threads(1):
        alone = links()
    with core.use_threads(3):
        assert links() == alone
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        assert links(executor=pool) == alone


def test_a_job_with_no_demands_loads_none_of_their_code():
    script = (
        "import sys, numpy, vftaws_core as core, vftaws_euclidean as plane\n"
        "net = core.build(core.Sites(numpy.eye(5)), plane.Euclidean(), prices=core.Prices(per_link=1))\n"
        "assert core.verify(net).proven and net.route(0, 1).sites and not net.weak_points\n"
        "print([it for it in sys.modules if '.demands.' in it or '.designer.' in it])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_a_strategy_that_does_not_understand_demands_is_refused():
    class Old:
        def thin(self, spanner, aims):
            return Thinned(spanner.edges)

    class Careless:
        understands = ("demands",)

        def design(self, problem, aims):
            return [(0, 1)]

    with pytest.raises(InputError, match="thinner Old does not say that it understands 'demands'"):
        build(ROW, Euclidean(), method=Pipeline(thin=Old()), demands=Demand())
    with pytest.raises(InputError, match="understands 'risks'"):
        build(ROW, Euclidean(), method=Pipeline(design=Careless()), risks={"a": ["A"]})
    assert not build(ROW, Euclidean(), method=Pipeline(design=Careless()), demands=Demand()).proven
    with pytest.raises(core.BrokenPromiseError, match="demand 1, from A to B"):
        build(ROW, Euclidean(), method=Pipeline(design=Careless(), check="exact"), demands=Demand())


def test_sparsify_takes_the_graphs_own_nodes():
    grid = networkx.grid_2d_graph(4, 4)
    networkx.set_node_attributes(
        grid, {node: "relay" for node in grid if node not in [(0, 0), (0, 3)]}, "role"
    )
    wishes = {"optional": "role=relay", "risks": {"duct": [((0, 1), (0, 2)), ((1, 1), (1, 2))]}}
    prices = Prices(per_link=1, links={((0, 0), (0, 1)): 5})
    ring = core.sparsify(grid, 1, INF, None, keep=[((3, 3), (3, 2))], prices=prices, **wishes)
    assert (len(ring), len(ring.edges), ring.graph["price"]) == (16, 11, 14)
    assert ring.has_edge((2, 1), (2, 2))
    with pytest.raises(InputError, match=r"no node \(9, 9\)"):
        core.sparsify(grid, weight=None, demands=Demand(to=[(9, 9)]))
    matrix = csr_array(np.array([[0, 1, 5], [1, 0, 1], [5, 1, 0]]))
    assert core.sparsify(matrix, 0, INF, demands=Demand(pairs=[(0, 2)]), objective="length").sum() == 4


@pytest.mark.parametrize(("name", "price"), [("demands", 42.540659), ("roads", 86)])
def test_a_saved_plan_opens_whole(name, price, caplog):
    """These files are never rewritten."""
    path = Path(__file__).parents[1] / "formats" / "version3" / f"{name}.vftaws"
    with caplog.at_level(logging.WARNING):
        saved = core.load(path)
    assert verify(saved, "exhaustive").proven
    assert (saved.price, len(saved.risks), saved.stretch, caplog.text) == (pytest.approx(price), 1, INF, "")
    assert not verify(saved, faults=3).ok


def test_the_objective_breaks_ties_between_prices():
    def length(**keywords):
        return build(scattered(12), Euclidean(), 0, INF, objective="length", **keywords).lengths.sum()

    assert length(optional=[0], prices=Prices(per_site=5)) == pytest.approx(
        length(demands=Demand(among=range(1, 12))), rel=0.1
    )


def test_sparsify_takes_attributes_and_no_mask():
    ring = networkx.cycle_graph(4)
    networkx.set_edge_attributes(ring, {(0, 1): 9, (1, 2): 1, (2, 3): 1, (0, 3): 1}, "fee")
    networkx.set_edge_attributes(ring, {(0, 1): ["north"], (0, 3): "North"}, "duct")
    wishes = {"demands": Demand(pairs=[(0, 1)], max_hops=3), "weight": None}
    assert core.sparsify(ring, 0, prices=Prices(links="fee"), **wishes).graph["price"] == 3
    with pytest.raises(LimitError, match="the risk 'north'"):
        core.sparsify(ring, 1, risks="duct", **wishes)
    with pytest.raises(InputError, match="no node"):
        core.sparsify(ring, weight=None, optional=np.array([False, False, True, True]))
