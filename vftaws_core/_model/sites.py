"""The input: positions, weights and names."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import LARGEST_VALUE, Floats, as_floats, as_points, read_only
from .._support.errors import InputError, PointError
from .frame import Frame, Unit
from .names import labels_of

if TYPE_CHECKING:
    import pandas


class SourceFile(Protocol):
    """The table that sites were read from."""

    @property
    def source(self) -> str:
        """What messages call it."""

    @property
    def columns(self) -> Mapping[str, str | list[str] | None]:
        """The headings that gave the "name", the "coordinates" and the "weight", and the "unused" ones."""

    @property
    def skipped(self) -> Sequence[str]:
        """The names of the rows that were left out for want of a position."""

    @property
    def chosen_crs(self) -> str | None:
        """The system that the user gave for it, if any. "plane" puts it on no map."""

    @property
    def has_hidden_z(self) -> bool:
        """Whether heights that differ came with a geometry, where the user may not know of them."""

    def note_axis_order(self, crs: str) -> None:
        """Say so if the columns may be the wrong way round for this system."""

    def in_plane(self) -> Sites | None:
        """The same sites at their x and y, if the table has those beside the lon/lat that was used."""

    def refusal(self, index: int, problem: str) -> InputError:
        """An error that names a site and its place in the file, and goes on with `problem`."""


@attrs.frozen(eq=False, kw_only=True)
class Origin:
    """What sites remember of where they came from, so that a space can take them in its own terms.

    The weights are in `weight_unit`, or in the unit of any space if that is None.
    """

    file: SourceFile | None = None
    weight_unit: Unit | None = None
    is_placed: bool = False


@attrs.frozen(init=False, eq=False, repr=False)
class Sites:
    """Sites at `points` (n, d), with `weights` ≥ 0 (default 0) and `names` (default "0", "1", ...).

    A weight is a delay, in the space's unit of length. Positions and names may repeat.
    Sites that know their coordinate system, `crs`, are brought to that of the space.
    `columns` holds anything else, as a value for each site under each heading. Exports carry it along.
    `frame` has the system and the unit together, and `origin` what the sites remember of their file.
    """

    points: Floats
    weights: Floats
    names: tuple[str, ...]
    crs: str | None
    columns: Mapping[str, tuple[object, ...]]
    frame: Frame = attrs.field(init=False)
    origin: Origin = attrs.field(init=False, factory=Origin)

    @frame.default
    def _frame_of_crs(self) -> Frame:
        return Frame(self.crs, self.crs)

    def __init__(
        self,
        points: ArrayLike,
        weights: ArrayLike | None = None,
        names: Iterable[object] | None = None,
        *,
        crs: object = None,
        columns: Mapping[str, Iterable[object]] | None = None,
    ) -> None:
        labels = None if names is None else tuple(map(str, names))
        try:
            array = as_points(points)
        except PointError as error:
            raise InputError(f"{_describe(labels or (), error.index)} {error.problem}") from None
        count = len(array)
        if labels is None:
            labels = tuple(map(str, range(count)))
        elif len(labels) != count:
            raise InputError(f"there are {count} points but {len(labels)} names")
        delays = np.zeros(count) if weights is None else as_floats(weights, "weights")
        if delays.shape != (count,):
            raise InputError(
                f"there are {count} points, so weights needs shape ({count},), not {delays.shape}"
            )
        bad = np.flatnonzero(~((delays >= 0) & (delays <= LARGEST_VALUE)))
        if len(bad):
            raise InputError(
                f"{_describe(labels, int(bad[0]))} has weight {delays[bad[0]]:g}; "
                f"a weight must be a number from 0 to {LARGEST_VALUE:g}"
            )
        _require_measurable(array, labels)
        others = {str(key): tuple(values) for key, values in ({} if columns is None else columns).items()}
        for heading, values in others.items():
            if len(values) != count:
                raise InputError(f"there are {count} points but {len(values)} values of {heading!r}")
        system = None if crs is None else _checked_crs(str(crs))
        self.__attrs_init__(read_only(array), read_only(delays), labels, system, others)

    @classmethod
    def read(
        cls,
        source: str | os.PathLike[str] | pandas.DataFrame,
        *,
        coords: str | Sequence[str] | None = None,
        name: str | None = None,
        weight: str | None = None,
        crs: object = None,
        weight_unit: str | None = None,
        speed: str | None = None,
        skip_unplaced: bool = False,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> Sites:
        """The sites in a file, a DataFrame or a GeoDataFrame, by the rules of the command line.

        Each keyword is the option of the same name, and is needed only where the headings do not say enough.
        `coords` (x or lon first), `name` and `weight` are headings; "none" means no column.
        Weights that state a unit are converted to lengths, and times at the signal's `speed`.
        """
        from .._builtin.files.site_readers import read_sites
        from .._builtin.files.tables.columns import Choices

        choices = Choices(coords, weight, name, crs, encoding, decimal, weight_unit, speed, skip_unplaced)
        return read_sites(source, choices).sites()

    def with_frame(self, frame: Frame, origin: Origin | None = None) -> Sites:
        """The same numbers, declared to be in `frame`. Nothing is converted."""
        sites = copy.copy(self)
        for field, value in (("frame", frame), ("crs", frame.working), ("origin", origin or self.origin)):
            object.__setattr__(sites, field, value)
        return sites

    def describe(self, index: int) -> str:
        """How a message refers to a site."""
        return _describe(self.names, int(index))

    @property
    def labels(self) -> tuple[str, ...]:
        """What files and commands call each site: its name, or "Mast#1", "Mast#2", ... where that repeats."""
        return tuple(labels_of(self.names))

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<Sites: {len(self)} with {self.points.shape[1]} coordinates>"


def _checked_crs(text: str) -> str | None:
    from .._geo.crs import checked_crs

    return checked_crs(text)


def _require_measurable(points: Floats, names: tuple[str, ...]) -> None:
    """Distinct sites must not be so close that the square of their distance underflows."""
    flushed = np.where(np.abs(points) < 1 / LARGEST_VALUE, 0.0, points)
    if (flushed != points).any():
        _, first, same = np.unique(flushed, axis=0, return_index=True, return_inverse=True)
        twin = first[same.ravel()]
        if len(bad := np.flatnonzero((points != points[twin]).any(axis=1))):
            raise InputError(
                f"{_describe(names, int(twin[bad[0]]))} and {_describe(names, int(bad[0]))} differ by about "
                f"{1 / LARGEST_VALUE:g} or less, which is too little to measure; use a smaller unit of length"
            )


def _describe(names: tuple[str, ...], index: int) -> str:
    if index >= len(names) or names[index] == str(index):
        return f"site {index}"
    return f"site {names[index]!r} (index {index})"


def require_sites(sites: object) -> Sites:
    if not isinstance(sites, Sites):
        raise InputError(f"sites must be Sites(points, weights, names), not {type(sites).__name__}")
    return sites
