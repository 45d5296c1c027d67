"""Tables whose rows are in several coordinate systems, as a column of UTM zones or of EPSG codes shows."""

from __future__ import annotations

import re

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Bools, Floats
from vftaws_core.tools.geo import parsed, transformer, words_of

from .geometry import srid_of
from .hemispheres import is_hemisphere
from .table import Table, as_text

_ZONE = re.compile(r"(?:UTM)? ?(?:ZONE)? ?0?([1-9]|[1-5]\d|60) ?(NORTH|SOUTH|[C-X])?")
_ZONE_WORDS = {"zone", "utmzone", "zona", "huso", "fuseau", "fuso", "utm", "gzd"}
_SYSTEM_WORDS = {"epsg", "srid", "crs", "srs", "wkid"}
_FALSE_NORTHING = 10_000_000  # south of the equator


def in_one_zone(table: Table, points: Floats, crs: str | None) -> Floats:
    """Eastings and northings, all in the UTM system `crs`. Without one, the rows must share their zone."""
    for column in _headed(table, _SYSTEM_WORDS):
        texts = {as_text(cell).casefold() for cell in table.cells(column)} - {""}
        if len({srid_of(text) if text.endswith(")") else text for text in texts} - {None}) > 1:
            raise InputError(
                f"{table.source}: by {table.title(column)!r}, its rows are in several coordinate systems; "
                "bring them to one, or to lon/lat, or pass --crs plane if that column means something else"
            )
    if not len(points) or not ((points[:, :2] >= (1e5, 0)) & (points[:, :2] <= (9e5, 1e7))).all():
        return points
    for column in _headed(table, _ZONE_WORDS):
        found = [_ZONE.fullmatch(as_text(cell).upper()) for cell in table.cells(column)]
        if 2 * len(zones := [zone for zone in found if zone]) > len(found):
            if None in found and len({zone[1] for zone in zones}) > 1:
                raise InputError(f"{table.place(found.index(None), column)}: this is no UTM zone")
            return _moved(table, column, points, [zone or zones[0] for zone in found], crs)
    return points


def _headed(table: Table, words: set[str]) -> list[int]:
    return [at for at, heading in enumerate(table.headings) if words.intersection(words_of(heading))]


def _moved(table: Table, column: int, points: Floats, zones: list[re.Match[str]], crs: str | None) -> Floats:
    numbers = np.array([int(zone[1]) for zone in zones])
    own = parsed(crs).to_2d().utm_zone if crs else None
    south = _is_south(table, [zone[2] or "" for zone in zones], bool(own and own.endswith("S")))
    if crs is None and (np.ptp(numbers) or south.any() != south.all()):
        raise InputError(
            f"{table.source}: by {table.title(column)!r}, its rows lie in several UTM zones; name the one to "
            f"measure in with --crs EPSG:{32600 + numbers[0]} (north) or EPSG:{32700 + numbers[0]} (south), "
            "or pass --crs plane if these are no UTM zones"
        )
    if crs is None or own is None:
        return points
    x, y = points[:, 0], points[:, 1] + _FALSE_NORTHING * (own.endswith("S") - south.astype(int))
    if (apart := numbers != int(own[:-1])).any():  # zones differ only by a turn about the Earth's axis
        project = transformer(parsed(crs).geodetic_crs.to_wkt(), crs).transform
        lon, lat = project(x.tolist(), y.tolist(), direction="INVERSE")
        turned = project((lon + 6 * (numbers - int(own[:-1]))).tolist(), lat)
        x, y = np.where(apart, turned, [x, y])
    return np.column_stack([x, y, points[:, 2:]])


def _is_south(table: Table, letters: list[str], default: bool) -> Bools:
    """A letter is a hemisphere or a band of latitude. S is either, so only an N beside it makes it south."""
    for column in _headed(table, {"hemisphere", "hemi", "ns", "band", "letter"}):
        letters = [as_text(cell).upper() for cell in table.cells(column)]
        if is_hemisphere(table, column, 1) and "band" not in words_of(table.title(column)):
            letters = ["SOUTH" if letter == "S" else letter for letter in letters]
    seen = set(letters) - {""}
    doubtful = {"": default, "S": default if seen == {"S"} else seen == {"N", "S"}, "SOUTH": True}
    return np.array([doubtful.get(letter, letter < "N") for letter in letters])
