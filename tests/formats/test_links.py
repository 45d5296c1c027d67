"""Files of links: their headers, their names and their lines."""

import itertools

import numpy as np
import pytest
import shapely
from cli.running import answer, put, put_geojson

from vftaws_core import InputError, Sites, Spanner, read_links
from vftaws_euclidean import Euclidean

CORNERS = [(0, 0), (10, 0), (5, 8)]
TRIANGLE = [[0, 1], [0, 2], [1, 2]]
SITES = Sites(CORNERS, names=["North mast", "Farm", "R"])


def links(text, names="PQR"):
    return read_links(put("l.csv", text), Sites(CORNERS, names=names)).tolist()


@pytest.mark.parametrize("ends", ["source,target", "from,to", "Start,End"])
def test_a_header_is_no_link_though_sites_have_its_names(ends):
    a, b = ends.split(",")
    sites = put("s.csv", f"name,x,y\n{a},0,0\n{b},1,0\nfar,0,100\n")
    result = answer("verify", sites, "--links", put("l.csv", f"{ends}\n{a},far\nfar,{b}\n"), "-k0", code=1)
    assert (result["links"], "taken for the header" in result["warnings"][0]) == (2, True)
    assert links(f"{ends}\n{ends}\n", [a, b, "c"]) == links(f"{ends}\n{a},Q\n", [a, "Q", "c"]) == [[0, 1]]


def test_letters_are_a_link_unless_they_stand_over_numbers(caplog):
    assert links("a,b,km\nb,c,5\n", "abc") == [[1, 2]]
    assert "taken for" not in caplog.text
    assert links("a,b\nb,c\n", "abc") == [[0, 1], [1, 2]]
    assert "taken for a link" in caplog.text


@pytest.mark.parametrize("header", ["Node A,Node Z", "A-End,B-End", "a_site,z_site", "Endpoint 1,Endpoint 2"])
def test_headings_of_the_ends(header):
    assert links(f"{header}\nP,Q\nQ,R\nR,P\n") == TRIANGLE


@pytest.mark.parametrize("name", ["North\xa0mast", "NORTH MAST", "north  mast", "Northmast"])
def test_a_name_may_differ_in_case_and_spaces(name, caplog):
    assert links(f"source,target\n{name},Farm\n", SITES.names) == [[0, 1]]
    assert "up to case and spaces" in caplog.text
    with pytest.raises(InputError, match=r"line 2, column 'source'.* could be"):
        links(f"source,target\n{name},R\n", ["North mast", "north mast", "R"])


def lines(*paths):
    return put_geojson("l.geojson", [shapely.LineString(path) for path in paths])


def test_lines_join_the_sites_at_their_ends(caplog):
    assert read_links(lines(*itertools.combinations(CORNERS, 2)), SITES).tolist() == TRIANGLE
    assert not caplog.text
    assert read_links(lines([(0.1, 0), (3, -9), (10, 0)]), SITES).tolist() == [[0, 1]]
    assert "near a site" in caplog.text
    assert read_links(lines(CORNERS), SITES).tolist() == [[0, 1], [1, 2]]
    assert "pass through a site" in caplog.text
    with pytest.raises(InputError, match="feature 1: its line does not end at one site"):
        read_links(lines([(0, 0), (7, 0)]), SITES)
    with pytest.raises(InputError, match="does not start at one site"):
        read_links(lines(CORNERS[:2]), Sites([(0, 0), *CORNERS]))


def test_a_line_that_is_cut_at_180():
    line = shapely.MultiLineString([[(170, 0), (180, 1)], [(-180, 1), (-170, 2)]])
    sites = Sites([(170, 0), (5, 5), (190, 2)], crs=4326)
    assert read_links(put_geojson("l.geojson", [line]), sites).tolist() == [[0, 2]]


NAMES = [
    "source",
    "target",
    "to",
    "from",
    "0",
    "1",
    "1.0",
    "007",
    "NA",
    "nan",
    "None",
    "a",
    "A",
    "b",
    "length",
]
NAMES += [" a", "a ", "", "x\ny", "x\ry", "x\r\ny", "p;q", "p\tq", 'p,"q', "é", "e\u0301", "=a", "'=a", "#"]
NAMES += ["-5", "-5", "a#1", "c\x01", "c\x02", "<b>", "sep=;"]


@pytest.mark.parametrize("suffix", ["csv", "graphml", "geojson", "gpkg", "vftaws"])
def test_any_names_read_back(suffix, caplog):
    rng = np.random.default_rng(0)
    for names in (NAMES, NAMES[::-1], NAMES[:2], NAMES[1::-1], ["1", "0", "2"], ["x\ny", "P"]):
        sites = Sites(rng.random((len(names), 2)), names=names)
        spanner = Spanner.from_edges(sites, Euclidean(), [(at - 1, at) for at in range(1, len(names))])
        spanner.save(f"l.{suffix}")
        caplog.clear()
        assert read_links(f"l.{suffix}", sites, with_lengths=False).tolist() == spanner.edges.tolist()
        assert not caplog.text


@pytest.mark.parametrize("suffix", ["graphml", "gpkg"])
@pytest.mark.parametrize("axes", ["lon,lat", "x,y", "x_km,y_km"])
def test_a_whole_network_reads_back(suffix, axes):
    names = ["source", "to", "0", "NA", "na", "Mast", "Mast", '"x\ny"']
    rows = "".join(f"{name},{at},{at * at % 7},{at / 4}\n" for at, name in enumerate(names, 1))
    built = answer("build", put("s.csv", f"name,{axes},weight\n{rows}"), "-o", f"n.{suffix}", "-o", "a.csv")
    assert answer("verify", f"n.{suffix}")["total_length"] == built["total_length"]
    answer("plot", f"n.{suffix}", "-o", "b.csv")
    with open("a.csv") as first, open("b.csv") as second:
        expected = first.read()
        if (suffix, axes) == ("gpkg", "x_km,y_km"):  # which cannot state the unit of a plane on no map
            expected = expected.replace(",unit\n", "\n").replace(",km\n", "\n")
        assert second.read() == expected
