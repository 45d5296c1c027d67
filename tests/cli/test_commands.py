"""build, verify, route, plot, plugins and demo, as a user runs them."""

import itertools
import math
from pathlib import Path

import attrs
import networkx
import numpy as np
import pytest
from cli.running import answer, lengths_in, put, put_sites, refusal, vftaws

from vftaws_core import InputError, Sites, Space, build, load
from vftaws_core._framework.registry import Entry, installed
from vftaws_core.plugin import Offer
from vftaws_euclidean import Euclidean


@pytest.fixture
def scattered():
    rng = np.random.default_rng(0)
    return put_sites("sites.csv", rng.random((30, 2)), rng.random(30) / 10)


@pytest.fixture
def ring():
    """A, B and C in a row, and a way round by Far. Without B, A to C costs 26 + 2 for a direct 10."""
    put("ring.csv", "name,x,y,weight\nA,0,0,0\nB,5,0,0\nC,10,0,0\nFar,5,12,1\n")
    return "ring.csv", "--links", put("links.csv", "from;to\nA;B\nB;C\nC;Far\nFar;A\n")


def test_build_summarises_what_it_wrote(scattered):
    result = answer("build", scattered, "-k", 2, "-t", 3, "-o", "links.csv", "-o", "net.vftaws")
    lengths = lengths_in("links.csv")
    assert (result["sites"], result["links"], result["faults"], result["stretch"]) == (30, len(lengths), 2, 3)
    assert result["total_length"] == pytest.approx(sum(lengths.values()))
    assert result["greatest_degree"] == max(degree for _, degree in networkx.Graph(list(lengths)).degree)
    assert answer("verify", "net.vftaws")["proven"]
    assert answer("verify", scattered, "--links", "links.csv", "-k", 2, "-t", 3)["proven"]
    assert not answer("verify", "net.vftaws", "-k", 5, code=1)["ok"]
    text = vftaws("build", scattered, "-k", 2, "-t", 3)
    assert f"{len(lengths)} ({len(lengths) / 30:.2f} a site" in text.out
    assert (text.code, text.err) == (0, "")


def test_strategies_are_chosen_by_name(scattered):
    result = answer(
        "build", scattered, "--method", "paper", "--base", "yao", "--prune", "--verifier", "exact"
    )
    assert result["pipeline"].items() >= {"cluster": True, "base": "yao", "prune": True}.items()
    assert result["proven"]
    region = "--region", put("r.wkt", "POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))")
    stages = "--decompose", "splitting-segment", "--project", "nearest"
    result = answer("build", scattered, *region, *stages, "-o", "net.vftaws")
    assert (load("net.vftaws").pipeline.project, result["proven"]) == ("nearest", True)
    answer("plot", "net.vftaws", "--separators", "-o", "map.svg")
    assert "separators" in Path("map.svg").read_text()


def test_verify_gives_a_witness_by_name_and_the_worst_stretch(ring):
    result = answer("verify", *ring, "-t", 2.5, "--worst", code=1)
    witness = {"pair": ["A", "C"], "failed": ["B"], "route_cost": 28, "direct_cost": 10, "stretch": 2.8}
    assert (result["witness"], result["worst_stretch"], result["proven"]) == (witness, 2.8, False)
    assert "from A to C, with B failed" in vftaws("verify", *ring, "-t", 2.5, "--plot", "witness.svg").out
    assert "route, stretch 2.8" in Path("witness.svg").read_text()
    assert answer("verify", *ring, "-t", 2.8)["proven"]
    assert answer("verify", *ring, "-k", 2, code=1)["witness"]["route_cost"] is None


def test_a_sampled_check_is_not_called_a_proof(ring):
    assert not answer("verify", *ring, "--verifier", "sampled")["proven"]
    assert "not a proof" in vftaws("verify", *ring, "--verifier", "sampled").out


def test_a_time_limit_gives_no_verdict(scattered):
    answer("build", scattered, "-o", "net.vftaws")
    assert "neither proven" in refusal("verify", "net.vftaws", "--time-limit", 1e-9, code=3)


