"""Jobs that are too large are refused before they start, with what to try instead."""

import subprocess
import sys

import numpy as np
import pytest
from toys import Manhattan

from vftaws_core import LimitError, Sites, build
from vftaws_core._support import limits as _limits
from vftaws_euclidean import Euclidean

UNDER_A_CAP = """
import resource, numpy as np, psutil, shapely
from vftaws_core import LimitError, Sites, build
from vftaws_euclidean import Euclidean
from vftaws_simple_polygon import SimplePolygon

square = SimplePolygon(shapely.box(0, 0, 1, 1))
points = np.random.default_rng(0).random((1_000_000, 2))
build(Sites(points[:300]), square, effort=0.01)
jobs = [
    (Sites(points), Euclidean(), 20, 4.5),
    (Sites(points[:30_000], np.ones(30_000)), square, 2, 4.5),  # a crowd, which gets the table
    (Sites(points[:30_000]), Euclidean(), 2, 1),
    (Sites(points[:30_000]), Euclidean(), 30_000, 4.5),
    (Sites(points[:30_000], np.ones(30_000)), Euclidean(), 1, 1.5),
    (Sites(points[:2000]), square, 2, 4.5),
]
cap = psutil.Process().memory_info().vms + 2**30
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for job in jobs:
    try:
        print(build(*job, effort=0.01))
    except LimitError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is a Linux resource limit")
def test_under_a_memory_cap(monkeypatch):
    monkeypatch.setenv("VFTAWS_THREADS", "2")  # each thread reserves address space
    *refused, built = subprocess.check_output(
        [sys.executable, "-P", "-c", UNDER_A_CAP], text=True
    ).splitlines()
    assert len(refused) == 5
    assert all("GB of memory" in line and "fewer" in line.split(";")[1] for line in refused)
    assert built.startswith("<Spanner: 2000 sites")


@pytest.mark.parametrize(
    ("shape", "space", "faults", "message"),
    [
        ((3, 5000), Euclidean(), 1, "5,000 coordinates are past the limit of 4,096; check"),
        ((500, 2), Euclidean(), 101, "101 faults are past the limit of 100; plan"),
        ((100_001, 1), Manhattan(), 1, r"past the limit of 100,000 in Manhattan\(\); use fewer"),
    ],
)
def test_past_a_limit(shape, space, faults, message):
    with pytest.raises(LimitError, match=message):
        build(Sites(np.random.default_rng(0).random(shape)), space, faults)


def test_too_many_sites(monkeypatch):
    monkeypatch.setattr(_limits, "MOST_SITES", 9)
    with pytest.raises(LimitError, match="10 sites are past the limit of 9; split"):
        build(Sites(np.zeros((10, 2))), Euclidean())
