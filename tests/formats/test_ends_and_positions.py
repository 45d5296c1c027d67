"""One rule finds the ends of links, and positions have many spellings."""

import numpy as np
import pytest
from cli.running import answer, put, put_geojson, refusal
from formats import rings

from vftaws_core import InputError, Sites, read_demands, read_links, read_prices, read_risks

RING = [[0, 1], [0, 3], [1, 2], [2, 3]]
IDS = [(9001 + a, 9001 + b) for a, b in rings.PAIRS]
SPANS = [(*rings.POINTS[a], *rings.POINTS[b]) for a, b in rings.PAIRS]


@pytest.fixture
def sites():
    rows = [(9001 + at, name, *point) for at, (name, point) in enumerate(rings.SITES)]
    return Sites.read(put("sites.csv", "osmid,name,lon,lat\n" + rings.each("{},{},{},{}\n", rows)))


@pytest.mark.parametrize(
    "header",
    ["bus0,bus1", "from_node,to_node", "u,v", "start,end", "fbus,tbus", "FromNodeId,ToNodeId", "tail,head"],
)
@pytest.mark.parametrize("ends", [rings.NAMED, IDS], ids=["names", "ids"])
def test_the_usual_headings(sites, header, ends):
    assert (
        read_links(put("l.csv", f"name,{header}\n" + rings.each("L,{},{}\n", ends)), sites).tolist() == RING
    )


@pytest.mark.parametrize(
    "text",
    [
        "from_id,from_name,to_id,to_name\n" + rings.each("x,{},y,{}\n", rings.NAMED),
        "start,end,u,v\n" + rings.each("2020,2030,{},{}\n", IDS),
        "from_lon,from_lat,to_lon,to_lat\n" + rings.each("{},{},{},{}\n", SPANS),
        "lat1,lon1,lat2,lon2\n" + rings.each("{1},{0},{3},{2}\n", SPANS),
        "id,geometry\n" + rings.each('L,"LINESTRING ({} {}, {} {})"\n', SPANS),
        "from,to\n" + rings.each("POINT ({} {}),POINT ({} {})\n", SPANS),
        rings.each("{} {}\n", IDS),
        "u,v,length (km)\n" + rings.each("{}.0,{}.0,\n", IDS),
    ],
)
def test_other_ways_to_give_the_ends(sites, text):
    assert read_links(put("l.csv", text), sites, with_lengths=True)[:, :2].tolist() == RING


@pytest.mark.parametrize("key", ["id", "name"])
def test_ends_that_are_objects(sites, key):
    ends = IDS if key == "id" else rings.NAMED
    about = [{"start": {"id": "?"} | {key: a}, "end": {"id": "?"} | {key: b}} for a, b in ends]
    assert read_links(put_geojson("spans.geojson", [None] * 4, about), sites).tolist() == RING


def test_an_id_that_no_site_has_is_named(sites):
    with pytest.raises(InputError, match="line 3, column 'v': no site has the 'osmid' '9009'"):
        read_links(put("l.csv", "u,v\n9001,9002\n9002,9009\n"), sites)


@pytest.mark.parametrize(
    ("heading", "links", "found", "note"),
    [
        ("bus_i", "from,to\n1,2\n", [0, 1], "by their 'bus_i', and not by their row numbers"),
        ("bus_i", "from,to\n0,2\n", [0, 2], "pass --name 'bus_i'"),
        ("bus_i", "source,target,length,cost\n1,2,5,5\n", [1, 2], "pass --name 'bus_i'"),
        ("pole", "from,to\n1,2\n", [1, 2], "pass --name 'pole'"),
        ("", "from,to\n1,2\n", [1, 2], "if they count from 1"),
    ],
)
def test_ids_that_could_be_row_numbers_get_a_note(heading, links, found, note, caplog):
    rows = "".join(f"{x},{y},{at if heading else ''}\n" for at, (x, y) in enumerate(rings.POINTS, 1))
    sites = Sites.read(put("s.csv", f"lon,lat,{heading}\n{rows}"))
    assert read_links(put("l.csv", links), sites, with_lengths=False).tolist() == [found]
    assert note in caplog.text


def test_a_skipped_site_is_known_by_its_id_too(caplog):
    sites = Sites.read(put("s.csv", "id,name,x,y\n7,A,0,0\n8,B,,\n9,C,1,1\n"), skip_unplaced=True)
    assert read_links(put("l.csv", "u,v\n7,8\n7,9\n"), sites).tolist() == [[0, 1]]
    assert "a site that was skipped" in caplog.text


