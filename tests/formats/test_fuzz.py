"""Damaged files give a result or one of our errors. VFTAWS_FUZZ_ROUNDS sets the length of a deeper run."""

import contextlib
import io
import json
import os
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest
from cli.running import put

from vftaws_core import Sites, VftawsError, load, place, read_links

ROUNDS = int(os.environ.get("VFTAWS_FUZZ_ROUNDS", "100"))
FIXTURES = Path(__file__).parent / "version1"
SCRAPS = [*(bytes([byte]) for byte in b"\0\n\r\t ,;\"'-.:09e()[]{}\xff"), b"nan", b"1e400", b"9" * 5000]
SCRAPS += [text.encode() for text in ("°", "²", "٣", "\ufeff", "x", "lat", "EOF", "EMPTY", "sep=", "1e60")]
VALUES = [None, True, -1, 1e308, 10**400, float("nan"), "", "Point", "\ud800", [], [[]], [1], {}, {"a": 1}]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.choice(SCRAPS), rng.choice(SCRAPS), data[other : other + 12]])
        data[at : at + rng.choice([0, 1, 1, 4, 30])] = piece
    return bytes(data)


def with_other_value(value, rng):
    if not isinstance(value, dict | list) or not value or rng.random() < 0.12:
        return rng.choice(VALUES)
    value = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if rng.random() < 0.1:
        del value[key]
    else:
        value[key] = with_other_value(value[key], rng)
    return value


def mutant(data, rng):
    """Damage that gets past the outer format: within a JSON document, or within a member of an archive."""
    if data.startswith(b"{") and rng.random() < 0.8:
        return json.dumps(with_other_value(json.loads(data), rng)).encode()
    if not data.startswith(b"PK") or rng.random() < 0.2:
        return damaged(data, rng)
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        victim = rng.choice([*old.namelist(), "vftaws.json", "xl/worksheets/sheet1.xml"])
        for name in old.namelist():
            new.writestr(name, mutant(old.read(name), rng) if name == victim else old.read(name))
    return buffer.getvalue()


def geojson(kind, coordinates, **members):
    about = {"name": "A", "weight": 1.5, "source": "A", "target": "B"}
    feature = {"type": "Feature", "properties": about, "geometry": {"type": kind, "coordinates": coordinates}}
    return json.dumps({"type": "FeatureCollection", "features": [feature, feature], **members}).encode()


def workbook():
    book = openpyxl.Workbook()
    for row in (["name", "x", "y"], ["A", 1, 2.5], ["B", 3, 4]):
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_sites(path):
    return Sites.read(path)


def as_links(path):
    return read_links(path, ("A", "B", "C"))


def as_network(path):
    return read_links(path, Sites.read(path))


def as_region(path):
    return place(Sites.read(put("s.csv", "lon,lat,x,y\n1,1,1,1\n2,1,2,1\n")), region=path)


UTM = {"type": "name", "properties": {"name": "EPSG:32630"}}
RINGS = [[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]], [[2, 2], [3, 2], [3, 3], [2, 2]]]
TSPLIB = b"DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 3.2 4\n2 5 6.1\nEOF\n"
GRAPHML = (
    b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">'
    b'<node id="A"/><node id="B"/><edge source="A" target="B"/></graph></graphml>'
)
NODES = (
    b'<graphml><key id="a" for="node" attr.name="x" attr.type="double"><default>1</default></key>'
    b'<key id="b" attr.name="y"/><key id="c" attr.name="label"/><graph><node id="A"><data key="b">2</data>'
    b'<data key="c">P</data></node><node id="B"><data key="b">3</data></node></graph></graphml>'
)
KML = (
    b"<kml><Placemark><name>A</name><Point><coordinates>1,2,0</coordinates></Point></Placemark><Placemark>"
    b"<Point><coordinates>3,4</coordinates></Point></Placemark><Placemark><MultiGeometry><LineString>"
    b"<coordinates>1,2 3,4</coordinates></LineString></MultiGeometry></Placemark></kml>"
)
GPX = b'<gpx><rte><rtept lat="1" lon="2"><name>A</name></rtept><rtept lat="3" lon="4"/></rte></gpx>'
LINE = {"type": "MultiLineString", "coordinates": [[[1, 2], [2, 3]], [[2, 3], [3, 4]]]}
DRAWN = {
    "type": "GeometryCollection",
    "geometries": [{"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}, LINE],
}
SAMPLES = {
    "nodes.graphml": (as_sites, NODES),
    "net.kml": (as_network, KML),
    "net.gpx": (as_network, GPX),
    "net.geojson": (as_network, json.dumps(DRAWN).encode()),
    "units.csv": (as_sites, b"lat,NS,lon (W),delay_ms,note\n1,S,2,3,a\n4,N,5,6,7\n"),
    "sites.csv": (as_sites, 'Title\nname,lon,lat,weight\n"Å, b",8.5,47°3′N,1\nB,-9,38.7,0\n'.encode()),
    "bare.csv": (as_sites, b"A;1,5;2.000,5\nB;3;4\nC;5;6\n"),
    "wide.txt": (as_sites, "x y z\n1 2 3\n4 5 6\n".encode("utf-16")),
    "sites.tsp": (as_sites, TSPLIB),
    "sites.xlsx": (as_sites, workbook()),
    "sites.geojson": (as_sites, geojson("MultiPoint", [[1, 2, 3], [3, 4, 5]], crs=UTM)),
    "sites.wkt": (as_sites, b"SRID=4326;POINT (1 2)\nMULTIPOINT ((3 4), (5 6))\n"),
    "links.csv": (as_links, b"source,target,length\nA,B,1\nB,C,2\n"),
    "links.geojson": (as_links, geojson("LineString", RINGS[0][:2])),
    "links.graphml": (as_links, GRAPHML),
    "region.geojson": (as_region, geojson("MultiPolygon", [RINGS])),
    "region.wkt": (as_region, b"POLYGON ((0 0, 400 0, 400 4, 0 4, 0 0), (2 2, 3 2, 3 3, 2 2))"),
    **{path.name: (load, path.read_bytes()) for path in sorted(FIXTURES.iterdir())},
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_result_or_a_clear_error(name):
    read, data = SAMPLES[name]
    read(put(name, data))
    rng, accepted = random.Random(name), 0
    for _ in range(ROUNDS):
        with contextlib.suppress(VftawsError):
            read(put(name, mutant(data, rng)))
            accepted += 1
    assert accepted < ROUNDS
