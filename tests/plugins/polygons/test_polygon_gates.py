import pickle

import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box
from shapes import HOLED, SIMPLE, awkward_points

from vftaws_core.testing import check_space
from vftaws_polygonal_domain import PolygonalDomain

SHAPES = SIMPLE | HOLED
SHAPES |= {
    "hair-thin walls": box(0, 0, 8, 8) - box(4, 1, 4 + 1e-12, 8) - box(0, 2 - 1e-12, 3, 2),
    "hair-thin passage": box(0, 0, 3, 8) | box(3, 4, 5, 4 + 1e-9) | box(5, 0, 8, 8),
    "touching rings": box(-3, -3, 3, 3) - box(-1, -1, 0, 0) - box(0, 0, 1, 1),
    "touching a wall": Polygon(box(-3, 0, 3, 3).exterior, [[(0, 0), (1, 1), (-1, 1)]]),
    "touching parts": MultiPolygon([box(0, 0, 2, 2), box(2, 2, 4, 4)]),
}


def gates_of(space):
    return space.embed(np.empty((0, 2))).gates


def is_served(space, points, low, high, spacing):
    """Whether there are gates. If so, each path out of the box must pass one."""
    if (gates := gates_of(space)(low, high, spacing)) is None:
        return False
    assert np.array_equal(space.locate(gates), gates)
    inside = ((low <= points) & (points <= high)).all(axis=1)
    direct = space.distances(points[inside], points[~inside])
    there, onward = space.distances(points[inside], gates), space.distances(points[~inside], gates)
    through = (there[:, None] + onward).min(axis=2, initial=np.inf)
    assert (through <= direct * (1 + 1e-12) + 2 * spacing).all()
    return True


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(
    ("scale", "shift", "angle"), [(1, 0, 0), (2.0**-30, 0, 0), (2.0**30, 0, 0), (1, 0, 0.3), (1, 2.0**23, 0)]
)
def test_every_path_out_of_a_box_passes_a_gate(name, scale, shift, angle):
    rng = np.random.default_rng(0)
    turn = scale * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    polygon = shapely.transform(SHAPES[name], lambda xy: xy @ turn + shift)
    if not polygon.is_valid:  # rounding has closed a hair
        polygon = polygon.buffer(0)
    space = PolygonalDomain(polygon, snap=1e-6 * scale)
    points = space.locate(awkward_points(rng, SHAPES[name], 60) @ turn + shift)
    served = []
    for _ in range(25):  # the sides run through vertices and along walls, and some boxes have no width
        low, high = np.sort(points[rng.integers(len(points), size=2)], axis=0)
        spacing = scale * rng.choice([0.05, 0.3, 2])
        hair = 1e-6 * scale * np.array([[1, 1], [-1, -1]])
        on_sides = np.clip(points, low, high)
        near = np.concatenate([on_sides + hair[0], on_sides + hair[1]])
        near = near[shapely.contains_xy(polygon, *near.T)]
        served.append(is_served(space, np.concatenate([points, near]), low, high, spacing))
    assert np.mean(served) >= 0.8


@pytest.mark.parametrize("name", SHAPES)
def test_the_contract_of_a_space(name):
    check_space(PolygonalDomain(SHAPES[name]), awkward_points(np.random.default_rng(1), SHAPES[name], 30))


def test_gates_are_few_and_in_order_among_many_thin_triangles():
    space = PolygonalDomain(shapely.Point(0, 0).buffer(10, quad_segs=500))
    gates = gates_of(space)(np.array([-7.0, -7.0]), np.array([7.0, 7.0]), 0.5)
    assert len(gates) <= 64
    assert np.linalg.norm(gates - np.roll(gates, 1, axis=0), axis=1).max() <= 1


def test_a_box_round_everything_or_nothing_has_no_gates():
    gates = gates_of(pickle.loads(pickle.dumps(PolygonalDomain(HOLED["ring"]))))
    for low, high in [(-np.inf, np.inf), (0, 3), (1.2, 1.8)]:
        assert gates(np.full(2, low), np.full(2, high), 0.1).shape == (0, 2)


@pytest.mark.parametrize("spacing", [0, 1e-15, 1e-9, np.nan])
def test_a_spacing_that_is_too_fine_is_declined(spacing):
    assert gates_of(PolygonalDomain(SIMPLE["square"]))(np.ones(2), np.full(2, 2), spacing) is None


@pytest.mark.parametrize("method", ["distances", "pair_distances"])
def test_a_subclass_with_its_own_distances_has_no_gates(method):
    def doubled(self, a, b):
        return 2 * getattr(PolygonalDomain, method)(self, a, b)

    assert gates_of(type("Slow", (PolygonalDomain,), {method: doubled})(HOLED["ring"])) is None
    assert gates_of(type("Named", (PolygonalDomain,), {})(HOLED["ring"])) is not None
