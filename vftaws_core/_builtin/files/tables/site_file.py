"""From a table to the positions, weights and names of sites."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from vftaws_core import Frame, InputError, Sites
from vftaws_core.plugin import Floats, Origin, PointError, as_points
from vftaws_core.tools.arrays import LARGEST_VALUE
from vftaws_core.tools.geo import (
    LONLAT,
    METRE,
    PLANE,
    Unit,
    as_speed,
    checked_crs,
    could_be_degrees,
    in_degrees,
    x_is_northing,
)
from vftaws_core.tools.text import labels_of
from vftaws_core.tools.work import warn

from .columns import (
    Choices,
    Position,
    chosen_column,
    has_positions,
    key_of,
    name_column,
    positions,
    role_of,
    weight_column,
)
from .geometry import presumed_crs, shape_columns, stated_system, with_pair_split, with_points
from .hemispheres import hemisphere_columns, signed
from .numerals import is_angle, read_numbers
from .others import other_columns
from .quantities import as_lengths, in_one_unit
from .sexagesimal import finer_columns, note_unread_minutes, with_minutes
from .table import NoPositionsError, Table, as_text, number_like, only_rows, require_computed
from .unplaced import note_null_island, note_skipped, unplaced_rows
from .zones import in_one_zone

_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt):?", re.I)


@attrs.frozen(eq=False, kw_only=True)
class SiteFile:
    """A `SourceFile` with a site for each row of `table`. `others` holds the columns that were not used.

    The weights are in `weight_unit`, or in whatever unit the space has if that is None.
    `planar` is the position in x and y, where the table has that besides the lon/lat that was used.
    """

    points: Floats
    weights: Floats | None
    names: list[str] | None
    frame: Frame
    weight_unit: Unit | None
    table: Table
    columns: dict[str, Any]
    others: dict[str, list[Any]]
    skipped: list[str]
    with_skipped: Table  # the same rows, and then those that were skipped
    choices: Choices
    planar: tuple[Table, Position] | None = None

    @property
    def crs(self) -> str | None:
        return self.frame.user

    @property
    def source(self) -> str:
        return self.table.source

    @property
    def chosen_crs(self) -> str | None:
        return self.choices.crs

    @property
    def has_hidden_z(self) -> bool:
        unasked = self.columns["coordinates"] == ["geometry"] and not self.choices.coords
        return unasked and len(np.unique(self.points[:, 2:])) > 1

    def note_axis_order(self, crs: str) -> None:
        x, y = [*self.columns["coordinates"], ""][:2]
        if key_of(x) == "x" and not (self.choices.coords or in_degrees(crs)) and x_is_northing(crs):
            warn(
                f"{self.table.source}: {x!r} is taken for the easting, but in {crs[:80]} X is the northing; "
                f"if it is so here, pass --coords {y},{x}"
            )

    def sites(self) -> Sites:
        sites = Sites(self.points, self.weights, self.names, columns=self.others)
        return sites.with_frame(self.frame, Origin(file=self, weight_unit=self.weight_unit))

    def in_plane(self) -> Sites | None:
        return _of_position(*self.planar, self.choices).sites() if self.planar else None

    def refusal(self, index: int, problem: str) -> InputError:
        name = f"site {self.names[index]!r}" if self.names else "the site"
        return InputError(f"{self.table.place(index)}: {name} {problem}")


def sites_in(table: Table, choices: Choices) -> SiteFile:
    """The sites at the table's own points, unless it has none or the user chose columns."""
    if table.points is None:
        table, choices = _with_positions_in_cells(table, choices)
    if table.points is None or (axes := _axes_of_points(table, choices.coords)) is None:
        return _of_columns(table, choices)
    crs = _stated_crs(choices, table.crs and checked_crs(table.crs))
    try:
        points = np.array(table.points, dtype=float)[:, axes][:, : 2 if in_degrees(crs) else None]
    except (TypeError, ValueError, IndexError):
        raise InputError(f"{table.source} has no points with the coordinates that are asked for") from None
    return _assembled(attrs.evolve(table, points=points), choices, crs, [])


def _with_positions_in_cells(table: Table, choices: Choices) -> tuple[Table, Choices]:
    """Unpack a column that holds whole positions, if it is chosen, or if no others hold coordinates."""
    shaped = shape_columns(table, "Point")
    if len(choices.coords) == 1:
        columns = [chosen_column(table, choices.coords[0], "--coords")]
    elif choices.coords or _has_coordinates(table):
        return _with_system_of(table, shaped), choices
    elif len(columns := shaped or list(range(table.width))) > 1 and shaped:
        raise NoPositionsError(
            f"{table.source}: {table.listing(shaped)} each hold points; choose with --coords"
        )
    for column in columns:
        if found := with_points(table, column) if column in shaped else with_pair_split(table, column):
            return found, attrs.evolve(choices, coords=())
    return table, choices


def _has_coordinates(table: Table) -> bool:
    """A heading like "lat, lon" is not enough."""
    return has_positions(table.headings) and len(table.headings) > 1


