"""The formats that list nodes and links."""

import contextlib
import random
from pathlib import Path

import networkx
import pytest
from cli.running import SHARED, answer, needs_shared, put, refusal
from formats import rings
from formats.test_fuzz import ROUNDS, mutant
from plugging import site

from vftaws_core import Sites, VftawsError, installed, read_demands, read_graph, read_links

GREEDY = "--method", "greedy"


def figures(result):
    return result["sites"], result["links"], pytest.approx(result["total_length"], abs=0.1)


@pytest.mark.parametrize("name", rings.PLACED)
def test_nodes_with_positions_are_sites_with_links(name):
    path = put(name, rings.PLACED[name])
    assert Sites.read(path).names == tuple(rings.NAMES)
    assert figures(answer("verify", path)) == (4, 4, rings.LENGTH)
    assert figures(answer("verify", put("sites.csv", rings.TABLE), "--links", path)) == (4, 4, rings.LENGTH)


@pytest.mark.parametrize("name", rings.UNPLACED)
def test_nodes_without_positions_are_a_graph(name):
    path = put(name, rings.UNPLACED[name])
    built = answer("build", path, *GREEDY)
    assert (built["space"], *figures(built)) == ("graph", 4, 4, 22)
    assert not any("repeat" in it or "direction" in it for it in built["warnings"])
    assert figures(answer("verify", path)) == (4, 4, 22)


@pytest.mark.parametrize("name", ["net.gml", "ring.gr", "weights.csv"])
@pytest.mark.parametrize("command", ["audit", "prune"])
def test_what_builds_can_be_audited_and_pruned(name, command):
    assert answer(command, put(name, (rings.PLACED | rings.UNPLACED)[name]), "--effort", 0)["links"] == 4


@pytest.mark.parametrize("name", ["net.gml", "sndlib.txt", "ring.gr", "pace.gr", "ring.mtx", "ring.edgelist"])
@pytest.mark.parametrize(("ending", "encoding"), [("\r\n", "utf-8-sig"), ("\r", "utf-8"), ("\n\n", "utf-16")])
def test_line_ends_and_encodings_do_not_matter(name, ending, encoding):
    text = (rings.PLACED | rings.UNPLACED)[name].replace("\n", ending)
    assert answer("verify", put(name, text.encode(encoding)))["links"] == 4


@pytest.mark.parametrize(
    ("name", "text", "length"),
    [
        (
            "a.json",
            '{"nodes":[{"key":"1"},{"key":"2"},{"key":"3"}],"edges":[{"source":"1","target":"2"}]}',
            1,
        ),
        ("a.json", '{"nodes":[{"name":"a"},{"name":"c"}],"links":[{"source":"a","target":"c"}]}', 1),
        (
            "a.json",
            '{"nodes":[{"id":5},{"id":6}],"adjacency":[[{"id":6,"weight":3}],[{"id":5,"weight":3}]]}',
            3,
        ),
        (
            "a.json",
            '{"directed":true,"nodes":[{"id":0},{"id":1}],'
            '"links":[{"source":0,"target":1,"dist":9},{"source":1,"target":0,"dist":5}]}',
            5,
        ),
        (
            "a.gml",
            'graph [ node [ id 0 label "" ] node [ id 1 label "B " ] edge [ source 0 target 1 key 0 ] ]',
            1,
        ),
        ("a.edgelist", "start end 5 # a note\n", 5),
        ("a.edgelist", "node1 node2 {'weight': np.float64(3.0)}\n", 3),
    ],
)
def test_the_first_two_nodes_are_linked(name, text, length):
    links = read_graph(put(name, text))[2]
    assert (links.edges.tolist(), links.lengths.tolist()) == ([[0, 1]], [length])


def test_a_graph_keeps_its_lone_nodes_and_their_weights():
    graph = networkx.Graph([("A", "B", {"length": 2.0})])
    graph.add_nodes_from([("A", {"weight": 5.0}), ("B", {"weight": 7.0}), ("Lonely", {"weight": 1.0})])
    networkx.write_graphml(graph, "g.graphml")
    sites, _, links = read_graph("g.graphml")
    assert (sites.names, sites.weights.tolist(), len(links)) == (("A", "B", "Lonely"), [5, 7, 1], 1)


def test_links_with_no_lengths_count_as_one_and_one_way_links_are_named():
    result = answer("build", put("g.gr", "p sp 3 3\na 1 2\na 2 3\na 3 1\n"), *GREEDY)
    assert result["total_length"] == 3
    assert all(any(word in it for it in result["warnings"]) for word in ("counts as 1", "only one direction"))


def test_names_that_are_nearly_alike_are_named():
    path = put("g.csv", "source,target,length\nAsh,Long Bay,5\nLong\xa0Bay,Dune,4\nDUNE,Ash,7\n")
    assert "'Dune', 'DUNE', 'Long Bay'" in answer("build", path, *GREEDY)["warnings"][0]


def test_a_drawing_gives_positions_and_its_groups_are_no_sites():
    shape = '<node id="n{0}"><data key="g"><y:S><y:Geometry x="{1}" y="{2}"/></y:S></data></node>'
    inner = rings.each(shape, [(0, 0, 0), (1, 30, 0), (2, 0, 40)])
    edges = '<edge source="n0" target="n1"><data key="length">7</data></edge>'
    path = put(
        "g.graphml",
        f'<graphml xmlns:y="y"><graph><node id="G"><graph>{inner}</graph></node>{edges}</graph></graphml>',
    )
    assert figures(answer("build", path, *GREEDY)) == (3, 3, 120)
    assert figures(answer("build", path, "--space", "graph", *GREEDY)) == (3, 1, 7)


