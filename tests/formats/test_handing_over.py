"""Kept and new links in each output; workbooks, KML, and the ends' coordinates."""

import csv
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import geopandas
import networkx
import numpy as np
import openpyxl
import pytest
from cli.running import answer, put, put_sites, refusal
from instances import AWKWARD_NAMES

from vftaws_core import InputError, Sites, Spanner, build, load, place, read_links
from vftaws_euclidean import Euclidean, Globe

KML = {"": "http://www.opengis.net/kml/2.2"}
COUNT = len(AWKWARD_NAMES)


@pytest.fixture(scope="module")
def spanner():
    """Across 180°, with three kept links."""
    rng = np.random.default_rng(0)
    points = np.column_stack([(rng.uniform(170, 190, COUNT) + 180) % 360 - 180, rng.uniform(-20, 0, COUNT)])
    sites = Sites(points, rng.random(COUNT) * 1e4, AWKWARD_NAMES, columns={"=owner": ["=cmd"] * COUNT})
    return build(sites, Globe(), method="greedy", keep=[(0, 1), (5, 2), (8, 9)])


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def statuses(path):
    match path.rpartition(".")[2]:
        case "csv":
            return [row["status"] for row in rows_of(path)]
        case "xlsx":
            return [row[4] for row in openpyxl.load_workbook(path)["links"].values][1:]
        case "graphml":
            edges = networkx.read_graphml(path, node_type=int).edges(data="status")
            return [status for *_, status in sorted(edges)]
        case "kml":
            return [it.text for it in ElementTree.parse(path).iterfind(".//Data[@name='status']/value", KML)]
        case "gpkg":
            return geopandas.read_file(path, layer="links")["status"].tolist()
    return geopandas.read_file(path)["status"].tolist()


@pytest.mark.parametrize("extension", ["csv", "xlsx", "graphml", "kml", "gpkg", "geojson"])
def test_each_output_tells_kept_links_from_new_ones(spanner, extension):
    spanner.save(path := f"net.{extension}")
    expected = ["kept" if link in ([0, 1], [2, 5], [8, 9]) else "new" for link in spanner.edges.tolist()]
    assert statuses(path) == spanner.to_geodataframe()["status"].tolist() == expected


@pytest.mark.parametrize("with_coords", [False, True])
@pytest.mark.parametrize("extension", ["xlsx", "kml", "kmz"])
def test_sites_and_links_read_back(spanner, extension, with_coords):
    spanner.save(path := f"net.{extension}", with_coords=with_coords)
    sites = Sites.read(path)
    assert sites.labels == tuple(label.replace("\x01", "\ufffd") for label in spanner.sites.labels)
    assert np.allclose(sites.points, spanner.sites.points, rtol=1e-14, atol=0)
    assert np.allclose(sites.weights, spanner.sites.weights, rtol=1e-14, atol=0)
    assert (sites.crs, sites.columns["=owner"]) == ("EPSG:4326", ("=cmd",) * COUNT)
    assert np.array_equal(read_links(path, sites), spanner.edges)


def test_a_workbook_holds_no_formula(spanner):
    spanner.save("net.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook("net.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "-5", "=owner", "=cmd"} <= {cell.value for cell in cells}
    with pytest.raises(InputError, match="32,767 characters"):
        Spanner.from_edges(Sites([(0, 0)], names=["x" * 40_000]), Euclidean(), []).save("long.xlsx")


def test_kml_holds_no_markup_and_gdal_reads_it(spanner):
    spanner.save("net.kmz")
    with zipfile.ZipFile("net.kmz") as archive:
        root = ElementTree.fromstring(put("doc.kml", archive.read("doc.kml")).read_bytes())
    assert "</script><b>&" in [it.text for it in root.iterfind(".//Placemark/name", KML)]
    balloons = [it.text for it in root.iterfind(".//BalloonStyle/text", KML)]
    assert len(balloons) == len(root.findall(".//Style", KML))
    assert not [text for text in balloons for field in ("name", "source", "target") if field in text]
    lines = geopandas.read_file("doc.kml", layer="links").geometry
    assert len(lines) == len(spanner.edges)
    assert max(piece.length for piece in lines.explode()) < 30  # so none runs round the world


def test_kml_needs_a_map():
    put_sites("sites.csv", [(0, 0), (300, 400)])
    assert "the sites are on no map" in refusal("build", "sites.csv", "-o", "a.csv", "-o", "a.kml")
    assert not Path("a.csv").exists()
    with pytest.raises(InputError, match="on no map"):
        build(Sites([(0, 0), (3, 4)]), Euclidean()).save("a.kmz")


def test_weights_in_feet_come_back_from_kml_in_metres():
    sites = Sites([(990_000, 200_000), (995_000, 210_000)], [100, 0], crs="EPSG:2263")
    build(sites, Euclidean()).save("net.kml")
    assert place(Sites.read("net.kml"))[0].weights == pytest.approx([30.48, 0], rel=1e-5)


def test_the_ends_coordinates_follow_the_released_columns():
    put("sites.csv", "name,lon,lat\nA,1.5,50\nB,2.5,51\n")
    answer("build", "sites.csv", "-o", "plain.csv", "-o", "net.vftaws")
    answer("plot", "net.vftaws", "-o", "wide.csv", "--with-coords")
    ((plain,), (wide,)) = rows_of("plain.csv"), rows_of("wide.csv")
    assert list(plain) == ["source", "target", "length", "cost", "unit"]
    del plain["unit"]
    ends = {"source_lon": "1.5", "source_lat": "50.0", "target_lon": "2.5", "target_lat": "51.0", "unit": "m"}
    assert list(wide.items()) == list((plain | ends).items())
    assert read_links("wide.csv", load("net.vftaws").sites).tolist() == [[0, 1]]
    assert (
        "no output is a table" in answer("plot", "net.vftaws", "-o", "a.kml", "--with-coords")["warnings"][0]
    )
