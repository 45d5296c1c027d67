"""The links do not depend on what does the work."""

import contextlib
import multiprocessing
from concurrent.futures import Executor, ProcessPoolExecutor

import numpy as np
import pytest
import shapes

from vftaws_core import Sites, build
from vftaws_euclidean import Euclidean
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Terrain


class Counting(Executor):
    def __init__(self, executor):
        self.executor, self.jobs = executor, 0

    def submit(self, function, /, *arguments):
        self.jobs += 1
        return self.executor.submit(function, *arguments)


@contextlib.contextmanager
def dask_cluster():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client.get_executor(pure=False)


@pytest.fixture(scope="module", params=["processes", "dask"])
def executor(request):
    spawn = multiprocessing.get_context("spawn")
    with dask_cluster() if request.param == "dask" else ProcessPoolExecutor(2, spawn) as executor:
        yield executor


@pytest.fixture(params=["paper in a polygon", "greedy on a terrain"])
def links(request):
    rng = np.random.default_rng(0)
    if "polygon" in request.param:
        space, points = SimplePolygon(shapes.comb()), shapes.scatter(rng, shapes.comb(), 24)
    else:
        space, points = Terrain.from_grid(rng.random((12, 12))), rng.uniform(0, 11, (60, 2))
    sites = Sites(points, rng.random(len(points)))

    def links(**options):
        spanner = build(sites, space, faults=2, method=request.param.split()[0], **options)
        return spanner.edges.tolist(), spanner.lengths.tolist()

    return links


def test_an_executor_gives_the_same_links(links, executor):
    counting = Counting(executor)
    assert links() == links(executor=counting)
    assert counting.jobs > 1


def test_the_number_of_threads_changes_nothing(links, monkeypatch):
    monkeypatch.setenv("VFTAWS_THREADS", "1")
    alone = links()
    monkeypatch.setenv("VFTAWS_THREADS", "3")
    assert links() == alone


def test_thinning_in_tiles_gives_the_same_links(executor, monkeypatch):
    monkeypatch.setattr("vftaws_core._builtin.thinning.allowance.TILE", 32)
    sites, counting = Sites(np.random.default_rng(0).random((120, 2))), Counting(executor)
    alone, shared = (build(sites, Euclidean(), effort=0.2, executor=it) for it in (None, counting))
    assert np.array_equal(alone.edges, shared.edges)
    assert counting.jobs > 1  # in open space, only tiles go to the executor
