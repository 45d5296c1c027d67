"""Options that choose a space or go to it: masts, a plugin's own, and regions with holes."""

import attrs
import numpy as np
import pytest
from cli.running import answer, lengths_in, put, refusal, vftaws
from plugging import site

from vftaws_core import InputError, Sites, installed, load, place
from vftaws_core._builtin.spaces import catalogue, earlier, places
from vftaws_core.plugin import Offer, Registry
from vftaws_euclidean import Euclidean

MASTS = ["masts.csv", "--terrain", "ridge.asc", "--method", "greedy"]


@pytest.fixture
def _ridge():
    """A ridge of 50 m runs between A and the others, with a gap at its northern end."""
    heights = np.zeros((5, 5))
    heights[:, 2], heights[0, 2] = 50, -9999
    header = "ncols 5\nnrows 5\nxllcenter 500000\nyllcenter 0\ncellsize 1000\nNODATA_value -9999"
    np.savetxt("ridge.asc", heights, header=header, comments="")
    rows = "A,500000,1000,200\nB,504000,1000,200\nC,504000,0,20\nD,500000,4000,0\nE,504000,4000,0\n"
    put("masts.csv", f"name,x,y,Tower (ft)\n{rows}")


@pytest.mark.usefixtures("_ridge")
@pytest.mark.parametrize(
    ("options", "crosses"),
    [
        ("--mast-height 49", False),
        ("--mast-height 51m", True),
        ("--mast-height 51m --earth-factor 0.1", False),
        ("--mast-height 51m --frequency 5.8GHz", False),
        ("--mast-height 200ft --frequency 5.8GHz", True),
    ],
)
def test_masts_link_by_sight(options, crosses):
    answer("build", *MASTS, "--crs", "EPSG:32632", *options.split(), "-k", 3, "-o", "links.csv")
    links = lengths_in("links.csv")
    assert links.get(("A", "B")) == (4000 if crosses else None)
    assert ("B", "C") in links
    assert ("D", "E") not in links


@pytest.mark.usefixtures("_ridge")
def test_a_column_of_heights_is_saved_and_drawn(tmp_path):
    answer("build", *MASTS, "--crs", "EPSG:32632", "--mast-height", "tower (ft)", "-o", "net.vftaws")
    assert load("net.vftaws").sites.points[:, 2] == pytest.approx([60.96, 60.96, 6.096, 0, 0])
    assert answer("verify", "net.vftaws")["proven"]
    assert "(a link): clear by 10.7" in answer("profile", "net.vftaws", "A", "B", "-o", "ab.svg")["profile"]
    assert "(not a link): blocked by" in answer("profile", "net.vftaws", "D", "E", "-o", "de.png")["profile"]
    assert (tmp_path / "de.png").read_bytes().startswith(b"\x89PNG")
    assert ".png .svg .pdf" in refusal("profile", "net.vftaws", "A", "B", "-o", "ab.csv")
    assert "two different sites" in refusal("profile", "net.vftaws", "A", "A", "-o", "aa.png")


@pytest.mark.usefixtures("_ridge")
def test_heights_follow_the_unit_of_plain_coordinates():
    put("flat.obj", "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3\n")
    put("masts.csv", "name,x (km),y (km),h (m)\nA,1,1,30\nB,2,2,30\n")
    for height in ("30m", "h (m)"):
        answer("build", "masts.csv", "--terrain", "flat.obj", "--mast-height", height, "-o", "net.vftaws")
        assert load("net.vftaws").sites.points[:, 2] == pytest.approx([0.03, 0.03])


@pytest.mark.usefixtures("_ridge")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            "--mast-height hight",
            "no column 'hight'; beside names, positions and weights they have 'Tower",
        ),
        ("--mast-height -3", "at least 0"),
        ("--frequency 1GHz", "add --mast-height"),
        ("--mast-height 3 --earth-factor 1", "no coordinate system"),
        ("--space-option colour=red", "does not apply to the space 'terrain'"),
        ("--space-option path=x", "does not apply"),
        ("--space-option survey=x", "does not apply"),
        ("--space-option red", "NAME=VALUE"),
        ("--space-option terrain=x", "of its own"),
        ("--space-option a=1 --space-option a=2", "twice"),
    ],
)
def test_bad_options(options, message):
    assert message in refusal("build", *MASTS, *options.split())


def test_a_space_without_profiles_says_so():
    put("sites.csv", "name,x,y\nA,0,0\nB,1000,1\n")
    put("links.csv", "source,target\nA,B\n")
    assert "draws no profiles" in refusal(
        "profile", "sites.csv", "--links", "links.csv", "A", "B", "-o", "p.png"
    )


SCALED = """
from scipy.spatial.distance import cdist
from vftaws_core import Space
from vftaws_core.plugin import Offer, hookimpl

class Scaled(Space):
    def __init__(self, scale):
        self.scale = scale

    def distances(self, a, b):
        return self.scale * cdist(a, b)

    @classmethod
    def from_file(cls, path, road_factor="1"):
        return cls(float(road_factor))

@hookimpl
def vftaws_space():
    return [Offer("scaled", Scaled)]
"""


