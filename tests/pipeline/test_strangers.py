"""What our strategies can do, a third party's can."""

import itertools
import json
import re
import subprocess
import sys

import networkx
import numpy as np
import pytest
from restricted import in_range, listed_costs, random_graph, worst_relative_stretch
from toys import Manhattan

from vftaws_core import (
    InputError,
    Pipeline,
    PluginError,
    Report,
    Sites,
    analyse,
    build,
    load,
    sparsify,
    verify,
)
from vftaws_core.plugin import Thinned
from vftaws_euclidean import Euclidean


class Complete:
    """It uses only what release 0.1 had."""

    least_stretch = 1.0

    def span(self, items, faults, stretch):
        assert np.isfinite(items.space.distances(items.points, items.points)).all()
        return list(itertools.combinations(range(len(items)), 2))


class Chain(Complete):
    """It breaks its contract, which the mending must not rely on."""

    def span(self, items, faults, stretch):
        return list(itertools.pairwise(range(len(items))))


def restricted_instance(seed):
    """Sites, the keywords of `build`, and the costs of all the links that exist or can be built."""
    rng = np.random.default_rng(seed)
    sites = Sites(rng.random((9, 2)), rng.random(9) * rng.choice([0, 0.3]))
    keep = [(0, 8), (1, 2)][: seed % 3]
    if seed % 2:
        return sites, {"max_length": 0.55, "keep": keep}, in_range(sites, Euclidean(), 0.55, keep)
    pairs, lengths = random_graph(rng, 9, 0.6)
    costs = listed_costs(sites.weights, pairs, lengths)
    costs = np.where(np.isinf(costs), in_range(sites, Euclidean(), -1, keep), costs)
    return sites, {"allowed": np.column_stack([pairs, lengths]), "keep": keep}, costs


@pytest.mark.parametrize("thin", [None, "local-search"])
@pytest.mark.parametrize("base", [Complete(), Chain(), "yao"], ids=["complete", "chain", "yao"])
def test_a_base_spanner_that_knows_no_restriction_serves_one(base, thin):
    for seed in range(18):
        sites, limits, costs = restricted_instance(seed)
        faults = seed // 6
        spanner = build(sites, Euclidean(), faults, 2.5, Pipeline(base=base, thin=thin), **limits)
        assert np.isfinite(costs[tuple(spanner.edges.T)]).all()
        assert set(limits["keep"]) <= set(map(tuple, spanner.edges.tolist()))
        assert worst_relative_stretch(costs, spanner.edges, faults) <= 2.5 * (1 + 1e-9)


def test_the_note_counts_the_links_that_went_and_came(caplog):
    sites = Sites([(0, 0), (1, 0), (5, 0), (2, 0), (4, 0), (3, 0)])
    spanner = build(sites, Euclidean(), 0, method=Pipeline(base=Chain()), max_length=1.5)
    assert spanner.edges.tolist() == [[0, 1], [1, 3], [2, 4], [3, 5], [4, 5]]
    assert re.search(r"'Chain'.* 3 of its 5 links went, and 3 came from 'greedy'", caplog.text)


def test_all_its_allowed_links_stay_unless_it_is_thinned():
    sites, limits, costs = restricted_instance(3)
    plain, pruned = (
        build(sites, Euclidean(), method=Pipeline(base=Complete(), prune=it), **limits)
        for it in (False, True)
    )
    assert len(pruned.edges) < len(plain.edges) == np.triu(np.isfinite(costs), 1).sum()


def test_in_a_graph_it_gets_the_distances_of_each_piece():
    graph = networkx.disjoint_union(networkx.complete_graph(6), networkx.cycle_graph(5))
    whole = sparsify(graph, weight=None, method=Pipeline(base=Complete()))
    assert set(whole.edges) == set(graph.edges)
    thinned = sparsify(graph, weight=None, method=Pipeline(base=Complete(), thin="local-search"))
    assert len(thinned.edges) < len(graph.edges)
    assert all(networkx.is_biconnected(thinned.subgraph(it)) for it in networkx.connected_components(graph))


class Everything(Complete):
    """A base spanner that knows restrictions, and a construction."""

    def __init__(self, extra=()):
        self.extra = list(extra)

    def span_problem(self, problem):
        return problem.buildable.links.edges.tolist() + self.extra


class AllAtOnce:
    def least_stretch(self, plan):
        return 2.0

    def construct(self, problem, plan):
        return plan.base.span(problem.items, problem.faults, problem.promise.stretch)


