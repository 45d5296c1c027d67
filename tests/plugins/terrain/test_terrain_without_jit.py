"""Under NUMBA_DISABLE_JIT=1 the kernels run as plain Python, which is how one debugs them."""

import json
import os
import subprocess
import sys

import numpy as np
from grounds import hills, rubble, scatter

from vftaws_core import Sites, build


def outcomes():
    """Distances, paths and networks, on ground with gaps and from sites at vertices and on edges."""
    rng = np.random.default_rng(0)
    for terrain in (hills(rng, size=6, gaps=0.05), rubble(rng, count=25, gaps=0.1)):
        points = scatter(rng, terrain, 9, awkward=True)
        yield terrain.distances(points, points).ravel().tolist()
        yield terrain.path(points[0], points[1]).ravel().tolist()
        for method in ("greedy", "paper"):
            spanner = build(Sites(points), terrain, faults=1, stretch=4.5, method=method)
            yield [float(spanner.lengths.sum())]
    yield build(Sites(points.repeat(2, axis=0)), terrain, method="greedy").lengths.tolist()


def test_terrains_give_the_same_results_without_compilation():
    script = f"import json, runpy; print(json.dumps(list(runpy.run_path({__file__!r})['outcomes']())))"
    variables = {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    result = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    for plain, compiled in zip(json.loads(result.stdout), outcomes(), strict=True):
        np.testing.assert_allclose(plain, compiled, rtol=1e-12, atol=1e-12)
