"""Links along roads."""

import itertools
import math

import attrs
import geopandas
import networkx
import numpy as np
import pytest
import shapely
from cli.running import SHARED, answer, needs_shared, put, put_geojson, put_sites, refusal, vftaws

from vftaws_core import Demand, InputError, LimitError, Prices, Sites, build, load, place, verify

RING = [(0, 0), (10, 0), (10, 10), (0, 10), (0, 0)]


def on_roads(lines, points, names=None):
    return place(Sites(points, names=names), along=shapely.MultiLineString(lines), space_crs="plane")


def test_lines_join_in_mid_line_and_a_bridge_does_not(caplog):
    across, points = [(0, 5), (5, 5), (10, 5)], [(1, 6), (6, 1)]
    joined = build(*on_roads([across, [(5, 0), (5, 5), (5, 10)]], points), 0)
    assert (joined.route(0, 1).cost, caplog.text) == (1 + 4 + 4 + 1, "")
    bridged = build(*on_roads([across, [(5, 0), (5, 10)]], points, "AB"), 0)
    assert (bridged.route(0, 1).cost, bool(bridged.weak_points)) == (math.inf, True)
    assert "no road leads from most of the sites to: B" in caplog.text
    assert "split the lines there first" in caplog.text


def test_two_runs_between_the_same_junctions_stay_apart():
    spanner = build(*on_roads([RING, RING[:2]], [(5, -1), (5, 11)]), 1, prices=Prices(per_length=1))
    assert (spanner.price, bool(spanner.weak_points)) == (42, False)
    assert [it.cost for it in spanner.backups(0, 1)] == [22, 22]


def test_a_dead_end_is_a_weak_point_or_an_error():
    setting = on_roads([RING, [(10, 10), (15, 15)]], [(5, -1), (-1, 5), (15, 16)], "ABC")
    assert build(*setting).weak_points.cut_off == (2,)
    with pytest.raises(LimitError, match=r"from A to C, with .* failed: no route is left"):
        build(*setting, demands=Demand(max_cost=99))


def test_sites_in_one_place_do_not_fail_together():
    spanner = build(*on_roads([RING], [(-1, -1), (-1, -1), (10, 5), (10, 5)]), 1, math.inf, max_degree=1)
    assert not spanner.weak_points
    assert (
        spanner.route(1, 2, failed=[0, 3]).cost < math.inf
        or spanner.route(0, 2, failed=[1, 3]).cost < math.inf
    )
    assert verify(spanner, "exhaustive").proven


def test_a_far_site_is_named(caplog):
    on_roads([RING], [(5, 0.1), (5, 40)], ["near", "lost"])
    assert "far from any road, and joined to the nearest by a straight spur: lost (30)" in caplog.text


def test_the_roads_belong_to_their_sites():
    _, roads = on_roads([RING], [(5, 1), (5, 9)])
    with pytest.raises(InputError, match="joined to other sites"):
        build(Sites([(5, 1), (5, 9)]), roads)


@pytest.mark.campaign(4)
@pytest.mark.parametrize("seed", range(60))
def test_a_plan_survives_each_cut_of_the_drawn_roads(seed):
    """The brute force sees only the drawn segments, and the sites at their vertices."""
    rng = np.random.default_rng(seed)
    grid = networkx.grid_2d_graph(4, 4)
    grid.remove_edges_from([edge for edge in list(grid.edges) if rng.random() < 0.2])
    nodes = [node for node in grid if grid.degree[node]]
    points = [nodes[at] for at in rng.choice(len(nodes), 4, replace=False)]
    stretch = rng.choice([1.5, 3, math.inf])
    demand = Demand(max_hops=1, faults=0) if networkx.is_connected(grid) and seed % 2 else Demand(faults=0)
    spanner = build(*on_roads(list(grid.edges), points), 1, stretch, demands=[Demand(), demand], effort=0.1)
    courses = [spanner.space.path(*spanner.sites.points[link]) for link in spanner.edges]
    dug = shapely.MultiLineString([it for it in courses if np.ptp(it, axis=0).any()])
    built = grid.edge_subgraph(edge for edge in grid.edges if dug.covers(shapely.LineString(edge)))
    assert len(built.edges) == pytest.approx(spanner.lengths.sum())
    for nodes, edges in [([], [])] + [([it], []) for it in grid] + [([], [it]) for it in grid.edges]:
        best, found = (
            dict(networkx.shortest_path_length(networkx.restricted_view(it, nodes, edges)))
            for it in (grid, built)
        )
        for a, b in itertools.combinations(set(points).difference(nodes), 2):
            assert b not in best[a] or found[a][b] <= stretch * best[a][b]
    assert verify(spanner, "exhaustive").proven
    for row in rng.permutation(len(spanner.edges))[:2]:
        fewer = attrs.evolve(
            spanner, edges=np.delete(spanner.edges, row, 0), lengths=np.delete(spanner.lengths, row)
        )
        assert [verify(fewer, it).ok for it in ("exact", "exhaustive")] == [False, False]


