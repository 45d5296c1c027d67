"""The lengths of links in files: stated, drawn, doubted, written and read back."""

import csv
from pathlib import Path

import networkx
import numpy as np
import pyproj
import pytest
from cli.running import answer, put, put_geojson, refusal, vftaws
from oracle import real

from vftaws_core import InputError, Sites, Spanner, load, place, read_allowed, read_links
from vftaws_euclidean import Euclidean

RING = {"Ash": (30.0, 10.0), "Bay": (30.1, 10.0), "Cove": (30.1, 10.1), "Dune": (30.0, 10.1)}
SPANS = ["Ash,Bay", "Bay,Cove", "Cove,Dune", "Dune,Ash"]
DETOUR = [RING["Ash"], (30.0, 9.7), (30.1, 9.7), RING["Bay"]]
GREEDY = "--method", "greedy"


def along(line):
    return pyproj.Geod(a=6_371_008.8, f=0).line_length(*np.transpose(line))


AROUND = along([*RING.values(), RING["Ash"]])
OTHER_SPANS = AROUND - along([RING["Ash"], RING["Bay"]])


@pytest.fixture(autouse=True)
def _ring(_in_an_empty_folder):
    put("sites.csv", "name,lon,lat\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in RING.items()))


def put_spans(heading, *cells):
    rows = [f"{span},{cell}\n" for span, cell in zip(SPANS, cells, strict=True)]
    return put("links.csv", f"source,target,{heading}\n{''.join(rows)}")


def put_routes(properties=None):
    lines = [DETOUR, *([RING[end] for end in span.split(",")] for span in SPANS[1:])]
    return put_geojson(
        "routes.geojson", [{"type": "LineString", "coordinates": it} for it in lines], properties
    )


def judged(links, *options, code=0):
    return answer("verify", "sites.csv", "--links", links, "--worst", *options, code=code)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Distance (km)", (78, 12, 12, 12)),
        ("length", (78_000, 12_000, 12_000, 12_000)),
        ("Route km", (78, 12, 12, 12)),
        ("length_mi", np.divide((78, 12, 12, 12), 1.609344)),
        ("length", ("78 km", "12km", "12000 m", 12_000)),
        ("length,unit", ("78,km", "12,km", "12000,m", "12000,")),
    ],
)
def test_a_column_gives_the_lengths(heading, cells):
    found = judged(put_spans(heading, *cells), code=1)
    assert found["total_length"] == pytest.approx(114_000)
    assert found["worst_stretch"] == pytest.approx(78_000 / along([RING["Ash"], RING["Bay"]]))
    assert (found["lengths"], found["warnings"]) == ({"own": 4, "listed": 0, "measured": 0}, [])


def test_one_option_goes_back_to_the_distances():
    links = put_spans("length (km)", 78, 12, 12, 12)
    answer("build", "sites.csv", "--keep", links, "-k", 0, "-o", "net.vftaws")
    assert answer("verify", "net.vftaws")["total_length"] == 114_000
    for found in (
        judged(links, "--ignore-lengths"),
        answer("verify", "net.vftaws", "--ignore-lengths"),
        answer("build", "sites.csv", "--keep", links, "--ignore-lengths"),
    ):
        assert (found["total_length"], found["lengths"]["own"]) == (pytest.approx(AROUND), 0)


def test_a_blank_cell_means_the_allowed_length_or_else_the_distance():
    put("allowed.csv", "source,target,length (km)\nAsh,Bay,50\nBay,Cove,20\nAsh,Cove,\n")
    found = judged(links := put_spans("length (km)", 78, "", "", ""), "--allowed", "allowed.csv", code=1)
    assert found["total_length"] == pytest.approx(98_000 + OTHER_SPANS - along([RING["Bay"], RING["Cove"]]))
    assert found["lengths"] == {"own": 1, "listed": 1, "measured": 2}
    printed = vftaws("verify", "sites.csv", "--links", links).out
    assert "1 link as given; 3 links measured between the sites" in printed
    assert "links.csv gives 1 length in its column 'length (km)'" in printed