def test_loops_and_repeats_get_a_note(sites, caplog):
    assert read_links(put("l.csv", "u,v\nAsh,Ash\nAsh,Bay\nBay,Ash\n"), sites).tolist() == [[0, 1]]
    assert "line 2: it links 'Ash' to itself" in caplog.text
    assert "repeat another" in caplog.text


SPELLINGS = {
    "plain": lambda text: text.encode(),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "capitals": lambda text: text.upper().encode(),
    "titles and blank rows": lambda text: ("The plan\n\n" + text.replace("\n", "\r\n,,\r\n")).encode(
        "utf-8-sig"
    ),
    "ids": lambda text: text.replace("Ash", "9001").replace("Bay", "9002").replace("Cove", "9003").encode(),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_kind_of_table_has_the_same_spellings(sites, spelling):
    def table(heading, first, second):
        return put(
            "t.csv", SPELLINGS[spelling](f"source,target,{heading}\nAsh,Bay,{first}\nBay,Cove,{second}\n")
        )

    links = read_links(table("length (km)", 12.5, 13.25), sites, with_lengths=True)
    assert links.tolist() == [[0, 1, 12_500], [1, 2, 13_250]]
    assert read_prices(table("price", 1.5, 2.25), sites) == {("Ash", "Bay"): 1.5, ("Bay", "Cove"): 2.25}
    assert read_risks(table("duct", "D1", "D1"), sites) == {"D1": [("Ash", "Bay"), ("Bay", "Cove")]}
    demands = read_demands(table("stretch", 1.5, 2.25), sites)
    assert [(*it.pairs[0], it.stretch) for it in demands] == [("Ash", "Bay", 1.5), ("Bay", "Cove", 2.25)]


def drawing(*lines, about=None):
    shapes = [{"type": "LineString", "coordinates": line} for line in lines]
    return put_geojson("lines.geojson", shapes, about)


def test_a_line_stops_at_the_sites_that_it_meets_as_closely_as_its_ends(sites, caplog):
    off = (np.array(rings.POINTS) + np.array([0.0002, 0])).tolist()
    assert read_links(drawing(off[:3], [*off[2:], off[0]]), sites).tolist() == RING
    exact = [rings.POINTS[0], off[1], rings.POINTS[2]]
    assert read_links(drawing(exact), sites, with_lengths=False).tolist() == [[0, 2]]
    assert "pass close by 'Bay'" in caplog.text


def test_pieces_that_meet_are_one_link_with_all_their_lengths_prices_and_risks(sites):
    ash, bay, cove, _ = rings.POINTS
    pieces = [ash, (30.03, 9.99)], [(30.06, 9.99), (30.03, 9.99)], [bay, (30.06, 9.99)]
    about = [{"length (km)": 4, "price": 10, "duct": duct} for duct in (None, "D", None)]
    path = drawing(*pieces, about=about)
    assert read_links(path, sites, with_lengths=True).tolist() == [[0, 1, 12_000]]
    assert read_prices(path, sites) == {("Ash", "Bay"): 30}
    assert read_risks(path, sites) == {"D": [("Ash", "Bay")]}
    with pytest.raises(InputError, match="nor at just one other line"):
        read_links(drawing(*pieces, [cove, (30.06, 9.99)]), sites)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n41-36-29.0 N,093-02-48.0 W",
        "lat,lon\n41 36 29.0 N,93 2 48 W",
        "lat,lon\n41:36:29,-93:02:48",
        "lat,lon\nN41 36.483333,W93 2.8",
        "lat,lon\n41d36m29s N,93d02m48s W",
        "lat,lon\n413629N,0930248W",
        "lat;lon\n41° 36' 29,0'' N;93° 2' 48,0'' W",
        "lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec,lon_dir\n41,36,29,N,93,2,48,W",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n41,36,29,N,93,2,48,W",
        "lat_deg,lat_min,lat_sec,N or S,lon_deg,lon_min,lon_sec,E or W\n41,36,29,N,93,2,48,W",
        "lat_dd,lat_mm,lat_ss,,lon_dd,lon_mm,lon_ss,\n41,36,29,N,93,2,48,W",
        "Latitude,,,Longitude,,\n41,36,29,-93,2,48",
        "lat_deg,lat_min,lon_deg,lon_min,latitude,longitude\n41,36,93,2,41.6080556,-93.0466667",
        "N_or_S,lat,E_or_W,lon\nN,41.6080556,W,93.0466667",
        "Latitude,Min,Sec,Longitude,Min.1,Sec.1\n41,36,29,-93,2,48",
        "lat degrees,lat minutes,lon degrees,lon minutes\n41,36.483333,-93,2.8",
        "name,position\nA,41°36'29″N 93°2'48″W",
        'name,"lat, lon"\nA,"41.6080556, -93.0466667"',
        "name,location\nA,POINT (-93.0466667 41.6080556)",
        "name,geom\nA,SRID=4326;POINT(-93.0466667 41.6080556)",
        "name,x,y,wkt_srid_4326\nA,-93.0466667,41.6080556,SRID=4326;POINT(-93.0466667 41.6080556)\n"
        "B,1,2,SRID=4326;POINT(1 2)",
    ],
)
def test_spellings_of_one_position(text):
    sites = Sites.read(put("s.csv", text))
    assert sites.crs == "EPSG:4326"
    assert sites.points[0] == pytest.approx([-93.0466667, 41.6080556], abs=1e-6)


