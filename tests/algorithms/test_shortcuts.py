"""The shortcuts for clustered sites and for mazes, against `pairwise`."""

import campaign
import numpy as np
import pytest
from grounds import hills, scatter
from instances import nested

from vftaws_core import Sites, build, verify
from vftaws_core._algorithms.engine import precedents, scanner
from vftaws_core._model import measure
from vftaws_euclidean import Euclidean
from vftaws_terrain import Terrain


@pytest.mark.parametrize(("faults", "reach"), [(0, None), (1, None), (1, 1.5), (2, None)])
def test_proofs_that_are_shared_along_the_rim_of_a_cluster(faults, reach, monkeypatch):
    made = []
    monkeypatch.setattr(
        scanner, "make_precedents", lambda work: made.append(precedents.make_precedents(work)) or made[-1]
    )
    sites = Sites(nested(np.random.default_rng(faults), 200 - 30 * faults, levels=2))
    spanner = build(sites, Euclidean(), faults, 4.5, "greedy", max_length=reach)
    assert campaign.compare(spanner) <= 4.5 + 1e-8
    assert any((it.heads["routes"] > 0).any() for it in made)


def test_links_in_clusters_do_not_depend_on_the_number_of_threads(monkeypatch):
    sites, found = Sites(nested(np.random.default_rng(0), 3000)), []
    for threads in ("1", "3"):
        monkeypatch.setenv("VFTAWS_THREADS", threads)
        found.append(build(sites, Euclidean(), 2, 4.5, "greedy").edges)
    assert np.array_equal(*found)


def serpentine():
    heights = np.random.default_rng(0).random((23, 23)) / 4
    heights[3::8, 2:] = heights[7::8, :-2] = np.nan
    return Terrain.from_grid(heights)


@pytest.mark.parametrize("maze", [True, False], ids=["maze", "hills"])
def test_only_a_maze_gets_a_table(maze, monkeypatch):
    rng, tables, table = np.random.default_rng(0), [], measure.table
    monkeypatch.setattr(measure, "table", lambda *given: tables.append(given) or table(*given))
    terrain = serpentine() if maze else hills(rng, 12, height=3)
    spanner = build(Sites(scatter(rng, terrain, 200)), terrain, 1, 3, "greedy")
    assert bool(tables) == maze
    assert verify(spanner).proven
    assert verify(spanner, "pairwise").proven