@pytest.mark.parametrize("name", ["sndlib.txt", "sndlib.xml"])
def test_the_demands_of_sndlib(name):
    demands = read_demands(path := put(name, rings.PLACED[name]), Sites.read(path))
    found = [(it.name, tuple(it.pairs[0]), it.max_hops) for it in demands]
    assert found == [("D1", ("Ash", "Cove"), None), ("D2", ("Ash", "Bay"), 3)]


@pytest.mark.parametrize("flags", [("--demands", "pace.gr"), ("--among", "terminal=yes")])
def test_terminals_are_a_demand(flags):
    path = put("pace.gr", rings.UNPLACED["pace.gr"])
    assert answer("build", path, *flags, "-k", 0, "-t", "inf", "--objective", "length")["total_length"] == 9


def test_a_plugin_keeps_an_extension_that_came_into_the_box_later(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "examples" / "road_network")
    with site(tmp_path) as install:
        install("vftaws-road-network", "vftaws_road_network._plugin")
        assert installed().find("sites reader", ".gml").package == "vftaws-road-network"
        assert answer("verify", put("net.gml", rings.PLACED["net.gml"]))["links"] == 4


@needs_shared
def test_a_published_steiner_instance_gets_its_optimum():
    path = SHARED / "steiner" / "track1-011.gr"
    flags = "--demands", path, "-k", 0, "-t", "inf", "--objective", "length"
    assert answer("build", path, *flags)["total_length"] == 23


@pytest.mark.parametrize(
    ("name", "text", "code", "words"),
    [
        ("a.gr", "p sp 4 8\na 1 2 5\n", 2, "states 8 links, but lists 1"),
        ("a.gr", "p sp 2 1\n\na 1 3 5\n", 2, "line 3: its target '3' is no node"),
        ("a.gr", "p sp 2 1\na 1 2 -5\n", 2, "line 2, column 'length': the length -5 is negative"),
        ("a.gr", "p sp 99999999999 0\n", 3, "past the limit"),
        ("a.stp", "SECTION Graph\nNodes 2\nE 1 2 3\n", 2, "has no END"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", 2, "square"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3,5\n", 2, "line 3"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 99999999999\n", 2, "but lists 0"),
        ("a.txt", "?SNDlib native format; type: network\nNODES (\nA ( 1 )\n)", 2, "line 3"),
        ("a.gml", "graph [ " + "a [ " * 200 + "]" * 201, 2, "limit of 100"),
        ("a.json", '{"nodes": ' + "[" * 200 + "]" * 200 + "}", 2, "limit of 100"),
        ("a.json", '{"nodes": [{"id": 1}, {"id": 1}], "links": []}', 2, "the same id"),
        ("a.edges", "a b 1\nc\n", 2, "line 2"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(name, text, code, words):
    assert words in refusal("build", put(name, text), code=code)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.net", '*Vertices 3\n1 "a" 0.1 0.2\n2 "b" 0.3 0.4\n3 "c" 0.5 0.1\n*Edges\n1 2 1\n2 3 1\n3 1 1\n'),
        ("a.dot", 'graph G {\n  a -- b [label="x y"];\n  b -- c;\n}\n'),
        ("a.yaml", "name: Ash\nlon: 30\nlat: 10\n"),
        ("a.txt", 'Dear reader,\nthis "is a letter about 4 sites, and\nno table at all.\n'),
        ("a.gexf", '<?xml version="1.0"?><gexf><graph/></gexf>'),
        ("a.gml", '<?xml version="1.0"?><gml:FeatureCollection></gml:FeatureCollection>'),
        ("a.json", '{"type": "Topology", "arcs": []}'),
        ("a.pdf", b"%PDF-1.4\n\xe2\xe3"),
        ("a.parquet", b"PAR1\x15\x04\x15\xf0"),
    ],
)
def test_an_unknown_format_is_called_that(name, content):
    path, sites = put(name, content), put("sites.csv", rings.TABLE)
    for message in (
        refusal("build", path),
        refusal("verify", path),
        refusal("verify", sites, "--links", path),
    ):
        assert "no format that vftaws knows" in message
        assert "--coords" not in message
        assert "quote" not in message


@pytest.mark.parametrize("name", [*rings.PLACED, *rings.UNPLACED])
def test_damage_gives_a_result_or_a_clear_error(name):
    data, rng, accepted = (rings.PLACED | rings.UNPLACED)[name].encode(), random.Random(name), 0
    for _ in range(ROUNDS // 2):
        path = put(name, mutant(data, rng))
        with contextlib.suppress(VftawsError):
            sites = Sites.read(path) if name in rings.PLACED else read_graph(path)[0]
            read_links(path, sites)
            read_demands(path, sites)
            accepted += 1
    assert accepted < ROUNDS // 2


def test_a_hidden_character_beside_a_number_makes_no_header():
    sites = Sites.read(put("sites.csv", b"name,x,y\n1,0,0\n2,1,0\n11,0,1\n12,1,1\n"))
    links = read_links(put("hidden.txt", b"11 12 5\n\x002 1 :\n"), sites)
    assert sorted(map(sorted, links.tolist())) == [[0, 1], [2, 3]]


def test_a_header_that_the_preamble_quotes_is_passed_over():
    sites = Sites.read(put("sites.csv", b"node,x,y\n1,0,0\n2,1,0\n3,0,1\n"))
    preamble = b"<NUMBER OF NODES> 3\n<ORIGINAL HEADER>~\tInit node\tTerm node\n<END OF METADATA>\n\n"
    path = put("net.tntp", preamble + b"~\tinit_node\tterm_node\n\t1\t2\n\t2\t3\n")
    assert read_links(path, sites).tolist() == [[0, 1], [1, 2]]
