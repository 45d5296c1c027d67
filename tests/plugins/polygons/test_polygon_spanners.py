import networkx as nx
import numpy as np
import pytest
import shapely
from instances import weights
from oracle import assert_keeps_promise, real
from scipy.spatial import Delaunay
from shapely import box
from shapes import HOLED, SIMPLE, awkward_points, blocks, rocks, scatter, visibility_distances

from vftaws_core import InputError, Pipeline, Sites, build, verify
from vftaws_core._builtin.paper import recursion
from vftaws_core._builtin.paper.skipping import link_owners
from vftaws_core.plugin import Part, Separator, Split
from vftaws_euclidean import Euclidean
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_polygonal_domain._corridors import find_cuts
from vftaws_polygonal_domain._decomposer import PlanarSeparator
from vftaws_polygonal_domain._lipton_tarjan import planar_separator
from vftaws_simple_polygon import SimplePolygon
from vftaws_simple_polygon._chords import SplittingSegment

SPACES = {name: SimplePolygon(polygon) for name, polygon in SIMPLE.items()}
SPACES |= {name: PolygonalDomain(polygon) for name, polygon in HOLED.items()}


def unchecked_paper(space, **changes):
    return Pipeline.paper(space).replace(check=None, **changes)


@pytest.fixture
def single_site_leaves(monkeypatch):
    monkeypatch.setattr(recursion, "LEAF_SIZE", 1)


@pytest.mark.usefixtures("single_site_leaves")
@pytest.mark.parametrize("name", SPACES)
@pytest.mark.parametrize(("faults", "n", "kind"), [(0, 36, "zero"), (1, 21, "light"), (2, 13, "mixed")])
@pytest.mark.campaign(2)
def test_every_method_keeps_its_promise(name, faults, n, kind):
    space, rng = SPACES[name], np.random.default_rng(faults)
    sites = Sites(awkward_points(rng, space.polygon, n), weights(rng, kind, n))
    distances = visibility_distances(space.polygon, sites.points)
    for stretch in (4.5, 2.5):
        for method in ("greedy", unchecked_paper(space)):
            assert_keeps_promise(build(sites, space, faults, stretch, method), distances)
    nearest = unchecked_paper(space, project="nearest")
    with pytest.raises(InputError, match="keeps any stretch above") as refusal:
        build(sites, space, faults, 2.5, nearest)
    declared = float(str(refusal.value).split("above ")[1].split(". ")[0])
    assert declared == (2.83 if name in SIMPLE else 6.04)
    assert_keeps_promise(build(sites, space, faults, declared + 0.01, nearest), distances)


@pytest.mark.usefixtures("single_site_leaves")
@pytest.mark.parametrize("stretch", [2.1, 2.5, 4.5])
def test_a_failed_site_takes_all_its_portals_along(stretch):
    class AlongTheAxis:
        curves = "convex"

        def split(self, space, points, cell):
            if cell:
                return SplittingSegment().split(space, points, None if cell is True else cell)
            sides = [Part(np.flatnonzero(side), True) for side in (points[:, 0] < 0, points[:, 0] > 0)]
            return Split([Separator([(0, -20), (0, 20)])], sides)

    sites = Sites([(-0.1, 0), (-1, 0), (1, 0), (1, 1)], [1, 10, 10, 10], ["hub", "p", "q", "r"])
    space = SimplePolygon(box(-20, -20, 20, 20))
    assert_keeps_promise(build(sites, space, 1, stretch, unchecked_paper(space, decompose=AlongTheAxis())))


@pytest.mark.usefixtures("single_site_leaves")
def test_separators_that_end_where_rings_touch():
    squares = [box(x, y, x + 1, y + 1) for x, y in [(1, 1), (2, 2), (3, 1), (3, 3), (1, 3)]]
    space = PolygonalDomain.from_obstacles(box(0, 0, 5, 5), squares)
    points = np.concatenate([scatter(np.random.default_rng(0), space.polygon, 24), [(1, 1), (2.5, 2)]])
    for method in ("greedy", unchecked_paper(space)):
        assert_keeps_promise(build(Sites(points), space, 1, 2.5, method))


def all_splits(decomposer, space, points, cell=None):
    if len(points) > 1:
        yield points, (split := decomposer.split(space, points, cell))
        for part in split.parts:
            yield from all_splits(decomposer, space, points[part.sites], part.cell)


@pytest.mark.parametrize("name", SIMPLE)
@pytest.mark.parametrize("layout", ["awkward", "one vertical line"])
def test_a_segment_leaves_at_most_two_thirds_on_a_side(name, layout):
    space, rng = SPACES[name], np.random.default_rng(0)
    points = awkward_points(rng, space.polygon, 150)
    if layout == "one vertical line":
        line = np.column_stack([np.full(300, points[-1, 0]), np.linspace(*space.polygon.bounds[1::2], 300)])
        points = line[shapely.intersects_xy(space.polygon, *line.T)]
    for some, split in all_splits(SplittingSegment(), space, np.unique(points, axis=0)):
        (separator,) = split.separators
        assert space.distances(*separator.points[:, None]) == pytest.approx(separator.positions[1])
        assert all(3 * len(part.sites) <= 2 * len(some) for part in split.parts)


