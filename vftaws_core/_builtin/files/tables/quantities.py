"""The units of a table's columns, by their headings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import (
    METRE,
    SPEEDS,
    Unit,
    coordinate_factor,
    factor,
    height_unit,
    length_unit,
    stated_unit,
    unit_named,
)
from vftaws_core.tools.work import warn

from .columns import is_plain_weight
from .table import Table


def in_one_unit(
    table: Table, columns: Sequence[int], points: Floats, crs: str | None
) -> tuple[Floats, Unit | None]:
    """Plane coordinates in the unit of `crs`, or else in the first that a heading states; and that unit.

    `columns` is empty for points from a geometry.
    """
    stated = [_unit_of_axis(table, column) for column in columns] or [None] * points.shape[1]
    if crs and len(stated) == 3 and not stated[2]:
        stated[2] = Unit(*height_unit(crs))
    target = length_unit(crs) or next(filter(None, stated[:2]), None)
    if target is None:  # so at most the height has a unit
        what = f"{table.source}: the height"
        return points * [factor(unit, None, what) if unit else 1.0 for unit in stated], None
    return points * [coordinate_factor(unit, target) if unit else 1.0 for unit in stated], target


def _unit_of_axis(table: Table, column: int) -> Unit | None:
    unit = stated_unit(table.title(column))
    if isinstance(unit, Unit) and not unit.is_time:
        return unit
    if unit is not None:
        warn(f"{table.source}: {table.title(column)!r} names no known unit of length, and is not converted")
    return None


def as_lengths(
    table: Table, column: int, weights: Floats, target: Unit | None, named: str | None, speed: float | None
) -> tuple[Floats, Unit | None, float | None]:
    """Weights as lengths in `target` or else in metres, the unit that they are then in, and the speed.

    `named` is the user's word on their unit. Weights that have none stay as they are.
    """
    heading = table.title(column)
    unit = stated_unit(heading) if named is None else unit_named(named)
    if named is not None and unit is None:
        raise InputError(f"--weight-unit must be a unit of length or time, like km, ft or ms, not {named!r}")
    if not isinstance(unit, Unit):
        if table.headings and not is_plain_weight(heading) and np.any(weights):
            warn(
                f"{table.source}: {heading!r} names no known unit of length or time, so it is not converted, "
                "and counts in the unit of length; if it has another, pass --weight-unit"
            )
        return weights, None, speed
    if unit.is_time and speed is None:
        speed = SPEEDS["fibre"]
        warn(
            f"{table.source}: {heading!r} is a time in {unit.name}, and becomes a length at the speed of a "
            "signal in fibre, 200 km/ms; for another, pass --speed radio or a speed like 1500m/s"
        )
    return weights * factor(unit, target or METRE, heading, speed), target or METRE, speed
