"""The base spanner `yao` in R^d: its stretch, its size and its degree."""

import numpy as np
import pytest
from instances import SHAPES, WEIGHTS, points, weights
from oracle import straight, worst_stretch_of_many
from toys import Fenced

from vftaws_core import Pipeline, Sites, build, verify
from vftaws_core._builtin.paper import clusters
from vftaws_core.plugin import Embedding, Items
from vftaws_core.testing import check_base_spanner
from vftaws_euclidean import Euclidean, Globe
from vftaws_euclidean._yao import Yao, flat

YAO = Pipeline(base="yao")


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", WEIGHTS)
def test_enough_sites_for_boxes(shape, kind):
    rng = np.random.default_rng(len(shape + kind))
    for dimension, faults, stretch, scale in ((2, 0, 1.2, 1), (3, 1, 2, 2.0**-30), (2, 2, 4.5, 2.0**30)):
        sites = Sites(scale * points(rng, shape, 60, dimension), scale * weights(rng, kind, 60))
        assert verify(build(sites, Euclidean(), faults, stretch, YAO), "pairwise").proven


@pytest.mark.parametrize("kind", WEIGHTS)
def test_boxes_skip_only_what_their_items_would(kind, monkeypatch):
    rng = np.random.default_rng(1)
    where, delays = rng.random((300, 2)), weights(rng, kind, 300) / 20
    with_boxes = build(Sites(where, delays), Euclidean(), 1, 2, YAO).edges
    assert worst_stretch_of_many(straight(where), delays, with_boxes, 0) <= 2

    def one_box(coordinates):
        boxes, order = make_boxes(coordinates)
        # Nothing covers a box that has no bounds.
        return boxes._replace(low=np.full_like(boxes.low, -1e9), high=np.full_like(boxes.high, 1e9)), order

    make_boxes = flat.make_boxes
    monkeypatch.setattr(flat, "make_boxes", one_box)
    assert np.array_equal(build(Sites(where, delays), Euclidean(), 1, 2, YAO).edges, with_boxes)


@pytest.mark.parametrize("faults", [0, 3])
def test_a_site_amid_a_ring_keeps_a_small_degree(faults):
    """A Yao graph that looks from one end only links the whole ring to the middle."""
    turn = np.exp(2j * np.pi * np.arange(2000) / 2000)
    where = np.vstack([(0, 0), np.column_stack([turn.real, turn.imag])])
    links = Yao().span(Items(Euclidean(), where, np.zeros(2001), np.arange(2001)), faults, 1.5)
    assert np.bincount(links.ravel()).max() <= 20 * (faults + 1)


def test_coincident_sites_of_weight_zero_get_few_links():
    assert len(build(Sites(np.zeros((3000, 2))), Euclidean(), 2, 2, YAO).edges) <= 3 * 3000


def test_heavy_guards_round_light_centres_get_few_links(monkeypatch):
    """Each heavy site is nearest to a light one of its own, which must not make all of them guards."""
    monkeypatch.setattr(clusters.Clusters, "count_links", lambda self, base: np.inf)  # span the guards
    turn = np.exp(2j * np.pi * np.arange(400) / 400)
    ring = np.column_stack([turn.real, turn.imag])
    sites = Sites(np.vstack([ring, 1e-3 * ring]), np.repeat([0, 1000], 400))
    assert len(build(sites, Euclidean(), 3, 4.5, Pipeline(cluster=True, base="yao")).edges) <= 16 * 800


def test_the_contract_holds_off_flat_space_too():
    check_base_spanner("yao", Globe(), np.random.default_rng(0).uniform(-80, 80, (12, 2)))


def test_an_embedding_that_is_not_exact_after_all_is_not_trusted():
    class Boastful(Fenced):
        def embed(self, points):
            return Embedding(points, exact=True)

    where = np.random.default_rng(0).random((60, 2))
    links = Yao().span(Items(Boastful(5), where, np.zeros(60), np.arange(60)), 0, 2)
    assert worst_stretch_of_many(Boastful(5).distances(where, where), np.zeros(60), links, 0) <= 2
    assert len(links) != len(Yao().span(Items(Euclidean(), where, np.zeros(60), np.arange(60)), 0, 2))
