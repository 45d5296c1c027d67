"""Finds the stated lengths of links that cannot be right, and the unit that they are more likely in."""

from __future__ import annotations

import attrs
import numpy as np

from .._model.frame import Frame
from .._model.links import LinkTable
from .._model.sites import Sites
from .._support.arrays import Floats, Ints
from .crs import could_be_degrees
from .units import METRE, length_unit, unit_named

# A length may fall short of the distance by these shares, for its rounding and for the map's distortion.
_SHORTFALL, _SHORTFALL_ON_A_MAP = 0.001, 0.01
_DETOURS = 0.98, 2.0  # the typical ratio of a cable's length to the distance lies between these
_FAR_OFF = 100  # no detour and no rounding explains a ratio beyond this, either way
_FEWEST_ALIKE = 3  # it takes so many long links to suggest a unit that is less far off
_COMMON_UNITS = ("m", "km", "foot", "mile", "mm")
_TAKEN_FOR_KM = ("m", "mile")
_COMMON_FACTORS = (1000, 1 / 1000, 0.3048, 1 / 0.3048)
_MOST_NAMED = 3


@attrs.frozen
class Misfit:
    """`text` continues "of the links, ...". With a wrong unit, most are far too short to exist."""

    text: str
    is_wrong_unit: bool = False


def misfit_of(links: LinkTable, distances: Floats, sites: Sites, frame: Frame) -> Misfit | None:
    """What is odd about the lengths of links whose ends are those `distances` apart, if anything is."""
    apart = (distances > 0) & np.isfinite(distances)
    if not apart.any():
        return None
    links, distances = links.where(apart), distances[apart]
    ratios, unit = links.lengths / distances, f" {frame.unit}".rstrip()

    def examples(rows: Ints) -> str:
        return "; ".join(
            f"{' to '.join(map(sites.describe, links.edges[row]))} has length "
            f"{links.lengths[row]:.6g}{unit}, and its ends are {distances[row]:.6g}{unit} apart"
            for row in rows[:_MOST_NAMED]
        )

    order, typical = np.argsort(ratios, kind="stable"), float(np.median(ratios))
    is_wrong_unit = typical < 1 / _FAR_OFF
    if (advice := _unit_advice(ratios, frame)) or is_wrong_unit:
        advice = advice or "state their unit in their heading, as in 'length (km)'"
        if is_wrong_unit:
            advice += "; for links that exist, --ignore-lengths measures them instead"
        text = f"the lengths are about {typical:.3g} times the distances between their ends"
        return Misfit(f"{text} ({examples(order[len(order) // 2 :][:1])}); {advice}", is_wrong_unit)
    short = order[ratios[order] < 1 - (_SHORTFALL_ON_A_MAP if frame.working else _SHORTFALL)]
    long = order[ratios[order] > _FAR_OFF][::-1]
    found = [
        f"{len(rows):,} {'is' if len(rows) == 1 else 'are'} {fault} their ends ({examples(rows)})"
        for rows, fault in (
            (short, "shorter than the distance between"),
            (long, f"over {_FAR_OFF} times as long as the distance between"),
        )
        if len(rows)
    ]
    advice = "the lengths count as stated, so check them, their unit and the positions"
    if len(long) and not frame.working and could_be_degrees(sites.points):
        advice += "; if those are lon/lat, pass --crs EPSG:4326"
    return Misfit(f"{', and '.join(found)}; {advice}") if found else None


def _unit_advice(ratios: Floats, frame: Frame) -> str | None:
    """What to do if nearly all the lengths would be ordinary in another unit."""
    own = length_unit(frame)
    if own is None:
        advice = "they seem to be in another unit than the coordinates, so convert one or the other"
        factors = dict.fromkeys(_COMMON_FACTORS, advice)
    else:
        factors = {
            taken.size / (unit_named(name) or METRE).size: (
                f"they would fit in {name} where they were taken in {taken.name}, "
                f"so say so in their heading, as in 'length ({name})', or convert them"
            )
            for taken, names in ((own, _COMMON_UNITS), (unit_named("km") or METRE, _TAKEN_FOR_KM))
            for name in names
        }
    low, typical = np.quantile(ratios, (0.1, 0.5))
    for factor in sorted(factors, reverse=True):
        is_far_off = not 1 / _FAR_OFF < factor < _FAR_OFF
        least = typical if is_far_off else low
        if least >= _DETOURS[0] * factor and typical <= _DETOURS[1] * factor:
            is_plain = is_far_off or (len(ratios) >= _FEWEST_ALIKE and not _DETOURS[0] <= typical <= 3)
            return factors[factor] if is_plain else None
    return None
