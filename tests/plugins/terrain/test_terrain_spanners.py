"""Separators on terrains, and the networks built with and without them."""

import itertools

import numpy as np
import pytest
import shapely
from grounds import assert_on_surface, hills, peak, rubble, scatter, true_distances
from oracle import assert_keeps_promise, real

from vftaws_core import InputError, Pipeline, Sites, build, verify
from vftaws_euclidean import Euclidean
from vftaws_terrain import Terrain
from vftaws_terrain._separators import shortest_path as _shortest_path
from vftaws_terrain._separators.plane_cut import PlaneCut
from vftaws_terrain._separators.shortest_path import ShortestPath


def method_of(name):
    """With no final check, so that the oracle judges the construction alone."""
    return name if name == "greedy" else Pipeline(decompose=name, cluster=True)


@pytest.mark.parametrize("stretch", [4.5, 2.5])
@pytest.mark.parametrize("gaps", [0, 0.12])
@pytest.mark.parametrize("height", [1, 50])
@pytest.mark.parametrize("name", ["greedy", "shortest-path", "plane-cut"])
@pytest.mark.campaign(5)
def test_the_promise_holds_under_every_fault_set(name, height, gaps, stretch):
    rng = np.random.default_rng(0)
    terrain = hills(rng, 7, height, gaps)
    densities = []
    for faults, count, heaviest in ((0, 24, 0), (1, 24, 1), (2, 20, 0.2)):
        points = scatter(rng, terrain, count, awkward=True)
        sites = Sites(points[:, :2], heaviest * rng.random(count))
        spanner = build(sites, terrain, faults, stretch, method_of(name))
        assert_keeps_promise(spanner, true_distances(terrain, points))
        densities.append(len(spanner.edges) / (count * (count - 1) / 2))
    assert min(densities) < 0.9  # linking all pairs would prove nothing


def test_the_paper_method_on_a_peak_splits_along_shortest_paths():
    rng = np.random.default_rng(1)
    terrain, points = peak(), rng.uniform(-2, 2, (25, 2))
    spanner = build(Sites(points, rng.random(25)), terrain, faults=2, method="paper")
    assert spanner.pipeline.decompose == "shortest-path"
    assert_keeps_promise(spanner, true_distances(terrain, spanner.sites.points))


def obstacle(kind):
    heights = np.zeros((30, 30))
    if kind == "cliff":
        heights[:, 15:] = 200
    elif kind == "spikes":
        heights[2::4, 2::4] = 200
    else:
        heights[:27, 5::10] = heights[3:, 10::10] = np.nan
    return Terrain.from_grid(heights)


@pytest.mark.parametrize("kind", ["cliff", "spikes", "gaps"])
def test_greedy_stays_sparse_where_straight_lines_mislead(kind):
    rng = np.random.default_rng(2)
    terrain = obstacle(kind)
    spanner = build(Sites(scatter(rng, terrain, 70), rng.random(70)), terrain, faults=1)
    assert len(spanner.edges) <= 2.6 * 70
    assert_keeps_promise(spanner)
    assert verify(spanner).proven


def test_two_thousand_sites_in_the_alps():
    rng = np.random.default_rng(3)
    terrain = Terrain.from_file(real("terrain/elev_vinschgau.tif"))
    spacing = 250 * np.sqrt(len(terrain.faces) / 2 / 2000)
    spanner = build(Sites(scatter(rng, terrain, 2000), spacing * rng.random(2000)), terrain, faults=2)
    assert len(spanner.edges) <= 2.4 * 2000
    assert not len(spanner.undecided)
    assert verify(spanner).proven


def assert_separates(terrain, points, split):
    """The path between two points that share no part meets a separator."""
    for separator in split.separators:
        assert_on_surface(terrain, separator.points[[0, *range(len(separator.points))]])
    curves = shapely.MultiLineString([np.vstack([it.points[:1], it.points]) for it in split.separators])
    for a, b in itertools.combinations(range(len(points)), 2):
        if not any(a in part.sites and b in part.sites for part in split.parts):
            assert shapely.LineString(terrain.path(points[a], points[b])).distance(curves) < 1e-9


def assert_balanced(terrain, points, split):
    inside, outside = (len(part.sites) for part in split.parts)
    assert inside <= 2 / 3 * len(points)
    assert len(points) - outside >= 2 / 9 * len(points)
    for separator in split.separators:
        distance = terrain.distances(separator.points[:1], separator.points[-1:]).item()
        assert separator.positions[-1] == pytest.approx(distance, rel=1e-9, abs=1e-9)


def on_the_summit(rng, terrain, count):
    return terrain.locate(rng.uniform(-2, 2, (count, 2)))


