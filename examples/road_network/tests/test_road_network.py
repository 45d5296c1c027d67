"""These tests need the package installed, as they find it by its entry point."""

import json
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from vftaws_core import InputError, Pipeline, Sites, build, load, verify
from vftaws_core.testing import check_base_spanner, check_decomposer, check_space
from vftaws_road_network import RoadDistances, RoadNetwork


def town(seed=0, side=9):
    """A crooked grid of winding streets, with a few missing, and two fast roads across it."""
    rng = np.random.default_rng(seed)
    graph = nx.grid_2d_graph(side, side)
    for node, junction in graph.nodes(data=True):
        junction["x"], junction["y"] = (100 * (node + rng.uniform(-0.3, 0.3, 2))).tolist()
    for a, b in list(graph.edges):
        graph.edges[a, b]["length"] = float(rng.uniform(100, 250))
        if rng.random() < 0.2 and not nx.has_bridges(graph):
            graph.remove_edge(a, b)
    graph.add_edges_from([((0, 0), (6, 7)), ((1, 8), (8, 2))], length=150.0)
    return nx.convert_node_labels_to_integers(graph)


def places(graph):
    return np.array([(junction["x"], junction["y"]) for junction in graph.nodes.values()])


def sites_in(graph, count=30):
    """Some share a junction, and some weigh nothing."""
    rng = np.random.default_rng(1)
    return Sites(rng.choice(places(graph), count) + 3, rng.choice([0, 10, 200], count))


def vftaws(folder, command, code=0):
    arguments = [sys.executable, "-m", "vftaws_core", *command.split(), "--json"]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == code, done.stderr
    return json.loads(done.stdout)


def test_distances_are_those_of_networkx():
    graph = town()
    expected = nx.floyd_warshall_numpy(graph, weight="length")
    assert np.allclose(RoadDistances(graph).distances(places(graph), places(graph)), expected)


def test_the_shorter_of_two_roads_counts_and_the_default_is_straight():
    graph = nx.MultiDiGraph([(0, 1, {"length": 9}), (1, 0, {"length": 7}), (2, 1, {})])
    nx.set_node_attributes(graph, {0: {"x": 0, "y": 0}, 1: {"x": 1, "y": 0}, 2: {"x": 4, "y": 4}})
    assert RoadNetwork(graph).distances([(0, 0)], [(1, 0), (4, 4)]).tolist() == [[7, 12]]


@pytest.mark.parametrize("seed", range(3))
def test_contracts(seed):
    graph = town(seed)
    graph.remove_edges_from(list(graph.edges(40)))  # a junction that no road reaches
    points = places(graph)[::2]
    check_space(RoadDistances(graph), points)
    check_space(RoadNetwork(graph), points)
    check_decomposer("junction-cut", RoadNetwork(graph), points)
    check_base_spanner("two-hop", RoadNetwork(graph), points)


def test_two_hop_is_a_base_spanner_for_any_space():
    check_base_spanner("two-hop")


@pytest.mark.parametrize(
    ("space", "method"),
    [
        (RoadDistances, "greedy"),
        (RoadDistances, "paper"),
        (RoadNetwork, "paper"),
        (RoadNetwork, Pipeline(base="two-hop")),
        (RoadNetwork, Pipeline(decompose="junction-cut", base="two-hop")),
    ],
)
def test_the_promise_holds_under_every_fault_set(space, method):
    spanner = build(sites_in(town()), space(town()), faults=2, method=method)
    assert verify(spanner, "exhaustive").proven
    assert len(spanner.edges) < 30 * 29 / 2


