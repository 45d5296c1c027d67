"""Units of length and of time: their names, where a heading states one, and how they become lengths.

Every weight, height, range and coordinate that has a unit is converted here. A unit is never guessed in
silence: where one has to be assumed, a note says so.
"""

from __future__ import annotations

import functools
import math
import re
import unicodedata

from .._model.frame import Frame, Unit
from .._support.arrays import Floats
from .._support.errors import InputError, PluginError
from .._support.extras import require_extra
from .._support.notices import warn
from .crs import axis_unit, in_degrees

METRE = Unit("m", 1.0)
#: Signal speeds, in metres a second.
SPEEDS = {"fibre": 2e8, "fiber": 2e8, "radio": 299_792_458.0}

#: Symbols, and the names that must work without pyproj. PROJ is asked about any other name.
_EVERYDAY = {
    METRE: "m metre mtr",
    Unit("km", 1e3): "km kms kilometre",
    Unit("dm", 0.1): "dm decimetre",
    Unit("cm", 0.01): "cm centimetre",
    Unit("mm", 1e-3): "mm millimetre",
    Unit("foot", 0.3048): "ft foot",
    Unit("US survey foot", 1200 / 3937): "ftus usft footus usfoot ussurveyfoot surveyfoot ussurveyft sft",
    Unit("yard", 0.9144): "yd yds yard",
    Unit("mile", 1609.344): "mi mile",
    Unit("nautical mile", 1852.0): "nmi nauticalmile",
    Unit("h", 3600.0, True): "h hr hrs hour",
    Unit("min", 60.0, True): "min mins minute",
    Unit("s", 1.0, True): "s sec secs second",
    Unit("ms", 1e-3, True): "ms msec msecs milli millisec millisecond",
    Unit("µs", 1e-6, True): "μs us usec usecs μsec micro microsec microsecond",
    Unit("ns", 1e-9, True): "ns nsec nsecs nano nanosec nanosecond",
}
_SPELLINGS = {spelling: unit for unit, spellings in _EVERYDAY.items() for spelling in spellings.split()}
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) ?(\D.*)?", re.S)
_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)")
#: Words beside a unit that do not change it, as in "in metres" or "m above sea level".
_ASIDES = re.compile(r"^in |\b(above .*|a\.?(m\.?)?[sg]\.?l\b\.?|msl\b|international\b|intl\b)", re.I)


def unit_named(text: str) -> Unit | None:
    """The unit that `text` names, in any usual spelling, or None."""
    key = _key(_ASIDES.sub("", text[:100].replace("_", " ").strip()))
    return _everyday(key) or (_known_to_proj().get(key) if key else None)


def stated_unit(heading: str) -> Unit | str | None:
    """The unit in a heading such as "Delay [km]" or "latency_ms", or else what stands in its place."""
    asides = [text.strip() for text in _BRACKETED.findall(heading[:200]) if text.strip()]
    for text in asides:
        if unit := unit_named(text) or next(filter(None, map(unit_named, re.split("[,;]", text))), None):
            return unit
    return split_unit(words_of(_BRACKETED.sub("", heading[:200])))[1] or (asides[0] if asides else None)


def split_unit(words: list[str]) -> tuple[list[str], Unit | None]:
    """The words before the unit that ends a heading, and that unit."""
    for start in range(len(words)):
        unit = _everyday(_key("".join(words[start:])))
        if unit and (start or len(words[0]) > 1):  # a column called "h" or "s" is no unit
            return words[:start], unit
    return words, None


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading[:200]))
    return re.findall(r"[^\W_]+", spaced.casefold())


def length_unit(system: Frame | str | None) -> Unit | None:
    """The unit of lengths in a coordinate system: metres for lon/lat, and None where nothing says."""
    if isinstance(system, Frame):
        return length_unit(system.working) or unit_named(system.plane_unit)
    return None if system is None else Unit(*axis_unit(system))


def factor(unit: Unit, target: Unit | None, what: str, speed: float | None = None) -> float:
    """What turns `what`, which is in `unit`, into the unit of length `target`.

    A time becomes the length that a signal covers at `speed`, in metres a second.
    """
    if unit.is_time and speed is None:
        raise InputError(f"{what} is a time, and a length is needed")
    if target is None:
        warn(
            f"{what} has a unit, but the coordinates have none, so they are taken as metres; "
            "if they are not, give their --crs, or a heading like 'x (km)'"
        )
    return unit.size * (speed if unit.is_time and speed else 1) / (target or METRE).size


def coordinate_factor(unit: Unit, target: Unit) -> float:
    """Beside a system in some kind of feet, "ft" means those. Millionths would move its coordinates far."""
    return (
        1.0
        if unit.name == "foot" and math.isclose(unit.size, target.size, rel_tol=1e-4)
        else unit.size / target.size
    )


