import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import shapely
from oracle import real
from shapely import Polygon, affinity, box
from shapes import (
    HOLED,
    SIMPLE,
    awkward_points,
    blocks,
    comb,
    rocks,
    scatter,
    spiral,
    star,
    visibility_distances,
)

from vftaws_core import InputError, LimitError, Sites, build
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon, _shapes
from vftaws_simple_polygon._orientation import sides


def assert_exact(space, points, expected, rtol=1e-12):
    assert np.allclose(space.distances(points, points), expected, rtol=rtol, atol=0)
    a, b = np.indices(expected.shape).reshape(2, -1)
    assert np.allclose(space.pair_distances(points[a], points[b]), expected.ravel(), rtol=rtol, atol=0)


def assert_paths_inside(space, points, expected):
    for a, b in zip(*np.triu_indices(len(points), 1), strict=True):
        path = space.path(points[a], points[b])
        assert np.array_equal(path[[0, -1]], points[[a, b]])
        assert shapely.LineString(path).length == pytest.approx(expected[a, b], rel=1e-12)
        assert not expected[a, b] or space.polygon.covers(shapely.LineString(path))


def test_the_published_lengths_in_the_arena():
    space = PolygonalDomain(shapely.from_wkt(real("holes/arena.wkt").read_text()))
    rows = np.loadtxt(real("holes/arena_paths.csv"), delimiter=",", skiprows=1)
    assert len(rows) == 160
    assert np.abs(space.pair_distances(rows[:, :2], rows[:, 2:4]) - rows[:, 4]).max() < 1e-4
    assert np.abs(space.distances(rows[:, :2], rows[:, 2:4]).diagonal() - rows[:, 4]).max() < 1e-4


@pytest.mark.parametrize("name", SIMPLE | HOLED)
def test_awkward_polygons_match_a_visibility_graph(name):
    polygon = (SIMPLE | HOLED)[name]
    points = awkward_points(np.random.default_rng(1), polygon, 30)
    expected = visibility_distances(polygon, points)
    for turned in (polygon, polygon.reverse()):
        assert_exact((SimplePolygon if name in SIMPLE else PolygonalDomain)(turned), points, expected)
    assert_paths_inside(PolygonalDomain(polygon), points[::2], expected[::2, ::2])


@pytest.mark.parametrize("seed", range(12))
def test_random_polygons_match_a_visibility_graph(seed):
    rng = np.random.default_rng(seed)
    polygon = rocks(rng, 2) if seed % 2 else star(rng, 40)
    points = awkward_points(rng, polygon, 15)
    expected = visibility_distances(polygon, points)
    assert_exact(PolygonalDomain(polygon), points, expected)
    assert_paths_inside(PolygonalDomain(polygon), points, expected)


@pytest.mark.parametrize("name", ["comb", "spiral", "blocks"])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e6, 0), (1, 1e7)])
def test_walls_and_sites_that_are_collinear_only_up_to_rounding(name, scale, shift):
    polygon = (SIMPLE | HOLED)[name]
    points = awkward_points(np.random.default_rng(2), polygon, 45)
    turn = scale * np.array([[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]])
    space = PolygonalDomain(shapely.transform(polygon, lambda xy: xy @ turn + shift))
    located = space.locate(points @ turn + shift)
    assert np.array_equal(space.locate(located), located)
    assert_exact(space, located, scale * visibility_distances(polygon, points), rtol=1e-6 if shift else 1e-12)


