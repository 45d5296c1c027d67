"""Our own spaces and strategies pass the checks that plugin authors are given."""

import numpy as np
import pytest
import shapes
from toys import Fenced, Halves, Manhattan

from vftaws_core._framework.pipeline import strategy
from vftaws_core.plugin import Projection
from vftaws_core.testing import check_base_spanner, check_decomposer, check_projector, check_space
from vftaws_euclidean import Euclidean, Globe
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Terrain

COUNT = 24


def setting(name):
    rng = np.random.default_rng(0)
    if name == "globe":
        awkward = [(180, 10), (-180, 10), (0, 90), (70, -90), (0, -10)]
        return Globe(), np.concatenate([awkward, rng.uniform((-180, -90), (180, 90), (COUNT, 2))])
    if name in shapes.SIMPLE:
        return SimplePolygon(shapes.SIMPLE[name]), shapes.awkward_points(rng, shapes.SIMPLE[name], COUNT)
    if name in shapes.HOLED:
        return PolygonalDomain(shapes.HOLED[name]), shapes.awkward_points(rng, shapes.HOLED[name], COUNT)
    if name == "terrain":
        return Terrain.from_grid(2 * rng.random((7, 7))), rng.uniform(0, 6, (COUNT, 2)).round(1)
    space = {"plane": Euclidean(), "manhattan": Manhattan(), "fenced": Fenced(0.5)}[name]
    return space, rng.random((COUNT, 2))


@pytest.mark.parametrize("name", ["plane", "globe", "comb", "blocks", "terrain", "manhattan", "fenced"])
def test_spaces(name):
    check_space(*setting(name))


def test_a_space_in_two_pieces():
    heights = np.random.default_rng(0).random((4, 7))
    heights[:, 3] = np.nan
    points = [(x, y) for x in (0.3, 1.5, 4.2, 5.9) for y in (0.1, 1.2, 2.8)]
    check_space(Terrain.from_grid(heights), points)
    check_decomposer("plane-cut", Terrain.from_grid(heights), points)


SPLITS = [
    ("splitting-segment", "comb"),
    ("splitting-segment", "spiral"),
    ("planar-separator", "blocks"),
    ("planar-separator", "rocks"),
    ("shortest-path", "terrain"),
    ("plane-cut", "terrain"),
    (Halves(), "plane"),
]


@pytest.mark.parametrize(("decomposer", "name"), SPLITS)
def test_decomposers(decomposer, name):
    check_decomposer(decomposer, *setting(name))


@pytest.mark.parametrize("projector", ["nearest", "portals"])
def test_projectors(projector):
    check_projector(projector)


@pytest.mark.parametrize("projector", ["nearest", "portals"])
@pytest.mark.parametrize("name", ["spiral", "blocks", "terrain"])
def test_projectors_on_the_separators_of_each_space(projector, name):
    space, points = setting(name)
    points = np.unique(space.locate(points), axis=0)
    decomposer = strategy("decomposer", space.decomposer)
    separators = decomposer.split(space, points, None).separators
    projections = [Projection(separator, points, np.full(len(points), 0.05)) for separator in separators]
    check_projector(projector, space, projections, decomposer.curves)


@pytest.mark.parametrize("base", ["greedy", "yao"])
@pytest.mark.parametrize("name", [None, "globe", "terrain"])
def test_base_spanners(base, name):
    check_base_spanner(base, *(setting(name) if name else ()))
