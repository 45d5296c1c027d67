"""A position is read as it was meant, or a note names the doubt."""

import pytest
from cli.running import put

from vftaws_core import InputError, Sites

PLACE = [-93.0466667, 41.6080556]
PARTS = "\n41,36,29,-93,2,48"
PREFIXED = "TX_LAT_DEG,TX_LAT_MIN,TX_LAT_SEC,TX_LONG_DEG,TX_LONG_MIN,TX_LONG_SEC"


def read(text, **choices):
    return Sites.read(put("s.csv", text), **choices)


@pytest.mark.parametrize(
    "text",
    [
        PREFIXED + PARTS,
        PREFIXED.replace("TX", "WGS84") + PARTS,
        "Latitude,Unnamed: 1,Unnamed: 2,Longitude,Unnamed: 4,Unnamed: 5" + PARTS,
        "Lat,Min,Sek,Lon,Min,Sek" + PARTS,
        'Lat °,Lat \',"Lat """,Lon °,Lon \',"Lon """' + PARTS,
        "Latitude,,Longitude,\n41,36.483333,-93,2.8",
        "Lat,Min,Sec,Lon,Min,Sec\n41N,36,29,93W,2,48",
        "NB_DG_LAT,NB_MN_LAT,NB_SC_LAT,CD_NS,NB_DG_LON,NB_MN_LON,NB_SC_LON,CD_EW\n41,36,29,N,93,2,48,W",
        "lat,lon\n4136.483333N,09302.8W",
        "lat,lon\nN413629,W0930248",
        "lat,lon\n41 36 29 n,93 2 48 w",
        "Lat (DMS),Lon (DMS)\n41 36 29 North,93 2 48 West",
        "Ash,41°36'29″N 93°2'48″W",
    ],
)
def test_spellings_that_need_no_note(text, caplog):
    assert read(text).points.tolist() == [pytest.approx(PLACE, abs=1e-6)]
    assert not caplog.text


def test_chosen_degrees_keep_their_own_minutes():
    text = f"{PREFIXED.replace('TX', 'RX')},{PREFIXED}\n1,2,3,4,5,6,{PARTS.strip()}"
    assert read(text, coords="TX_LONG_DEG,TX_LAT_DEG").points[0] == pytest.approx(PLACE)


@pytest.mark.parametrize(
    ("cells", "place"),
    [("0036N,00130W", [-1.5, 0.6]), ("0001.5S,00007.5E", [0.125, -0.025]), ("1 30 0 s,2 e", [2, -1.5])],
)
def test_small_angles(cells, place):
    assert read(f"lat,lon\n{cells}").points[0] == pytest.approx(place)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("lat,a,b,lon,c,d" + PARTS, "'a', 'b', 'c', 'd' are not taken for their minutes"),
        ("Latitude (DD.MMSS),Longitude (DD.MMSS)\n41.3629,-93.0248", "taken as decimal degrees"),
        ("lat,NS,lon,EW\n0036.5,N,00007.5,W", "taken as decimal degrees"),
        ("lat,NS,lon,EO\n41.5,N,3.5,O", "O is west in Spanish"),
    ],
)
def test_doubts(text, note, caplog):
    read(text)
    assert note in caplog.text


def test_one_small_number_after_whole_angles_is_no_doubt(caplog):
    read("lat,lon,height\n41,-93,30")
    assert not caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "osmid,y,x,geometry\n7,10.5,30.5,POINT (30.5 10.5)",
        "Ash,POINT (30.5 10.5)",
        "name,WKT\nAsh,MULTIPOINT ((30.5 10.5))",
        "name,geom\nAsh,0101000020E61000000000000000803E400000000000002540",
        'name,geom\nAsh,"{""type"": ""Point"", ""coordinates"": [30.5, 10.5]}"',
        'name,Location\nAsh,"(10.5, 30.5)"',
    ],
)
def test_whole_positions_in_a_cell(text, caplog):
    pytest.importorskip("shapely")
    sites = read(text)
    assert (sites.crs, sites.points.tolist()) == ("EPSG:4326", [[30.5, 10.5]])
    assert ("taken as" in caplog.text) == ("E610" not in text)  # which states its system


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("X,Y\n93°02'48W,41°36'29N", "--crs EPSG:4326"),
        ("name,LAT_DMS,LON_DMS\nA,41 36 29 N,93 02 48 W", "--crs EPSG:4326"),
        ("name,lat,lon\nA,1,2\nB,0075N,00100W", "line 3, column 'lat'"),
        ('name,WKT\nA,"MULTIPOINT ((1 2), (3 4))"', "line 2, column 'WKT': it holds several points"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        read(text)