@pytest.mark.parametrize("name", ["comb", "spiral", "town", "rocks"])
def test_neighbourhoods_match_a_visibility_graph(name):
    rng = np.random.default_rng(3)
    polygon = {"comb": comb(14), "spiral": spiral(6), "town": blocks(7), "rocks": rocks(rng, 6)}[name]
    space, points = PolygonalDomain(polygon), awkward_points(rng, polygon, 240)
    expected = visibility_distances(polygon, points)
    for centre in points[::6]:
        nearest = np.argsort(np.abs(points - centre).max(axis=1))
        for count in (2, 5, 20, 90):
            a, b = nearest[: count * 3 // 4], rng.permutation(nearest[:count])
            assert np.allclose(space.distances(points[a], points[b]), expected[np.ix_(a, b)], 1e-12, 0)
        assert_exact(space, points[nearest[:8]], expected[np.ix_(nearest[:8], nearest[:8])])


def test_a_way_round_that_is_shorter_outside_the_neighbourhood():
    """The zigzag gap in the wall is near, but it is further through that than round the wall's end."""
    gap = shapely.LineString([(x / 10, 0.5 * (x % 2)) for x in range(-1, 22)]).buffer(
        0.01, join_style="mitre"
    )
    far_off = shapely.union_all([box(x, 40, x + 1, 41) for x in range(-48, 48, 2)])
    polygon = box(-50, -50, 50, 50) - (box(0, -2.5, 2, 2.5) - gap) - far_off
    points = np.array([(-0.1, 0.1), (2.1, 0.1), (-0.2, -0.1)])
    assert_exact(PolygonalDomain(polygon), points, visibility_distances(polygon | far_off, points))


def test_rounding_does_not_add_up_along_very_many_bends():
    count = 40_000
    inner = np.exp(1.5j * np.pi * np.arange(count + 1) / count)
    ring = np.concatenate([inner, (1 + 1e-7) * inner[::-1]]).view(np.float64).reshape(-1, 2)
    space, ends = SimplePolygon(Polygon(ring)), ring[[0, count]]
    expected = math.fsum(np.linalg.norm(np.diff(ring[: count + 1], axis=0), axis=1))
    assert_exact(space, ends, expected * (1 - np.eye(2)), rtol=2.0**-48)


def test_threads_may_measure_different_blocks_at_once():
    space = PolygonalDomain(HOLED["rocks"])
    sets = [scatter(np.random.default_rng(seed), space.polygon, 80) for seed in range(4)] * 10
    with ThreadPoolExecutor(3) as pool:
        for points, found in zip(sets, list(pool.map(space.distances, sets, sets)), strict=True):
            assert np.array_equal(found, space.distances(points, points))


def test_no_points_give_no_distances():
    space, none = PolygonalDomain(HOLED["ring"]), np.empty((0, 2))
    assert space.distances(none, [(0, 0)]).shape == space.distances([(0, 0)], none).T.shape == (0, 1)
    assert space.pair_distances(none, none).shape == (0,)


def test_a_narrow_bent_corridor_far_from_the_origin():
    corridor = Polygon([(0, 0), (100, 0), (100, 100), (99.999, 100), (99.999, 0.001), (0, 0.001)])
    space = SimplePolygon(affinity.translate(corridor, 5e6, 7e6))
    path = space.path((5e6, 7e6), (5e6 + 100, 7e6 + 100)) - (5e6, 7e6)
    assert np.allclose(path, [(0, 0), (99.999, 0.001), (100, 100)], rtol=0, atol=1e-8)


def test_repeated_vertices():
    space = SimplePolygon(
        Polygon([(0, 0), (0, 0), (2, 0), (2, 2), (2, 2), (1, 1), (1, 1), (0, 2), (-0.0, 0)])
    )
    assert space.distances([(0, 1.5)], [(2, 1.5)]) == pytest.approx(2 * np.hypot(1, 0.5))


def test_no_path_passes_where_rings_touch():
    touching = PolygonalDomain.from_obstacles(box(-3, -3, 3, 3), [box(-1, -1, 0, 0), box(0, 0, 1, 1)])
    assert touching.distances([(-1, 1)], [(1, -1)]) == pytest.approx(4)
    assert sorted(touching.distances([(0, 0)], [(-1, 1), (1, -1)])[0]) == pytest.approx([2**0.5, 4])
    on_a_wall = PolygonalDomain(Polygon(box(-3, 0, 3, 3).exterior, [[(0, 0), (1, 1), (-1, 1)]]))
    assert on_a_wall.distances([(-1, 0)], [(1, 0)]) == pytest.approx(4)


def test_obstacles_may_overlap_touch_and_cross_the_boundary():
    obstacles = [box(4, -1, 5, 4), box(4.5, 3, 6, 6), box(4, 6, 6, 8)]
    space = PolygonalDomain.from_obstacles(box(0, 0, 10, 10), obstacles)
    assert space.path((4, 0), (6, 0)).tolist()[-3:] in ([[6, 8], [6, 3], [6, 0]], [[4, 8], [6, 8], [6, 0]])
    assert space.distances([(4, 0)], [(6, 0)]) == pytest.approx(18)


def test_an_obstacle_from_wall_to_wall_parts_the_sites():
    space = PolygonalDomain.from_obstacles(box(0, 0, 10, 10), [box(4, 0, 5, 10)])
    assert space.distances([(1, 1)], [(9, 9), (1, 2)]).tolist() == [[np.inf, 1]]
    with pytest.raises(InputError, match="no path joins"):
        space.path((1, 1), (9, 9))
    with pytest.raises(InputError, match=r"no path joins site 'a' .* to site 'c'"):
        build(Sites([(1, 1), (2, 2), (9, 9)], names="abc"), space)
    left = Sites(scatter(np.random.default_rng(0), box(0, 0, 4, 10), 20))
    assert len(build(left, space, method="paper").edges) >= 20


def test_a_site_outside_is_named_or_snapped():
    sites = Sites([(0.5, 0.5), (1.25, 1.5), (3.5, 1)], names=["in", "pond", "sea"])
    with pytest.raises(InputError, match=r"'pond'.* lies 0.25 inside a hole, and 1 more are up to 0.5 off"):
        build(sites, PolygonalDomain(HOLED["ring"]))
    with pytest.raises(InputError, match=r"'sea'.* lies 0.5 outside the polygon; .*snap"):
        build(sites, PolygonalDomain(HOLED["ring"], snap=0.3))
    snapped = build(sites, PolygonalDomain(HOLED["ring"], snap=0.5)).sites
    assert snapped.points.tolist() == [[0.5, 0.5], [1, 1.5], [3, 1]]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: SimplePolygon(Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])), r"self-intersection at \(1, 1\)"),
        (lambda: SimplePolygon(HOLED["ring"]), "has holes.*use PolygonalDomain"),
        (lambda: SimplePolygon(Polygon()), "is empty"),
        (lambda: SimplePolygon(Polygon([(0, 0), (1, 0), (2, 0)])), "no area"),
        (lambda: SimplePolygon(Polygon([(0, 0), (1, 0), (np.inf, 1)])), "not a usable number"),
        (lambda: SimplePolygon(Polygon([(0, 0, 0), (1, 0, 0), (0, 1, 5)])), "has heights"),
        (lambda: SimplePolygon([(0, 0), (1, 0), (0, 1)]), "must be a shapely Polygon, not list"),
        (lambda: SimplePolygon(box(0, 0, 1, 1), snap=-1), "snap must be"),
        (lambda: SimplePolygon(box(0, 0, 1, 1)).locate([(0, 0, 0)]), "2 coordinates, not 3"),
        (lambda: PolygonalDomain.from_obstacles(box(0, 0, 1, 1), [box(0, 0, 2, 2)]), "cover the whole"),
        (lambda: PolygonalDomain.from_obstacles(box(0, 0, 1, 1), [box(0, 0, 1, 1), None]), "obstacle 1 must"),
    ],
)
def test_bad_input_says_where(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_too_many_vertices_are_refused(monkeypatch):
    monkeypatch.setattr(_shapes, "MOST_VERTICES", 23)
    with pytest.raises(LimitError, match=r"24 vertices, past the limit of 23; simplify"):
        SimplePolygon(SIMPLE["star"])


def test_a_space_survives_pickling_and_saving():
    space = PolygonalDomain(HOLED["rocks"], snap=1, crs="EPSG:32630")
    points = scatter(np.random.default_rng(0), space.polygon, 9)
    expected = space.distances(points, points)
    for copy in (pickle.loads(pickle.dumps(space)), PolygonalDomain.from_state(space.to_state())):
        assert np.array_equal(copy.distances(points, points), expected)
        assert (copy.snap, copy.crs) == (1, "EPSG:32630")


def test_orientation_is_exact():
    rng = np.random.default_rng(0)
    a, b = rng.random((2, 2000, 2)) * 10.0 ** rng.integers(-3, 7, (2, 2000, 1))
    c = a + rng.integers(-4, 5, (2000, 1)) / 2 * (b - a)
    exact = np.vectorize(Fraction)
    u, v = exact(b) - exact(a), exact(c) - exact(a)
    expected = np.sign(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0])
    assert set(expected) == {-1, 0, 1}
    assert sides(a, b, c).tolist() == expected.tolist()