def _with_system_of(table: Table, shaped: list[int]) -> Table:
    """Columns x and y are in the system of a column of WKT that repeats them."""
    axes = [at for axis in "xy" for at, it in enumerate(table.headings) if key_of(it) == axis]
    for column in shaped if table.crs is None and len(axes) == 2 else ():
        numbers = re.findall(r"[-+.\deE]+", str(table.cells(column)[0]).partition("(")[2])[:2]
        with contextlib.suppress(ValueError):
            given = [float(table.cells(at)[0]) for at in axes]
            if len(numbers) == 2 and np.allclose(list(map(float, numbers)), given, rtol=1e-5):
                break
    else:
        return table
    if (stated := stated_system(table, column)) or "lat" in map(role_of, table.headings):
        return attrs.evolve(table, crs=stated)
    pairs = [it for it in zip(*map(table.cells, axes), strict=True) if all(map(number_like, it))]
    with contextlib.suppress(ValueError):  # which is reported with its row
        return attrs.evolve(table, crs=presumed_crs(np.array(pairs, dtype=float)), presumed=True)
    return table


def _axes_of_points(table: Table, coords: Sequence[str]) -> slice | list[int] | None:
    """The axes of a geometry that "x,y" stands for, or None if the user means columns."""
    if not coords:
        return slice(None)
    names = [name.casefold() for name in coords]
    if set(names) <= set("xyz") - {heading.casefold() for heading in table.headings}:
        return ["xyz".index(name) for name in names]
    return None


def _stated_crs(choices: Choices, default: str | None) -> str | None:
    if choices.crs is None:
        return default
    return None if choices.crs == PLANE else checked_crs(choices.crs)


def _crs_of_columns(table: Table) -> str | None:
    """The system that a table without geometry states, as GraphML may."""
    return checked_crs(table.crs) if table.crs and table.points is None else None


def _of_columns(table: Table, choices: Choices) -> SiteFile:
    first, *others = positions(table, choices)
    if others and not in_degrees(_stated_crs(choices, _crs_of_columns(table) or LONLAT)):
        return _of_position(table, others[0], choices)
    return attrs.evolve(_of_position(table, first, choices), planar=(table, others[0]) if others else None)


def _of_position(table: Table, position: Position, choices: Choices) -> SiteFile:
    own = _crs_of_columns(table)
    crs = _stated_crs(choices, LONLAT if position.geographic and not in_degrees(own) else own)
    if position.geographic and crs is not None and not in_degrees(crs):
        raise InputError(
            f"{table.source} gives lon/lat, but --crs {choices.crs} is not in degrees; leave it out"
        )
    return _assembled(table, choices, crs, position.columns[: 2 if in_degrees(crs) else None])


def _assembled(table: Table, choices: Choices, crs: str | None, coords: Sequence[int]) -> SiteFile:
    """Sites at the columns `coords`, or at the table's points if there are none."""
    if crs is not None and (len(coords) or np.asarray(table.points).shape[1]) == 1:
        raise InputError(f"{table.source} gives one coordinate, and a map needs two; name them with --coords")
    finer = [finer_columns(table, at) for at in coords] if in_degrees(crs) else []
    lasts = [max([at, *some]) for at, some in zip(coords, finer, strict=False)]
    letters = hemisphere_columns(table, lasts) if lasts else []
    placing = [*coords, *(at for some in finer for at in some), *(at for at in letters if at is not None)]
    weight = weight_column(table, choices, placing)
    name = name_column(table, choices, [*placing, weight])
    require_computed(table, [*coords, weight, name])
    names = None if name is None else [as_text(cell) or "unnamed" for cell in table.cells(name)]
    skipped: list[str] = []
    whole = table
    if choices.skip_unplaced and (rows := unplaced_rows(table, coords, in_degrees(crs))):
        table, names, skipped = _without(table, rows, names)
        whole = only_rows(whole, [*sorted(set(range(len(whole.rows))).difference(rows)), *rows])
    if not table.rows:
        warn(f"{table.source} lists no sites")

    if not in_degrees(crs):
        _refuse_angles(table, coords)
    numeric = [*coords] if weight is None else [*coords, weight]
    values = np.empty((len(table.rows), 0))
    if numeric:
        values = read_numbers(table, numeric, coords if in_degrees(crs) else (), choices.decimal)
        _require_sound(table, numeric, values, weight)
    for axis, columns in enumerate(finer):
        values[:, axis] = with_minutes(table, values[:, axis], columns, choices.decimal)
    given = values[:, : len(coords)] if coords else _points_of(table)
    points, unit = _converted(table, choices, crs, coords, letters, given)
    weights, weight_unit, speed = None, None, None if choices.speed is None else as_speed(choices.speed)
    if weight is not None:
        weights, weight_unit, speed = as_lengths(
            table, weight, values[:, -1], unit, choices.weight_unit, speed
        )

    used = {*placing, weight, name}
    unused = [at for at in range(table.width) if at not in used and any(it != "" for it in table.cells(at))]
    note_unread_minutes(table, [[at, *some] for at, some in zip(coords, finer, strict=False)], unused)
    found = SiteFile(
        points=points,
        weights=weights,
        names=names,
        frame=Frame(crs, crs, unit.name if unit and not crs else "", speed),
        weight_unit=weight_unit,
        table=table,
        columns={
            "name": None if name is None else table.title(name),
            "coordinates": [table.title(at) for at in placing] or ["geometry"],
            "weight": None if weight is None else table.title(weight),
            "unused": [table.title(at) for at in unused],
        },
        others=other_columns(table, unused, choices.decimal),
        skipped=skipped,
        with_skipped=whole,
        choices=choices,
    )
    _review(found)
    return found


