"""A plan reads at a glance, and the construction can be seen."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from cli.running import answer, put, put_sites, refusal, vftaws
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from vftaws_core import Demand, Prices, Sites, Spanner, analyse, audit, build, compare
from vftaws_euclidean import Euclidean
from vftaws_simple_polygon import SimplePolygon

POINTS = np.random.default_rng(0).random((20, 2))


def key_of(spanner, **options):
    axes = spanner.plot(Figure().subplots(), **options)
    return axes, {it.get_label(): it for it in axes.get_legend().legend_handles}


def test_new_links_are_bolder_than_kept_ones():
    chain = [(site, site + 1) for site in range(19)]
    axes, key = key_of(build(Sites(POINTS), Euclidean(), method="greedy", keep=chain))
    assert key["new link"].get_linewidth() > 1.5 * key["kept link"].get_linewidth()
    assert "beside 19 kept" in axes.get_title()


def test_the_view_is_cropped_to_the_sites():
    axes, _ = key_of(build(Sites(50 + POINTS), SimplePolygon(shapely.box(0, 0, 100, 100)), method="greedy"))
    assert 49.5 < axes.get_xlim()[0] < axes.get_xlim()[1] < 51.5


def test_sites_take_their_colours_from_a_column():
    columns = {"role": ["$a$", "b", None, "b"] * 5, "load": np.arange(20).tolist()}
    spanner = build(Sites(POINTS, columns=columns), Euclidean(), method="greedy")
    assert {"role: $a$", "role: b", "role: empty"} < set(key_of(spanner, colour_by="Role")[1])
    assert {"load: 0 to 3", "load: 16 to 19"} < set(key_of(spanner, colour_by="load")[1])


def test_times_stay_times_and_a_column_in_use_is_not_called_unused():
    sites = put(
        "s.csv", "name,x (km),y (km),delay (ms),cap,kind\nA,0,0,1,2,a\nB,200,0,2,2,b\nC,0,200,1,2,a\n"
    )
    flags = "--max-degree", "cap", "--colour-by", "kind", "-o", "n.vftaws", "-o", "n.svg"
    assert answer("build", sites, *flags)["columns"]["unused"] == []
    assert "4 ms (800 km) with the sites' delays" in vftaws("route", "n.vftaws", "A", "B").out


def test_one_command_draws_the_levels():
    flags = put_sites("s.csv", POINTS), "--region", put("r.wkt", shapely.box(0, 0, 1, 1).wkt)
    answer("build", *flags, "--method", "paper", "--steps", "-o", "steps.svg", "-o", "n.vftaws")
    assert "Level 0: 1 separator" in Path("steps.svg").read_text()
    assert "(k = 1, t = 4.5)" in Path("steps.svg").read_text()
    assert "there is no level 9" in refusal("plot", "n.vftaws", "--level", 9, "-o", "l.png")
    assert "add --method paper" in refusal("build", *flags, "--steps", "-o", "l.png")


@pytest.mark.parametrize("command", ["verify", "audit", "prune"])
def test_epsilon_is_the_papers_stretch(command):
    answer("build", put_sites("s.csv", POINTS[:6]), "-t", 4, "-o", "n.vftaws")
    assert answer(command, "n.vftaws", "--epsilon", 0.25)["stretch"] == 4.25


def test_methods_stand_side_by_side_with_their_prices():
    sites, flags = put_sites("s.csv", POINTS), ("-k", 1, "-t", 2, "--epsilon", 1, "--price-per-link", 10)
    found = answer(
        "compare", sites, *flags, "--method", "sparse,greedy,paper", "--effort", 0.1, "-o", "c.svg"
    )
    rows = [(it["stretch"], it["method"]) for it in found["networks"]]
    assert rows == [(2, "sparse"), (2, "greedy"), (5, "sparse"), (5, "greedy"), (5, "paper")]
    assert all(it["price"] == 10 * it["links"] for it in found["networks"])
    assert "t = 2 by paper is left out" in found["warnings"][0]
    assert "method" not in compare(Sites(POINTS), Euclidean(), 1, 3, method="greedy").rows[0]


@pytest.mark.parametrize(
    ("options", "floor"),
    [
        ({}, 19),
        ({"max_length": 0.2}, None),
        ({"demands": Demand(among=range(5))}, 4),
        ({"demands": Demand(to=[0, 1])}, 18),
        ({"demands": Demand(pairs=[(0, 1), (1, 2), (0, 2), (5, 6)])}, 3),
    ],
)
def test_with_no_faults_the_floor_is_that_of_a_forest(options, floor):
    spanner = build(Sites(POINTS), Euclidean(), 0, 1e6, **options)
    assert (
        analyse(spanner, "fewest-links")
        == len(spanner.edges)
        == (floor or 20 - len(spanner.weak_points.pieces))
    )


def test_an_audit_names_the_route_that_misses_its_limit_by_most():
    """Without B, the near pair has the greater stretch, and only the far one misses the limit."""
    points = [(0, 0), (1, 0), (2, 0), (1, 3), (10, 0), (6, 1.5)]
    links = [(0, 1), (1, 2), (0, 3), (3, 2), (2, 4), (2, 5), (5, 4), (3, 5)]
    demands = Demand(among=list("ACE"), max_cost=10.2)
    found = audit(
        Spanner.from_edges(Sites(points, names="ABCDEF"), Euclidean(), links, 1, np.inf, demands=demands)
    )
    loss = next(it for it in found.critical_sites if it.site == 1)
    assert (sorted(loss.pair), sorted(loss.missed)) == ([0, 2], [0, 4])
    assert loss.missed_cost == found.report.witness.reached == pytest.approx(12.654, abs=1e-3)


@pytest.mark.parametrize(
    ("demand", "alert"),
    [
        (Demand(among=["A", "B"], max_cost=4), "The route misses its limit of 4."),
        (Demand(among=["A", "B"], max_hops=1), "The route misses its limit of 1 hop."),
        (None, "The route is above the stretch of 2."),
    ],
)
def test_a_picture_says_that_its_route_misses_a_limit(demand, alert):
    sites = Sites([(0, 0), (3, 0), (0, 4)], names="ABC")
    ring = Spanner.from_edges(sites, Euclidean(), [(0, 1), (1, 2), (0, 2)], 0, 2, demands=demand)
    without = Spanner.from_edges(sites, Euclidean(), [(1, 2), (0, 2)], 0, 2, demands=demand)
    for network, expected in ((ring, []), (without, [alert])):
        axes, _ = key_of(network, route=network.route("A", "B"))
        assert [it.get_text() for it in axes.texts if "route" in it.get_text()] == expected


def test_a_chart_of_one_stretch_has_the_faults_on_its_axis_and_whole_prices():
    table = compare(Sites(POINTS), Euclidean(), [0, 1], 3, method="greedy", prices=Prices(per_link=1e6))
    axes = table.plot(Figure()).axes[-1]
    assert axes.get_xlabel() == "faults k"
    assert axes.lines[0].get_xydata().tolist() == [[it["faults"], it["price"]] for it in table.rows]
    assert axes.yaxis.get_major_formatter()(2e7) == "20,000,000"


def test_no_class_of_sites_is_orange_like_the_route():
    spanner = build(Sites(POINTS, columns={"c": list("abcdefghab") * 2}), Euclidean(), method="greedy")
    colours = [
        to_rgb(it.get_color()) for label, it in key_of(spanner, colour_by="c")[1].items() if ":" in label
    ]
    assert len(colours) == 8
    assert np.linalg.norm(np.subtract(colours, to_rgb("#f08c00")), axis=1).min() > 0.35
