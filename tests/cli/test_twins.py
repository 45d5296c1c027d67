"""Python and the command line can do the same: each flag has its keyword, and both give one result."""

import inspect
from pathlib import Path

import numpy as np
import pytest
from cli.running import answer, put, vftaws

import vftaws_core as core
from vftaws_core import Pipeline, Sites, Spanner, _cli
from vftaws_core.tools.spaces import space_options

READ_SITES = [Sites.read, core.place]
READ_NETWORK = [*READ_SITES, core.load, core.read_links, Spanner.from_edges]
#: The functions behind each command. The first are its own, and it must offer all that they take.
TWINS = {
    "build": ([core.build, Pipeline, *READ_SITES], [core.read_links, Spanner.save, Spanner.marks]),
    "verify": ([core.verify, *READ_SITES], READ_NETWORK),
    "audit": ([core.audit, *READ_SITES], [*READ_NETWORK, Spanner.save]),
    "prune": ([core.prune, *READ_SITES], [*READ_NETWORK, Spanner.save]),
    "compare": ([core.compare, *READ_SITES], [*READ_NETWORK, core.build]),
    "analyse": ([core.analyse, *READ_SITES], READ_NETWORK),
    "route": (
        [Spanner.route, Spanner.backups, *READ_SITES],
        [*READ_NETWORK, core.save_backups, Spanner.marks],
    ),
    "plot": ([Spanner.marks, *READ_SITES], [*READ_NETWORK, Spanner.save]),
    "profile": ([core.save_profile, *READ_SITES], READ_NETWORK),
    "demo": ([core.write_sample], [Spanner.save]),
    "plugins": ([core.installed], []),
    "compile": ([core.compile_kernels], []),
}
#: The keywords that a flag or an argument stands for, where they are not its own name.
SPELLINGS = {
    "path": {"source", "sites", "spanner", "self"},
    "links": {"edges", "own"},
    "verifier": {"method", "check"},
    "ends": {"a", "b", "route"},
    "fail": {"failed"},
    "fail_link": {"failed_links"},
    "inputs": {"folder"},
    "analysis": {"name"},
    "texts": {"options"},
    "space_options": {"options"},
    "ignore_lengths": {"with_lengths"},
    "fail_risk": {"failed_risks"},
    "backups": {"routes"},
    "tables": {"paths"},
    **dict.fromkeys(("among", "gateways", "max_cost", "max_hops"), frozenset({"demands"})),
    **dict.fromkeys(("price_per_km", "price_per_link", "price_per_site"), frozenset({"prices"})),
}
FOR_EVERY_COMMAND = {"outputs", "maps", "threads"}  # `save_all` and `use_threads`, which run below
ONLY_PRINTING = {"json", "top"}
ONLY_IN_PYTHON = {"executor", "progress", "paths"}  # an object; always on; as -o


def keywords_of(functions):
    return {name for function in functions for name in inspect.signature(function).parameters}


@pytest.mark.parametrize("name", _cli.vftaws.commands)
def test_each_flag_has_a_keyword_and_each_keyword_a_flag(name):
    own, others = TWINS[name]
    flags = {it.name for it in _cli.vftaws.commands[name].params} - FOR_EVERY_COMMAND - ONLY_PRINTING
    keywords = keywords_of(own + others) | {option.name for option in space_options()}
    assert [it for it in flags if keywords.isdisjoint(SPELLINGS.get(it, set()) | {it})] == []
    offered = flags.union(*(SPELLINGS.get(it, ()) for it in flags))
    assert keywords_of(own) - offered - ONLY_IN_PYTHON == set()


@pytest.mark.parametrize("name", _cli.vftaws.commands)
def test_each_command_has_its_help(name, recwarn):
    result = vftaws(name, "--help")
    assert (result.code, "--json" in result.out, recwarn.list) == (0, True, [])


@pytest.fixture
def town():
    rng = np.random.default_rng(0)
    rows = [f"s{at},{x:.3f},{y:.3f},{w / 50:.3f},7" for at, (x, y, w) in enumerate(10 * rng.random((14, 3)))]
    put("sites.csv", "\n".join(["name,x (km),y (km),weight,ports", *rows]))
    put("keep.csv", "source,target\ns0,s1\n")
    return core.place(Sites.read("sites.csv"))