def test_a_drawn_route_is_the_length_and_a_sketch_is_none():
    found = judged(routes := put_routes(), code=1)
    assert found["total_length"] == pytest.approx(along(DETOUR) + OTHER_SPANS)
    assert found["lengths"] == {"own": 1, "listed": 0, "measured": 3}
    found = answer("build", "sites.csv", "--allowed", routes, "--max-length", "20km", *GREEDY)
    assert (found["allowed_links"], found["total_length"]) == (3, pytest.approx(OTHER_SPANS))


def test_a_column_comes_before_a_drawn_route():
    found = judged(put_routes([{"length_km": 13}, {}, {}, {}]))
    assert found["total_length"] == pytest.approx(13_000 + OTHER_SPANS)


def test_a_drawn_route_is_never_shorter_than_the_way_round_an_obstacle():
    put("sites.csv", "name,x,y\nA,100,100\nB,900,100\n")
    put("room.wkt", "POLYGON ((0 0, 499 0, 499 400, 501 400, 501 0, 1000 0, 1000 1000, 0 1000, 0 0))")
    put("line.wkt", "LINESTRING (100 100, 500 110, 900 100)")
    found = judged("line.wkt", "--region", "room.wkt")
    assert found["total_length"] == pytest.approx(2 + 2 * np.hypot(399, 300))


def test_of_several_cables_the_shortest_counts():
    found = judged(put("l.csv", "source,target,length\nAsh,Bay,14km\nBay,Ash,12km\nAsh,Bay,\n"), code=1)
    assert found["total_length"] == 12_000
    assert "the shortest with a length counts" in str(found["warnings"])


@pytest.mark.parametrize(("heading", "cell"), [("Weight", 78), ("cable", "78 km"), ("routelength", 78)])
def test_a_column_that_might_be_the_length_is_named(heading, cell):
    found = judged(put_spans(heading, cell, "", "", ""))
    assert f"the column {heading!r} is not taken for the links' lengths" in str(found["warnings"])


def test_other_columns_get_no_note():
    assert judged(put_spans("district,speed,duct", *["4,10 Gbit/s,A7"] * 4))["warnings"] == []


def test_of_two_columns_of_lengths_the_other_is_named():
    found = judged(put_spans("distance (km),Route km", "12,78", "12,12", "12,12", "12,12"))
    assert "'Route km' is not taken for the links' lengths" in str(found["warnings"])


def test_a_column_of_units_may_not_contradict_the_heading():
    links = put_spans("length (km),unit", "12,km", "25,mi", "12,", "12,km")
    assert "line 3, column 'unit': it says 'mi'" in refusal("verify", "sites.csv", "--links", links)


def test_read_links_keeps_its_two_columns_and_says_so(caplog):
    sites, links = place(Sites.read("sites.csv"))[0], put_spans("length (km)", 78, 12, "", 12)
    assert read_links(links, sites, with_lengths=False).shape == (4, 2)
    assert not caplog.text
    assert read_links(links, sites).shape == (4, 2)
    assert "pass with_lengths=True" in caplog.text
    np.testing.assert_equal(read_links(links, sites, with_lengths=True)[:, 2], [78e3, 12e3, 12e3, np.nan])


def test_kilometres_under_a_bare_heading_are_named():
    links = put_spans("length", 60.5, 12.5, 12.1, 12.4)
    found = answer("build", "sites.csv", "--allowed", links, "--max-length", "50km", *GREEDY)
    assert "they would fit in km" in str(found["warnings"])
    for command in (("verify", "sites.csv", "--links"), ("build", "sites.csv", "--keep")):
        assert "they would fit in km" in refusal(*command, links)
    winding = put_spans("length", 60, 30, 40, 12)
    assert "state their unit" in refusal("verify", "sites.csv", "--links", winding)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (
            (12, 9, 12, 12),
            "1 is shorter than the distance between their ends (site 'Bay' (index 1) to site 'Cove'",
        ),
        ((12, 12, 12_000, 12), "1 is over 100 times as long"),
        ((12_000,) * 4, "they would fit in m where they were taken in km"),
        ((7.5,) * 4, "they would fit in mile"),
    ],
)
def test_lengths_that_cannot_be_right_are_named(cells, words):
    assert words in vftaws("verify", "sites.csv", "--links", put_spans("length (km)", *cells)).err


