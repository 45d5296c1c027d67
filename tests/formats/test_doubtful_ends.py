"""A table of links is read as it was meant, or a note names the doubt."""

import json

import pytest
from cli.running import answer, put
from formats import rings

from vftaws_core import InputError, Sites, read_links

RING = [[0, 1], [0, 3], [1, 2], [2, 3]]
SPANS = [(*rings.POINTS[a], *rings.POINTS[b]) for a, b in rings.PAIRS]
CORNERS = ["30,10", "30.1,10", "30.1,10.1", "30,10.1"]


def sites_with(headings, cells, **choices):
    rows = "".join(f"{it},{corner}\n" for it, corner in zip(cells.split(), CORNERS, strict=True))
    return Sites.read(put("s.csv", f"{headings},lon,lat\n{rows}"), **choices)


@pytest.fixture
def sites():
    return sites_with("id,name", "1,Ash 2,Bay 3,Cove 4,Dune")


def links(text, sites):
    return read_links(put("l.csv", text), sites, with_lengths=False).tolist()


@pytest.mark.parametrize(
    ("headings", "cells", "name", "found"),
    [
        ("OBJECTID,structure", "1,3 2,1 3,4 4,2", "structure", [1, 3]),
        (",name", "0,1 1,2 2,3 3,4", "1", [1, 2]),
        ("fid", "1 2 3 4", "none", [1, 2]),
        ("fid,name", "1,A 2,B 3,C 4,D", "none", [1, 2]),
    ],
)
def test_numbers_that_fit_two_keys_get_a_note_that_settles_it(headings, cells, name, found, caplog):
    assert links("from,to\n1,2\n", sites_with(headings, cells)) == [[0, 1]]
    assert f"pass --name {name}" in caplog.text.replace("'", "")
    caplog.clear()
    assert links("from,to\n1,2\n", sites_with(headings, cells, name=name)) == [found]
    assert not caplog.text


def test_the_ends_headings_choose_the_column():
    assert links("from_pole,to_pole\n1,2\n", sites_with("fid,pole", "1,3 2,1 3,4 4,2")) == [[1, 3]]


def test_leading_zeros_and_row_numbers(caplog):
    assert links("from,to\n1,4\n", sites_with("id", "001 002 003 004")) == [[0, 3]]
    assert "up to zeros" in caplog.text
    with pytest.raises(InputError, match="--name none"):
        links("from,to\n0,1\n", sites_with("name", "A B C D"))


def test_a_line_between_other_sites_gets_a_note(sites, caplog):
    text = 'from,to,WKT\n{},"LINESTRING (30.1 10, 30.1 10.1)"\n'
    assert links(text.format("Cove,Bay"), sites) == [[1, 2]]
    assert not caplog.text
    assert links(text.format("Ash,Bay"), sites) == [[0, 1]]
    assert "line 2, which ends at 'Cove'" in caplog.text


@pytest.mark.parametrize("header", ["Site A,Site B,tx,rx", "from,to,from_port,to_port"])
def test_a_slip_does_not_hand_over_to_the_ports(sites, header, caplog):
    text = f"{header}\nAsh,Bay,1,3\nBay,Cove,2,4\nCove,Dune,1,2\nDune,Ash,3,4\n"
    assert links(text, sites) == RING
    assert not caplog.text
    with pytest.raises(InputError, match="no site is called 'Ashe'"):
        links(text.replace("Dune,Ash", "Dune,Ashe"), sites)


def test_ids_and_names_that_disagree_get_a_note(sites, caplog):
    text = "from_id,to_id,from_name,to_name\n1,2,Ash,Bay\n2,3,Bay,Cove\n3,4,Cove,Dune\n4,{},Dune,{}\n"
    assert links(text.format(1, "Old Ash"), sites) == RING
    assert not caplog.text
    links(text.format(2, "Ash"), sites)
    assert "line 5: 'from_name', 'to_name' name other sites" in caplog.text


