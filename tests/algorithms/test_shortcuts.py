"""The shortcuts for clustered sites, for the globe and for mazes, against `pairwise`."""

import campaign
import numpy as np
import pytest
from grounds import hills, scatter
from instances import nested
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from toys import Fenced

from vftaws_core import Sites, Spanner, build, verify
from vftaws_core._builtin.engine import ladder, precedents, scanner
from vftaws_core.tools import measure
from vftaws_euclidean import Euclidean, Globe
from vftaws_terrain import Terrain


@pytest.mark.parametrize(("faults", "reach"), [(0, None), (1, None), (1, 1.5), (2, None)])
def test_proofs_that_are_shared_along_the_rim_of_a_cluster(faults, reach, monkeypatch):
    made = []
    monkeypatch.setattr(
        ladder, "make_precedents", lambda work: made.append(precedents.make_precedents(work)) or made[-1]
    )
    sites = Sites(nested(np.random.default_rng(faults), 200 - 30 * faults, levels=2))
    spanner = build(sites, Euclidean(), faults, 4.5, "greedy", max_length=reach)
    assert campaign.compare(spanner) <= 4.5 + 1e-8
    assert any((it.heads["routes"] > 0).any() for it in made)


def test_each_precedent_survives_any_fault_and_costs_other_sources_what_the_promise_grants(monkeypatch):
    spanner = build(Sites(nested(np.random.default_rng(0), 200, levels=2)), Euclidean(), 1, 4.5, "greedy")
    kept, scan = [], scanner.scan

    def scan_and_note(scene, state, *rest):
        written, instance, known = scan(scene, state, *rest), scene.instance, state.memory.precedents
        precedents.adopt(instance, known, 100)
        for number in range(min(known.sizes[precedents.KEPT], len(known.heads))):
            usable = number in known.usable[: known.sizes[precedents.USABLE]]
            kept.append((instance, known.routes[number, : known.heads[number].routes].copy(), usable))
        return written

    monkeypatch.setattr(scanner, "scan", scan_and_note)
    assert verify(spanner).proven
    assert any(usable for *_, usable in kept)
    points = kept[0][0].metric.coordinates
    ends = KDTree(points).query(spanner.sites.points)[1][spanner.edges]
    for failed in range(len(points)):
        alive = (ends != failed).all(axis=1)
        links = coo_matrix((spanner.lengths[alive], ends[alive].T), (len(points),) * 2)
        costs = dijkstra(links, directed=False)
        for _, routes, _ in kept:
            spared = (routes["entry"] != failed) & (routes["end"] != failed)
            assert (spared & (costs[routes["entry"], routes["end"]] <= routes["rest"])).any()
    for _, routes, usable in kept:
        first_step = np.linalg.norm(points[routes["entry"]] - points[100], axis=1)
        assert not usable or (routes["cost"] >= 4.5 * first_step + routes["rest"]).all()


def test_links_in_clusters_do_not_depend_on_the_number_of_threads(monkeypatch):
    sites, found = Sites(nested(np.random.default_rng(0), 3000)), []
    for threads in ("1", "3"):
        monkeypatch.setenv("VFTAWS_THREADS", threads)
        found.append(build(sites, Euclidean(), 2, 4.5, "greedy").edges)
    assert np.array_equal(*found)


@pytest.mark.parametrize("kind", ["plane", "globe", "ties", "bounds"])
@pytest.mark.parametrize("faults", [1, 2])
def test_a_site_with_too_few_links_is_found_though_routes_cover_it_from_afar(kind, faults):
    rng = np.random.default_rng(faults)
    points, space = rng.random((130, 2)), {"globe": Globe(), "bounds": Fenced(0.1)}.get(kind, Euclidean())
    points = {"globe": points * (360, 170) - (180, 85), "ties": np.round(points * 12)}.get(kind, points)
    spanner = build(Sites(points), space, faults, 3, "greedy")
    assert verify(spanner, "pairwise").proven
    for site in range(0, 130, 13):
        rest = np.delete(spanner.edges, np.flatnonzero((spanner.edges == site).any(axis=1))[faults:], axis=0)
        assert not verify(Spanner.from_edges(spanner.sites, space, rest, faults, 3)).ok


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