def as_length(
    value: str | float,
    system: Frame | str | None = None,
    name: str = "the length",
    *,
    crs: Frame | str | None = None,
) -> float:
    """A length such as "30km" or "100 ft", in the unit of the coordinate `system`, which may be called `crs`.

    A bare number is in that unit already. Lengths in lon/lat are metres. Messages call the value `name`.
    """
    number, rest = _split(value)
    unit = unit_named(rest)
    if not number >= 0 or (rest and unit is None):
        raise InputError(f"{name} must be a length of at least 0, like 500, 30km or 100ft, not {value!r}")
    return number if unit is None else number * factor(unit, length_unit(system or crs), f"{name} ({value})")


def as_cost(text: str, frame: Frame) -> tuple[float, float | None]:
    """A length or a time such as "4.5ms", in the frame's unit of length; and the speed that then holds."""
    number, rest = _split(text)
    unit, speed = unit_named(rest), frame.speed
    if not number >= 0 or (rest and unit is None):
        raise InputError(f"max_cost must be a length or a time, like 500, 30km or 4.5ms, not {text!r}")
    if unit and unit.is_time and speed is None:
        speed = SPEEDS["fibre"]
        warn(
            "max_cost is a time, and becomes a length at the speed of a signal in fibre, 200 km/ms; "
            "for another, pass --speed radio or a speed like 1500m/s"
        )
    return number * factor(unit, length_unit(frame), "max_cost", speed) if unit else number, speed


def cost_text(cost: float, frame: Frame) -> str:
    """A cost as a length. Where there is a speed, it is a time, with the length after it."""
    length, unit = (cost / 1000, "km") if frame.unit == "m" and cost >= 10_000 else (cost, frame.unit)
    text = (f"{length:,.0f} {unit}" if 1e5 <= length < 1e15 else f"{length:,.6g} {unit}").strip()
    return text if frame.speed is None else f"{time_text(cost, frame)} ({text})"


def time_text(cost: float, frame: Frame, digits: int = 6) -> str:
    """A cost as the time that a signal takes at the frame's speed."""
    seconds = cost * (length_unit(frame) or METRE).size / (frame.speed or math.nan)
    value, unit = (
        (seconds, "s")
        if seconds >= 1
        else (seconds * 1e6, "µs")
        if 0 < seconds < 1e-5
        else (seconds * 1e3, "ms")
    )
    return f"{value:.{digits}g} {unit}"


def as_speed(text: str) -> float:
    """Metres a second, from "fibre", "radio", or a number with its unit, such as "200 km/ms" or "0.67c"."""
    if named := SPEEDS.get(str(text).strip().lower()):
        return named
    number, rest = _split(text)
    rest = {"mph": "mi/h", "kph": "km/h", "kmh": "km/h", "knots": "nmi/h"}.get(rest.lower(), rest)
    length, time = (unit_named(part) for part in re.sub(r"\bper\b", "/", rest).partition("/")[::2])
    if 0 < number < math.inf:
        if rest == "c":
            return number * SPEEDS["radio"]
        if length and time and time.is_time and not length.is_time:
            return number * length.size / time.size
    raise InputError(
        f"the speed must be fibre, radio, or a number with its unit, like 200km/ms or 50km/h, not {text!r}"
    )


def _split(value: str | float) -> tuple[float, str]:
    """The number, which is NaN if there is none, and the text after it."""
    try:
        return math.nan if isinstance(value, bool) else float(value), ""
    except (TypeError, ValueError, OverflowError):
        found = _QUANTITY.fullmatch(" ".join(str(value).split()))
        rest = found and found[2]
        return (float(found[1]), rest) if found and rest and rest[0].isalpha() else (math.nan, "")


def _key(name: str) -> str:
    key = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())
    return "" if "/" in name else key.replace("meter", "metre").replace("feet", "foot")


def _everyday(key: str) -> Unit | None:
    return _SPELLINGS.get(key) or (_SPELLINGS.get(key.removesuffix("s")) if len(key) > 4 else None)


@functools.cache
def _known_to_proj() -> dict[str, Unit]:
    try:
        pyproj = require_extra("pyproj", "a rare unit")
    except PluginError:
        return {}
    known: dict[str, Unit] = {}
    for name, about in pyproj.get_units_map(category="linear").items():
        if name != "link":  # beside a network, that word means something else
            spellings = (name, f"{name}s", f"{name}es", about.proj_short_name or name)
            known |= dict.fromkeys(map(_key, spellings), Unit(name, about.conv_factor))
    return known


def on_map(points: Floats, unit: Unit | None, crs: str | None) -> Floats:
    """Plane coordinates in `unit`, as those of the system `crs` that they adopt."""
    if unit is None or crs is None:
        return points
    if in_degrees(crs):
        raise InputError(f"the sites' x and y are in {unit.name}, and not lon/lat; give their --crs")
    return points * coordinate_factor(unit, Unit(*axis_unit(crs)))
