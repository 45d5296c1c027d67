"""Other people's readers and writers, found by extension as ours are."""

from pathlib import Path

import pytest
from cli.running import answer, put, put_sites, refusal, vftaws
from plugging import site

from vftaws_core import InputError, Sites, build
from vftaws_core._builtin.files.tables.reader import reader_for
from vftaws_core.plugin import Hints
from vftaws_euclidean import Euclidean

CORNERS = [(0, 0), (3, 0), (3, 4)]
PLUGIN = """
import json
from vftaws_core import InputError
from vftaws_core.plugin import Offer, Table, hookimpl

class Format:
    def read(self, path, hints):
        return Table.of_records(str(path), **json.loads(path.read_text()))

    def check(self, path, sites):
        if sites is not None and len(sites) > 3:
            raise InputError("too many sites for a toy")

    def write(self, spanner, path, marks):
        path.write_text(f"{len(spanner.edges)} links, failed: {marks.failed}")

def offers():
    return [Offer(".toy", Format, "a toy")]

@hookimpl
def vftaws_read_sites(): return offers()
@hookimpl
def vftaws_read_links(): return offers()
@hookimpl
def vftaws_write(): return offers()
"""


@pytest.fixture
def install(tmp_path_factory):
    with site(tmp_path_factory.mktemp("site")) as install:
        yield lambda changes="": install("toys", "made_up_format", PLUGIN + changes)


def test_the_core_chooses_and_checks_the_columns_of_any_reader(install):
    install()
    sites = put(
        "s.TOY", '{"records": [{"id": 7, "x": 0, "y": 0, "w": 1}, {"id": 8, "x": 3, "y": 4, "w": null}]}'
    )
    assert "s.TOY, row 2, column 'w': the cell is empty" in refusal("build", sites)
    result = answer("build", sites, "--weight", "none")
    assert (result["total_length"], result["columns"]["name"]) == (5, "id")


def test_a_reader_may_give_positions_beside_its_cells(install):
    install()
    text = '{"records": [{}, {}], "points": [[0, 0, 9], [1, %s, 9]], "crs": "urn:ogc:def:crs:OGC:1.3:CRS84"}'
    result = answer("build", put("s.toy", text % 0))
    assert (result["space"], result["crs"], round(result["total_length"], -3)) == (
        "globe",
        "EPSG:4326",
        111_000,
    )
    assert "s.toy, row 2: the site has a coordinate that is not" in refusal(
        "build", put("s.toy", text % "NaN")
    )


def test_links_are_read_by_name_with_their_lengths(install):
    install()
    sites = put_sites("s.csv", CORNERS)
    text = '{"records": [{"source": "s0", "target": "%s", "length": 99}], "unit": "cable"}'
    assert answer("verify", sites, "--links", put("l.toy", text % "s2"), code=1)["total_length"] == 99
    assert "l.toy, cable 1, column 'target': no site" in refusal(
        "build", sites, "--keep", put("l.toy", text % "q")
    )


@pytest.mark.parametrize("extension", [".csv", ".graphml", ".geojson", ".gpkg", ".vftaws"])
def test_our_readers_of_links_pass_on_their_lengths(extension):
    build(Sites(CORNERS), Euclidean()).save(path := Path(f"net{extension}"))
    hints = Hints(knows={"source", "target"}.__contains__, is_data=lambda row: False)
    table = reader_for("links reader", path).read(path, hints)
    assert sorted(map(float, table.cells(table.headings.index("length")))) == [3, 4, 5]


def test_a_writer_serves_python_and_the_command_line(install):
    install()
    build(Sites(CORNERS), Euclidean()).save("a.toy")
    answer("build", put_sites("s.csv", CORNERS), "-o", "net.vftaws")
    answer("plot", "net.vftaws", "--fail", "s1", "-o", "b.toy")
    assert [Path(it).read_text() for it in ("a.toy", "b.toy")] == [
        "3 links, failed: ()",
        "3 links, failed: (1,)",
    ]
    assert ".pdf .toy" in refusal("plot", "net.vftaws", "-o", "c.unknown")


def test_a_writer_refuses_before_the_build(install, monkeypatch):
    install()
    monkeypatch.setattr("vftaws_core.build", pytest.fail)
    assert "too many sites" in refusal("build", put_sites("s.csv", [*CORNERS, (9, 9)]), "-o", "a.toy")


def test_formats_are_listed_with_ours(install):
    install()
    listed = {(it["role"], it["name"], it["package"]) for it in answer("plugins")["offers"]}
    for role in ("sites reader", "links reader", "writer"):
        assert {(role, ".toy", "toys"), (role, ".csv", "vftaws-core")} <= listed
    assert ".pdf .png .svg" in vftaws("plugins").out


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("del Format.read", "the sites reader '.toy' of toys must be a class with a method read"),
        ("Format.read = lambda *_: []", "Format.read must return a Table, not list"),
        ("Format.read = lambda *_: Table('t', [], [[]], points=[])", "1 rows of s.toy, but 0 points"),
        ("Format.write = lambda *_: None", "Format.write did not write a.toy"),
        ("offers = lambda: [Offer('toy', Format)]", "toys failed to load (ValueError: a format's name is"),
        (
            "offers = lambda: [Offer('.csv', Format)]",
            "'.csv' is offered by vftaws-core and toys; uninstall one\n",
        ),
    ],
)
def test_a_broken_format_is_named_and_nothing_is_written(install, change, message):
    install(change)
    sites, old = put("s.toy", '{"records": [{"x": 0, "y": 0}]}'), put("links.csv", "precious")
    assert message in refusal("build", sites, "-o", old, "-o", "a.toy")
    assert (sorted(Path().iterdir()), old.read_text()) == ([old, sites], "precious")


def test_an_unknown_extension_is_read_as_text_but_never_written():
    assert answer("build", put_sites("s.anything", CORNERS))["sites"] == 3
    with pytest.raises(InputError, match="its extension must be one of"):
        build(Sites(CORNERS), Euclidean()).save("net.anything")