@pytest.mark.parametrize("limit", ["allowed", "max_length"])
def test_two_hop_serves_a_restriction_and_can_be_thinned(limit, caplog):
    sites, space = sites_in(town()), RoadNetwork(town())
    pairs = np.argwhere(np.triu(np.random.default_rng(2).random((30, 30)) < 0.4, 1))
    given = {"keep": [(0, 29)], limit: {"allowed": pairs, "max_length": 600}[limit]}
    plain, thinned = (
        build(sites, space, method=Pipeline(base="two-hop", thin=thin), **given)
        for thin in (None, "local-search")
    )
    assert re.search(r"'two-hop'.* [1-9]\d* of its \d+ links went, and \d+ came", caplog.text)
    assert len(thinned.edges) < len(plain.edges)
    for spanner in (plain, thinned):
        assert verify(spanner, "exhaustive").proven
        assert spanner.edges[~spanner.problem.buildable.allows(spanner.links)].tolist() in ([], [[0, 29]])
        assert [0, 29] in spanner.edges.tolist()


def test_bad_networks_are_refused():
    with pytest.raises(InputError, match="x and y"):
        RoadNetwork(nx.path_graph(3))
    graph = town()
    graph.add_edge(0, 1, length=-1)
    with pytest.raises(InputError, match="from 0 to 1 has length -1"):
        RoadNetwork(graph)


def test_the_command_line(tmp_path):
    offers = vftaws(tmp_path, "plugins")["offers"]
    ours = {(it["role"], it["name"]) for it in offers if it["package"] == "vftaws-road-network"}
    formats = {(role, ".gml") for role in ("sites reader", "links reader", "writer")}
    assert ours == {("space", "roads"), ("decomposer", "junction-cut"), ("base spanner", "two-hop"), *formats}

    sites = sites_in(town())
    rows = np.column_stack([sites.points, sites.weights])
    np.savetxt(tmp_path / "sites.csv", rows, delimiter=",", header="x,y,weight", comments="")
    nx.write_graphml(town(), tmp_path / "roads.graphml")
    command = "build sites.csv --space roads --space-file roads.graphml"
    vftaws(tmp_path, f"{command} --decompose junction-cut --base two-hop -o net.vftaws")
    expected = build(sites, RoadNetwork(town()), method=Pipeline(decompose="junction-cut", base="two-hop"))
    assert np.array_equal(load(tmp_path / "net.vftaws").edges, expected.edges)

    (tmp_path / "roads.graphml").write_text("no graph")
    assert "GraphML" in vftaws(tmp_path, command, code=2)["error"]
    assert vftaws(tmp_path, "verify net.vftaws")["proven"]  # the saved file holds the roads


def test_the_demo_makes_up_a_town(tmp_path):
    shown = vftaws(tmp_path, "demo --space roads --inputs town")
    assert (shown["space"], shown["sites"], shown["proven"]) == ("roads", 60, True)
    again = vftaws(tmp_path, "build town/sites.csv --space roads --space-file town/roads.graphml -k 2")
    assert again["total_length"] == shown["total_length"]


def test_gml_is_written_and_read_back(tmp_path):
    plain = sites_in(town())
    sites = Sites(plain.points, plain.weights, ["Mast", "Mast", 'Ås & "Sons"', *range(27)])
    spanner = build(sites, RoadNetwork(town()))
    spanner.save(tmp_path / "net.gml")
    nx.write_graphml(town(), tmp_path / "roads.graphml")
    vftaws(tmp_path, "plot net.gml --links net.gml --space roads --space-file roads.graphml -o back.vftaws")
    back = load(tmp_path / "back.vftaws")
    assert (back.sites.names, back.edges.tolist()) == (sites.names, spanner.edges.tolist())
    assert np.array_equal(back.sites.points, spanner.sites.points)
    assert np.array_equal(back.sites.weights, sites.weights)

    (tmp_path / "bad.gml").write_text("graph [")
    assert "bad.gml cannot be read as a graph in GML" in vftaws(tmp_path, "build bad.gml", code=2)["error"]


def test_the_map_shows_the_roads():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    axes = build(sites_in(town()), RoadNetwork(town())).plot(figure.subplots())
    assert len(axes.collections[0].get_segments()) == town().number_of_edges()


def test_the_readme():
    (code,) = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[1] / "README.md").read_text(), re.S)
    exec(code, names := {})
    assert len(names["spanner"].edges) > 0