def same_files(*suffixes):
    return all(Path(f"cli{it}").read_bytes() == Path(f"python{it}").read_bytes() for it in suffixes)


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--max-length 6000m --max-degree ports", {"max_length": "6000m", "max_degree": "ports"}),
        ("--keep keep.csv --epsilon 1 -k 2", {"keep": [("s0", "s1")], "epsilon": 1, "faults": 2}),
        ("--cluster --construct paper", {"method": Pipeline(cluster=True, construct="paper")}),
        (
            "--base yao --thin local-search --max-length 6",
            {"method": Pipeline(base="yao", thin="local-search").proving(), "max_length": 6},
        ),
    ],
)
def test_build(town, flags, keywords):
    answer("build", "sites.csv", *flags.split(), "--threads", 1, "-o", "cli.vftaws", "-o", "cli.csv")
    with core.use_threads(1):
        spanner = core.build(*town, **keywords)
    core.save_all({"python.vftaws": spanner, "python.csv": spanner})
    assert same_files(".vftaws", ".csv")


def test_a_graph():
    put("graph.csv", "source,target,length (km)\na,b,1\nb,c,1\nc,a,1.5\nc,d,2\n")
    answer("build", "graph.csv", "-k", 0, "-o", "cli.vftaws")
    sites, space, allowed = core.read_graph("graph.csv")
    core.build(sites, space, 0, allowed=allowed).save("python.vftaws")
    assert same_files(".vftaws")
    with pytest.raises(core.InputError, match="there is no such file"):
        core.read_graph("absent.csv")


def test_the_commands_on_a_network(town):
    spanner = core.build(*town, method="greedy")
    spanner.save("net.vftaws")
    worst = core.verify(spanner, "pairwise", stretch=9, worst=True).worst_stretch
    assert (
        answer("verify", "net.vftaws", "--verifier", "pairwise", "-t", 9, "--worst")["worst_stretch"] == worst
    )
    assert answer("analyse", "fewest-links", "net.vftaws", "-k", 2)["result"] == 21
    assert core.analyse(spanner.promising(faults=2), "fewest-links") == 21
    printed = answer("analyse", "audit", "net.vftaws", "--option", "faults=0")["result"]
    assert printed == str(core.analyse(spanner, "audit", faults=0))

    answer("prune", "net.vftaws", "-t", 9, "-o", "cli.csv")
    core.prune(spanner.promising(stretch=9)).save("python.csv")
    assert same_files(".csv")

    answer("compare", "net.vftaws", "-k", 1, "-t", "3,5", "--method", "greedy", "-o", "cli.csv")
    core.compare(*town, 1, (3, 5), own=spanner.edges, method="greedy").save("python.csv")
    assert same_files(".csv")

    answer("audit", "net.vftaws", "-k", 2, "-o", "cli.csv", "--plot", "cli.png")
    found = core.audit(spanner, faults=2)
    core.save_all({"python.csv": found.mended, "python.png": (found.spanner, found.marks)})
    assert same_files(".csv", ".png")

    link = [spanner.sites.labels[end] for end in spanner.edges[-1]]
    failures = "--fail", "s2", "--fail-link", *link
    route = spanner.route("s0", "s1", ["s2"], [link])
    assert answer("route", "net.vftaws", "s0", "s1", *failures)["cost"] == route.cost
    answer("plot", "net.vftaws", "--route", "s0", "s1", *failures, "-o", "cli.png")
    spanner.save("python.png", marks=spanner.marks(route=route))
    assert same_files(".png")


def test_a_profile():
    put("flat.obj", "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3\n")
    put("masts.csv", "name,x,y\nA,1,1\nB,2,2\n")
    put("links.csv", "source,target\nA,B\n")
    ground = "--terrain", "flat.obj", "--mast-height", 2
    title = answer("profile", "masts.csv", "--links", "links.csv", "A", "B", *ground, "-o", "cli.png")[
        "profile"
    ]
    sites, space = core.place(Sites.read("masts.csv"), terrain="flat.obj", mast_height=2)
    spanner = Spanner.from_edges(sites, space, core.read_links("links.csv", sites))
    assert core.save_profile(spanner, "A", "B", "python.png") == title
    assert same_files(".png")


def test_the_demo_and_the_list_of_plugins():
    answer("demo", "-o", "cli.csv")
    (table,) = core.write_sample("euclidean", "inputs")
    core.build(*core.place(Sites.read(table)), faults=2).save("python.csv")
    assert same_files(".csv")
    listed = {(it["role"], it["name"]) for it in answer("plugins")["offers"]}
    assert listed == {(it.role, it.offer.name) for it in core.installed().entries}
