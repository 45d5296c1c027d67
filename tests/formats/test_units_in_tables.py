"""Weights, coordinates and their signs, in the units and the notations that tables state."""

import json
import math
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from cli.running import answer, put, put_geojson, refusal, vftaws

from vftaws_core import InputError, Sites

US_FOOT = 1200 / 3937
EARTH = pyproj.Geod(ellps="WGS84")


def read(text, **keywords):
    return Sites.read(put("s.csv", text), **keywords)


def noted(result, words):
    return any(words in note for note in result["warnings"])


@pytest.mark.parametrize(
    ("heading", "keywords", "metres"),
    [
        ("Latency (ms)", {}, 400_000),
        ("latency_ms", {"speed": "radio"}, 599_584.916),
        ("Delay [µs]", {}, 400),
        ("delay_seconds", {"speed": "1500 m/s"}, 3000),
        ("Delay [km]", {}, 2000),
        ("weight_ft", {}, 0.6096),
        ("Weight in miles", {}, 3218.688),
        ("latency", {"weight_unit": "ns"}, 0.4),
        ("rtt_ms", {"weight": "rtt_ms"}, 400_000),
        ("weight", {}, 2),
    ],
)
def test_weights_become_lengths(heading, keywords, metres, caplog):
    assert read(f"lon,lat,{heading}\n1,50,2\n", **keywords).weights == pytest.approx([metres])
    assert ("200 km/ms" in caplog.text) == (metres in (400_000, 400, 0.4))


@pytest.mark.parametrize("heading", ["weight (kg)", "delay (ticks)", "latency", "delay_ticks", "ms_delay"])
def test_an_unknown_unit_is_noted(heading, caplog):
    read(f"lon,lat,{heading}\n1,50,2\n")
    assert f"{heading!r}" in caplog.text


def test_costs_are_also_shown_as_times():
    sites = put("s.csv", "name,x (km),y (km),latency_ms\nA,0,0,1\nB,300,400,0.5\n")
    arguments = "route", sites, "--links", put("l.csv", "source,target\nA,B\n"), "A", "B"
    result = answer(*arguments)
    assert (result["cost"], result["unit"], result["cost_seconds"]) == (800, "km", pytest.approx(0.004))
    assert "4 ms (800 km) with the sites' delays" in vftaws(*arguments).out
    assert "200 km/ms; the slowest link takes 4 ms (800 km)" in vftaws("build", sites).out
    assert "with its unit" in refusal("build", sites, "--speed", "200")


def test_weights_follow_the_sites_into_a_region_in_feet():
    corner = np.array(pyproj.Transformer.from_crs(4326, 2263, always_xy=True).transform(-74, 40.6))
    region = put_geojson("r.geojson", [shapely.box(*corner, *corner + 50_000)], epsg=2263)
    for heading, feet in (("weight (m)", 1000 / US_FOOT), ("weight", 1000)):
        sites = put("s.csv", f"lon,lat,{heading}\n-73.95,40.68,500\n-73.94,40.68,500\n")
        result = answer("build", sites, "--region", region, "-o", "out.csv")
        length, cost = np.loadtxt("out.csv", delimiter=",", skiprows=1, usecols=(2, 3))
        assert (length, cost - length) == pytest.approx((2773.64, feet), abs=0.01)
        assert noted(result, "the weights state no unit") == (heading == "weight")


@pytest.mark.parametrize(
    ("headings", "row", "crs", "length"),
    [
        ("x_km,y (m)", "0.003,4", None, 0.005),
        ("x (km),y (km)", "0.003,0.004", "EPSG:32613", 5),
        ("x,y,z_ft", f"3,0,{4 / 0.3048}", "EPSG:32613", 5),
        ("x,y,z", f"3,0,{4 / US_FOOT}", "EPSG:26913+6360", 5),
        ("x,y,z", f"3,0,{4 * US_FOOT}", "EPSG:2263+5703", 5),
        ("x,y,z (m)", "3,0,4", "EPSG:26913+6360", 5),
    ],
)
def test_coordinates_come_to_one_unit(headings, row, crs, length):
    assert np.linalg.norm(read(f"{headings}\n{row}\n", crs=crs).points) == pytest.approx(length)