@pytest.mark.parametrize("side", [2, 4, 8, 16])
def test_the_planar_separator_is_balanced_and_grows_as_the_root_of_the_holes(side):
    rng = np.random.default_rng(side)
    for polygon in (blocks(side), rocks(rng, side)):
        space, points = PolygonalDomain(polygon), scatter(rng, polygon, 600)
        cuts = find_cuts(space.triangulation)
        cell = space.triangulation.components(cuts)
        assert len(cuts) == 3 * (side**2 - 1)
        assert np.bincount(cell[np.concatenate([cuts, space.triangulation.twin[cuts]]) // 3]).max() == 3
        split = PlanarSeparator().split(space, points, None)
        assert len(split.separators) <= 3 * 1.5 * side
        assert sorted(np.concatenate([part.sites for part in split.parts])) == list(range(600))
        for part in split.parts:
            assert len(part.sites) <= 400 or np.ptp(cell[space.triangles_at(points[part.sites])]) == 0


@pytest.mark.parametrize("seed", range(8))
def test_lipton_tarjan_on_weighted_planar_graphs(seed):
    rng = np.random.default_rng(seed)
    triangles = Delaunay(rng.random((300, 2))).simplices.tolist()
    graphs = [
        nx.Graph((t[i - 1], t[i]) for t in triangles for i in range(3)),
        nx.wheel_graph(200),
        nx.random_labeled_tree(200, seed=seed),
        nx.circular_ladder_graph(100),
    ]
    graph = graphs[seed % 4]
    load = dict(enumerate((rng.pareto(1.5, len(graph)) * 3).astype(int).tolist()))
    separator = planar_separator(graph, load)
    assert 0 < len(separator) <= 2 * len(graph) ** 0.5
    for piece in nx.connected_components(graph.subgraph(set(graph) - separator)):
        assert 3 * sum(load[v] for v in piece) <= 2 * sum(load.values())


@pytest.mark.parametrize(
    ("decomposer", "space", "message"),
    [
        ("splitting-segment", SPACES["ring"], "use the decomposer 'planar-separator'"),
        ("splitting-segment", Euclidean(), "splits a simple polygon, not Euclidean"),
        ("planar-separator", Euclidean(), "splits a polygon, not Euclidean"),
    ],
)
def test_a_decomposer_refuses_the_wrong_space(decomposer, space, message):
    sites = Sites(scatter(np.random.default_rng(0), HOLED["ring"], 20))
    with pytest.raises(InputError, match=message):
        build(sites, space, method=Pipeline(decompose=decomposer))


@pytest.mark.parametrize("file", ["simple/great_britain_m.geojson", "holes/helsinki_free_space_m.geojson"])
def test_real_regions_get_few_links(file):
    polygon = shapely.get_parts(shapely.from_geojson(real(file).read_text()))[0]
    rng = np.random.default_rng(0)
    sites = Sites(scatter(rng, polygon, 500), rng.random(500) * np.sqrt(polygon.area / 500))
    spanner = build(sites, PolygonalDomain(polygon), faults=2)
    assert len(spanner.edges) <= 3.6 * 500
    assert verify(spanner).proven


@pytest.mark.parametrize(
    ("file", "most"), [("simple/great_britain_m.geojson", 28), ("holes/helsinki_free_space_m.geojson", 90)]
)
def test_the_paper_method_skips_spare_links_in_real_regions(file, most):
    polygon = shapely.get_parts(shapely.from_geojson(real(file).read_text()))[0]
    rng = np.random.default_rng(0)
    sites = Sites(scatter(rng, polygon, 500), rng.random(500) * np.sqrt(polygon.area / 500))
    space = PolygonalDomain(polygon) if polygon.interiors else SimplePolygon(polygon)
    assert len(build(sites, space, faults=2, method="paper").edges) <= most * 500


def test_the_paper_method_takes_its_links_from_the_separators(monkeypatch):
    space, rng = SimplePolygon(box(0, 0, 1, 1)), np.random.default_rng(0)
    sites, asked = Sites(rng.random((120, 2)), rng.random(120) / 11), []

    def spy(items, fixed, pairs, budgets, faults):
        asked.extend(np.sort(np.concatenate([fixed, pairs])).tolist())
        return link_owners(items, fixed, pairs, budgets, faults)

    monkeypatch.setattr(recursion, "link_owners", spy)
    paper, greedy = (
        set(map(tuple, build(sites, space, 2, method=method).edges.tolist()))
        for method in ("paper", "greedy")
    )
    asked = set(map(tuple, asked))
    assert paper < asked
    assert len(paper) < 0.75 * len(asked)
    assert len(paper - greedy) > len(greedy)


def test_pruning_keeps_a_few_of_the_paper_methods_links():
    space, rng = SPACES["ring"], np.random.default_rng(0)
    sites = Sites(scatter(rng, space.polygon, 60), rng.random(60) * np.sqrt(space.polygon.area / 60))
    full, pruned = (
        set(
            map(
                tuple,
                build(sites, space, 2, method=Pipeline.paper(space).replace(prune=prune)).edges.tolist(),
            )
        )
        for prune in (False, True)
    )
    assert pruned < full
    assert len(pruned) <= 2.8 * 60
