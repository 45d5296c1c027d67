"""No proof is false under rounding: `exact` against `pairwise`, which takes none of its shortcuts."""

import ast
import contextlib
import inspect

import campaign
import numpy as np
import pytest
from oracle import assert_keeps_promise
from scipy.spatial.distance import cdist
from toys import Noisy

from vftaws_core import Pipeline, PluginError, Sites, Space, Spanner, build, verify
from vftaws_core._builtin.engine import groups, metric
from vftaws_core._builtin.verifiers import pairwise, witness
from vftaws_core.plugin import Embedding
from vftaws_core.testing import check_space
from vftaws_euclidean import Euclidean, Globe
from vftaws_terrain import Terrain


@pytest.mark.parametrize("seed", range(32))
@pytest.mark.campaign(3)
def test_the_verifiers_agree_just_above_and_below_the_worst_stretch(seed):
    campaign.try_seed(seed)


def near_antipodes(seed):
    """Nine sites within a millimetre, and two about a metre from their antipode."""
    rng = np.random.default_rng(seed)
    points = (rng.uniform(0, 180), rng.uniform(-80, 80)) + rng.normal(size=(11, 2)) * 3e-10
    points[:2] = points[:2] * (1, -1) - (180, 0) + 1e-5
    return build(Sites(points), Globe(), method="greedy")


@pytest.mark.parametrize("margin", [True, False], ids=["with its margin", "without"])
def test_sites_near_antipodes_need_the_margin_for_the_sphere(margin, monkeypatch):
    if not margin:
        monkeypatch.setattr(metric, "SPHERE_SLACK", 0)
    with (
        contextlib.nullcontext()
        if margin
        else pytest.raises(AssertionError, match=r"exact finds|false proof")
    ):
        for seed in range(80):
            assert campaign.compare(near_antipodes(seed)) <= 4.5 + 1e-8


def test_the_campaign_catches_groups_without_their_radius(monkeypatch):
    monkeypatch.setattr(groups, "enclosing_radius", lambda *_: 0.0)
    with pytest.raises(AssertionError, match=r"exact finds|false proof"):
        list(map(campaign.try_seed, range(0, 200, len(campaign.SPACES))))


@pytest.mark.parametrize("seed", range(6))
def test_coincident_sites_of_weight_zero_on_a_terrain(seed):
    rng = np.random.default_rng(seed)
    terrain = Terrain.from_grid(rng.uniform(-6000, 0, (3, 3)), spacing=1000.0)
    spanner = build(
        Sites(np.repeat(1000 + 3 * rng.normal(size=(6, 2)), 3, axis=0)), terrain, 2, 1.1, "greedy"
    )
    assert verify(spanner, "exhaustive").proven
    assert verify(spanner).proven


@pytest.mark.parametrize("base", ["greedy", "yao"])
@pytest.mark.parametrize("error", [3e-14, 1e-10, 4e-8])
def test_coincident_sites_in_any_space_that_passes_its_check(error, base):
    for seed in range(5):
        places = np.random.default_rng(seed).uniform((0.45, 0), (0.55, 1), (12, 2))
        check_space(Noisy(error), places)
        spanner = build(Sites(np.repeat(places, 2, axis=0)), Noisy(error), 1, 1.5, Pipeline(base=base))
        assert_keeps_promise(spanner)
        assert verify(spanner).proven


def test_check_space_holds_each_distance_to_its_own_bound():
    class Offset(Space):
        def distances(self, a, b):
            return cdist(a, b) + 1e-9 * (a[:, :1] > b[:, 0])

    with pytest.raises(AssertionError, match="not symmetric"):
        check_space(Noisy(2e-7), np.random.default_rng(0).random((9, 2)))
    check_space(Offset(), [(0, 0), (0.5, 0), (1, 1)])
    with pytest.raises(AssertionError, match="not symmetric"):
        check_space(Offset(), [(0, 0), (1e-6, 0), (1, 1)])


@pytest.mark.parametrize("exact", [False, True])
def test_an_embedding_that_is_too_long_within_the_bound_proves_nothing_false(exact):
    class Short(Space):
        """Only the far pair is a little closer than its embedding says."""

        def distances(self, a, b):
            return np.minimum(cdist(a, b), 2 - 1e-7)

        def embed(self, points):
            return Embedding(points, exact=exact)

    chain = Spanner.from_edges(Sites([[0], [1], [2]]), Short(), [(0, 1), (1, 2)], 0, 1)
    assert verify(chain).witness.pair == verify(chain, "pairwise").witness.pair == (0, 2)


class Torus(Space):
    def __init__(self, **claims):
        self.claims = claims

    def distances(self, a, b):
        offsets = np.abs(np.asarray(a)[:, None] - b) % 1
        return np.linalg.norm(np.minimum(offsets, 1 - offsets), axis=2)

    def embed(self, points):
        return Embedding(points, **self.claims)


@pytest.mark.parametrize("claims", [{}, {"exact": True}, {"close": False}])
def test_an_embedding_that_is_no_lower_bound_is_named_with_the_pair(claims):
    sites = Sites(np.random.default_rng(0).random((2000, 2)) * (0.52, 0.4))
    message = r"Torus\(\), embed is no lower bound: it puts point \d+ at .* and point \d+ at"
    with pytest.raises(PluginError, match=message):
        build(sites, Torus(**claims))
    with pytest.raises(PluginError, match=message):
        verify(Spanner.from_edges(sites, Torus(**claims), [(0, 1)]))
    assert not verify(Spanner.from_edges(sites, Torus(**claims), [(0, 1)]), "pairwise").ok


def test_every_link_is_checked_against_the_embedding():
    class Moved(Euclidean):
        def embed(self, points):
            return Embedding(
                points + 1e-3 * (np.arange(len(points)) == 77)[:, None], exact=True, clamped=True
            )

    with pytest.raises(PluginError, match="point 77"):
        build(Sites(np.random.default_rng(0).random((100, 2))), Moved(), method="greedy")


@pytest.mark.parametrize("module", [pairwise, witness])
def test_pairwise_imports_nothing_of_the_engine(module):
    nodes = ast.walk(ast.parse(inspect.getsource(module)))
    imported = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    assert imported
    assert [name for name in imported if "engine" in name or "exact" in name] == []


def test_the_worst_stretch_of_an_open_circle_is_across_its_gap():
    angles = np.linspace(0, 1.8 * np.pi, 200)
    links = [(i, j) for i in range(200) for j in (i + 1, i + 2) if j < 200]
    spanner = Spanner.from_edges(Sites(np.column_stack([np.cos(angles), np.sin(angles)])), Euclidean(), links)
    for verifier in ("exact", "pairwise"):
        report = verify(spanner, verifier, worst=True)
        assert report.witness.pair == (0, 199)
        assert report.worst_stretch == pytest.approx(0.9 * np.pi / np.sin(0.1 * np.pi), rel=1e-3)
