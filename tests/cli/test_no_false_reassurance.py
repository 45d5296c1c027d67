"""What a command calls guaranteed, allowed or spare is so."""

import re
import subprocess
import sys

import numpy as np
import pytest
from cli.running import answer, put, put_sites, refusal, vftaws
from plugging import site

from vftaws_core import BrokenPromiseError, Pipeline, Sites, build, load
from vftaws_euclidean import Euclidean

CHAIN = """
import itertools
from vftaws_core.plugin import Offer, hookimpl

class Chain:
    least_stretch = 1.0

    def span(self, items, faults, stretch):
        return list(itertools.pairwise(range(len(items))))

@hookimpl
def vftaws_base_spanner():
    return [Offer("chain", Chain)]
"""


@pytest.fixture
def strip():
    put("links.csv", "source,target,length\nA,B,11\nB,C,1.2\nC,D,11\n")
    return put("sites.csv", "name,x,y\nA,0,0\nB,10,0\nC,10,1\nD,0,1\n")


@pytest.fixture
def line(tmp_path):
    with site(tmp_path) as install:
        install("vftaws-chain", "vftaws_chain", CHAIN)
        yield put_sites("line.csv", [(x, 0) for x in range(5)])


def test_a_third_partys_links_are_verified_before_they_are_guaranteed(line, tmp_path):
    result = vftaws("build", line, "--base", "chain", "-o", "net.csv")
    assert (result.code, "Guarantee" in result.out, "FAILS" in result.out) == (1, False, True)
    assert not (tmp_path / "net.csv").exists()
    assert len(answer("build", line, "--base", "chain", code=1)["witness"]["failed"]) == 1
    assert answer("build", line, "--base", "chain", "--verifier", "sampled", code=1)["witness"]
    printed = vftaws("build", line, "--base", "chain", "-k", 0).out
    assert "Guarantee" in printed
    assert "proven by the verifier 'exact'" in printed


def test_in_python_the_result_says_whether_it_was_checked(line):
    sites, chain = Sites.read(line), Pipeline(base="chain")
    unchecked = build(sites, Euclidean(), method=chain)
    unchecked.save("net.vftaws")
    assert (unchecked.proven, load("net.vftaws").proven, "not checked" in repr(unchecked)) == (
        False,
        False,
        True,
    )
    assert not build(sites, Euclidean(), 0, method=chain.replace(check="sampled")).proven
    assert build(sites, Euclidean(), 0, method=chain.proving()).proven
    ours = build(sites, Euclidean(), method="greedy")
    assert (ours.proven, ours.promising(stretch=9).proven, ours.promising(faults=2).proven) == (
        True,
        True,
        False,
    )
    with pytest.raises(BrokenPromiseError) as raised:
        build(sites, Euclidean(), method=chain.proving())
    assert raised.value.report.witness.stretch == np.inf


@pytest.mark.parametrize("command", ["verify", "audit", "prune", "route"])
@pytest.mark.parametrize("limit", [("--allowed", "links.csv"), ("--max-length", 0.5)])
def test_a_network_is_never_compared_with_itself_in_silence(strip, command, limit):
    result = vftaws(command, strip, *"AD" * (command == "route"), "--links", "links.csv", *limit)
    assert result.err.count("compared with itself") == 1
    assert "give its lengths with its links" in result.err


def test_one_more_allowed_link_makes_it_a_comparison(strip):
    put("allowed.csv", "source,target\nA,D\n")
    found = answer("verify", strip, "--links", "links.csv", "--allowed", "allowed.csv", code=1)
    assert (found["against_itself"], "itself" in str(found["warnings"])) == (False, False)


def test_the_links_to_compare_do_not_join_the_allowed_ones(strip):
    put("allowed.csv", "source,target\nA,B\nB,C\nC,D\nA,D\n")
    put("own.csv", "source,target\nA,B\nB,C\nC,D\nA,C\nB,D\n")
    found = answer("compare", strip, "--links", "own.csv", "--allowed", "allowed.csv", "-k", 2, "-t", 2)
    assert [row["links"] for row in found["networks"]] == [4, 5]


def test_a_link_that_was_only_kept_is_not_allowed_for_another_network(strip):
    put("old.csv", "source,target\nA,D\n")
    answer("build", strip, "--allowed", "links.csv", "--keep", "old.csv", "-o", "net.vftaws")
    assert answer("audit", "net.vftaws", "--links", "links.csv")["new_links"] == []


def test_a_graph_stands_in_place_of_the_sites_for_verify_too():
    put("graph.csv", "source,target,length\nA,B,10\nB,C,10\nC,D,10\nD,A,10\nA,C,14\n")
    answer("build", "graph.csv", "-o", "thin.csv")
    found = answer("verify", "graph.csv", "--links", "thin.csv")
    assert (found["space"], found["links"], found["allowed_links"], found["proven"]) == ("graph", 4, 5, True)


def test_a_saved_network_is_not_taken_for_a_graph(strip):
    answer("build", strip, "-o", "net.vftaws")
    assert "is a saved network" in refusal("build", "net.vftaws")


@pytest.mark.parametrize("height", [7**0.5, 1, 2, 3, 5])
def test_the_printed_worst_stretch_is_one_that_the_network_keeps(height):
    put("links.csv", "source,target\ns0,s2\ns1,s2\n")
    question = (
        "verify",
        put_sites("sites.csv", [(0, 0), (6, 0), (3, height)]),
        "--links",
        "links.csv",
        "-k",
        0,
    )
    worst = float(re.search(r"Worst stretch\s+([\d.]+)", vftaws(*question, "--worst").out)[1])
    assert [vftaws(*question, "-t", it).code for it in (worst, worst - 2e-6)] == [0, 1]


def with_room_for(size, *arguments):
    resource = pytest.importorskip("resource")
    return subprocess.run(
        [sys.executable, "-m", "vftaws_core", *arguments],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        capture_output=True,
        text=True,
        timeout=100,
    )


def test_a_full_disk_is_found_before_the_sites_are_read():
    done = with_room_for(0, "build", put("sites.csv", "x,y\noops,1\n"), "-o", "links.csv")
    assert (done.returncode, "cannot write links.csv" in done.stderr) == (2, True)


def test_a_workbook_that_does_not_fit_gives_one_error():
    put_sites("sites.csv", np.random.default_rng(0).random((500, 2)))
    put("links.csv", "source,target\n" + "".join(f"s0,s{it}\n" for it in range(1, 500)))
    done = with_room_for(3000, "plot", "sites.csv", "--links", "links.csv", "-o", "links.xlsx")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
