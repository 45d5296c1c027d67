"""What is written opens as it was meant, and what comes back has the form of what was given."""

import io
import zipfile
from pathlib import Path

import networkx
import numpy as np
import openpyxl
import pandas
import pytest
import scipy.sparse
from cli.running import answer
from formats import rings

from vftaws_core import InputError, Sites, build, sparsify
from vftaws_euclidean import Euclidean
from vftaws_terrain import Masts, Terrain


def test_long_ids_and_escapes_survive_a_workbook():
    names, ids = ("M_x0041_1", "a\rb", "_x005F_"), (617700169958293503, 617700169958293504, 12)
    build(Sites(np.eye(3)[:, :2], names=names, columns={"cell": ids}), Euclidean(), method="greedy").save(
        "o.xlsx"
    )
    assert [row[-1] for row in openpyxl.load_workbook("o.xlsx")["sites"].values][1:] == [
        *map(str, ids[:2]),
        12,
    ]
    assert Sites.read("o.xlsx").names == names


def test_the_escapes_in_shared_strings_are_decoded_once():
    book = openpyxl.Workbook()
    for row in (["name", "x", "y"], ["SHARED", 0, 0], ["North_x000D_mast", 1, 1]):
        book.active.append(row)
    book.save(plain := io.BytesIO())
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile("s.xlsx", "w") as new:
        new.writestr("xl/strings.xml", f'<sst xmlns="{space}"><si><t>M_x005F_x0041_1</t></si></sst>')
        for member in old.namelist():
            text = old.read(member).decode().replace('"inlineStr"><is><t>SHARED</t></is>', '"s"><v>0</v>')
            part = f'<Override PartName="/xl/strings.xml" ContentType="{kind}"/>'
            new.writestr(member, text.replace("</Types>", f"{part}</Types>"))
    assert Sites.read("s.xlsx").names == ("M_x0041_1", "North\rmast")


def test_lines_of_sight_keep_their_heights_in_kml():
    ground = Terrain.from_grid(np.zeros((3, 3)), 100, (500_000, 5_500_000))
    sites = Sites(ground.vertices[:3, :2], crs="EPSG:32632")
    for space, is_aloft in ((Masts(ground, 30), True), (ground, False)):
        build(sites, space, method="greedy").save("o.kml")
        text = Path("o.kml").read_text()
        assert (text.count("<altitudeMode>absolute"), "tessellate" in text) == (6 * is_aloft, not is_aloft)


def test_a_length_that_is_stated_once_for_each_direction():
    book = openpyxl.Workbook()
    for row in (["City", "Longitude", "Latitude"], *((name, *point) for name, point in rings.SITES)):
        book.active.append(row)
    links = book.create_sheet("Links")
    for row in (["Node A", "Node Z", "Distance (km)", "Distance (km)"], *((*it, 15.5) for it in rings.NAMED)):
        links.append(row)
    book.save("net.xlsx")
    assert answer("verify", "net.xlsx")["total_length"] == 62_000


@pytest.mark.parametrize("form", [dict, pandas.Series])
def test_delays_are_looked_up_by_node(form):
    graph = networkx.Graph()
    graph.add_weighted_edges_from([(1, 0, 1), (1, 2, 1), (0, 2, 2.5)])
    assert sparsify(graph, 0, 2, delay=form({0: 0, 1: 100, 2: 0}), method="greedy").has_edge(0, 2)
    with pytest.raises(InputError, match="7, which is no node"):
        sparsify(graph, 0, 2, delay=form({0: 0, 7: 1}))


@pytest.mark.parametrize("block", [1, 2])
def test_a_matrix_of_blocks_gets_no_free_edges(block):
    half, none = np.random.default_rng(0).uniform(1, 2, (4, 4)), np.zeros((4, 4))
    matrix = scipy.sparse.csr_array(np.block([[none, half], [half.T, none]])).tobsr((block, block))
    result = sparsify(matrix, 1, 3, method="greedy")
    assert (type(result), result.blocksize) == (type(matrix), (1, 1))
    assert result.data.min() >= 1
