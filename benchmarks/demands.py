"""The designer beside optima and peers, at scale, and without each shortcut: `python benchmarks/demands.py`.

Words on the command line choose sections: steiner, relays, small, planning, scale, roads and shortcuts.
"""

import csv
import functools
import logging
import math
import os
import resource
import sys
import tempfile
from pathlib import Path

import networkx
import numpy as np
import programs
import shapely
from harness import apart, heading, measured_row, row, timed
from inputs import DATA
from scipy.spatial import KDTree

import vftaws_core as core
from vftaws_core import Demand, Prices, Sites, build, verify
from vftaws_euclidean import Euclidean

PLAN = ["links", "relays", "price", "build s", "proof s", "peak MB"]


def measured(make, *arguments):
    spanner, seconds = timed(make, *arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report, proof = timed(verify, spanner.promising(spanner.faults))
    if not report.proven:
        raise AssertionError(report)
    price = "" if spanner.price is None else f"{spanner.price:,.0f}"
    return (
        f"{len(spanner.edges):,}",
        len(spanner.relays),
        price,
        f"{seconds:.1f}",
        f"{proof:.2f}",
        f"{peak:.0f}",
    )


def steiner():
    titles = "networkx / optimum", "networkx s", "program s", "ours / optimum", "our s"
    heading("Steiner trees", "instance", "nodes", "terminals", *titles)
    with (DATA / "steiner" / "optima.csv").open() as file:
        optima = {it["file"]: float(it["optimum"]) for it in csv.DictReader(file)}
    for name, optimum in optima.items():
        sites, space, links = core.read_graph(DATA / "steiner" / name)
        (demand,) = core.read_demands(DATA / "steiner" / name, sites)
        ends, graph = [sites.labels.index(it) for it in demand.among], networkx.Graph()
        graph.add_weighted_edges_from(zip(*links.edges.T.tolist(), links.lengths, strict=True))
        peer, theirs = timed(networkx.approximation.steiner_tree, graph, ends)
        problem = len(sites), links.edges, links.lengths, ends
        least, solving = apart(timed, programs.least_steiner_tree, *problem, limit=programs.SECONDS + 5) or (
            None,
            0,
        )
        if least is not None and abs(least / optimum - 1) > 1e-4:
            raise AssertionError(f"the program gives {least} for {name}")
        wishes = {"allowed": links, "demands": demand, "objective": "length"}
        ours, seconds = timed(functools.partial(build, sites, space, 0, math.inf, **wishes))
        ratios = [f"{it / optimum:.5f}" for it in (peer.size("weight"), ours.lengths.sum())]
        solved = f"over {programs.SECONDS}" if least is None else f"{solving:.1f}"
        row(name, len(sites), len(ends), ratios[0], f"{theirs:.2f}", solved, ratios[1], f"{seconds:.1f}")


def relays():
    heading(
        "The valley at k = 0, with 4 links a mast", "hops", "program's relays", "its s", "our relays", "our s"
    )
    for hops in (4, 5):
        plan, seconds = timed(valley, 0, hops, 4)
        problem = np.array(plan.sites.columns["role"]), plan.problem.listed.edges, hops, 4
        least, solving = timed(programs.fewest_relays, *problem)
        found = "unfinished" if least is None else round(least)
        row(hops, found, f"{solving:.1f}", len(plan.relays), f"{seconds:.1f}")


def small():
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from planning import random_plan

    heading("8 sites and 15 allowed links", "instances that can be served", "at the least price")
    plans = (random_plan(seed, count=8, listed=15) for seed in range(500))
    found = [it.build().price <= least * (1 + 1e-9) for it in plans if (least := it.least_price()) < math.inf]
    row(len(found), sum(found))


def valley(faults, hops, cap):
    ground = {
        "terrain": DATA / "terrain" / "elev_vinschgau.tif",
        "mast_height": "mast (m)",
        "frequency": "5.8GHz",
    }
    sites, space = core.place(Sites.read(DATA / "planning" / "valley_sites.csv"), **ground)
    wishes = {"demands": Demand(to="role=gateway", max_hops=hops), "optional": "role=relay"}
    return build(sites, space, faults, math.inf, max_length="10km", max_degree=cap, **wishes)


def backbone():
    sites, space = core.place(Sites.read(DATA / "planning" / "backbone_sites.csv"))
    links, candidates = (DATA / "planning" / f"backbone_{it}.csv" for it in ("links", "candidates"))
    return build(
        sites,
        space,
        keep=core.read_allowed(links, sites),
        allowed=core.read_allowed(candidates, sites),
        demands=Demand(among="role=DC", max_cost="4.5ms"),
        risks=core.read_risks(links, sites),
        prices=Prices(per_length=20, per_link=30_000),
    )


def planning():
    heading("Planning", "job", *PLAN)
    measured_row(["valley: k = 1, 5 hops"], measured, valley, 1, 5, None)
    measured_row(["backbone: k = 1, 4.5 ms, ducts"], measured, backbone)


def square(demand, stretch, faults=1, effort=1, is_listed=True):
    points = np.random.default_rng(0).random((2200, 2))
    allowed = KDTree(points).query_pairs(0.084, output_type="ndarray") if is_listed else None
    wishes = {"optional": range(200, 2200), "prices": Prices(per_length=100, per_link=1, per_site=2)}
    return build(
        Sites(points), Euclidean(), faults, stretch, allowed=allowed, demands=demand, effort=effort, **wishes
    )


def scale():
    heading("200 sites, 2,000 optional ones and 50,000 allowed links", "demand", *PLAN)
    for label, *arguments in (
        ("to 5 gateways, t = 2", Demand(to=range(5)), 2),
        ("to 5 gateways, 14 hops", Demand(to=range(5), max_hops=14), math.inf),
        ("all pairs, t = 2", Demand(), 2),
        ("all pairs, no limit", Demand(), math.inf),
        ("to 5 gateways, t = 2, any pair allowed", Demand(to=range(5)), 2, 1, 1, False),
    ):
        measured_row([label], measured, square, *arguments)


def helsinki():
    import geopandas

    layer, rng = geopandas.read_file(DATA / "planning" / "helsinki_streets.geojson"), np.random.default_rng(0)
    points = rng.choice(layer.get_coordinates().to_numpy(), 30) + rng.normal(0, 1e-4, (30, 2))
    return build(*core.place(Sites(points, crs="EPSG:4326"), along=layer), prices=Prices(per_length=1))


def street_grid():
    rng = np.random.default_rng(0)
    corners = 100.0 * np.dstack(np.mgrid[:159, :159]) + rng.uniform(-30, 30, (159, 159, 2))
    streets = shapely.MultiLineString([*corners, *corners.transpose(1, 0, 2)])
    sites = Sites(rng.uniform(0, 15_800, (100, 2)))
    return build(*core.place(sites, along=streets, space_crs="plane"), prices=Prices(per_length=1))


def roads():
    heading("Roads, at k = 1 and t = 4.5", "job", *PLAN)
    measured_row(["30 sites in Helsinki"], measured, helsinki)
    measured_row(["100 sites on 50,244 segments"], measured, street_grid)


def switch_off(shortcut):
    """Replace a part of the branching, before it is compiled."""
    from vftaws_core._builtin.demands import branching, task
    from vftaws_core.plugin import kernel

    enter = branching._enter

    @kernel(allocates=False)
    def enter_and_forget(desk, depth):
        enter(desk, depth)
        desk.state.tried[desk.state.failed[depth]] = False

    @kernel(allocates=False)
    def enter_with_no_budget(desk, depth):
        enter(desk, depth)
        desk.state.levels[depth + 1].budget = -1.0

    def constant(value):
        return kernel(allocates=False)(lambda *arguments: value)

    owner, name, value = {
        "none": (branching, "_enter", enter),
        "no fault twice": (branching, "_enter", enter_and_forget),
        "the budget of fewer faults": (branching, "_enter", enter_with_no_budget),
        "routes that serve again": (branching, "spared_route", constant(-1)),
        "disjoint routes": (branching, "_has_disjoint_routes", constant(False)),
        "the ends of links": (
            task.Task,
            "essential",
            property(lambda it: np.arange(len(it.requests.source))),
        ),
    }[shortcut]
    setattr(owner, name, value)


def proofs_without(shortcut, paths):
    os.environ["NUMBA_CACHE_DIR"] = str(paths[0].with_name(shortcut))
    switch_off(shortcut)
    verify(core.load(paths[0]), faults=0)
    return [min(timed(verify, core.load(path))[1] for _ in range(2)) for path in paths]


def save_networks(paths):
    points = np.random.default_rng(0).random((500, 2))
    allowed = KDTree(points).query_pairs(0.1, output_type="ndarray")
    square(Demand(to=range(5)), 1.3, 3, 0).save(paths[0])
    square(Demand(), 3, 1, 0).save(paths[1])
    build(Sites(points), Euclidean(), 1, 2, allowed=allowed, risks={"flood": [0, 1]}, effort=0).save(paths[2])


def shortcuts():
    heading("Seconds for a proof", "without", "gateways, k = 3", "200 sites, k = 1", "all 500 sites, k = 1")
    names = "no fault twice", "the budget of fewer faults", "routes that serve again", "disjoint routes"
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.vftaws") for number in range(3)]
        apart(save_networks, paths)
        for name in ("none", *names, "the ends of links"):
            row(name, *(f"{it:.2f}" for it in apart(proofs_without, name, paths)))


SECTIONS = {it.__name__: it for it in (shortcuts, planning, scale, roads, steiner, relays, small)}

if __name__ == "__main__":
    logging.getLogger("vftaws").setLevel(logging.ERROR)
    apart(core.compile_kernels)
    for name, section in SECTIONS.items():
        if name in sys.argv[1:] or not sys.argv[1:]:
            section()
