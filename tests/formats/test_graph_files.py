"""Files of graphs are read as they were meant, and a graph that is written reads back as one."""

import json

import networkx
import openpyxl
import pytest
from cli.running import answer, put, refusal
from formats import rings

from vftaws_core import Sites, read_graph

GREEDY = ("--method", "greedy")


def _noted(found, text):
    return any(text in it for it in found["warnings"])


def _links(path):
    sites, _, links = read_graph(path)
    pairs = ("-".join(sorted(sites.names[end] for end in edge)) for edge in links.edges)
    return dict(zip(pairs, links.lengths.tolist(), strict=True))


@pytest.mark.parametrize("extension", ["graphml", "xlsx", "gpkg"])
@pytest.mark.parametrize("about", [{}, {"lon": 8.5, "lat": 47.5}])
def test_a_graph_reads_back_as_that_graph(extension, about):
    graph = networkx.Graph([("a", "b", {"length": 5}), ("b", "c", {"length": 4})])
    graph.add_nodes_from("abcd", delay=2, **about)
    networkx.write_gml(graph, "in.gml")
    built = answer("build", "in.gml", "--space", "graph", *GREEDY, "-o", out := f"out.{extension}")
    assert _noted(built, "only a sketch") == (extension == "gpkg")
    assert answer("verify", out)["space"] == "graph"
    sites = read_graph(out)[0]
    assert (sites.names, sites.weights.tolist()) == (tuple("abcd"), [2] * 4)
    assert _links(out) == {"a-b": 5, "b-c": 4}


def test_a_steiner_instance_is_its_graph_whatever_its_coordinates():
    drawn = "SECTION Coordinates\nDD 1 0 0\nDD 2 3000 0\nDD 3 3000 4000\nDD 4 0 4000\nEND\nEOF"
    put("a.stp", rings.UNPLACED["pace.gr"].replace("EOF", drawn))
    assert answer("verify", "a.stp")["total_length"] == 22
    assert read_graph("a.stp")[0].columns["drawn x"] == ("0", "3000", "3000", "0")


def test_only_the_demands_of_another_file_might_mean_row_numbers():
    graph = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 5\nEND\n"
    put("a.gr", graph + "SECTION Terminals\nTerminals 2\nT 1\nT 2\nEND\nEOF\n")
    put("d.csv", "source,target\n1,2\n")
    assert answer("build", "a.gr", "--demands", "a.gr", "-k", "0")["warnings"] == []
    assert _noted(answer("build", "a.gr", "--demands", "d.csv", "-k", "0"), "row numbers")


@pytest.mark.parametrize("name", ["net.gml", "networkx.json", "sndlib.txt", "streets.graphml"])
def test_a_build_says_that_it_leaves_the_links_of_a_file(name):
    put(name, rings.PLACED[name])
    assert _noted(answer("build", name, *GREEDY), f"not its links; pass --keep {name}")
    assert not _noted(answer("build", name, "--keep", name, *GREEDY), "not its links")
    assert not _noted(answer("verify", name), "not its links")


def test_nodes_alone_need_no_note_on_links():
    put("a.gml", "graph [ node [ id 0 x 0 y 0 ] node [ id 1 x 3 y 4 ] ]")
    assert answer("build", "a.gml", *GREEDY)["warnings"] == []


@pytest.mark.parametrize(
    ("name", "text", "links"),
    [
        ("a.edgelist", "Ash Hill,Bay,3\nAsh Hill,Cove,4\n", {"Ash Hill-Bay": 3, "Ash Hill-Cove": 4}),
        ("a.edgelist", "Site 1,Site 2\n", {"Site 1-Site 2": 1}),
        ("a.edges", "Ash,+N1 Bay,+S2 2.5\n", {"Ash,+N1-Bay,+S2": 2.5}),
        ("a.edges", "Ash Bay 2,5\n", {"Ash-Bay": 2.5}),
        *(("a.txt", it.join(["a", "b", "{'weight': 2}"]), {"a-b": 2}) for it in "\t,;"),
        ("a.txt", "# A graph\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", {"0-1": 1, "1-2": 1}),
    ],
)
def test_edge_lists(name, text, links):
    assert _links(put(name, text)) == links


def test_further_columns_of_an_edge_list_are_left_with_a_note(caplog):
    assert _links(put("a.edges", "% sym\n1 2 7 1082008561\n")) == {"1-2": 7}
    assert "line 2: the third column is taken for the length" in caplog.text


def test_bare_numbers_are_links_if_a_graph_is_asked_for():
    put("a.txt", "0 1 5\n1 2 4\n")
    assert answer("verify", "a.txt", "--space", "graph")["total_length"] == 9


@pytest.mark.parametrize("mode", ["absolute", "clampToGround"])
def test_heights_that_kml_means_get_a_note(mode, caplog):
    point = f"<Placemark><Point><altitudeMode>{mode}</altitudeMode><coordinates>8,{{}},{{}}</coordinates>"
    put("a.kml", f"<kml>{rings.each(point + '</Point></Placemark>', [(47, 0), (48, 500)])}</kml>")
    assert Sites.read("a.kml").points.tolist() == [[8, 47], [8, 48]]
    assert ("heights are not used" in caplog.text) == (mode == "absolute")


