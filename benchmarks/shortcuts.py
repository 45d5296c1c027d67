"""Times greedy and `exact` with each shortcut of the engine switched off: `python benchmarks/shortcuts.py`.

Each shortcut has a process of its own, in which some names of the engine are replaced before anything is
compiled. A few of those share one core with a process that has every shortcut, so that the machine's noise
strikes all alike. Words on the command line choose the shortcuts whose names have them. It needs Linux.
"""

import argparse
import itertools
import logging
import math
import multiprocessing
import os
import pkgutil
import shutil
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np

CORES = sorted(os.sched_getaffinity(0))[:2]
HUGE = 2**40
SLOWEST = 4  # a run is stopped at about so many times the usual
SHARING = 4  # processes on a core, beside the one with every shortcut
FOR_THREADS = ["settling in tiles"]  # these get all the cores, in turns, and count in seconds on the clock
TURNS = 3


def switches():
    """For each shortcut, the names in the engine that switch it off, with their values."""
    from vftaws_core._builtin.engine import decide, job, layout, scan, search
    from vftaws_core.plugin import kernel

    def constant(value):
        return kernel(allocates=False, inline=True)(lambda *arguments: value)

    never, find_route, place = constant(False), search.find_route, search._Place
    always = constant(True)
    aim, aim_at = search.AIM, search.aim_at

    @kernel(allocates=False, inline=True)
    def find_best_route(scene, goal, greed, penalty, steps):
        return find_route(scene, goal, min(greed, 1.0), penalty, steps)

    @kernel(allocates=False, inline=True)
    def aim_at_terminal(scene, source, target, budget, lemma):
        scene.work.clock[aim] += 1
        if scene.instance.terminal[target]:
            aim_at(scene, source, target, budget, lemma)

    @kernel(allocates=False, inline=True)
    def no_place(instance, tree, goal):
        return place(False, 0.0, 0.0, 0.0, 0.0 if goal.target < 0 else instance.weight[goal.target])

    climb, glance, breaks = scan.climb, decide.at_a_glance, decide.BREAKS

    @kernel(allocates=False, inline=True)
    def climb_if_linked(scene, memory, goal, route_steps, branch_steps):
        if goal.target >= 0 and glance(scene, goal.source, goal.target, goal.budget) == breaks:
            return climb(scene, memory, goal, -1, 0)
        return climb(scene, memory, goal, route_steps, branch_steps)

    instance = layout.Instance
    no_least_hop = {
        "search._least_hop": constant(0.0),
        "layout.Instance": lambda **fields: instance(**fields | {"cheapest": 0.0}),
        "job.ListedJob.lay_out": job.Job.lay_out,
    }

    return {
        "boxes": {"scan._cover_box": never},
        "branching on boxes": {"scan._FEWEST_DECIDED": HUGE},
        "more effort in dead ends": {"scan._EFFORT_A_POINT": 0},
        "known routes": {"ladder.serve": never},
        "the last routes first": {"ladder.served_again": never},
        "sifting known routes": {"routes.may_cover": always},
        "precedents": {"precedents._WORTH_KEEPING": HUGE},
        "sifting precedents": {"precedents._is_likely": always},
        "covers of unlinked targets": {"scan.climb": climb_if_linked},
        "a glance at the degrees": {"ladder.at_a_glance": constant(decide.UNDECIDED)},
        "stamps beside the target": {"ladder.aim_at": aim_at_terminal, **no_least_hop},
        "the least hop": no_least_hop,
        "the cheapest listed link": {"job.ListedJob.lay_out": job.Job.lay_out},
        "cliques as groups": {"groups.cliques_by_guards": lambda *arguments: ()},
        "the goal in registers": {"search._place_of": no_place},
        "routes that overlap": {"decide._PENALTY": math.inf},
        "greedy searches": {"decide.find_route": find_best_route, "routes.find_route": find_best_route},
        "stopping at a costly pair": {"scan._COSTLY": 2**24, "patches.patch_scan._COSTLY": HUGE},
        "less effort beyond the horizon": {
            "scan._EARLY_EFFORT": 1024,
            "patches.patch_scan._EARLY_PATIENCE": decide.PATIENCE,
        },
        "growing shortlists": {f"{it}.MOST_GROWTH": 1 for it in ("scan", "scanner", "patches.patch_scanner")},
        "few arcs from hubs": {"hubs._HUB_DEGREE": HUGE},
        "groups": {"groups.FEWEST_ITEMS": HUGE},
        "heavy sites last": {"layout._turns": lambda tree, weight: np.arange(len(weight))},
        "settling in tiles": {"sweep._FEWEST_TILED": HUGE},
        "lower bounds": {"job.bounds_mislead": lambda *arguments: True},
        "a table in a maze": {"job.bounds_mislead": lambda *arguments: False},
        "measured rows": {"sweep._DOUBTS_AN_ITEM": HUGE},
        "a rehearsal": {"sweep.Sweep._measure_ahead": lambda *arguments: None},
        "trusting a close bound": {"greedy._TRUSTED_RATIO": 0.0},
        "the tiles' certificates": {"thinning.tiles.certificates": lambda watch: np.empty((0, 2), np.int32)},
        "witnesses out of reach": {"thinning.trial._FEWEST_SIFTED": HUGE},
        "the nearest users first": {"thinning.watch._room_of": constant(0.0)},
        "losses at their worst": {"analyses.worst_pairs._is_at_worst": never},
        "patches": {"job.MOST_TABLED": HUGE},
    }


