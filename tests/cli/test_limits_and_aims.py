"""Allowed links, range, objectives and caps, and `vftaws prune`."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from cli.running import answer, lengths_in, put, put_sites, refusal, vftaws

from vftaws_core import Sites, build, load, read_allowed
from vftaws_euclidean import Euclidean

SQUARE = "name,x (km),y (km),ports\na,0,0,3\nb,1,0,\nc,0,1,2\nd,1,1,4\ne,2.4,1,2\n"
RING = "source,target\na,b\nb,d\nd,c\nc,a\nd,e\n"
QUICK = ("--effort", 0)


@pytest.fixture(autouse=True)
def _files():
    put("sites.csv", SQUARE)
    put("ring.csv", RING)
    put_sites("many.csv", np.random.default_rng(0).random((30, 2)))


@pytest.mark.parametrize(
    "command", [("build",), ("verify", "--links", "ring.csv"), ("prune", "--links", "ring.csv")]
)
def test_a_site_on_one_link_is_named_beside_the_verdict(command):
    arguments = (command[0], "sites.csv", *command[1:], "--max-length", "1410m")
    result = answer(*arguments)
    assert (result["relative"], result["max_length"], result["floor_links"]) == (True, 1.41, 5)
    weak = {"pieces": [list("abcde")], "cuts": [{"failed": ["d"], "sites": ["e"]}], "least_range": 1.72047}
    assert result["weak_points"] == weak
    text = vftaws(*arguments).out
    for words in ("relative to the allowed links", "NOT SAFE", "e, if d fails", "--max-length of 1.72047 km"):
        assert words in text


def test_the_printed_range_cures_and_pieces_are_named():
    assert answer("build", "sites.csv", *QUICK, "--max-length", "1.72047 km")["weak_points"] is None
    result = answer("build", "sites.csv", *QUICK, "--max-length", 1)
    assert (result["weak_points"]["pieces"], result["floor_links"]) == ([list("abcd"), ["e"]], 4)


@pytest.mark.parametrize(("faults", "floor"), [(0, 4), (1, 5), (2, 8), (50, 10)])
def test_the_floor_without_a_restriction(faults, floor):
    result = answer("build", "sites.csv", *QUICK, "-k", faults)
    assert (result["floor_links"], result["relative"], result["weak_points"]) == (floor, False, None)
    assert result["links"] >= floor
    assert result["undecided"] == 0


def test_a_restriction_lowers_the_floor():
    for limit in (("--max-length", 1.41), ("--allowed", "ring.csv")):
        result = answer("build", "sites.csv", *QUICK, "-k", 2, *limit)
        assert result["floor_links"] == result["links"] == 5


def test_allowed_links_bring_their_lengths():
    put("ducts.csv", "source,target,length (m)\na,b,2500\nb,d,\nd,e,100\nc,a,9000\n")
    result = answer("build", "sites.csv", "--allowed", "ducts.csv", "--max-length", "3km", "-o", "out.csv")
    assert lengths_in("out.csv") == {("a", "b"): 2.5, ("b", "d"): 1, ("d", "e"): 0.1}
    assert result["allowed_links"] == 3
    sites = Sites.read("sites.csv")
    spanner = build(sites, Euclidean(), allowed=read_allowed("ducts.csv", sites))
    assert spanner.lengths.tolist() == [2.5, 9, 1, 0.1]
    assert "ducts.csv" in refusal("build", "sites.csv", "--allowed", "ducts.csv", "-o", "ducts.csv")


@pytest.mark.parametrize("limit", [("--max-length", 1.41), ("--allowed", "ring.csv")])
def test_a_saved_restriction_stays_for_other_links(limit):
    answer("build", "sites.csv", *QUICK, *limit, "-o", "net.vftaws")
    assert answer("verify", "net.vftaws", "--links", "ring.csv")["relative"]
    assert not answer("verify", "sites.csv", "--links", "ring.csv", code=1)["ok"]
    put("less.csv", RING.replace("c,a\n", ""))
    assert answer("verify", "net.vftaws", "--links", "less.csv", code=1)["witness"]
    route = answer("route", "net.vftaws", "a", "e")
    assert (route["direct_cost"], route["route_stretch"]) == (pytest.approx(3.4), 1)
    assert "even over all the allowed links" in vftaws("route", "net.vftaws", "a", "e", "--fail", "d").out


def test_options_replace_a_saved_restriction():
    answer("build", "sites.csv", *QUICK, "--max-length", 1.41, "-o", "net.vftaws")
    assert answer("verify", "net.vftaws", "--max-length", "2km", code=1)["witness"]["failed"] == ["d"]
    answer("build", "sites.csv", *QUICK, "--allowed", "ring.csv", "--max-length", 1, "-o", "net.vftaws")
    assert "give --allowed too" in refusal("verify", "net.vftaws", "--max-length", 2)
    answer("verify", "net.vftaws", "--max-length", 2, "--allowed", "ring.csv", code=1)


def test_aims_reach_the_build():
    sites, few = Sites.read("many.csv"), ("--effort", 0.1)
    answer("build", "many.csv", *few, "--objective", "length", "--max-degree", 4, "-o", "net.vftaws")
    expected = build(sites, Euclidean(), objective="length", effort=0.1, max_degree=4)
    assert np.array_equal(load("net.vftaws").edges, expected.edges)
    assert answer("build", "sites.csv", *few, "--max-degree", "Ports")["greatest_degree"] <= 4
    assert "'c'" in refusal("build", "sites.csv", "-k", 2, "--max-degree", "ports", code=3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--max-length", "far"), "--max-length must be a length"),
        (("--max-length", 0), "--max-length must be above 0"),
        (("--max-length", "3ms"), "is a time"),
        (("--max-degree", "sockets"), "not yet used are: ports"),
        (("--max-degree", 2.5), "whole number"),
        (("--effort", -1), "effort must be"),
        (("--method", "greedy", "--objective", "length"), "steer thinning"),
        (("--method", "paper", "--max-length", 2), "cannot keep to allowed links"),
    ],
)
def test_bad_options(arguments, words):
    assert words in refusal("build", "sites.csv", *arguments)


def test_pruned_greedy_is_a_part_of_greedy():
    answer("build", "many.csv", "-k", 2, "--method", "greedy", "-o", "all.csv")
    answer("build", "many.csv", "-k", 2, "--method", "greedy", "--prune", "--effort", 0.1, "-o", "part.csv")
    assert set(lengths_in("part.csv")) < set(lengths_in("all.csv"))


def test_prune_lists_what_can_be_switched_off():
    pairs = set(itertools.combinations("abcde", 2))
    put("mine.csv", "source,target\n" + "".join(f"{a},{b}\n" for a, b in sorted(pairs)))
    put("must.csv", "source,target\na,e\n")
    arguments = ("prune", "sites.csv", "--links", "mine.csv", "--keep", "must.csv")
    result = answer(*arguments, "-o", "left.csv")
    spare, left = set(map(tuple, result["spare"])), set(lengths_in("left.csv"))
    assert (spare, result["links_before"]) == (pairs - left, 10)
    assert spare
    assert ("a", "e") in left
    assert all(f"{a} - {b} (" in vftaws(*arguments).out for a, b in spare)
    assert answer("verify", "sites.csv", "--links", "left.csv")["proven"]
    assert "must.csv" in refusal(*arguments, "-o", "must.csv")


def test_prune_shows_why_a_broken_network_has_nothing_to_spare():
    assert answer("prune", "sites.csv", "--links", "ring.csv", "-o", "left.csv", code=1)["witness"]
    assert not Path("left.csv").exists()


def test_a_file_of_links_is_enough():
    put("graph.csv", "from,to,length (km)\nA,B,1\nB,C,1\nA,C,9\nC,D,1\nD,A,1\n7,8,2\n")
    outputs = [("-o", f"out.{kind}") for kind in ("csv", "vftaws", "graphml", "html", "png")]
    result = answer("build", "graph.csv", *itertools.chain(*outputs))
    assert (result["sites"], result["links"], result["unit"], result["total_length"]) == (6, 5, "km", 6)
    assert ("A", "C") not in lengths_in("out.csv")
    assert answer("verify", "out.vftaws", "--verifier", "pairwise")["proven"]
    assert answer("route", "out.vftaws", "A", "C", "--fail", "B")["route"] == list("ADC")
    assert answer("build", "graph.csv", "--max-length", "1500m")["links"] == 4
    assert "own length" in refusal("build", "graph.csv", "--keep", put("k.csv", "from,to\nB,D\n"))
    assert "a column of lengths" in refusal("build", "ring.csv")
    assert "line 3" in refusal("build", put("gap.csv", "from,to,length\nA,B,1\nB,C,\n"))
    assert "lists links" in refusal("build", "graph.csv", "--weight", "to")
    numbered = answer(
        "build", put("numbered.csv", "source,target,length\n1,2,1.5\n2,3,1\n1,3,9\n3,4,1\n"), "-k", 0
    )
    assert (numbered["space"], numbered["sites"], numbered["links"]) == ("graph", 4, 3)