def test_route(ring):
    assert answer("route", *ring, "A", "C")["route"] == ["A", "B", "C"]
    result = answer("route", *ring, "A", "C", "--fail", "B")
    assert (result["route"], result["cost"], result["route_stretch"]) == (["A", "Far", "C"], 28, 2.8)
    result = answer("route", *ring, "A", "B", "--fail-link", "B", "A")
    assert (result["route"], result["cost"], result["direct_cost"]) == (["A", "Far", "C", "B"], 33, 15)
    result = answer("route", *ring, "A", "C", "--fail", "B", "--fail-link", "A", "Far", code=1)
    assert (result["route"], result["cost"]) == ([], None)
    assert (
        "no link between A and C" in answer("route", *ring, "A", "B", "--fail-link", "A", "C")["warnings"][0]
    )
    assert "did you mean 'Far'" in refusal("route", *ring, "A", "far")
    assert "has failed" in refusal("route", *ring, "A", "B", "--fail", "B")


@pytest.mark.parametrize("seed", range(3))
def test_routes_match_networkx_and_keep_the_promise_under_failed_sites_and_links(seed):
    rng = np.random.default_rng(seed)
    points, weights = rng.random((12, 2)), rng.random(12) / 5
    spanner = build(Sites(points, weights), Euclidean(), faults=3, stretch=2)
    complete = networkx.Graph()
    for a, b in itertools.combinations(range(12), 2):
        complete.add_edge(a, b, weight=weights[a] + math.dist(points[a], points[b]) + weights[b])
    for trial in range(40):
        a, b, c, d, e = rng.permutation(12)[:5].tolist()
        failed, cut = [([c], [(a, b), (a, d)]), ([], [(a, b), (d, b), (d, e)]), ([c, d], [(a, e)])][trial % 3]
        route = spanner.route(a, b, failed, cut)
        costs = [
            networkx.dijkstra_path_length(networkx.restricted_view(graph, failed, cut), a, b)
            for graph in (spanner.to_networkx(), complete)
        ]
        assert [route.cost, route.direct_cost] == pytest.approx(costs)
        assert route.stretch <= 2 + 1e-9


def test_repeated_names_stay_distinct_sites():
    answer("build", put("s.csv", "name,x\nMast,0\nMast,1\nMast#1,3\n"), "-o", "net.vftaws", "-o", "links.csv")
    assert lengths_in("links.csv") == {
        ("Mast#2", "Mast#3"): 1,
        ("Mast#2", "Mast#1"): 3,
        ("Mast#3", "Mast#1"): 2,
    }
    assert "2 sites are called 'Mast'" in refusal("route", "net.vftaws", "Mast", "Mast#1")
    assert answer("route", "net.vftaws", "Mast#3", "Mast#1")["cost"] == 2
    with pytest.raises(InputError, match="a list of sites"):
        load("net.vftaws").route(0, 1, failed="Mast#1")


def test_keep_extends_a_network_until_it_holds(ring):
    result = answer("build", "ring.csv", "--keep", "links.csv", "-t", 2.5, "-o", "more.csv")
    assert (result["kept"], result["added"]) == (4, 1)
    assert set(lengths_in("more.csv")) == {("A", "B"), ("B", "C"), ("C", "Far"), ("A", "Far"), ("A", "C")}


@pytest.mark.parametrize(
    "links",
    [
        "A,B\nC,B\nB,A\n",
        "Plan\n\nid\tTarget\tSource\n1\tA\tB\n2\tB\tC\n",
        "Site A;Site B\nA;B\nB;C\n",
        "A B\nB C",
    ],
)
def test_links_as_people_save_them(ring, links):
    answer("plot", "ring.csv", "--links", put("mine.csv", links), "-o", "out.csv")
    assert set(lengths_in("out.csv")) == {("A", "B"), ("B", "C")}


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("source,target\nA,B\nB,Z\n", "line 3, column 'target': no site is called 'Z'"),
        ("Z,B\nB,C\n", "line 1, column '1': no site is called 'Z'"),
        ("Y,Z\nB,C\n", "starts with 'Y', 'Z', which are not sites"),
        ("A,B\nC\n", "line 2, column '2': the cell is empty"),
    ],
)
def test_a_bad_link_is_named(ring, links, message):
    assert message in refusal("verify", "ring.csv", "--links", put("mine.csv", links))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build nothing.csv", "nothing.csv: there is no such file"),
        ("build " + "long" * 99, "too long"),
        ("build sites.csv --coords x --crs 32630", "a map needs two"),
        ("build .", "is a folder"),
        ("build sites.csv -k -1", "faults must be"),
        ("build sites.csv -k two", "'two' is not a valid integer"),
        ("build sites.csv -t 0.5", "stretch must be"),
        ("build sites.csv -t nan", "stretch must be"),
        ("build sites.csv -t 2 --method paper", "cannot keep stretch 2"),
        ("build sites.csv --base nothing", "installed: "),
        ("build sites.csv --project nearest", "needs separators"),
        ("build sites.csv --decompose splitting-segment", "polygon"),
        ("build sites.csv --space nowhere", "no space called 'nowhere'"),
        ("build sites.csv --space terrain", "--space-file"),
        ("build sites.csv --space globe --space-file sites.csv", "not read from a file"),
        ("build sites.csv --region a.wkt --terrain b.tif", "only one of"),
        ("build sites.csv --terrain sites.csv --snap 1", "--snap does not apply"),
        ("build sites.csv --snap 1", "--snap needs a file"),
        ("build sites.csv --weight mass", "no column 'mass'"),
        ("build sites.csv --crs nowhere", "not a coordinate system"),
        ("build sites.csv --encoding hex", "not an encoding"),
        ("verify sites.csv", "add --links"),
        ("verify nothing.vftaws", "no such file"),
        ("plot nothing.vftaws", "-o map.png"),
    ],
)
def test_bad_input_gets_one_message(scattered, arguments, message):
    assert message in refusal(*arguments.split())
    assert message in answer(*arguments.split(), code=2)["error"]


