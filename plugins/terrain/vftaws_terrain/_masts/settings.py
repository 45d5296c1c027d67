"""Reads the settings of masts, each of which may be a number or the text of an option."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from vftaws_core import InputError

if TYPE_CHECKING:
    from vftaws_core.tools.geo import Unit

_IN_METRES = "EPSG:4326"  # a system whose lengths are metres
_HERTZ = {"": 1.0, "hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_LOWEST_FREQUENCY = 1e5  # a smaller number was meant in MHz or GHz
_TALLEST = 1e100  # its square does not overflow


def as_height(value: float | str, metre: Callable[[], float]) -> float | str:
    """A length in the terrain's unit, of which `metre()` make a metre, or else the heading of a column."""
    from vftaws_core.plugin import as_length

    if isinstance(value, str) and re.match(r"\s*[^-+.\d\s]", value):
        return value
    height = as_length(value, _IN_METRES, "the masts' height")
    if height > _TALLEST:
        raise InputError(f"the masts' height must be at most {_TALLEST:g}, not {value!r}")
    return height if _number(value) == height else height * metre()


def metre_in(crs: str | None, plane_unit: Unit | None) -> float:
    """A metre in the unit of a terrain in that system, or else in that of the sites' coordinates."""
    from vftaws_core.tools.geo import length_unit
    from vftaws_core.tools.work import warn

    if (unit := length_unit(crs) or plane_unit) is None:
        warn(
            "neither the terrain nor the sites say what unit they are in, so they are taken as metres, to "
            "match the masts' height and the radio's wavelength; if they are not, pass --space-crs, or head "
            "the sites' coordinates like 'x (ft)'"
        )
    return 1 / unit.size if unit else 1.0


def as_earth_factor(value: float | str) -> float:
    if not (factor := _number(value)) >= 1e-3:
        raise InputError(
            f"the earth's factor must be at least 0.001, like 4/3, or inf for a flat earth, not {value!r}"
        )
    return factor


def as_frequency(value: float | str) -> float:
    """In hertz."""
    text = str(value).strip().lower()
    unit = max((unit for unit in _HERTZ if text.endswith(unit)), key=len)
    if not _LOWEST_FREQUENCY <= (hertz := _number(text.removesuffix(unit)) * _HERTZ[unit]) < math.inf:
        raise InputError(
            f"the frequency must be at least 100kHz, like 5.8GHz, 900MHz or 2.4e9 (hertz), not {value!r}"
        )
    return hertz


def _number(value: object) -> float:
    """A number or a fraction like 4/3. Anything else is NaN."""
    try:
        return float(Fraction(str(value)) if "/" in str(value) else str(value))
    except (ValueError, ArithmeticError):
        return math.nan