def test_a_base_spanner_may_keep_to_a_restriction_by_itself(caplog):
    sites, allowed = Sites(np.eye(3)), [(0, 1), (1, 2)]
    spanner = build(sites, Euclidean(), 0, method=Pipeline(base=Everything()), allowed=allowed)
    assert (spanner.edges.tolist(), "went" in caplog.text) == ([[0, 1], [1, 2]], False)
    with pytest.raises(PluginError, match="'Everything' added a link that is not allowed: site 0 to site 2"):
        build(sites, Euclidean(), 0, method=Pipeline(base=Everything([(0, 2)])), allowed=allowed)


def test_a_construction_of_ones_own(tmp_path):
    sites, pipeline = Sites(np.eye(4)), Pipeline(construct=AllAtOnce(), base=Complete())
    build(sites, Euclidean(), method=pipeline).save(tmp_path / "net.vftaws")
    saved = load(tmp_path / "net.vftaws")
    assert (len(saved.edges), saved.pipeline.construct) == (6, "AllAtOnce")
    with pytest.raises(InputError, match="any stretch above 2"):
        build(sites, Euclidean(), 1, 2, pipeline)
    with pytest.raises(PluginError, match="AllAtOnce added a link that is not allowed"):
        build(sites, Euclidean(), method=pipeline, max_length=1)


class Idle:
    """A thinner and a verifier of release 0.2."""

    def thin(self, spanner, aims):
        return Thinned(spanner.edges)

    def check(self, spanner):
        return Report(method="idle", proven=False)


@pytest.mark.parametrize("stage", ["thin", "check"])
def test_a_strategy_gets_own_lengths_only_if_it_understands_them(stage):
    setting, idle = (Sites(np.eye(3)), Euclidean(), 1, 4.5), Idle()
    assert build(*setting, Pipeline(**{stage: idle}), keep=[(0, 1)]).lengths[0] == 2**0.5
    with pytest.raises(InputError, match="Idle does not say that it understands 'own-lengths'"):
        build(*setting, Pipeline(**{stage: idle}), keep=[(0, 1, 2)])
    idle.understands = ("own-lengths",)
    assert build(*setting, Pipeline(**{stage: idle}), keep=[(0, 1, 2)]).lengths[0] == 2


def test_analyses_are_found_by_name():
    spanner = build(Sites(np.random.default_rng(0).random((8, 2))), Manhattan(), max_length=0.7, effort=0)
    assert analyse(spanner, "weak-points") == spanner.weak_points
    assert 0 < analyse(spanner, "fewest-links") <= len(spanner.edges)
    assert analyse(spanner, "audit", faults=0).spanner.faults == 0
    (built,) = analyse(spanner, "compare", faults=1, stretch=4.5, effort=0).networks
    assert np.array_equal(built.edges, spanner.edges)
    assert verify(built).relative
    with pytest.raises(InputError, match=r"'audit' cannot be called so: .*colour"):
        analyse(spanner, "audit", colour="red")
    with pytest.raises(InputError, match="no option 'colour'"):
        analyse(spanner, "compare", colour="red")


WITHOUT_NUMBA = """
import itertools, json, pathlib, sys
sys.modules["numba"] = sys.modules["llvmlite"] = None

import numpy as np
from vftaws_core import Pipeline, Sites, Space, build, installed, verify
from vftaws_core.plugin import as_points

class Blocks(Space):
    def distances(self, a, b):
        return np.abs(as_points(a)[:, None] - as_points(b)).sum(axis=2)

class Complete:
    least_stretch = 1.0
    def span(self, items, faults, stretch):
        return list(itertools.combinations(range(len(items)), 2))

spanner = build(Sites(np.random.default_rng(0).random((8, 2))), Blocks(), method=Pipeline(base=Complete()))
proven = verify(spanner, "exhaustive").proven
files = [it.__file__ for name, it in sys.modules.items() if name.split(".")[0] == "vftaws_core"]
lines = sum(len(pathlib.Path(it).read_text(encoding="utf-8").splitlines()) for it in files)

from vftaws_core.testing import check_base_spanner, check_space
check_space(Blocks(), spanner.sites.points)
check_base_spanner(Complete())
print(json.dumps([proven, installed().broken, lines]))
"""


def test_a_space_and_a_base_spanner_need_no_numba_and_little_of_the_core():
    done = subprocess.run([sys.executable, "-c", WITHOUT_NUMBA], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    proven, broken, lines = json.loads(done.stdout)
    assert (proven, broken) == (True, {})
    assert lines <= 4500
