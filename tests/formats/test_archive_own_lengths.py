"""Version 3 of the .vftaws format. The files in version3/ must load in every release, so they stay."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from vftaws_core import InputError, Sites, Spanner, build, load, verify
from vftaws_euclidean import Euclidean

FIXTURES = Path(__file__).parent / "version3"
SITES = Sites([(0, 0), (3, 0), (0, 4), (3, 4)], names="ABCD")


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def changed(path, replacements):
    with zipfile.ZipFile("changed.vftaws", "w") as archive:
        for name, content in (members(path) | replacements).items():
            archive.writestr(name, content)
    return "changed.vftaws"


@pytest.mark.parametrize(("name", "displaced"), [("plain", 3), ("range", 3), ("list", 3.5)])
def test_version_3_loads_and_is_written_again(name, displaced):
    spanner = load(FIXTURES / f"{name}.vftaws")
    assert spanner.edges.tolist() == [[0, 1], [0, 2], [1, 3], [2, 3]]
    assert (spanner.lengths.tolist(), spanner.displaced.lengths.tolist()) == ([5, 4, 4, 3], [displaced])
    assert (spanner.proven, verify(spanner, "exhaustive").proven) == (True, True)
    spanner.save("again.vftaws")
    assert members("again.vftaws") == members(FIXTURES / f"{name}.vftaws")


@pytest.mark.parametrize(
    ("length", "limits", "version"), [(3, {}, 1), (np.nan, {}, 1), (3, {"max_length": 9}, 2), (5, {}, 3)]
)
def test_a_network_is_saved_as_the_lowest_version_that_holds_it(length, limits, version):
    build(SITES, Euclidean(), keep=[("A", "B", length)], effort=0, **limits).save("net.vftaws")
    manifest = json.loads(members("net.vftaws")["vftaws.json"])
    assert (manifest["version"], manifest.get("features")) == (
        version,
        ["own-lengths"] * (version == 3) or None,
    )


def test_an_unknown_feature_is_refused():
    manifest = json.loads(members(FIXTURES / "plain.vftaws")["vftaws.json"])
    manifest["features"].append("teleports")
    with pytest.raises(InputError, match="'teleports', which only a later release can read"):
        load(changed(FIXTURES / "plain.vftaws", {"vftaws.json": json.dumps(manifest)}))


@pytest.mark.parametrize("lengths", [[5, 1, 4, 3], [-5, 4, 4, 3], [np.nan, 4, 4, 3]])
def test_only_an_own_length_is_taken_on_trust(lengths):
    np.save(file := io.BytesIO(), np.array(lengths, float))
    with pytest.raises(InputError, match="length"):
        load(changed(FIXTURES / "plain.vftaws", {"lengths.npy": file.getvalue()}))


def test_a_verdict_is_the_same_after_loading():
    network = Spanner.from_edges(SITES, Euclidean(), [("A", "B", 50), ("A", "C"), ("B", "D"), ("C", "D")])
    network.save("net.vftaws")
    again = load("net.vftaws")
    assert (again.proven, verify(again, worst=True).worst_stretch) == (False, pytest.approx(50 / 3))