def test_a_plugin_takes_options_of_its_own(tmp_path):
    put("sites.csv", "name,x,y\nA,0,0\nB,1000,0\n")
    space = ["--space", "scaled", "--space-file", put("any.txt", "-"), "--space-option", "road-factor=3"]
    with site(tmp_path) as install:
        install("vftaws-scaled", "vftaws_scaled", SCALED)
        answer("build", "sites.csv", *space, "--method", "greedy", "-o", "links.csv", "-o", "net.vftaws")
        assert answer("verify", "net.vftaws", *space)["proven"]
    assert lengths_in("links.csv") == {("A", "B"): 3000}


class OldSimplePolygon(Euclidean):
    @classmethod
    def from_file(cls, path):
        raise InputError("no, thank you")


class OldDomain(Euclidean):
    @classmethod
    def from_file(cls, path):
        if path.read_text() != "holes":
            raise InputError("nor I")
        return cls()


def test_a_plain_input_error_also_leads_to_the_polygonal_domain(monkeypatch):
    spaces = {"simple-polygon": OldSimplePolygon, "polygonal-domain": OldDomain}
    monkeypatch.setattr(places, "space_class", spaces.get)
    sites = put("sites.csv", "x,y\n0,0\n1000,0\n")
    answer("build", sites, "--region", put("region.wkt", "holes"), "--method", "greedy", "-o", "links.csv")
    assert list(lengths_in("links.csv").values()) == [1000]
    assert "no, thank you" in refusal("build", sites, "--region", put("region.wkt", "nonsense"))


DECLARING = """
from scipy.spatial.distance import cdist
from vftaws_core import Space
from vftaws_core.plugin import Option, SpaceOffer, hookimpl

class Stretched(Space):
    def __init__(self, detour=1.0, faults="1"):
        self.factor = detour * float(faults)

    def distances(self, a, b):
        return self.factor * cdist(a, b)

@hookimpl
def vftaws_space():
    options = Option("detour", "How crooked.", parse=float, chooses=CHOOSES), Option("faults", "A clash.")
    return [SpaceOffer("stretched", Stretched, serves=("plane",), options=options)]
"""


def test_a_space_declares_its_own_flags(tmp_path):
    command = "build", put("sites.csv", "name,x,y\nA,0,0\nB,1000,0\n"), "--method", "greedy"
    assert "No such option" in refusal(*command, "--detour", 3)
    with site(tmp_path) as install:
        install("vftaws-stretched", "vftaws_stretched", DECLARING.replace("CHOOSES", "True"))
        assert "How crooked." in vftaws("verify", "--help").out
        assert answer(*command)["space"] == "euclidean"
        chosen = answer(*command, "--detour", 3, "--faults", 0, "--space-option", "faults=2")
        assert (chosen["space"], chosen["faults"], chosen["total_length"]) == ("stretched", 0, 6000)
        assert place(Sites([(0, 0)]), detour=3)[1].factor == 3
        assert "--detour cannot be 'far'" in refusal(*command, "--detour", "far")


def test_two_spaces_that_serve_one_ground_must_be_told_apart(tmp_path):
    command = "build", put("sites.csv", "name,x,y\nA,0,0\nB,1000,0\n"), "--method", "greedy"
    with site(tmp_path) as install:
        install("vftaws-stretched", "vftaws_stretched", DECLARING.replace("CHOOSES", "False"))
        assert "'euclidean' and 'stretched' both serve the ground 'plane'" in refusal(*command)
        assert answer(*command, "--space", "stretched", "--detour", 2)["total_length"] == 2000


@pytest.mark.usefixtures("_ridge")
@pytest.mark.parametrize("source", ["their own offers", "the table for earlier releases"])
def test_our_spaces_are_chosen_by_either_declaration_alone(source, monkeypatch):
    if source == "their own offers":
        for module, name, nothing in (
            (earlier, "SPACES", ()),
            (earlier, "OPTIONS", ()),
            (catalogue, "_EARLIER", {}),
        ):
            monkeypatch.setattr(module, name, nothing)
    else:
        plain = [attrs.evolve(it, offer=Offer(it.offer.name, it.offer.target)) for it in installed().entries]
        monkeypatch.setattr(catalogue, "installed", lambda: Registry(tuple(plain), {}))
    assert ("--mast-height" in vftaws("build", "--help").out) == (source == "their own offers")
    assert answer("build", *MASTS)["space"] == "terrain"
    assert answer("build", *MASTS, "--mast-height", 60)["space"] == "masts"
    assert "add --mast-height" in refusal("build", *MASTS, "--frequency", "1GHz")
    sites, region = put("s.csv", "x,y\n1,1\n1001,1\n"), put("r.wkt", "POLYGON ((0 0, 1000 0, 0 1000, 0 0))")
    snapped = answer("build", sites, "--region", region, "--snap", 5, "--method", "greedy")
    assert (snapped["space"], "--snap moved 1 site" in snapped["warnings"]) == ("simple-polygon", True)


def test_a_space_that_declares_nothing_gets_the_released_options_as_before(tmp_path):
    source = SCALED.replace('road_factor="1"', "snap=None, up=None").replace(
        "float(road_factor)", "(snap, up)"
    )
    with site(tmp_path) as install:
        install("vftaws-scaled", "vftaws_scaled", source)
        given = {"space": "scaled", "space_file": put("any.txt", "-")}
        assert place(Sites([]), **given, snap="2.5")[1].scale == (2.5, None)
        assert place(Sites([]), **given, snap="nearest", up="x")[1].scale == ("nearest", "x")
