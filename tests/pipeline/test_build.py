"""What `build` accepts, refuses and returns."""

import numpy as np
import pytest
from oracle import assert_keeps_promise
from toys import Halves, Manhattan

from vftaws_core import InputError, Pipeline, PluginError, Sites, Spanner, build, verify
from vftaws_euclidean import Euclidean, Globe

SQUARE = Sites([(0, 0), (1, 0), (1, 1), (0, 1)])


def reference(n):
    rng = np.random.default_rng(0)
    return Sites(rng.random((n, 2)), rng.random(n) / np.sqrt(n))


@pytest.mark.parametrize(
    ("faults", "stretch", "all_pairs_greedy"),
    [(0, 4.5, 1.13), (1, 4.5, 2.16), (2, 4.5, 3.14), (4, 4.5, 4.85), (2, 2.5, 3.95), (2, 2, 4.87)],
)
def test_as_few_links_as_greedy_over_all_pairs(faults, stretch, all_pairs_greedy):
    spanner = build(reference(1000), Euclidean(), faults, stretch, "greedy")
    assert len(spanner.edges) / 1000 <= 1.05 * all_pairs_greedy
    assert verify(spanner).proven


@pytest.mark.parametrize("weight", [0.04, 0.2, 5])
@pytest.mark.campaign(2)
def test_equal_heavy_weights_stay_sparse(weight):
    sites = Sites(reference(3000).points, np.full(3000, weight))
    spanner = build(sites, Euclidean(), 2, method="greedy" if weight < 0.1 else "sparse")
    assert len(spanner.edges) <= 6 * 3000
    assert verify(spanner).proven


def test_pruning_drops_most_links_of_a_separator_graph():
    paper = Pipeline(decompose=Halves(), cluster=True)
    full, pruned = (build(reference(200), Euclidean(), 1, 6, paper.replace(prune=it)) for it in (False, True))
    assert len(pruned.edges) < len(full.edges) / 3
    assert verify(pruned).proven


@pytest.mark.parametrize("method", ["greedy", "paper", Pipeline(base="yao"), Pipeline(prune=True)])
@pytest.mark.parametrize("space", [Euclidean(), Globe(), Manhattan()])
@pytest.mark.parametrize(("n", "faults"), [(0, 1), (1, 1), (2, 0), (2, 5), (5, 4), (5, 10**9)])
def test_tiny_inputs_get_every_link(n, faults, space, method):
    spanner = build(Sites(np.arange(2.0 * n).reshape(n, 2)), space, faults, method=method)
    assert spanner.edges.shape == (n * (n - 1) // 2, 2)
    assert all(verify(spanner, verifier).proven for verifier in ("exact", "exhaustive"))


@pytest.mark.parametrize("method", ["greedy", "paper"])
@pytest.mark.parametrize("weight", [0, 1])
def test_many_sites_at_one_position(weight, method):
    spanner = build(Sites(np.ones((2000, 2)), np.full(2000, weight)), Euclidean(), 2, method=method)
    assert len(spanner.edges) <= 4 * 2000
    assert verify(spanner).proven


@pytest.mark.parametrize(("scale", "shift"), [(2.0**-20, 0), (2.0**20, 0), (1, 2.0**23)])
def test_units_and_origin_change_nothing(scale, shift):
    rng = np.random.default_rng(0)
    where, delays = rng.integers(2**20, size=(300, 2)) / 2**20, rng.random(300) / 20
    moved = build(Sites(where * scale + shift, delays * scale), Euclidean(), 2, effort=0.1)
    assert np.array_equal(moved.edges, build(Sites(where, delays), Euclidean(), 2, effort=0.1).edges)


def test_the_result_is_a_canonical_value():
    spanner = build(reference(12), Euclidean())
    assert (spanner.faults, spanner.stretch) == (1, 4.5)
    assert spanner.edges.tolist() == sorted(map(sorted, spanner.edges.tolist()))
    assert np.allclose(spanner.costs, spanner.lengths + spanner.sites.weights[spanner.edges].sum(axis=1))
    assert not any(array.flags.writeable for array in (spanner.edges, spanner.lengths, spanner.sites.points))
    assert build(reference(12), Euclidean(), epsilon=0.25).stretch == 4.25
    assert_keeps_promise(spanner)
    assert Spanner.from_edges(SQUARE, Euclidean(), [(3, 1), (0, 1), (1, 3)]).edges.tolist() == [
        [0, 1],
        [1, 3],
    ]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Sites([(0, 0), (np.nan, 1)], names="ab"), r"site 'b' \(index 1\).*not a finite"),
        (lambda: Sites([(0, 0), (1, 1)], [0, -1]), "site 1 has weight -1"),
        (lambda: Sites([(0, 0), (1, 1)], [0]), r"2 points, so weights needs shape \(2,\)"),
        (lambda: Sites([(0, 0), (1, 1)], names=["a"]), "2 points but 1 names"),
        (lambda: Sites([(0, 0), (1,)]), "regular array"),
        (lambda: Sites([(1e-170, 0), (0, 1), (2e-170, 0)]), "site 0 and site 2 differ by about 1e-100"),
        (lambda: build(SQUARE.points, Euclidean()), "sites must be Sites"),
        (lambda: build(SQUARE, Euclidean), r"write Euclidean\(...\)"),
        (lambda: build(SQUARE, Euclidean(), -1), "faults must be"),
        (lambda: build(SQUARE, Euclidean(), 1.5), "faults must be"),
        (lambda: build(SQUARE, Euclidean(), stretch=0.9), "stretch must be"),
        (lambda: build(SQUARE, Euclidean(), stretch=np.nan), "stretch must be"),
        (lambda: build(SQUARE, Euclidean(), stretch=5, epsilon=1), "not both"),
        (lambda: build(SQUARE, Euclidean(), stretch=2, method="paper"), "keeps any stretch above 2"),
        (lambda: build(SQUARE, Euclidean(), method="best"), "'sparse', 'greedy', 'paper' or a Pipeline"),
        (lambda: build(SQUARE, Euclidean(), keep=[(0, 4)]), r"keep\[0\] is \(0, 4\)"),
        (lambda: build(SQUARE, Euclidean(), executor=4), "executor must be"),
        (lambda: build(Sites([(0, 0), (0, 91)]), Globe()), "site 1 .*latitude"),
        (lambda: Spanner.from_edges(SQUARE, Euclidean(), [(2, 2)]), "links site 2 to itself"),
        (
            lambda: build(
                SQUARE, Euclidean(), 1, 2.5, Pipeline(decompose=Halves(), project="nearest", cluster=True)
            ),
            "keeps any stretch above 2.83",
        ),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.mark.parametrize(
    ("distances", "message"),
    [
        (lambda a, b: np.full((len(a), len(b)), np.nan), "returned the distance nan"),
        (lambda a, b: np.abs(a[:, :1] - 2 * b[:, 0]), "not symmetric"),
        (lambda a, b: np.zeros(3), "3 distances"),
    ],
)
def test_a_space_that_is_no_metric_is_named(distances, message):
    with pytest.raises(PluginError, match=f"Odd.*{message}"):
        build(SQUARE, type("Odd", (), {"distances": staticmethod(distances)})())


def test_a_checked_pipeline_stops_a_wrong_strategy():
    class Chain:
        least_stretch = 1.0

        def span(self, items, faults, stretch):
            return [(i, i + 1) for i in range(len(items) - 1)]

    with pytest.raises(PluginError, match="broke its contract"):
        build(SQUARE, Euclidean(), method=Pipeline(base=Chain(), check="exact"))
