"""Sites as people save them: an ordinary file reads like the clean one, and an unclear one says why."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from cli.running import answer, put, refusal

from vftaws_core import InputError, LimitError, Sites
from vftaws_core._builtin.files.site_readers import read_sites
from vftaws_core._builtin.files.tables.columns import Choices

HEADER = ["name", "lon", "lat", "weight"]
ROWS = [["Zürich", 8.5417, 47.3769, 1200.5], ["007", -9.1393, 38.7223, 0], ["Zürich", 7.5, 46.948, 15]]


def text(delimiter=",", header=HEADER, end="\n"):
    return "".join(delimiter.join(map(str, row)) + end for row in [header, *ROWS] if row)


CLEAN = text()
EUROPEAN = text(";").replace(".", ",")


def read(content, name="sites.csv", **choices):
    return read_sites(put(name, content), Choices(**choices))


def names_of(found):
    return Sites(found.points, found.weights, found.names).names


def assert_clean(found):
    assert found.crs == "EPSG:4326"
    assert found.names == [row[0] for row in ROWS]
    np.testing.assert_allclose(found.points, [row[1:3] for row in ROWS], rtol=1e-14)
    assert found.weights.tolist() == [row[3] for row in ROWS]


ORDINARY = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "Excel's Unicode text": text("\t", end="\r\n").encode("utf-16"),
    "old Mac line ends": text(end="\r"),
    "bars": text("|"),
    "aligned with spaces": "# " + text("   "),
    "spaces after commas": text(", "),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "thousands points": EUROPEAN.replace("1200,5", "1.200,5"),
    "thousands spaces": EUROPEAN.replace("1200,5", "1\xa0200,5"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "declared delimiter": "sep=;\n" + EUROPEAN,
    "titles": "Masts, north; draft\nName:,A. Planner\nRows,3\n\n" + CLEAN,
    "titles over semicolons": "Masts, north, 2, 3\n\n" + EUROPEAN,
    "group headings": "Site,Position,,\n" + CLEAN,
    "empty rows": text(end="\n\n,,,\n  \n"),
    "trailing delimiters": text(end=",\n"),
    "capitals": text(header=["NAME", "LNG", "Lat", " Weight "]),
    "long headings": text(header=["Site name", "Longitude (deg)", "latitude_dd", "Delay [m]"]),
    "camel case": text(header=["stationID", "decimalLongitude", "decimalLatitude", "latency"]),
    "columns reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "split accents": CLEAN.replace("ü", "u\u0308"),
    "typographic minus": CLEAN.replace("-", "−"),
    "degrees and minutes": CLEAN.replace("7.5", "7°30'E").replace("-9.1393", "9.1393 W"),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_reads_like_the_clean_one(form):
    assert_clean(read(ORDINARY[form]))


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        (text(header=None), {"coords": ("2", "3"), "weight": "4", "crs": "EPSG:4326"}),
        (EUROPEAN.partition("\n")[2], {"weight": "4", "crs": "WGS84"}),
        (text(header=list("pqrs")), {"coords": ("Q", "r"), "weight": "s", "name": "p", "crs": "4326"}),
        (CLEAN, {"coords": ("lat", "lon")}),
        (CLEAN.encode("cp850"), {"encoding": "cp850"}),
    ],
)
def test_options_say_what_the_file_does_not(content, choices):
    assert_clean(read(content, **choices))


@pytest.mark.parametrize(
    ("content", "points", "names"),
    [
        ("1,2\n3,4\n", [[1, 2], [3, 4]], "01"),
        ("1,5;2,5\n3,5;4\n", [[1.5, 2.5], [3.5, 4]], "01"),
        ("Masts\nx,1,2\ny,3,4\n", [[1, 2], [3, 4]], "xy"),
        ("1 5 6\n2 7 8\n3 9 9\n", [[5, 6], [7, 8], [9, 9]], "123"),
        ("x\n1.5\n2\n", [[1.5], [2]], "01"),
        ("id,Easting,Northing\n7,1,2\n", [[1, 2]], "7"),
        ("POINT_X,POINT_Y,Z,height\n1,2,3,4\n", [[1, 2, 3]], "0"),
        ("x10,x2,x1,x3\n4,2,1,3\n", [[1, 2, 3, 4]], "0"),
        ("x;y\n1,234;5,678\n", [[1.234, 5.678]], "0"),
        ("x,y\n", [], ""),
    ],
)
def test_plain_coordinates(content, points, names):
    found = read(content)
    assert (found.points.tolist(), names_of(found), found.crs) == (points, tuple(names), None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (CLEAN.replace("38.7223", "NaN"), "line 3, column 'lat': 'NaN' is not a finite number"),
        (CLEAN.replace("38.7223", "1e999"), "line 3, column 'lat': '1e999' is not a finite number"),
        (CLEAN.replace("38.7223", "3_8"), "line 3, column 'lat': '3_8' is not"),
        (CLEAN.replace("38.7223", ""), "line 3, column 'lat': the cell is empty"),
        (CLEAN.replace(",15", ","), "line 4, column 'weight': the cell is empty"),
        (CLEAN.replace(",15", ",-15"), "line 4, column 'weight': the weight -15 is negative"),
        (CLEAN.replace("-9.1393,38.7223", "38,139"), "line 3: site '007' has latitude 139"),
        (CLEAN.replace("7.5", "7,5"), "line 4: it has 5 cells"),
        (CLEAN.replace("007", '"007'), "line 3: a quote"),
        (EUROPEAN.replace("7,5", "7.5"), "line 4, column 'lon': '7.5' has another decimal mark"),
        (EUROPEAN.replace("1200,5", "1.200"), "line 2, column 'weight': the '.' in '1.200' may mark"),
        ("x\ty\n1,234\t5\n", "--decimal"),
        (CLEAN + "Total,6.9024,133.0472,1215.5\n", "line 5: this is a row of totals"),
        (CLEAN.replace("weight\n", "weight\n,deg,deg,m\n"), "line 2, column 'lon': there is no number"),
        ("A,1,2,3\n" + CLEAN, "line 1: this is data, but the header comes after it"),
        (text(header=None), "no header, and 3 columns of numbers"),
        (text(header=["name", "p", "q", "r"]), "columns 'name', 'p', 'q', 'r', and no pair"),
        (text(header=["name", "x", "lat", "r"]), "no pair"),
        (text(header=["delay", "x", "y", "weight"]), "'delay', 'weight' could each be the weight"),
        (CLEAN.replace("Zürich", "Москва").encode("cp1251"), "line 2: .* --encoding"),
        (CLEAN.encode() + b"Gen\xe8ve,6,46,0\n", "line 5: the byte 0xE8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(128)), "is not text"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_an_unclear_file_names_the_cause(content, message):
    with pytest.raises(InputError, match=f"sites.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(("mark", "value"), [(",", 1.234), (".", 1234)])
def test_the_decimal_mark_can_be_given(mark, value):
    assert read("x\ty\n1,234\t5\n", decimal=mark).points.tolist() == [[value, 5]]


def test_a_site_may_be_called_total():
    assert read(CLEAN + "Total,5,45,1\n").names[-1] == "Total"


def test_the_summary_says_what_was_used_and_what_was_assumed():
    put("sites.csv", "Survey\nid,Name,X,Y,delay (ms),owner\n1,Ås,8.54,47.37,2,me\n".encode("cp1252"))
    result = answer("build", "sites.csv")
    used = {"name": "Name", "coordinates": ["X", "Y"], "weight": "delay (ms)", "unused": ["id", "owner"]}
    assert result["columns"] == used
    for note in ("Windows-1252", "starts at line 2", "200 km/ms", "taken as metres", "if they are lon, lat"):
        assert any(note in warning for warning in result["warnings"]), note


def put_workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("sites.xlsx")
    return Path("sites.xlsx")


def test_a_workbook_gives_its_one_table_of_sites():
    shifted = [["Masts"], [], *([None, *row] for row in [HEADER, *ROWS])]
    assert_clean(read_sites(put_workbook(Notes=[["Name", "me"]], Masts=shifted), Choices()))


def test_a_workbook_with_two_tables_needs_the_name_of_one():
    path = put_workbook(Old=[HEADER, ["a", 1, "#N/A", 0]], New=[HEADER, *ROWS])
    assert "'sites.xlsx:Old'" in refusal("build", path)
    assert "sites.xlsx:Old, row 2, column 'lat': '#N/A'" in refusal("build", "sites.xlsx:Old")
    assert "it has Old, New" in refusal("build", "sites.xlsx:Other")
    assert_clean(read_sites(Path("sites.xlsx:New"), Choices()))


def test_a_number_in_a_workbook_is_never_in_doubt():
    path = put_workbook(Masts=[["x", "y"], [1.234, "0,5"], [2, "1,5"]])
    assert read_sites(path, Choices()).points.tolist() == [[1.234, 0.5], [2, 1.5]]


TSPLIB = (
    "NAME : t\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n 1 38.24 -20.30\n2 1.2e1 5\nEOF\n"
)


def test_tsplib():
    flat, globe = (read(TSPLIB.format(kind), "t.tsp") for kind in ("EUC_2D", "GEO"))
    assert (flat.points.tolist(), flat.names) == ([[38.24, -20.3], [12, 5]], ["1", "2"])
    np.testing.assert_allclose(globe.points, [[-20.5, 38.4], [5, 12]])
    assert (flat.crs, globe.crs) == (None, "EPSG:4326")
    with pytest.raises(InputError, match="DIMENSION 2, but lists 1"):
        read(TSPLIB.format("EUC_2D").replace("2 1.2e1 5\n", ""))
    with pytest.raises(InputError, match="gives no coordinates"):
        read(TSPLIB.format("EXPLICIT").replace("NODE_COORD", "EDGE_WEIGHT"))


def test_a_file_past_the_limit_is_refused_unread():
    with open("huge.csv", "wb") as file:
        file.truncate(3 * 10**9)
    assert "3.0 GB, past the limit of 2" in refusal("build", "huge.csv", code=3)


def test_too_many_sites_are_refused_unparsed():
    assert "past the limit of 10,000,000 sites" in refusal("build", put("s.csv", "1\n" * 11_000_000), code=3)


def test_a_file_that_would_not_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr("vftaws_core._support.limits._free_memory", lambda: 1e7)
    with pytest.raises(LimitError, match=r"reading sites\.csv needs about"):
        read("x,y\n" + "1,2\n" * 10**6)


def test_coords_may_be_a_range_of_columns():
    path = put("sites.csv", "name,a,b,c\nA,0,0,1\nB,1,2,3\n")
    assert Sites.read(path, coords="2-4").points.tolist() == [[0, 0, 1], [1, 2, 3]]