def cases():
    """For each input, what makes its sites and its space, and the keywords of `build`."""
    import inputs
    import networkx
    from scipy.spatial import KDTree

    from vftaws_core import Sites

    def graph():
        sites, space = inputs.open_space(4000)
        return sites, space, {"allowed": KDTree(sites.points).query_pairs(0.06, output_type="ndarray")}

    def hubs():
        sites, space = inputs.open_space(4000, weights=0)
        allowed = [(a, b, 1.0) for a, b in networkx.barabasi_albert_graph(4000, 3, seed=0).edges]
        return Sites(sites.points * 1e-6), space, {"allowed": allowed, "method": "sparse", "effort": 0}

    def tight():
        sites, space = inputs.open_space(300, weights="heavy")
        return Sites(sites.points, 1 + sites.weights), space, {"stretch": 2}

    def on(ground, count):
        return inputs.scattered(ground, count), lambda: ground

    return {
        "uniform": lambda: inputs.open_space(30_000),
        "R³": lambda: inputs.open_space(4000, dimension=3),
        "world": inputs.world,
        "nested": lambda: inputs.nested(20_000, True),
        "heavy": lambda: inputs.open_space(10_000, weights="heavy"),
        "clumps": lambda: inputs.open_space(10_000, "clustered"),
        "crowd": lambda: inputs.open_space(4000, weights=0.04),
        "tight": tight,
        "range": lambda: (*inputs.open_space(8000), {"max_length": 0.05}),
        "polygon": lambda: inputs.region(6000, 16),
        "table": lambda: inputs.region(2000, "star"),
        "terrain": lambda: inputs.terrain(1500, "hills"),
        "walls": lambda: on(inputs.maze(2, 18), 500),
        "maze": lambda: on(inputs.maze(12, 2), 250),
        "graph": graph,
        "hubs": hubs,
        "tree": lambda: inputs.open_space(2000, weights=0),
        "tiles": lambda: (*inputs.open_space(30_000), {"method": "sparse", "effort": 0}),
        "cliques": lambda: (*inputs.open_space(3000, weights=5), {"method": "sparse", "effort": 0.01}),
    }


def switch_off(shortcut, cache):
    os.environ["NUMBA_CACHE_DIR"] = str(Path(cache, shortcut))
    logging.getLogger("vftaws").setLevel(logging.ERROR)
    for name, value in switches().get(shortcut, {}).items():
        owner, _, attribute = name.rpartition(".")
        owner = owner if owner.startswith(("thinning.", "analyses.")) else f"engine.{owner}"
        owner = pkgutil.resolve_name(f"vftaws_core._builtin.{owner}")
        getattr(owner, attribute)  # which fails if the name has gone
        setattr(owner, attribute, value)