def test_gentle_ground_is_split_from_border_to_border():
    rng = np.random.default_rng(4)
    terrain = hills(rng)
    points = scatter(rng, terrain, 30)
    split = ShortestPath().split(terrain, points, None)
    (separator,) = split.separators
    assert np.allclose(np.abs(separator.points[[0, -1], :2] - 6.5).max(axis=1), 6.5)
    assert_balanced(terrain, points, split)


@pytest.mark.parametrize("count", [9, 20, 200])
def test_a_steep_peak_forces_a_balanced_triangle(count):
    terrain = peak()
    points = on_the_summit(np.random.default_rng(5), terrain, count)
    split = ShortestPath().split(terrain, points, None)
    assert len(split.separators) == 3
    for side, following in itertools.pairwise([*split.separators, split.separators[0]]):
        assert np.array_equal(side.points[-1], following.points[0])
    assert_balanced(terrain, points, split)
    if count < 50:
        assert_separates(terrain, points, split)


def test_a_search_that_misses_the_balance_says_so(monkeypatch, caplog):
    monkeypatch.setattr(_shortest_path, "_MOST_TRIES", 0)
    terrain = peak()
    points = on_the_summit(np.random.default_rng(5), terrain, 20)
    assert_separates(terrain, points, ShortestPath().split(terrain, points, None))
    assert "not 2/9 to 2/3" in caplog.text


def awkward_layouts():
    rng = np.random.default_rng(6)
    flat, steps = Terrain.from_grid(np.zeros((5, 5))), np.linspace(0, 4, 9)
    yield flat, np.column_stack([steps, steps])
    yield flat, np.column_stack([np.full(9, 4), steps])
    yield flat, list(itertools.product(range(5), repeat=2))
    yield flat, 2 + 1e-9 * rng.random((12, 2))
    yield flat, [(4 + i * 1e-15, 4 + j * 1e-15) for i in range(3) for j in range(3)]
    yield Terrain.from_grid(np.eye(2)), rng.random((15, 2))
    for terrain in (hills(rng, 10, 50, 0.15), rubble(rng, 60, 5, 0.1), obstacle("gaps")):
        yield terrain, scatter(rng, terrain, 24, awkward=True)


@pytest.mark.parametrize("decomposer", [ShortestPath(), PlaneCut()], ids=repr)
def test_awkward_layouts_are_separated_and_balanced(decomposer):
    for terrain, plan in awkward_layouts():
        points = np.unique(terrain.locate(plan), axis=0)
        split = decomposer.split(terrain, points, None)
        assert_separates(terrain, points, split)
        if decomposer.curves == "shortest":
            assert_balanced(terrain, points, split)
        else:
            assert all(len(part.sites) <= 2 / 3 * len(points) for part in split.parts)


def test_a_plane_cut_ends_at_earlier_cuts_and_breaks_at_gaps():
    heights = np.zeros((11, 21))
    heights[2, 9:12] = np.nan
    terrain = Terrain.from_grid(heights)
    points = terrain.locate([(x, y) for x in (5, 7, 13, 15) for y in (1, 9)])
    first = PlaneCut().split(terrain, points, None)
    assert [it.points[[0, -1], :2].tolist() for it in first.separators] == [
        [[10, 0], [10, 1]],
        [[10, 3], [10, 10]],
    ]
    west = first.parts[0]
    (second,) = PlaneCut().split(terrain, points[west.sites], west.cell).separators
    assert second.points[[0, -1], :2].tolist() == [[0, 5], [10, 5]]


@pytest.mark.parametrize("decomposer", [ShortestPath(), PlaneCut()], ids=repr)
def test_a_separator_through_a_pinch_stays_on_its_own_side(decomposer):
    """Gaps on either side of a vertex leave two fans that touch there, and are far apart on foot."""
    heights = np.zeros((9, 9))
    heights[4, [1, 2, 3, 5, 6, 7]] = heights[[3, 5], [3, 5]] = np.nan
    terrain = Terrain.from_grid(heights)
    rng = np.random.default_rng(7)
    pinch = terrain.locate([(4, 4)])
    assert terrain._ground.at_pinch(pinch).all()
    for _ in range(40):
        others = terrain.vertices[rng.choice(len(terrain.vertices), 8, replace=False)]
        points = np.unique(np.vstack([pinch, others]), axis=0)
        for separator in decomposer.split(terrain, points, None).separators:
            steps = terrain.pair_distances(separator.points[:-1], separator.points[1:])
            assert np.allclose(steps, np.diff(separator.positions), atol=1e-9)


@pytest.mark.parametrize("name", ["shortest-path", "plane-cut"])
def test_the_decomposers_need_a_terrain(name):
    with pytest.raises(InputError, match=f"'{name}' splits a Terrain"):
        build(Sites(np.random.default_rng(8).random((30, 2))), Euclidean(), method=method_of(name))