def _converted(
    table: Table,
    choices: Choices,
    crs: str | None,
    coords: Sequence[int],
    letters: Sequence[int | None],
    points: Floats,
) -> tuple[Floats, Unit | None]:
    """The numbers of a position as degrees east and north, or in one unit and one zone; and the unit."""
    if not in_degrees(crs):
        points, unit = in_one_unit(table, coords, points, crs)
        return in_one_zone(table, points, crs) if len(coords) > 1 and choices.crs != PLANE else points, unit
    if coords:
        points = np.column_stack([signed(table, coords[at], at, points[:, at], letters[at]) for at in (0, 1)])
    return points, METRE


def _review(found: SiteFile) -> None:
    """Speak up about positions that were read, and may still not be what was meant."""
    if found.points.shape[1] == 1 and found.columns["unused"] and not found.choices.coords:
        warn(f"{found.table.source}: the sites lie on a line; if there are more coordinates, pass --coords")
    if found.table.presumed and found.choices.crs is None and could_be_degrees(found.points):
        taken, other = ("lon/lat", "plane") if found.crs else ("plain x, y", LONLAT)
        warn(f"{found.table.source}: its positions are taken as {taken}; if they are not, pass --crs {other}")
    if in_degrees(found.crs):
        _require_degrees(found)
        note_null_island(found.table, found.points, found.names)
    elif found.crs and found.choices.crs:
        found.note_axis_order(found.crs)


def _without(table: Table, rows: list[int], names: list[str] | None) -> tuple[Table, list[str], list[str]]:
    """The table without these rows, and the labels of the rest and of them. No site changes its label."""
    note_skipped(table, rows, names)
    labels = labels_of(names or [str(row) for row in range(len(table.rows))])
    kept = sorted(set(range(len(table.rows))).difference(rows))
    return only_rows(table, kept), [labels[row] for row in kept], [labels[row] for row in rows]


def _points_of(table: Table) -> Floats:
    points = np.asarray(table.points)
    if len(bad := np.flatnonzero(np.isnan(points[:, :2]).all(axis=1))):
        row = bad[0]
        raise InputError(
            f"{table.place(row)}: it has no usable position; to leave such rows out, pass --skip-unplaced"
        )
    try:
        return as_points(points)
    except PointError as error:
        raise InputError(f"{table.place(error.index)}: the site {error.problem}") from None


def _refuse_angles(table: Table, coords: Sequence[int]) -> None:
    if table.rows and coords and all(is_angle(table.cells(at)[0]) for at in coords):
        raise InputError(
            f"{table.place(0, coords[0])}: {table.cells(coords[0])[0]!r} is an angle, and no plain number; "
            "if the positions are lon/lat, pass --crs EPSG:4326"
        )


def _require_sound(table: Table, columns: Sequence[int], values: Floats, weight: int | None) -> None:
    if len(bad := np.argwhere(np.abs(values) > LARGEST_VALUE)):
        row, at = bad[0]
        raise InputError(f"{table.place(row, columns[at])}: {values[row, at]:g} is beyond {LARGEST_VALUE:g}")
    if weight is not None and len(negative := np.flatnonzero(values[:, -1] < 0)):
        row = negative[0]
        raise InputError(f"{table.place(row, weight)}: the weight {values[row, -1]:g} is negative")
    if len(values) > 2 and any(_TOTAL.fullmatch(as_text(cell)) for cell in table.rows[-1]):
        sums = values[:-1].sum(axis=0)
        if (np.isclose(values[-1], sums, rtol=1e-3, atol=0) & (sums != 0)).any():
            raise InputError(f"{table.place(-1)}: this is a row of totals, and not a site; remove it")


def _require_degrees(found: SiteFile) -> None:
    points = found.points
    if len(bad := np.argwhere(np.abs(points) > (360, 90))):
        row, axis = bad[0]
        swapped = (np.abs(points) <= (90, 360)).all()
        advice = "are lon and lat swapped?" if swapped else "if these are not degrees, give their --crs"
        angle, limit = (("longitude", 360), ("latitude", 90))[axis]
        raise found.refusal(row, f"has {angle} {points[row, axis]:.10g}, outside ±{limit}; {advice}")
