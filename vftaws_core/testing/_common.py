"""What the checks share."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._model.separators import Separator
from .._model.space import Space
from .._support.arrays import Bools, Floats, as_points
from .._support.errors import InputError, VftawsError

_ROUNDING = 1e-7  # of the greatest distance
_STATIONS = 257


class Plane(Space):
    """Distances alone, by a norm of that `order`."""

    def __init__(self, order: int) -> None:
        self.order = order

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        offsets = as_points(points_a)[:, None] - as_points(points_b)
        return np.asarray(np.linalg.norm(offsets, self.order, axis=2))

    def __repr__(self) -> str:
        return f"the plane with the {self.order}-norm"


@contextlib.contextmanager
def blaming(subject: str) -> Iterator[None]:
    """Name `subject` in any failure. An error that the core would raise about it is a failure too."""
    try:
        yield
    except (AssertionError, VftawsError) as error:
        raise AssertionError(f"{subject}: {error}").with_traceback(error.__traceback__) from None


def require(condition: object, problem: str) -> None:
    """An `assert` that `python -O` keeps."""
    if not condition:
        raise AssertionError(problem)


def first_violation(wrong: Bools) -> tuple[int, ...]:
    """The index of the first true entry, which is empty if there is none."""
    found = np.argwhere(wrong)
    return tuple(found[0].tolist()) if len(found) else ()


def rounding(distances: Floats) -> float:
    return _ROUNDING * float(distances[np.isfinite(distances)].max(initial=0))


def distinct(space: Space, points: ArrayLike, least: int) -> Floats:
    """The located points, without repeats. Too few would let anything pass."""
    located = np.unique(space.locate(points), axis=0)
    if len(located) < least:
        raise InputError(f"this check needs at least {least} distinct points, and has {len(located)}")
    return located


def stations(separator: Separator) -> tuple[Floats, Floats]:
    """Positions and points along a separator: all of a discrete one, and even steps along any other."""
    if separator.discrete:
        return separator.positions, separator.points
    positions = np.unique(np.linspace(0, separator.positions[-1], _STATIONS))
    return positions, separator.at(positions)


def show(point: Floats) -> str:
    return f"({', '.join(f'{value:.6g}' for value in point)})"