@pytest.mark.parametrize(
    "header",
    [
        "Start Point,End Point",
        "from_stop_id,to_stop_id",
        "FromStructure,ToStructure",
        "Source Host,Target Host",
        "Origin Airport,Destination Airport",
        "SUB_1,SUB_2",
        "orig,dest",
        "hv_bus,lv_bus",
        "Source Node,Sink Node",
        "Feeder,Fed",
    ],
)
def test_headings_of_the_ends(sites, header, caplog):
    assert (
        links(f"start_year,end_year,{header}\n" + rings.each("1990,2040,{},{}\n", rings.NAMED), sites) == RING
    )
    assert bool(caplog.text) == (header == "Feeder,Fed")


@pytest.mark.parametrize(
    "header",
    [
        "fromlon,fromlat,tolon,tolat",
        "From Longitude,From Latitude,To Longitude,To Latitude",
        "Site A Longitude (deg),Site A Latitude (deg),Site B Longitude (deg),Site B Latitude (deg)",
    ],
)
def test_positions_come_before_ports(sites, header):
    assert links(f"{header},port1,port2\n" + rings.each("{},{},{},{},1,3\n", SPANS), sites) == RING


def test_lines_with_no_header_keep_their_first(sites):
    assert links(rings.each('"LINESTRING ({} {}, {} {})"\n', SPANS), sites) == RING


@pytest.mark.parametrize("form", ["wkt", "wkb_hex", "__geo_interface__"])
def test_a_route_in_a_column(sites, form, caplog):
    shapely = pytest.importorskip("shapely")
    route = getattr(shapely.LineString([(30, 10), (30, 10.1), (30.1, 10.1), (30.1, 10)]), form)
    cell = (route if isinstance(route, str) else json.dumps(route)).replace('"', '""')
    path = put("l.csv", f'from,to,straight,route\nAsh,Bay,"LINESTRING (30 10, 30.1 10)","{cell}"\n')
    assert read_links(path, sites, with_lengths=True)[0, 2] == pytest.approx(33_186, abs=1)
    assert not caplog.text


def test_a_second_column_of_routes_gets_a_note(sites, caplog):
    routes = '"LINESTRING (30 10, 30 9, 30.1 10)","LINESTRING (30 10, 30 11, 30.1 10)"'
    links(f"from,to,old,new\nAsh,Bay,{routes}\n", sites)
    assert "from 'old', and not from 'new'" in caplog.text


@pytest.mark.parametrize("columns", ["length,length_km", "length A-B (km),length B-A (km)"])
def test_two_columns_of_lengths(sites, columns):
    path = put("l.csv", f"from,to,{columns}\nAsh,Bay,12,14\n")
    assert read_links(path, sites, with_lengths=True).tolist() == [[0, 1, 14_000]]


@pytest.mark.parametrize(
    "text",
    [
        "A;B;3,5\nB;C;2,25\nC;A;4,1\n",
        "A\tB\t3,5\nB\tC\t2,25\nC\tA\t4,1\n",
        "from_stop,to_stop,length\nA,B,3.5\nB,C,2.25\nC,A,4.1\n",
    ],
)
def test_tables_that_are_graphs(text):
    assert answer("build", put("g.csv", text), "--method", "greedy")["total_length"] == pytest.approx(9.85)


def test_a_geopackage_of_osmnx():
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")
    nodes = {"osmid": [9001, 9002, 9003, 9004], "geometry": shapely.points(rings.POINTS)}
    edges = [
        {"u": 9001 + a, "v": 9001 + b, "osmid": 7, "geometry": shapely.LineString([it[:2], it[2:]])}
        for (a, b), it in zip(rings.PAIRS, SPANS, strict=True)
    ]
    for layer, rows in (("nodes", nodes), ("edges", edges)):
        geopandas.GeoDataFrame(rows, crs="EPSG:4326").to_file("streets.gpkg", layer=layer)
    assert read_links("streets.gpkg", Sites.read("streets.gpkg")).tolist() == RING