def test_the_command_and_its_outputs():
    corner = np.array([24.9, 60.2])
    bent = [(0, 0), (10, 0), (12, 5), (10, 10), (0, 10), (0, 0)]
    lines = [
        shapely.LineString(corner + np.array(it) / 1000)
        for it in (bent, [(0, 0), (-9, 0), (-9, 10), (0, 10)])
    ]
    put_geojson("roads.geojson", lines)
    put_sites("sites.csv", corner + np.array([(5, -0.2), (5, 10.4), (0.1, 5)]) / 1000, axes="lon,lat")
    given = "sites.csv", "--along", "roads.geojson"
    outputs = [f"-onet.{it}" for it in ("vftaws", "gpkg", "csv", "kml", "xlsx", "graphml", "html", "svg")]
    found = answer("build", *given, "--price-per-km", 1000, *outputs)
    assert (found["sites"], found["longest_spur_site"], found["weak_points"]) == (3, "s1", None)
    assert found["longest_spur"] == pytest.approx(44.6, rel=0.01)
    links = geopandas.read_file("net.gpkg", layer="links").to_crs(load("net.vftaws").frame.working)
    assert links.length.sum() == pytest.approx(found["total_length"]) == pytest.approx(found["price"])
    assert links.union_all().length == pytest.approx(links.length.sum())
    assert "a spur fails only with its site" in vftaws("verify", "net.vftaws").out
    assert answer("verify", *given, "--links", "net.csv")["proven"]
    assert answer("audit", "net.vftaws", "--plot", "audit.svg")["spare_links"] == []
    assert "leave out --allowed" in refusal("build", *given, "--max-length", 5)
    assert "holds no lines" in refusal("build", "sites.csv", "--along", put("p.wkt", "POINT (0 0)"))


@needs_shared
def test_helsinki():
    roads = geopandas.read_file(SHARED / "planning" / "helsinki_streets.geojson")
    points = np.random.default_rng(0).choice(roads.get_coordinates().to_numpy(), 12)
    spanner = build(*place(Sites(points, crs="EPSG:4326"), along=roads), effort=0.05)
    assert verify(spanner).proven
    assert len(spanner.backups()) > math.comb(12, 2)


def test_an_earlier_plan_is_kept_as_its_trenches_and_never_as_a_second_route():
    put("street.wkt", "MULTILINESTRING ((0 0, 300 0, 1000 0), (300 0, 300 200))")
    put_sites("two.csv", [(0, 5), (1000, 5)])
    put_sites("four.csv", [(0, 5), (1000, 5), (500, 5), (305, 200)])
    roads = "--along", "street.wkt", "--price-per-km", 1000
    answer("build", "two.csv", *roads, "-k", 0, "-o", "old.csv")
    assert "could not be built" not in str(
        answer("verify", "two.csv", *roads, "--links", "old.csv")["warnings"]
    )
    assert answer("build", "four.csv", *roads, "-k", 0, "--keep", "old.csv")["price"] == pytest.approx(210)
    limit = "--among", "s0,s1", "--max-cost", 5000
    assert "no route is left" in refusal("build", "four.csv", *roads, "--keep", "old.csv", *limit, code=3)
    put("odd.csv", "source,target\ns0,road at s1\n")
    assert "no trench of these roads" in refusal("build", "two.csv", *roads, "--keep", "odd.csv")