@pytest.mark.parametrize("length", [-1, np.inf, "far"])
def test_a_length_must_be_a_number(length):
    assert "line 3" in refusal("verify", "sites.csv", "--links", put_spans("length", 12e3, length, "", ""))
    with pytest.raises(InputError, match="edges"):
        Spanner.from_edges(Sites([(0, 0), (1, 0)]), Euclidean(), [(0, 1, length)])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "graphml", "geojson", "kml", "kmz", "gpkg", "vftaws"])
def test_a_written_length_reads_back_the_same_in_another_unit(suffix):
    put("feet.csv", "name,x,y\nA,980000,200000\nB,990000,200000\nC,980000,210000\n")
    put("kept.csv", "source,target,length\nA,B,15000\n")
    answer("build", "feet.csv", "--crs", "EPSG:2263", "--keep", "kept.csv", *GREEDY, "-o", f"net.{suffix}")
    feet = place(Sites.read("feet.csv", crs="EPSG:2263"))[0]
    degrees = place(Sites(feet.frame.to("EPSG:4326", feet.points), names="ABC", crs="EPSG:4326"))[0]
    expected = np.array([15_000, 10_000, np.hypot(10_000, 10_000)])
    assert read_allowed(f"net.{suffix}", feet)[:, 2] == pytest.approx(expected, rel=1e-12)
    assert read_allowed(f"net.{suffix}", degrees)[:, 2] == pytest.approx(expected * 1200 / 3937, rel=1e-12)


def test_a_comparison_states_its_unit():
    answer("compare", "sites.csv", "-k", 0, "-t", 2, *GREEDY, "-o", "table.csv")
    assert [row["unit"] for row in csv.DictReader(Path("table.csv").read_text().splitlines())] == ["m"]


def test_each_segment_of_a_track_is_a_piece_of_its_own():
    def points(tag, names):
        return "".join(
            f'<{tag} lon="{RING[it][0]}" lat="{RING[it][1]}"><name>{it}</name></{tag}>' for it in names
        )

    segments = "".join(f"<trkseg>{points('trkpt', it.split(','))}</trkseg>" for it in SPANS[::2])
    put("net.gpx", f'<gpx version="1.1">{points("wpt", RING)}<trk>{segments}</trk></gpx>')
    found = answer("verify", "net.gpx", "-k", 0, "-t", 9, code=1)
    assert (found["links"], found["witness"]["stretch"]) == (2, None)


def test_a_node_without_a_position_makes_no_other_kind_of_graph():
    graph = networkx.Graph()
    graph.add_nodes_from((name, {"lon": x, "lat": y}) for name, (x, y) in RING.items())
    graph.add_edges_from((span.split(",") for span in SPANS), length=12e3)
    del graph.nodes["Dune"]["lat"]
    networkx.write_graphml(graph, "net.graphml")
    assert "node 4 ('Dune'), column 'lat'" in refusal("build", "net.graphml")


@pytest.mark.parametrize("more", ["", ",length"])
def test_sites_with_a_bad_cell_are_not_taken_for_links(more):
    rows = ["A,0,0,1,2", "B,1,oops,2,3", "C,2,1,3,1"]
    put("radios.csv", f"name,x,y,tx,rx{more}\n" + "".join(f"{row}{more and ',30'}\n" for row in rows))
    assert "'oops'" in refusal("build", "radios.csv")


def test_a_real_backbone():
    links = real("planning/backbone_links.csv")
    stated = sum(float(row["length (km)"]) for row in csv.DictReader(links.read_text().splitlines()))
    answer("plot", real("planning/backbone_sites.csv"), "--links", links, "-o", "net.vftaws")
    assert load("net.vftaws").lengths.sum() == pytest.approx(1000 * stated)