def seconds(case, core=None, limit=None):
    """Those of a build and its proof, or inf past the limit. With a `core`, they are CPU seconds on that."""
    from vftaws_core import LimitError, audit, build, use_threads, verify
    from vftaws_core._kernels.progress import compiled_so_far
    from vftaws_core.tools.work import time_limited

    os.sched_setaffinity(0, CORES if core is None else [core])
    clock = time.perf_counter if core is None else time.process_time
    sites, prepare, *keywords = cases()[case]()
    space, compiled, start = prepare(), compiled_so_far(), clock()
    try:
        with use_threads(len(os.sched_getaffinity(0))), time_limited(limit):
            if case == "tree":
                audit(spanner := build(sites, space, 0, 1e6, "greedy"))
            else:
                spanner = build(sites, space, 2, **{"method": "greedy", **dict(*keywords)})
            if not verify(spanner, time_limit=limit).proven:
                raise AssertionError(f"the network for {case} fails")
        taken = clock() - start
    except LimitError:
        taken = math.inf
    return taken if compiled == compiled_so_far() else seconds(case, core, limit)


def load_the_kernels():
    import inputs

    from vftaws_core import build, verify

    for sites, prepare in (inputs.open_space(2500), inputs.region(2100, 4), inputs.terrain(30, "hills")):
        verify(build(sites, prepare(), 1, method="greedy", max_length=99))
    sites, prepare = inputs.open_space(100, weights=5)
    build(sites, prepare(), 2, effort=0.01)


def start(names, columns, cache):
    """A worker for each name, and for each core. All begin with the kernels of the first."""
    context = multiprocessing.get_context("spawn")
    workers = {
        it: ProcessPoolExecutor(1, context, switch_off, (it, cache)) for it in [*map(str, CORES), *names]
    }
    first, *others = workers
    list(workers[first].map(seconds, columns))
    for name in others:
        if not Path(cache, name).exists():
            shutil.copytree(Path(cache, first), Path(cache, name))
    with ThreadPoolExecutor(len(CORES)) as pool:
        list(pool.map(lambda worker: worker.submit(load_the_kernels).result(), workers.values()))
    return workers


def on_one_core(workers, names, case, core):
    """The usual seconds, and for each name its ratio to those."""
    usual, ratios = workers[str(core)].submit(seconds, case, core).result(), {}
    for at in range(0, len(names), SHARING):
        some, limit = names[at : at + SHARING], (SHARING + SLOWEST) * usual
        runs = [workers[it].submit(seconds, case, core, limit) for it in (str(core), *some)]
        ratios |= {it: run.result() / runs[0].result() for it, run in zip(some, runs[1:], strict=True)}
    return usual, ratios


def in_turns(workers, name, case):
    pair = workers[name], workers[str(CORES[0])]
    without, usual = np.min(
        [[it.submit(seconds, case).result() for it in pair] for _ in range(TURNS)], axis=0
    )
    return without / usual


def main(words, cache, columns):
    from harness import heading, row

    names = [it for it in switches() if not words or any(word in it for word in words)]
    workers, alone = start(names, columns, cache), [it for it in names if it not in FOR_THREADS]
    usual, ratios = {}, {case: {} for case in columns}

    def measure(number):
        for case in columns:
            usual[case], found = on_one_core(workers, alone[number :: len(CORES)], case, CORES[number])
            ratios[case] |= found

    with ThreadPoolExecutor(len(CORES)) as pool:
        list(pool.map(measure, range(len(CORES))))
    for name, case in itertools.product(set(names) - set(alone), columns):
        ratios[case][name] = in_turns(workers, name, case)
    heading("The time without a shortcut, over that with it", "switched off", *columns)
    row("none, in CPU seconds", *(f"{usual[case]:.2f}" for case in columns))
    for name in names:
        row(name, *(f"{it[name]:.2f}" if it[name] < SLOWEST else f">{SLOWEST}" for it in ratios.values()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--cache", help="a folder that keeps the compiled kernels for the next run")
    parser.add_argument("--inputs", nargs="*", help="the columns to measure")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        main(options.words, options.cache or folder, options.inputs or list(cases()))