def test_masts_in_kml_go_back_on_their_terrain():
    cells = [(500_000 + 100 * x, 5_500_000 + 100 * y, x + y) for y in range(4) for x in range(4)]
    put("ground.xyz", rings.each("{} {} {}\n", cells))
    put("a.csv", "x,y\n" + rings.each("{},{}\n", [cells[5], cells[6], cells[9]]))
    masts = ("--terrain", "ground.xyz", "--space-crs", "EPSG:32632", "--mast-height", 30)
    built = answer("build", "a.csv", *masts, *GREEDY, "-o", "a.kml")
    assert answer("verify", "a.kml", *masts)["total_length"] == pytest.approx(built["total_length"])


def test_a_garmin_route_has_its_course():
    way = '<extensions><g:RoutePointExtension><g:rpt lat="0.1" lon="8"/></g:RoutePointExtension></extensions>'
    stops = f'<rtept lat="0" lon="8">{way}</rtept><rtept lat="0.1" lon="8.1"/>'
    found = answer("verify", put("a.gpx", f'<gpx xmlns:g="garmin"><rte>{stops}</rte></gpx>'))
    assert (found["sites"], found["total_length"]) == (2, pytest.approx(22_239, abs=2))


@pytest.mark.parametrize(("last", "names"), [(2, ("Ash", "Bay")), (3, ("1", "3"))])
def test_a_sheet_of_nodes_needs_no_coordinates(last, names, caplog):
    book = openpyxl.Workbook()
    nodes, links = book.active, book.create_sheet("Edges")
    for row in (["id", "name"], [1, "Ash"], [2, "Bay"]):
        nodes.append(row)
    for row in (["from", "to", "length"], [1, last, 8]):
        links.append(row)
    book.save("a.xlsx")
    assert read_graph("a.xlsx")[0].names == names
    assert ("lacks some of the sites" in caplog.text) == (last == 3)


def _pair(graph, length, **position):
    nodes = [{"id": at, **{key: it[at] for key, it in position.items()}} for at in (0, 1)]
    links = [{"source": 0, "target": 1, "dist": length}]
    return put("a.json", json.dumps({"graph": graph, "nodes": nodes, "edges": links}))


def test_topohub_has_kilometres_and_other_files_are_offered_a_way_on():
    ends = [[18.6, 54.2], [18.6, 53.2]]
    found = answer("verify", _pair({"stats": {"avg_link_len": 112}}, 112, pos=ends))
    assert found["total_length"] == 112_000
    assert _noted(found, "in km")
    assert "--ignore-lengths" in refusal("verify", _pair({}, 112, pos=ends))


@pytest.mark.parametrize("x", [18, 1800])
def test_long_links_on_no_map_suggest_degrees(x):
    found = answer("verify", _pair({}, 111_000, x=[x, x], y=[54, 53]), code=1)
    assert _noted(found, "over 100 times")
    assert _noted(found, "--crs EPSG:4326") == (x == 18)


@pytest.mark.parametrize("command", ["build", "verify"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.net", "*Vertices 9\n*Edges\n" + "1 2 1\n" * 9),
        ("a.gdf", "nodedef>name VARCHAR,label VARCHAR\na,A\nb,B\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n"),
        ("a.rtf", '{\\rtf1\\ansi hello "x"\\par\n}'),
        ("a.tgf", "1 A\n2 B\n3 C\n#\n1 2\n2 3\n"),
        ("a.dxf", "  0\nSECTION\n  2\nHEADER\n  0\nEOF\n"),
        ("a.lgl", "# a\nb 1\nc 2\n# b\nc 3\n"),
    ],
)
def test_an_unknown_format_gets_its_error_and_no_note(command, name, text):
    assert refusal(command, put(name, text)).startswith(f"Error: {name} is in no format")


def test_a_table_that_looks_like_none_keeps_its_notes():
    put("a.txt", "A title\n" * 12 + "name,x,y\nAsh,0,0\nBay,3,4\n")
    assert _noted(answer("build", "a.txt", *GREEDY), "starts at line 13")


@pytest.mark.parametrize("position", [{}, {"x": [0, 3], "y": [0, 4]}])
@pytest.mark.parametrize("ids", [[0, 1], ["a", "b"]])
def test_nodes_may_be_named_by_their_ids(position, ids):
    document = json.loads(_pair({}, 5, id=ids, label=["router"] * 2, **position).read_text())
    document["edges"][0].update(source=ids[0], target=ids[1])
    put("a.json", json.dumps(document))
    answer("build", "a.json", "--name", "id", "--keep", "a.json", *GREEDY, "-o", "out.csv")
    assert _links("out.csv") == {f"{ids[0]}-{ids[1]}": 5}


@pytest.mark.parametrize("position", [{}, {"x": [0, 3], "y": [0, 4]}])
def test_ids_that_are_the_labels_of_other_nodes_are_refused(position):
    assert "--name" in refusal("verify", _pair({}, 5, label=["1", "0"], **position), "--name", "id")


def test_an_empty_label_gives_way_to_the_id():
    assert read_graph(_pair({}, 5, label=["", "Bay"]))[0].names == ("0", "Bay")


def test_a_node_with_no_position_is_offered_the_graph():
    path = _pair({}, 5, lon=[8.5, None], lat=[47.5, None])
    assert "--skip-unplaced; or pass --space graph" in refusal("verify", path)
    assert answer("verify", path, "--space", "graph")["total_length"] == 5