def test_less_than_a_degree_keeps_its_sign():
    sites = Sites.read(
        put("s.csv", "lat_deg,lat_min,lon_deg,lon_min\n51,30,-0,6\n"), coords="lon_deg,lat_deg"
    )
    assert sites.points.tolist() == [[-0.1, 51.5]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lat,lon\n1,2\n41-66-29 N,93 W\n3,4", "line 3, column 'lat'"),
        ("lat,lat_dir,lon,lon_dir\n1,N,2,W\n3,N,4,W.", "line 3, column 'lon_dir'"),
        ("lat,lon\n8.5E,47.3N", "are they swapped"),
        ("lat_deg,lat_min,lon_deg,lon_min\n51,70,1,6", "70 is not from 0 to 60"),
        ("name,geom\nA,POINT (1 2)\nB,POINT (1)", "line 3, column 'geom'"),
        ("name,geom\nA,SRID=4326;POINT (1 2)\nB,SRID=3857;POINT (1 2)", "several coordinate systems"),
        ("name;x;y;mast\nA;100;100;25,5\nB;3.000;200;30,5", "--decimal"),
    ],
)
def test_a_doubtful_position_is_refused(text, words):
    assert words in refusal("build", put("s.csv", text))


def test_a_rate_is_no_length_and_the_longer_direction_counts(sites, caplog):
    path = put(
        "l.csv", "u,v,cost_per_length,length (km),length (km)\nAsh,Bay,0.03,12,13\nBay,Cove,0.03,14,\n"
    )
    assert read_links(path, sites, with_lengths=True)[:, 2].tolist() == [13_000, 14_000]
    assert "the longer counts" in caplog.text


def test_the_pieces_of_one_feature_come_in_any_order(sites):
    pieces = [
        [(30.03, 9.99), (30.06, 9.99)],
        [rings.POINTS[1], (30.06, 9.99)],
        [rings.POINTS[0], (30.03, 9.99)],
    ]
    path = put_geojson("l.geojson", [{"type": "MultiLineString", "coordinates": pieces}])
    assert read_links(path, sites, with_lengths=False).tolist() == [[0, 1]]


def test_a_long_route_in_single_quotes(sites):
    route = ", ".join(f"{x} 10" for x in np.linspace(30, 30.1, 9000))
    path = put("l.csv", f"bus0,bus1,geometry\nAsh,Bay,'LINESTRING({route})'\n")
    assert read_links(path, sites, with_lengths=True)[0, 2] == pytest.approx(10_950, abs=1)


def test_one_file_of_points_and_lines_is_a_network():
    points = [{"type": "Point", "coordinates": it} for it in rings.POINTS]
    lines = [{"type": "LineString", "coordinates": [it[:2], it[2:]]} for it in SPANS]
    assert answer("verify", put_geojson("net.geojson", points + lines))["links"] == 4


def test_a_tour_adds_no_site():
    marks = rings.each("<Placemark><Point><coordinates>{},{}</coordinates></Point></Placemark>", rings.POINTS)
    tour = '<Tour><Update><Change><Placemark targetId="a"/></Change></Update></Tour>'
    assert len(Sites.read(put("tour.kml", f"<kml>{marks}{tour}</kml>"))) == 4
