"""The steps of the paper's construction account for every link."""

import numpy as np
import pytest
import shapely
from grounds import hills, scatter

from vftaws_core import InputError, Pipeline, Sites, build, load
from vftaws_core.plugin import Part, Separator, Split
from vftaws_core.tools.arrays import canonical
from vftaws_euclidean import Euclidean
from vftaws_polygonal_domain import PolygonalDomain


class Halves:
    """A third party's decomposer."""

    curves = "convex"

    def split(self, space, points, cell):
        x = np.median(points[:, 0])
        sides = np.flatnonzero(points[:, 0] < x), np.flatnonzero(points[:, 0] > x)
        return Split([Separator(np.array([(x, 0), (x, 1)]))], [Part(it) for it in sides])


def network(kind):
    rng = np.random.default_rng(0)
    points, weights = rng.random((40, 2)), rng.random(40) / 5
    if kind == "terrain":
        return build(Sites(scatter(rng, ground := hills(rng, 6), 24)), ground, method="paper")
    if kind == "holes":
        space = PolygonalDomain(shapely.box(0, 0, 1, 3) - shapely.box(0.3, 1.2, 0.7, 1.8))
        return build(Sites(points + np.outer(np.arange(40) % 2, (0, 2)), weights), space, method="paper")
    points[1] = points[0]  # which are spanned apart from the rest
    method = Pipeline(decompose=Halves(), cluster=True) if kind == "stranger" else "paper"
    return build(Sites(points, weights), Euclidean(), method=method, keep=[(2, 3)])


@pytest.mark.parametrize("kind", ["plane", "stranger", "holes", "terrain"])
def test_each_link_is_in_one_step_among_its_sites(kind):
    steps = (spanner := network(kind)).construction.steps
    assert [it.depth for it in steps] == sorted(it.depth for it in steps)
    assert steps[0].sites.tolist() == list(range(len(spanner.sites)))
    assert np.array_equal(canonical(spanner.kept, *(it.links for it in steps)), spanner.edges)
    assert sum(len(it.links) for it in steps) == len(spanner.edges) - len(spanner.kept)
    assert any(it.separators for it in steps) == (kind != "plane")
    for step in steps:
        assert np.isin(step.links, step.sites).all()
        for separator, portals in zip(step.separators, step.portals, strict=True):
            owners = step.sites[portals.owners]
            apart = np.linalg.norm(separator.at(portals.positions) - spanner.sites.points[owners], axis=1)
            assert (portals.weights >= spanner.sites.weights[owners] + apart - 1e-9).all()


def test_clusters_have_their_centres_and_guards():
    sites = Sites(np.repeat([(0, 0), (100, 0)], 4, axis=0) + np.arange(8)[:, None] / 10, 10 + np.arange(8))
    (step,) = build(sites, Euclidean(), 1, method="paper").construction.steps
    assert (step.centres.tolist(), step.guards.tolist()) == ([0] * 4 + [4] * 4, [0, 1, 4, 5])


def test_a_saved_network_has_its_steps_and_any_other_has_none(tmp_path):
    (spanner := network("holes")).save(tmp_path / "n.vftaws")
    assert repr(load(tmp_path / "n.vftaws").construction) == repr(spanner.construction)
    assert build(spanner.sites, spanner.space, method="greedy").construction is None
    with pytest.raises(InputError, match="the promise has been changed"):
        spanner.promising(faults=3).construction  # noqa: B018
