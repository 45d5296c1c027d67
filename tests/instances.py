"""Seeded awkward inputs."""

import numpy as np

from vftaws_core import Sites, build
from vftaws_euclidean import Euclidean

SHAPES = ["uniform", "tight groups", "grid", "line", "repeats"]
WEIGHTS = ["zero", "light", "heavy", "equal", "mixed"]


def points(rng, shape, n, dimension=2):
    if shape == "uniform":
        return rng.random((n, dimension))
    if shape == "tight groups":
        groups = max(2, n // 4)
        group = rng.integers(groups, size=n)
        centres = rng.random((groups, dimension)) * 10.0 ** rng.integers(-1, 4, (groups, 1))
        return (
            centres[group] + rng.normal(size=(n, dimension)) * 10.0 ** rng.integers(-7, 0, (groups, 1))[group]
        )
    if shape == "grid":
        return rng.integers(int(n ** (1 / dimension)) + 1, size=(n, dimension)).astype(float)
    if shape == "line":
        return np.outer(rng.permutation(n), np.ones(dimension))
    return rng.random((max(1, n // 3), dimension))[rng.integers(max(1, n // 3), size=n)]


def nested(rng, n, ratio=0.1, levels=3):
    """Clusters within clusters in the plane, each level `ratio` times as wide as the last."""
    found = np.zeros((1, 2))
    for level in range(levels):
        found = found.repeat(int(n ** (1 / levels)) + 1, axis=0)
        found += rng.normal(size=found.shape) * ratio**level
    return rng.permutation(found)[:n]


def weights(rng, kind, n):
    return {
        "zero": np.zeros(n),
        "light": rng.random(n) / np.sqrt(n),
        "heavy": rng.random(n) * 10,
        "equal": np.full(n, rng.choice([0.1, 1.0, 9.9])),
        "mixed": rng.choice([0, 0, 1e-3, 1, 1.1, 100], n),
    }[kind]


def instances(seed, sizes):
    """One instance of each shape with each kind of weights."""
    rng = np.random.default_rng(seed)
    for shape in SHAPES:
        for kind in WEIGHTS:
            n = int(rng.choice(sizes))
            yield points(rng, shape, n, int(rng.integers(1, 4))), weights(rng, kind, n)


AWKWARD_NAMES = [
    "=1+1",
    "'=1+1",
    "-5",
    "@a",
    'x,"y"\nz',
    "</script><b>&",
    "$^$",
    "北京",
    "Mast",
    "Mast",
    "a\x01b",
]


def awkwardly_named():
    """A small network whose names are hard on formats and maps."""
    rng, count = np.random.default_rng(0), len(AWKWARD_NAMES)
    return build(Sites(rng.random((count, 2)), rng.random(count) / 9, AWKWARD_NAMES), Euclidean())
