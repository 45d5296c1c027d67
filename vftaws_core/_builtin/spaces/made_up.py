"""Made-up inputs for `vftaws demo`, as the files that a user would bring."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from vftaws_core.plugin import Floats, Ground

from .sample import Sample

_SITES = 120


def _sample(
    rng: np.random.Generator,
    points: Floats,
    heaviest: float,
    file: tuple[str, str] | None = None,
    axes: tuple[str, ...] = (),
) -> Sample:
    weights = heaviest * rng.random(len(points)) ** 2
    return Sample(points.round(3), weights.round(3), file=file, axes=axes)


def _scattered(candidates: Floats, gap: float) -> Floats:
    """The first candidates that keep `gap` apart, so that the map is easy to read."""
    chosen = candidates[:1]
    for point in candidates:
        if len(chosen) < _SITES and np.linalg.norm(chosen - point, axis=1).min() >= gap:
            chosen = np.vstack([chosen, point])
    return chosen


def _field(rng: np.random.Generator) -> Floats:
    return np.asarray(rng.uniform((15, 15), (985, 735), (3000, 2)))


def _wkt(rings: Iterable[Floats]) -> str:
    texts = [", ".join(f"{x:.2f} {y:.2f}" for x, y in [*ring, ring[0]]) for ring in rings]
    return f"POLYGON (({'), ('.join(texts)}))\n"


def _plane(rng: np.random.Generator) -> Sample:
    return _sample(rng, _scattered(_field(rng), 45), 30)


def _globe(rng: np.random.Generator) -> Sample:
    return _sample(
        rng, _scattered(rng.uniform((130, -40), (250, 60), (3000, 2)), 6), 300_000, axes=("lon", "lat")
    )


def _island(rng: np.random.Generator) -> Sample:
    def at(along: Floats, across: Floats) -> Floats:
        """A point of a crescent around a bay: `along` runs from 0 to 1, and `across` from shore to shore."""
        phase = 2 * np.pi * along + 0.8 * np.sign(across)
        shore = 1 + 0.33 * np.sin(5 * phase) + 0.24 * np.sin(12 * phase + 1) + 0.1 * np.sin(29 * phase)
        radius = 270 + 105 * across * shore * np.sin(np.pi * along) ** 0.35
        angle = 5.3 * along - 0.5
        return np.column_stack([560 + 1.3 * radius * np.cos(angle), 430 + radius * np.sin(angle)])

    steps = np.linspace(0, 1, 400, endpoint=False)
    coast = at(np.concatenate([steps, 1 - steps]), np.repeat([1.0, -1.0], len(steps)))
    inland = at(rng.uniform(0.01, 0.99, 3000), rng.uniform(-0.88, 0.88, 3000))
    return _sample(rng, _scattered(inland, 41), 30, ("region.wkt", _wkt([coast])))


def _town(rng: np.random.Generator) -> Sample:
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    points, blocks = _field(rng), []
    for cell in np.ndindex(5, 4):
        centre = (np.array(cell) + 0.5) * (200, 187.5) + rng.uniform(-12, 12, 2)
        half, angle = rng.uniform(28, 68, 2), rng.uniform(-0.25, 0.25)
        turn = np.array([(np.cos(angle), np.sin(angle)), (-np.sin(angle), np.cos(angle))])
        blocks.append(centre + square * half @ turn)
        points = points[(np.abs((points - centre) @ turn.T) > half + 10).any(axis=1)]
    return _sample(
        rng, _scattered(points, 45), 30, ("region.wkt", _wkt([(square + 1) * (500, 375), *blocks]))
    )


def _hills(rng: np.random.Generator) -> Sample:
    columns, rows = 121, 91
    x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(0, 1000, columns), np.linspace(0, 750, rows)))
    peaks = ((230, 520, 190, 95), (560, 300, 240, 85), (800, 560, 160, 110), (330, 140, 100, 80))
    z = 18 * np.sin(x / 45 + np.sin(y / 60)) * np.cos(y / 55)
    for east, north, height, width in peaks:
        z += height * np.exp(-((x - east) ** 2 + (y - north) ** 2) / (2 * width**2))
    corners = [1 + row * columns + column for row, column in np.ndindex(rows - 1, columns - 1)]
    lines = [f"v {a:.2f} {b:.2f} {c:.2f}" for a, b, c in zip(x, y, z, strict=True)]
    for at in corners:
        lines += [f"f {at} {at + 1} {at + columns + 1}", f"f {at} {at + columns + 1} {at + columns}"]
    return _sample(rng, _scattered(_field(rng), 45), 30, ("terrain.obj", "\n".join([*lines, ""])))


#: A sample for each ground, which any space that serves it can use.
SAMPLES: dict[Ground, Callable[[np.random.Generator], Sample]] = {
    "plane": _plane,
    "lonlat": _globe,
    "region": _island,
    "obstacles": _town,
    "terrain": _hills,
}
