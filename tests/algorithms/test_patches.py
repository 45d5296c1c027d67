"""Polygons without the table of all distances, against `pairwise`, which measures every pair."""

import campaign
import numpy as np
import pytest
from shapes import HOLED, SIMPLE, awkward_points, scatter

from vftaws_core import Sites, Spanner, build, verify
from vftaws_core._builtin.engine.patches import patch_scanner
from vftaws_core.tools import measure
from vftaws_polygonal_domain import PolygonalDomain

SHAPES = SIMPLE | HOLED


@pytest.fixture
def small_patches():
    with campaign.small_patches():
        yield


def sites_in(name, n, seed=0, place=scatter):
    rng, polygon = np.random.default_rng(seed), SHAPES[name]
    space = PolygonalDomain(polygon)
    return Sites(place(rng, polygon, n), rng.random(n) * np.sqrt(polygon.area / n)), space


@pytest.mark.parametrize("name", ["comb", "spiral", "blocks", "rocks"])
@pytest.mark.parametrize("reach", [None, 0.3])
@pytest.mark.usefixtures("small_patches")
@pytest.mark.campaign(3)
def test_the_verifiers_agree(name, reach):
    sites, space = sites_in(name, 150, place=awkward_points)
    limits = {"max_length": reach * np.sqrt(space.polygon.area)} if reach else {}
    spanner = build(sites, space, 1, 3, "greedy", **limits)
    assert campaign.compare(spanner) <= 3 + 1e-8
    campaign.compare(campaign.damaged(spanner, 0))


@pytest.mark.usefixtures("small_patches")
def test_thinning_keeps_the_promise_and_the_kept_links():
    sites, space = sites_in("blocks", 320)
    spanner = build(sites, space, 1, 3, keep=[(0, 1), (2, 3)], effort=0.05)
    assert verify(spanner, "pairwise").proven
    assert {(0, 1), (2, 3)} <= set(map(tuple, spanner.edges.tolist()))
    assert len(spanner.edges) < 0.9 * len(build(sites, space, 1, 3, "greedy").edges)


@pytest.mark.parametrize("gates", [True, False], ids=["with gates", "without"])
@pytest.mark.usefixtures("small_patches")
def test_only_the_gates_show_a_failure_between_far_sites(gates, monkeypatch):
    """Two rooms each have a good network, and the one link between them is in a far corner."""
    if not gates:
        monkeypatch.setattr(patch_scanner.PatchScanner, "_gates", lambda *_: np.empty((0, 2)))
    room = np.random.default_rng(0).random((100, 2)) * (1.5, 4)
    space = PolygonalDomain(SIMPLE["square"])
    edges = build(Sites(room), space, 0, 1.5, "greedy").edges
    corner = room[:, 1].argmin()
    edges = np.concatenate([edges, edges + 100, [(corner, corner + 100)]])
    spanner = Spanner.from_edges(Sites(np.concatenate([room, np.add(room, (2.5, 0))])), space, edges, 0, 3)
    assert not verify(spanner, "pairwise").ok
    assert verify(spanner).ok != gates


def test_a_large_network_measures_no_table_and_ignores_the_number_of_threads(monkeypatch):
    sites, space = sites_in("rocks", 2500)
    monkeypatch.setattr(measure, "table", lambda *_: pytest.fail("a table was measured"))
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("VFTAWS_THREADS", threads)
        found.append(build(sites, space, 1, 4.5, "greedy"))
    assert np.array_equal(found[0].edges, found[1].edges)
    assert verify(found[0]).proven
    assert not verify(campaign.damaged(found[0], 0, 50)).ok
