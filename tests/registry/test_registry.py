"""Strategies by name and as objects, among other people's plugins."""

import json

import numpy as np
import pytest
import shapes
from oracle import assert_keeps_promise
from plugging import site
from toys import Halves

from vftaws_core import InputError, Pipeline, PluginError, Sites, build
from vftaws_core._builtin.engine.greedy import Greedy
from vftaws_core._builtin.paper.portals import Walk
from vftaws_core._builtin.verifiers.exact import Exact
from vftaws_core._cli import run
from vftaws_euclidean import Euclidean
from vftaws_simple_polygon import SimplePolygon
from vftaws_simple_polygon._chords import SplittingSegment

SITES = Sites(shapes.scatter(np.random.default_rng(0), shapes.comb(), 14), np.linspace(0, 1, 14))
ALL_PAIRS = 14 * 13 // 2

PRELUDE = """
import itertools
from vftaws_core.plugin import Offer, hookimpl

class Complete:
    least_stretch = 1.0

    def span(self, items, faults, stretch):
        return list(itertools.combinations(range(len(items)), 2))
"""


def hook(offers, name="vftaws_base_spanner"):
    return f"\n@hookimpl(tryfirst=True)\ndef {name}():\n    return {offers}\n"


def offering(name):
    return PRELUDE + hook(f"[Offer({name!r}, Complete)]")


def links(**stages):
    return build(SITES, Euclidean(), method=Pipeline(**stages)).edges.tolist()


@pytest.fixture
def install(tmp_path):
    with site(tmp_path) as install:
        yield install


def test_names_and_objects_give_the_same_links():
    space = SimplePolygon(shapes.comb())
    names = Pipeline(decompose="splitting-segment", project="portals", base="greedy", check="exact")
    objects = Pipeline(decompose=SplittingSegment(), project=Walk(), base=Greedy(), check=Exact())
    assert np.array_equal(*(build(SITES, space, method=method).edges for method in (names, objects)))


def test_an_object_needs_no_registration():
    spanner = build(SITES, Euclidean(), method=Pipeline(decompose=Halves()))
    assert_keeps_promise(spanner)
    assert spanner.edges.tolist() != links()


@pytest.mark.parametrize("wrong", [Greedy, Halves(), 7])
def test_an_object_of_another_kind_is_refused(wrong):
    with pytest.raises(InputError, match=r"is not a base spanner.*least_stretch and span"):
        links(base=wrong)


@pytest.mark.parametrize(
    ("stage", "known"),
    [
        ("base", "greedy, .*yao"),
        ("project", "nearest, portals"),
        ("decompose", "planar-separator, plane-cut, shortest-path, splitting-segment"),
        ("check", "exact, exhaustive, pairwise, sampled"),
    ],
)
def test_an_unknown_name_lists_those_that_exist(stage, known):
    with pytest.raises(InputError, match=f"called 'nothing'; installed: .*{known}"):
        links(**{stage: "nothing"})


BREAKAGES = {
    "ModuleNotFoundError": "import a_library_that_is_missing",
    "SyntaxError": "def (",
    "SystemExit": "raise SystemExit(3)",
    "vftaws_base_spaner": hook("[]", "vftaws_base_spaner"),
    "ZeroDivisionError": hook("1 / 0", "vftaws_verify"),
    "serves must be": "from vftaws_core.plugin import SpaceOffer\nSpaceOffer('a', 'b', serves=('sea',))",
    "options must be": "from vftaws_core.plugin import *\nSpaceOffer('a', 'b', options=(Option('c')))",
    "must return Offers": hook("['exact']", "vftaws_verify"),
}


@pytest.mark.parametrize("reason", BREAKAGES)
def test_a_broken_plugin_disables_only_itself(install, capsys, reason):
    before = links(base="yao")
    install("a-broken-one", "made_up_broken", offering("half-loaded") + BREAKAGES[reason])
    install("z-sound-one", "made_up_sound", offering("complete"))
    assert links(base="yao") == before
    assert len(links(base="complete")) == ALL_PAIRS
    with pytest.raises(InputError, match=f"a-broken-one failed to load .*{reason}"):
        links(base="half-loaded")
    assert run(["plugins", "--json"]) == 0
    assert reason in json.loads(capsys.readouterr().out)["broken"]["a-broken-one"]


def test_an_offer_that_cannot_be_imported_names_its_package(install):
    install("hollow", "made_up_hollow", PRELUDE + hook("[Offer('ghost', 'no_such_module:Ghost')]"))
    with pytest.raises(PluginError, match="hollow cannot load its base spanner 'ghost'"):
        links(base="ghost")


def test_a_duplicate_name_identifies_both_packages(install, capsys):
    before = links(base="yao")
    install("rival", "made_up_rival", offering("yao"))
    with pytest.raises(PluginError, match="'yao' is offered by rival and vftaws-euclidean"):
        links(base="yao")
    assert links(base="vftaws-euclidean:yao") == before
    assert len(links(base="rival:yao")) == ALL_PAIRS
    assert run(["plugins"]) == 0
    assert "rival and vftaws-euclidean" in capsys.readouterr().err


@pytest.mark.parametrize("method", ["greedy", "paper"])
def test_another_plugin_changes_no_result(install, tmp_path, method):
    def saved():
        build(SITES, SimplePolygon(shapes.comb()), method=method).save(tmp_path / "net.vftaws")
        return (tmp_path / "net.vftaws").read_bytes()

    before = saved()
    roles = ["space", "decompose_space", "project_to_separator", "base_spanner", "verify"]
    hooks = "".join(hook("[Offer('a', Complete)]", f"vftaws_{role}") for role in roles)
    install("a-newcomer", "made_up_newcomer", PRELUDE + hooks)
    assert len(links(base="a")) == ALL_PAIRS
    assert saved() == before


def test_a_plugin_cannot_take_the_place_of_a_default(install):
    install("usurper", "made_up_usurper", offering("greedy"))
    with pytest.raises(PluginError, match="'greedy' is offered by vftaws-core and usurper"):
        build(SITES, Euclidean())