class Blocks(Space):
    """A stranger's space: Manhattan distance, times the number in a file."""

    def __init__(self, factor=1.0):
        self.factor = factor

    @classmethod
    def from_file(cls, path):
        return cls(float(path.read_text()))

    def distances(self, points_a, points_b):
        return self.factor * np.abs(np.asarray(points_a)[:, None] - points_b).sum(axis=2)


def install(monkeypatch, entries, **changes):
    registry = attrs.evolve(installed(), entries=tuple(entries), **changes)
    for module in ("_builtin.spaces.catalogue", "_cli.plugins"):
        monkeypatch.setattr(f"vftaws_core.{module}.installed", lambda: registry)


def test_a_strangers_space_is_listed_chosen_saved_and_drawn(monkeypatch):
    install(monkeypatch, [*installed().entries, Entry("space", "theirs", Offer("blocks", Blocks))])
    assert {"role": "space", "name": "blocks", "package": "theirs", "summary": ""} in answer("plugins")[
        "offers"
    ]
    sites, space = (
        put_sites("s.csv", [(0, 0), (3, 4)]),
        ("--space", "blocks", "--space-file", put("f.txt", "2")),
    )
    assert answer("build", sites, *space[:2])["total_length"] == 7
    assert answer("build", sites, *space, "-o", "net.vftaws", "-o", "map.html")["total_length"] == 14
    assert "--space-file" in refusal("verify", "net.vftaws")
    assert answer("route", "net.vftaws", "s0", "s1", *space)["cost"] == 14
    put("f.txt", "two")
    assert "f.txt cannot be read as the space 'blocks'" in refusal("build", sites, *space)


def test_a_missing_plugin_names_its_install_command(monkeypatch):
    absent = ("vftaws-terrain", "vftaws-polygonal-domain")
    entries = [entry for entry in installed().entries if entry.package not in absent]
    install(monkeypatch, entries, broken={"theirs": "ImportError: gone"})
    sites = put_sites("s.csv", [(0, 0), (4, 4)])
    assert "pip install ./plugins/terrain" in refusal("build", sites, "--terrain", "dem.tif")
    holed = put("r.wkt", "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (2 2, 3 2, 3 3, 2 2))")
    assert "./plugins/polygonal_domain" in refusal("build", sites, "--region", holed)
    assert "theirs failed to load: ImportError: gone" in vftaws("plugins").err


def test_a_crash_is_not_taken_for_a_broken_promise(monkeypatch, ring):
    monkeypatch.setattr("vftaws_core.verify", lambda *_, **__: 1 / 0)
    assert vftaws("verify", *ring).code == 70


@pytest.mark.parametrize("space", ["euclidean", "globe", "simple-polygon", "polygonal-domain", "terrain"])
def test_the_demo_proves_a_network_on_inputs_that_it_hands_over(space):
    result = answer("demo", "--space", space, "--inputs", "given", "-o", "net.vftaws")
    assert (result["space"], result["proven"], len(result["failed"])) == (space, True, 2)
    assert result["warnings"] == [] or "Compiling" in result["warnings"][0]
    assert len(Path("given/sites.csv").read_text().splitlines()) == len(load("net.vftaws").sites) + 1


def test_the_demo_replaces_no_file_of_the_users(scattered):
    before = scattered.read_text()
    assert "is not the demo's" in refusal("demo", "--inputs", ".")
    assert scattered.read_text() == before
