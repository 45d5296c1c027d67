"""The values that pass between a decomposer, a projector and the construction that calls them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Ints, as_points

#: What a decomposer's separators are: any curves, shortest paths, or shortest paths in a space that is
#: nowhere positively curved and has no holes, such as segments in a simple polygon.
Curves = Literal["any", "shortest", "convex"]


def _indices(values: ArrayLike) -> Ints:
    return np.asarray(values, dtype=np.int64)


def _numbers(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


@attrs.frozen(eq=False)
class Separator:
    """A curve in the space: a polyline through `points`, with the length up to each in `positions`.

    `positions` defaults to straight-line lengths. A path may meet the curve anywhere, unless it is
    `discrete`: then paths meet it only at `points`, as on a graph, and nothing is interpolated.
    """

    points: Floats = attrs.field(converter=as_points)
    positions: Floats = attrs.field(converter=_numbers)
    discrete: bool = attrs.field(default=False, kw_only=True)

    @positions.default
    def _straight_lengths(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))])

    def at(self, positions: ArrayLike) -> Floats:
        """The points at the given lengths along the curve."""
        return np.column_stack([np.interp(_numbers(positions), self.positions, x) for x in self.points.T])


@attrs.frozen(eq=False)
class Part:
    """Some rows of the points that were split, and the `cell` that the decomposer wants back with them."""

    sites: Ints = attrs.field(converter=_indices)
    cell: object = None


@attrs.frozen(eq=False)
class Split:
    """One step of a decomposition.

    For any two of the split points that share no part, a shortest path between them meets one of
    `separators`, or a separator of an earlier step that led here. A point in no part lies on a separator.
    """

    separators: Sequence[Separator]
    parts: Sequence[Part]


@attrs.frozen(eq=False)
class Projection:
    """A request to put the sites at `points`, of `weights`, on `separator`."""

    separator: Separator
    points: Floats
    weights: Floats


@attrs.frozen(eq=False)
class Portals:
    """Stand-ins on a separator: portal i stands for row `owners[i]` of the projected sites.

    Its weight is at least the owner's weight plus the owner's distance to `positions[i]`.
    """

    owners: Ints = attrs.field(converter=_indices)
    positions: Floats = attrs.field(converter=_numbers)
    weights: Floats = attrs.field(converter=_numbers)
