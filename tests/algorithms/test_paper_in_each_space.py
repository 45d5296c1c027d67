"""The inputs that break the paper as printed, and a random one, in four spaces under every fault set."""

import numpy as np
import pytest
from oracle import assert_keeps_promise
from shapely import box

from vftaws_core import Pipeline, Sites, build
from vftaws_core._builtin.paper import recursion
from vftaws_euclidean import Euclidean
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Terrain

_rng = np.random.default_rng(0)
SITES = {
    "two centres": Sites([(x, 0) for x in (0, 0.01, 5, 5.01, 1000, 1001, 1002)], [1, 1.1, 1, 1.1, 0, 0, 0]),
    "one site, many portals": Sites([(-0.1, 0), (-1, 0), (1, 0), (1, 1)], [1, 10, 10, 10]),
    "random": Sites(_rng.uniform((0, -15), (1000, 15), (13, 2)), 100 * _rng.random(13) ** 2),
}
FIELD = box(-20, -20, 1020, 20)
SPACES = {
    "plane": Euclidean,
    "simple polygon": lambda: SimplePolygon(FIELD.difference(box(400, -30, 400.1, 5))),
    "holes": lambda: PolygonalDomain.from_obstacles(FIELD, [box(2, -3, 2.1, 3), box(400, -9, 400.1, 9)]),
    "terrain": lambda: Terrain.from_grid(np.random.default_rng(1).random((3, 9)) * 30, (130, 20), (-20, -20)),
}


@pytest.mark.parametrize("sites", SITES)
@pytest.mark.parametrize("name", SPACES)
def test_the_promise_holds_with_no_final_check(name, sites, monkeypatch):
    monkeypatch.setattr(recursion, "LEAF_SIZE", 1)
    space = SPACES[name]()
    for faults in range(4):
        for stretch in (2.5, 4.1):
            method = Pipeline.paper(space).replace(check=None)
            assert_keeps_promise(build(SITES[sites], space, faults, stretch, method))