def test_feet_are_those_of_the_system():
    assert read("x (ft),y_feet\n13e6,2e5\n", crs=2263).points.tolist() == [[13e6, 2e5]]


def test_coordinates_in_km_adopt_a_region_in_metres():
    region = put_geojson("r.geojson", [shapely.box(499e3, 5e6, 510e3, 5.01e6)], epsg=32633)
    sites = put("s.csv", "x_km,y_km\n500,5001\n503,5005\n")
    assert answer("build", sites, "--region", region)["total_length"] == pytest.approx(5000)


def test_heights_are_written_in_the_unit_of_each_format():
    sites = put("s.csv", "x,y,z\n1000000,200000,100\n1000300,200000,500\n")
    for crs, metres in (("EPSG:2263", US_FOOT), ("EPSG:2263+5703", 1)):
        length = answer("build", sites, "--crs", crs, "-o", "l.geojson", "-o", "l.gpkg")["total_length"]
        line = json.loads(Path("l.geojson").read_text())["features"][0]["geometry"]["coordinates"]
        assert [line[0][2], line[-1][2]] == pytest.approx([100 * metres, 500 * metres])
        assert answer("build", "l.gpkg")["total_length"] == pytest.approx(length)


@pytest.mark.parametrize(
    "text",
    [
        "lat,NS,lon,EW\n33.5,S,70.25,W\n",
        "Lat,Lat (N/S),Lon,Lon (E/W)\n33.5,south,70.25,west\n",
        "lat,a,lon,b\n33.5,S,70.25,W\n",
        "lon,lat,lon_hem,GPSLatitudeRef\n70.25,-33.5,W,S\n",
        "Latitude (S),Longitude (°W)\n33.5,70.25\n",
        "lat_S,lon_W\n33.5,70.25\n",
        "South latitude,Longitude [deg west]\n33°30'S,70.25\n",
        "Latitude (N),Longitude (W)\n-33.5,-70.25\n",
        "Latitude (N/S),Longitude (E/W)\n-33.5,-70.25\n",
        f"lat (rad),lon_rad\n{math.radians(-33.5)},{math.radians(-70.25)}\n",
    ],
)
def test_hemispheres(text):
    np.testing.assert_allclose(read(text).points, [(-70.25, -33.5)])


def test_letters_that_may_be_no_hemisphere(caplog):
    assert read("lon,lat,size\n1,50,S\n").points.tolist() == [[1, 50]]
    assert "'size' is not taken for the sign" in caplog.text
    with pytest.raises(InputError, match="line 2, column 'NS': it contradicts"):
        read("lon,lat,NS\n1,-50,N\n")


@pytest.mark.parametrize(
    ("zones", "ends"),
    [
        ({"10": 32610, "11": 32611}, [(-120.05, 49), (-119.95, 49)]),
        ({"55H": 32755, "56H": 32756}, [(149.9, -35), (150.1, -35)]),
        ({"37N": 32637, "37M": 32737}, [(39, 0.1), (39, -0.1)]),
        ({"37N": 32637, "37S": 32737}, [(39, 0.1), (39, -0.1)]),
    ],
)
def test_rows_in_several_utm_zones(zones, ends):
    rows = [(zone, *pyproj.Proj(code)(*end)) for (zone, code), end in zip(zones.items(), ends, strict=True)]
    sites = put("s.csv", "UTM zone,easting,northing\n" + "".join("{},{},{}\n".format(*row) for row in rows))
    assert "several UTM zones" in refusal("build", sites)
    length = answer("build", sites, "--crs", next(iter(zones.values())))["total_length"]
    assert length == pytest.approx(EARTH.inv(*ends[0], *ends[1])[2], rel=1e-3)


