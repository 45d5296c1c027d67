"""The .vftaws format. The files in version1/ must load in every release, so they are never rewritten."""

import io
import json
import math
import zipfile
from pathlib import Path

import numpy as np
import pytest
from cli.running import answer, refusal

from vftaws_core import InputError, LimitError, Pipeline, Sites, Space, build, load, verify
from vftaws_euclidean import Euclidean

FIXTURES = Path(__file__).parent / "version1"
QUARTER = 6_371_008.8 * math.pi / 2
LENGTHS = {
    "euclidean": [5, 13, 12],
    "globe": [QUARTER] * 3,
    "simple-polygon": [2 * math.sqrt(34), 8, 8],  # round the inner corner of an L
    "polygonal-domain": [12, 5, math.sqrt(40) + 5],  # round a block
    "terrain": [10, 3, math.sqrt(109)],  # over a roof
}


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(manifest=None, **arrays):
    """The Euclidean fixture with some of its parts replaced."""
    parts = members(FIXTURES / "euclidean.vftaws")
    parts["vftaws.json"] = json.dumps(json.loads(parts["vftaws.json"]) | (manifest or {}))
    for name, array in arrays.items():
        np.save(buffer := io.BytesIO(), array)
        parts[f"{name}.npy"] = buffer.getvalue()
    with zipfile.ZipFile("altered.vftaws", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return "altered.vftaws"


@pytest.mark.parametrize("space", LENGTHS)
def test_version_1_loads_and_is_written_again_unchanged(space):
    spanner = load(FIXTURES / f"{space}.vftaws")
    assert spanner.sites.names == ("Ås", "Mast", "Mast")
    assert spanner.sites.weights.tolist() == [0, 0.5, 2]
    assert (spanner.faults, spanner.stretch) == (1, 2.5)
    assert spanner.edges.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert spanner.lengths == pytest.approx(LENGTHS[space], rel=1e-9)
    spanner.save("again.vftaws")
    old, new = members(FIXTURES / f"{space}.vftaws"), members("again.vftaws")
    assert old.keys() == new.keys()
    assert json.loads(old["vftaws.json"]) == json.loads(new["vftaws.json"])
    for name in old.keys() - {"vftaws.json"}:
        np.testing.assert_allclose(*(np.load(io.BytesIO(parts[name])) for parts in (old, new)), rtol=1e-12)


def test_version_1_keeps_its_settings():
    assert load(FIXTURES / "euclidean.vftaws").pipeline == Pipeline(cluster=True, base="yao", prune=True)
    assert load(FIXTURES / "simple-polygon.vftaws").space.snap == 0.25
    result = answer("verify", FIXTURES / "simple-polygon.vftaws")
    assert (result["crs"], result["working_crs"]) == ("EPSG:4326", "EPSG:32630")


def test_the_same_network_gives_the_same_bytes():
    spanner = build(Sites(np.random.default_rng(0).random((20, 2))), Euclidean())
    spanner.save("a.vftaws")
    load("a.vftaws").save("b.vftaws")
    assert Path("a.vftaws").read_bytes() == Path("b.vftaws").read_bytes()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lengths": [5, 1, 12]}, "stored with length 1, but measures 13"),
        ({"lengths": [5, math.nan, 12]}, "stored with length nan"),
        ({"points": [(0, 0, 0), (6, 8, 0), (3, 4, 12)]}, "stored with length 5, but measures 10"),
        ({"edges": [(0, 1), (0, 1), (1, 2)]}, "not sorted and unique"),
        ({"edges": [(0, 1), (0, 2), (1, 3)]}, "numbered 0 to 2"),
        ({"weights": np.array([print] * 3)}, "allow_pickle"),
        ({"manifest": {"version": 4}}, "version 4"),
        ({"manifest": {"stretch": 0.5}}, "stretch must be"),
        ({"manifest": {"crs": "EPSG:4326"}}, "coordinate systems"),
        ({"manifest": {"user_crs": True}}, "coordinate systems"),
    ],
)
def test_a_changed_file_is_refused_before_any_proof(changes, message):
    assert message in refusal("verify", altered(**changes))


def test_a_length_that_is_nearly_right_is_replaced_by_the_measured_one():
    assert load(altered(lengths=[5 - 1e-7, 13, 12])).lengths.tolist() == [5, 13, 12]


def test_a_file_of_a_missing_plugin_names_its_package():
    space = {"name": "streets", "package": "vftaws-streets", "state": {}, "arrays": []}
    with pytest.raises(InputError, match="vftaws-streets"):
        load(altered({"space": space}))


def test_an_archive_that_unpacks_past_the_limit_is_refused(monkeypatch):
    with zipfile.ZipFile("big.vftaws", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("vftaws.json", " " * 10**6)
    monkeypatch.setattr("vftaws_core._builtin.files.disk.LARGEST_FILE", 10**5)
    with pytest.raises(LimitError, match="past the limit"):
        load("big.vftaws")


def test_a_space_that_the_file_cannot_hold_is_given_again():
    class Scaled(Space):
        def __init__(self, factor):
            self.factor = factor

        def distances(self, points_a, points_b):
            return self.factor * Euclidean().distances(points_a, points_b)

    build(Sites([(0, 0), (1, 0), (3, 0)]), Scaled(2), faults=0).save("net.vftaws")
    with pytest.raises(InputError, match="does not hold its space"):
        load("net.vftaws")
    with pytest.raises(InputError, match="this is not its space"):
        load("net.vftaws", space=Scaled(3))
    assert verify(load("net.vftaws", space=Scaled(2))).proven
