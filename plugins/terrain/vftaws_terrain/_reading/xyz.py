"""Reads heights that are listed as x, y and z. The lines may come in any order, which GDAL does not allow."""

from __future__ import annotations

import io
import logging
import re
from pathlib import Path

import attrs
import numpy as np

from vftaws_core.plugin import Floats, Ints, reading, require_memory

from .._limits import require_room
from .gdal import crs_name, rasterio_for
from .raster import Raster
from .text import plain, sidecar

_OWNER = "(?:(?:utm|point|pos|geo|ground|terrain)[_ ]?)?"
_AXES = [
    re.compile(rf"{_OWNER}(?:{axis}(?:coord[a-z]*|pos|val[a-z]*)?|{words})(?![a-z])")
    for axis, words in (
        ("x", "lon|long|longitude|lng|east|eastings?|rechtswert"),
        ("y", "lat|latitude|north|northings?|hochwert"),
        ("z", "alt|altitude|heights?|elev|elevations?|h|höhe|hoehe"),
    )
]
_logger = logging.getLogger("vftaws")
_OFF_GRID = 0.05  # of a step: how far rounding may have moved a point


@attrs.frozen(eq=False)
class Scatter(Raster):
    """Heights at `points` that lie on no grid."""

    points: Floats = attrs.field(kw_only=True)

    def mesh(self, heights: Floats) -> tuple[Floats, Ints]:
        from scipy.spatial import Delaunay

        from .clean import clean_mesh

        vertices = np.column_stack([self.points, heights])[~np.isnan(heights)]
        return clean_mesh(vertices, Delaunay(vertices[:, :2] - vertices[0, :2]).simplices)


def read_xyz(path: Path) -> Raster:
    with reading(path, "lines of x, y and z"):
        points, unit, is_lonlat = _columns(path, plain(path.read_bytes()).decode())
        if not np.isfinite(points[:, :2]).all() or np.isinf(points).any() or len(points) < 3:
            raise ValueError("it needs three points or more, each at a finite x and y")
        require_room(2 * len(points))
        points = _distinct(points)
        crs = "EPSG:4326" if is_lonlat else None
        if system := sidecar(path, ".prj"):
            crs = crs_name(rasterio_for(path).CRS.from_wkt(plain(system.read_bytes()).decode()))
        if (grid := _as_grid(points)) is not None:
            return Raster(*grid, crs, unit)
    _logger.warning(
        f"{path}: its points lie on no grid, so the ground is their Delaunay triangulation, which has no gaps"
    )
    return Scatter(points[:, 2], None, crs, unit, points=points[:, :2])


def _columns(path: Path, text: str) -> tuple[Floats, str, bool]:
    """The points, and what a header says: the heights' unit, and whether x and y are lon/lat."""
    start = re.search(r'(?m)^[ \t"]*[-+]?\.?\d', text)
    if start is None:
        raise ValueError("it has no line of numbers")
    head, body = text[: start.start()], text[start.start() :].replace('"', "")
    first = body[:1000].partition("\n")[0]
    if ";" in first or len(re.findall(r"\d\s+[-+]?\d", first)) > 1:  # so a comma marks decimals
        body = body.replace(",", ".")
    header = head.strip().rpartition("\n")[2].lstrip("#/ ").replace('"', "").lower()
    names = re.split(r"\s*[,;\t]\s*" if re.search("[,;\t]", header) else r"\s+(?![(\[])", header)
    found = [next((at for at, name in enumerate(names) if axis.match(name)), -1) for axis in _AXES]
    if min(found[:2]) < 0:
        if len(names) > 3 and len(names) == len(
            re.split(r"[\s;]+" if ";" in first else r"[\s,]+", first.strip())
        ):
            _logger.warning(
                f"{path}: no columns are headed x and y, so its first three are taken as x, y and z"
            )
        names, found = ["", "", ""], [0, 1, 2]
    elif found[2] < 0:
        after = max(found) + 1
        found[2] = after if after < max(len(names), 3) else min({0, 1, 2} - set(found))
        if len(names) > 3:
            _logger.warning(
                f"{path}: no column is headed z or height, so {names[found[2]]!r} is taken for the heights"
            )
    delimiter = next((mark for mark in ";," if mark in body[: len(first)]), None)
    body = re.sub(r"(?m)^[ \t,;]+$", "", body)
    try:
        points = np.loadtxt(io.StringIO(body), delimiter=delimiter, usecols=found, ndmin=2)
    except ValueError:
        _require_numbers(body, head.count("\n") + 1, delimiter, found)
        raise
    unit = re.search(r"[(\[_ ](.*)", [*names, ""][found[2]])
    return points, unit[1].strip("()[] ") if unit else "", "lat" in names[found[1]]


def _require_numbers(body: str, first: int, delimiter: str | None, columns: list[int]) -> None:
    """NumPy's own error counts rows in another way than an editor does."""
    for number, line in enumerate(body.split("\n"), first):
        if line.strip() and not line.lstrip().startswith("#"):
            cells = line.partition("#")[0].split(delimiter)
            try:
                np.array([cells[column] for column in columns], dtype=np.float64)
            except (ValueError, IndexError):
                raise ValueError(f"line {number} lacks one of the three numbers: {line[:60]!r}") from None


def _distinct(points: Floats) -> Floats:
    points = points[np.lexsort(points.T[::-1])]
    same = (points[1:, :2] == points[:-1, :2]).all(axis=1)
    if len(bad := points[1:][same & (points[1:, 2] > points[:-1, 2])]):
        x, y, _ = bad[0]
        raise ValueError(f"it gives two heights at ({x:.12g}, {y:.12g})")
    return np.asarray(points[np.concatenate([[True], ~same])])


def _as_grid(points: Floats) -> tuple[Floats, tuple[float, ...]] | None:
    """The values and the transform, if the points (sorted by x and y) fill a grid or a part of one."""
    indices, steps = [], []
    for values in points.T[:2]:
        distinct, which = np.unique(values, return_inverse=True)
        if len(distinct) < 2 or np.ptp(distinct) > 1e7 * np.diff(distinct).min():
            return None
        index = np.concatenate([[0], np.cumsum(np.round(np.diff(distinct) / np.diff(distinct).min()))])
        steps.append(step := np.ptp(distinct) / index[-1])
        if np.abs(distinct[0] + step * index - distinct).max() > _OFF_GRID * step:
            return None
        indices.append(index.astype(np.int64)[which])
    columns, rows = indices
    if 3 * np.count_nonzero((np.diff(columns) == 0) & (np.diff(rows) == 1)) < len(points):
        return None  # round coordinates, but few are neighbours
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    require_memory(40 * shape[0] * shape[1], "a grid of heights", "crop it to the sites")
    values = np.full(shape, np.nan)
    values[rows, columns] = points[:, 2]
    west, south = points[:, :2].min(axis=0) - np.array(steps) / 2
    return values, (steps[0], 0, west, 0, steps[1], south)