def test_other_zones_and_systems():
    assert len(read("zone,x,y\n1,0,0\n2,3,4\n")) == len(read("zone,x,y\n7,5e5,0\n7,5e5,4\n")) == 2
    with pytest.raises(InputError, match="several coordinate systems"):
        read("epsg,x,y\n32610,5e5,0\n32611,5e5,4\n")


@pytest.mark.parametrize(("crs", "doubt"), [(2180, True), (31467, True), (3035, False), (32633, False)])
def test_a_system_whose_x_is_the_northing(crs, doubt, caplog):
    read("X,Y\n480000,650000\n", crs=crs, coords="Y,X")
    read("easting,northing\n480000,650000\n", crs=crs)
    assert not caplog.text
    read("X,Y\n480000,650000\n", crs=crs)
    assert ("--coords Y,X" in caplog.text) == doubt
    region = put_geojson("r.geojson", [shapely.box(4e5, 6e5, 5e5, 7e5)], epsg=crs)
    assert noted(answer("build", "s.csv", "--region", region), "--coords Y,X") == doubt


def test_rows_with_no_position():
    text = "num,long_name,short_name,latitude,longitude\n1,Ridge,R,47.1,8.1\n2,Car,C,0,0\n3,Car,B,47.1,8.2\n"
    result = answer("build", put("s.csv", text))
    assert result["columns"]["name"] == "long_name"
    assert noted(result, "line 3 ('Car')")
    assert "--skip-unplaced" in refusal("build", put("s.csv", text + "4,Van,V,,\n5,Bus,U,N/A,N/A\n"))
    links = put("l.csv", "source,target\nRidge,Car#2\nRidge,Van\n")
    result = answer("verify", "s.csv", "--skip-unplaced", "--links", links)
    assert (result["sites"], result["links"], result["skipped"]) == (2, 1, ["Car#1", "Van", "Bus"])
    assert noted(result, "line 3 ('Car'), line 5 ('Van'), line 6 ('Bus')")


@pytest.mark.parametrize("crs", ["IAU_2015:30110", "IAU_2015:49910"])
def test_a_map_of_another_body(crs):
    result = answer("build", put("s.csv", "x,y\n0,0\n3000,4000\n"), "--crs", crs)
    assert (result["total_length"], result["distortion"]) == (5000, pytest.approx(0, abs=1e-4))


@pytest.mark.parametrize("ends", ["10,-1\n10,1", "0,89\n180,89", "-60,55\n60,55", "8,47\n8.1,47.1"])
def test_the_sphere_is_held_against_the_ellipsoid(ends):
    result = answer("build", sites := put("s.csv", f"lon,lat\n{ends}\n"))
    truth = EARTH.inv(*map(float, ends.replace("\n", ",").split(",")))[2]
    assert abs(result["total_length"] / truth - 1) <= result["distortion"] < 0.00562
    assert "%, as the sphere stands in for the ellipsoid" in vftaws("build", sites).out


def test_a_change_of_datum_is_in_the_summary():
    sites = put("s.csv", "lon,lat\n-2,53\n-2.1,53\n")
    region = put_geojson("r.geojson", [shapely.box(3e5, 3e5, 5e5, 4e5)], epsg=27700)
    with pytest.warns(UserWarning, match="OSTN15"):  # the test needs PROJ to lack this grid
        pyproj.transformer.TransformerGroup(4326, 27700)
    change = answer("build", sites, "--region", region)["datum_change"]
    assert (change["accuracy"], "OSTN15" in change["missing_grids"][0]) == (2, True)
    assert "off by 2 m; PROJ lacks the grid" in vftaws("build", sites, "--region", region).out
    assert "only a rough method" in vftaws("build", sites, "--crs", "+proj=longlat +ellps=intl").out
    region = put_geojson("r.geojson", [shapely.box(4e5, 58e5, 7e5, 60e5)], epsg=32630)
    assert "datum_change" not in answer("build", sites, "--region", region)
    houses = put_geojson("o.geojson", [shapely.box(39e4, 35e4, 391e3, 351e3)], epsg=27700)
    assert noted(answer("build", sites, "--region", region, "--obstacles", houses), "datum of o.geojson")
