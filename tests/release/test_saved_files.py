"""Files that release e903c2e saved, each beside its table of links. They are never rewritten."""

import csv
import io
import zipfile
from pathlib import Path

import numpy as np
import pytest

from vftaws_core import load, verify

FOLDER = Path(__file__).with_name("e903c2e")
NAMES = ["kept", "range", "list", "globe", "simple-polygon", "polygonal-domain", "terrain", "masts", "graph"]


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def cells(path):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    with path.open(encoding="utf-8-sig", newline="") as file:
        return [value(cell) for row in csv.reader(file) for cell in row]


@pytest.mark.parametrize("name", NAMES)
def test_it_opens_whole_and_is_saved_again_unchanged(name, tmp_path):
    spanner = load(FOLDER / f"{name}.vftaws")
    assert verify(spanner, "exhaustive").proven
    spanner.save(tmp_path / "again.vftaws")
    old, new = members(FOLDER / f"{name}.vftaws"), members(tmp_path / "again.vftaws")
    assert old.keys() == new.keys()
    assert old["vftaws.json"] == new["vftaws.json"]
    for member in old.keys() - {"vftaws.json"}:
        np.testing.assert_allclose(*(np.load(io.BytesIO(it[member])) for it in (old, new)), rtol=1e-12)


@pytest.mark.parametrize("name", NAMES)
def test_it_gives_the_same_table_of_links(name, tmp_path):
    load(FOLDER / f"{name}.vftaws").save(tmp_path / "links.csv", with_coords=True)
    old = [it if isinstance(it, str) else pytest.approx(it, rel=1e-9) for it in cells(FOLDER / f"{name}.csv")]
    assert cells(tmp_path / "links.csv") == old
