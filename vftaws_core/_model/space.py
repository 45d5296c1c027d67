"""What the core asks of a metric space."""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Ints, as_points, grouped, no_sites, require_same_rows
from .._support.errors import InputError, PluginError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@attrs.frozen(eq=False)
class Embedding:
    """Coordinates whose straight-line distances are never more than the space's own.

    `exact`: they are the space's own. With `radius`, the coordinates lie on a sphere of that radius about
    the origin, and distances are its arcs.
    `close`: most distances are only a little longer, so true ones are measured only where they matter.
    Otherwise greedy measures every pair.
    `clamped`: the space itself raises any distance to the straight line, so that not even rounding can
    break the bound. Then only the distances that are needed anyway are checked against it, and no sample.
    `gates(low, high, spacing)`: located points such that every path from a point whose coordinates are in
    the closed box from `low` to `high`, to a point outside it, passes within `spacing` of one of them, in
    the space's own distance. It returns None if it cannot be sure for this box. A space that offers gates
    promises that its distances are the lengths of shortest paths, right to a relative 2^-40.
    """

    coordinates: Floats
    exact: bool = attrs.field(default=False, kw_only=True)
    close: bool = attrs.field(default=True, kw_only=True)
    radius: float | None = attrs.field(default=None, kw_only=True)
    clamped: bool = attrs.field(default=False, kw_only=True)
    gates: Callable[[Floats, Floats, float], Floats | None] | None = attrs.field(default=None, kw_only=True)


class Metric(Protocol):
    """The least that `build` and `verify` need."""

    def distances(self, points_a: Floats, points_b: Floats, /) -> ArrayLike: ...


class Space(ABC):
    """A metric space. Only `distances` is required; each other member adds speed or a feature."""

    #: The decomposer that `method="paper"` uses here, or None for clusters over all sites at once.
    decomposer: str | None = None
    #: Whether several threads may measure distances at once.
    thread_safe: bool = False
    #: The coordinate system of its points, such as "EPSG:4326" for (lon, lat). None if it is on no map.
    crs: str | None = None
    #: The system of the file that it was read from. Sites from a table that states none are in this one.
    file_crs: str | None = None
    #: False if only listed links have lengths here. Its points are then a sketch, and its maps have no scale.
    has_distances: bool = True
    #: Whether some of its sites are junctions. It then lists its links, and its maps are to scale.
    has_junctions: bool = False

    @abstractmethod
    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        """The matrix of exact shortest-path distances, with inf where no path exists."""

    def pair_distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        """The distance from each row of `points_a` to the same row of `points_b`."""
        a, b = self.locate(points_a), self.locate(points_b)
        require_same_rows(a, b)
        result = np.empty(len(a))
        for rows in grouped(np.unique(a, axis=0, return_inverse=True)[1].ravel()):
            result[rows] = self.distances(a[rows[:1]], b[rows])[0]
        return result

    def path(self, p: ArrayLike, q: ArrayLike) -> Floats:
        """The shortest path from p to q, as a polyline."""
        raise PluginError(f"{self!r} offers distances but no paths")

    def locate(self, points: ArrayLike) -> Floats:
        """The points as this space holds them (lifted, snapped), or a `PointError` for one that it cannot.

        Locating a located point changes nothing.
        """
        return as_points(points)

    def locate_sites(self, points: Floats, lengths: Callable[[str], Floats]) -> Floats:
        """`locate` for the points of sites, in a space where their other columns also say where they are.

        `lengths(heading)` reads such a column in the space's unit. `locate` must leave the result as it is.
        """
        return self.locate(points)

    def pieces(self, points: Floats) -> Ints:
        """A label for each located point: the same for two points if and only if a path joins them."""
        labels = np.full(len(points), -1, dtype=np.int64)
        while len(rest := np.flatnonzero(labels < 0)):
            row = np.ravel(self.distances(points[rest[:1]], points[rest]))
            if row.shape != rest.shape:
                raise PluginError(f"{self!r} returned {len(row)} distances from 1 point to {len(rest)}")
            labels[rest[row != np.inf]] = labels[rest[0]] = rest[0]
        return labels

    def embed(self, points: Floats) -> Embedding | None:
        """Straight-line lower bounds for located points, which spare greedy its table of all distances."""
        return None

    def allowed_links(self, points: Floats, max_length: float) -> ArrayLike | None:
        """The pairs of rows of the located `points` that can be linked, or None if any two can.

        Pairs beyond `max_length`, which may be inf, need not be listed. With a list, the promise is relative.
        """
        return None

    def junction_rows(self, points: Floats) -> Ints:
        """If it `has_junctions`, the rows of the located `points` at which links only meet.

        A junction has no price and no cap, and is no hop.
        A link from a site to a junction is its *spur*. Both are part of the site, and fail only with it.
        """
        return no_sites()

    @classmethod
    def from_file(cls, path: Path) -> Space:
        """The space that a file describes, for `--space NAME --space-file FILE`.

        An override may also take the keywords `survey` (a `Survey` of the sites) and `obstacles` (a path),
        the options that its `SpaceOffer` declares, and any other, which `--space-option NAME=VALUE` gives
        as text. It is passed only those that it names.
        """
        raise InputError(f"the space {cls.__name__} is not read from a file")

    def to_state(self) -> dict[str, object] | None:
        """What a saved spanner keeps of this space: numeric arrays and JSON values, by name.

        None means that it cannot be kept, and `load` must be given the space.
        """
        return _state_by_default(self)

    @classmethod
    def from_state(cls, state: dict[str, object]) -> Space:
        """The inverse of `to_state`. By default, the state is the constructor's arguments."""
        return cls(**state)

    def draw(self, axes: Axes) -> None:  # noqa: B027 (optional)
        """Draw what lies under the network, over the first two coordinates."""

    def draw_profile(self, axes: Axes, p: Floats, q: Floats, unit: str) -> str:
        """Draw the way between two located points from the side, and return a few words for the title.

        `unit` names the unit of length, or is empty.
        """
        raise InputError(f"{self!r} draws no profiles; those need a space whose links have a side view")

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


class _Plain(Space):
    """Any object with a `distances` method, given the defaults of a `Space`."""

    def __init__(self, metric: Metric) -> None:
        self.metric = metric

    def distances(self, points_a: ArrayLike, points_b: ArrayLike) -> Floats:
        return np.asarray(self.metric.distances(as_points(points_a), as_points(points_b)), dtype=np.float64)

    def to_state(self) -> dict[str, object] | None:
        return _state_by_default(self.metric)

    def __repr__(self) -> str:
        return f"{type(self.metric).__name__}()"


def class_of(space: Space) -> type:
    """The class that the user wrote."""
    return type(space.metric if isinstance(space, _Plain) else space)


def _state_by_default(space: object) -> dict[str, object] | None:
    """A space whose constructor takes nothing has nothing to keep."""
    return None if inspect.signature(type(space)).parameters else {}


def as_space(space: Metric) -> Space:
    if isinstance(space, Space):
        return space
    if isinstance(space, type):
        raise InputError(f"space must be an instance: write {space.__name__}(...), not {space.__name__}")
    if not callable(getattr(space, "distances", None)):
        raise InputError(f"space must have a method distances(points_a, points_b); {space!r} has none")
    return _Plain(space)
