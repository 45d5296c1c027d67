"""Reads a grid of heights from a GeoTIFF or an ESRI ASCII file."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import Any

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints, reading, require_module

from ._grid import grid_mesh
from ._limits import require_room

#: GDAL is told its driver: left to choose, it also opens formats that point at other files or at the network.
RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".txt": "AAIGrid"}
_NAMES = {"GTiff": "a GeoTIFF", "AAIGrid": "an ESRI ASCII grid"}
_USUAL_NODATA = (-9999, -32767, -32768)
_METRES = {"m": 1.0, "metre": 1.0, "meter": 1.0, "ft": 0.3048, "foot": 0.3048, "us survey foot": 1200 / 3937}


def read_raster(path: Path) -> tuple[Floats, Ints, str | None]:
    """A vertex at the centre of each cell that has data, anticlockwise faces, and the stated system."""
    driver = RASTERS[path.suffix.lower()]
    with reading(path, _NAMES[driver]):
        rasterio = require_module("rasterio", f"reading {path}", '"./plugins/terrain[gis]"')
        with rasterio.Env(AAIGRID_DATATYPE="Float64"), rasterio.open(path.resolve(), driver=driver) as file:
            crs = file.crs if file.crs and (file.crs.is_geographic or file.crs.is_projected) else None
            heights, transform = _heights(file, crs), file.transform
        return *_mesh(heights, transform), crs and crs.to_string()


def _heights(file: Any, crs: Any) -> Any:
    """A masked array, in the unit of x and y where the file states both, and in metres beside degrees."""
    if file.count > 1 and [band.name for band in file.colorinterp[1:]] != ["alpha"]:
        raise InputError(f"it has {file.count} bands, like a picture; keep only the band of heights")
    if file.transform.is_identity:
        raise InputError("it does not say where its cells are, or how large; georeference it")
    require_room(2 * (file.width - 1) * (file.height - 1))
    heights = file.read(1, masked=True)
    if heights.dtype.kind == "c":
        raise InputError("its values are complex numbers, not heights")
    if file.nodata is None and (lowest := heights.min()) is not np.ma.masked and lowest in _USUAL_NODATA:
        logging.getLogger("vftaws").warning(f"{file.name} states no nodata value; {lowest:g} is taken for it")
        heights = np.ma.masked_equal(heights, lowest)
    heights = heights.astype(np.float64) * file.scales[0] + file.offsets[0]
    if crs and (metres := _METRES.get((file.units[0] or "").lower())):
        heights *= metres / (crs.linear_units_factor[1] if crs.is_projected else 1)
    return heights


def _mesh(heights: Any, transform: Any) -> tuple[Floats, Ints]:
    first = transform * (0.5, 0.5)
    if transform.b == transform.d == 0:
        return grid_mesh(heights, (transform.a, transform.e), first, None)
    vertices, faces = grid_mesh(heights, 1.0, (0.0, 0.0), None)
    vertices[:, :2] = first + vertices[:, :2] @ [[transform.a, transform.d], [transform.b, transform.e]]
    return vertices, faces if transform.determinant > 0 else faces[:, ::-1]
