"""Reads GeoTIFF, ESRI ASCII and SRTM grids with GDAL.

Left to itself, GDAL picks a driver by content and opens any sidecar, and some of its formats point at other
files or at the network. So it is told the driver, and sees only copies in memory, beside harmless sidecars.
"""

from __future__ import annotations

import contextlib
import re
import uuid
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import read_xml, reading, require_module

from .blame import blaming
from .raster import Crop, Raster, Window
from .text import count_heights, plain, sidecar

TIFFS, ASCII_GRIDS, TILES = (".tif", ".tiff", ".cog"), (".asc", ".txt"), (".hgt", ".zip")
GRIDS = (*TIFFS, *ASCII_GRIDS, *TILES)
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TILE_NAME = re.compile(r"[NS]\d\d[EW]\d\d\d", re.I)


def rasterio_for(path: Path) -> Any:
    return require_module("rasterio", f"reading {path}", '"./plugins/terrain[gis]"')


def read_grid(path: Path, crop: Crop, is_tile: bool = False) -> Raster:
    """A tile of a mosaic need not say where it lies."""
    suffix = path.suffix.lower()
    what = "a GeoTIFF" if suffix in TIFFS else "an SRTM tile" if suffix in TILES else "an ESRI ASCII grid"
    opener = _open_tiff if suffix in TIFFS else _open_tile if suffix in TILES else _open_ascii
    with reading(path, what), blaming(path), opener(path) as file:
        if file.count > 1 and [band.name for band in file.colorinterp[1:]] != ["alpha"]:
            raise InputError(f"it has {file.count} bands, like a picture; keep only the band of heights")
        if file.transform.is_identity and not is_tile:
            raise InputError("it does not say where its cells are, or how large; georeference it")
        if "complex" in file.dtypes[0]:
            raise InputError("its values are complex numbers, not heights")
        crs = crs_name(file.crs)
        window = crop(file.shape, file.transform, crs)
        values = file.read(1, masked=True, window=window).astype(np.float64).filled(np.nan)
        if file.count > 1:  # GDAL heeds alpha only in some types, and only without a nodata value
            values[file.read(2, window=window) == 0] = np.nan
        if mask := sidecar(path, f"{path.suffix}.msk"):
            values[_mask(mask, file.shape, window) == 0] = np.nan
        transform = file.transform * file.transform.translation(window[1][0], window[0][0])
        return Raster(values, transform, crs, file.units[0] or "", file.scales[0], file.offsets[0])


def crs_name(crs: Any) -> str | None:
    return str(crs.to_string()) if crs and (crs.is_geographic or crs.is_projected) else None


@contextlib.contextmanager
def _open(path: Path, driver: str, files: dict[str, bytes]) -> Iterator[Any]:
    """Open the first of `files`, with nothing beside it but the others."""
    rasterio, folder = rasterio_for(path), uuid.uuid4().hex
    with contextlib.ExitStack() as stack:
        stack.enter_context(
            warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning)
        )
        stack.enter_context(rasterio.Env(AAIGRID_DATATYPE="Float64", GTIFF_REPORT_COMPD_CS="YES"))
        copies = [stack.enter_context(rasterio.MemoryFile(it, folder, name)) for name, it in files.items()]
        try:
            file = stack.enter_context(copies[0].open(driver=driver))
        except rasterio.errors.RasterioIOError as error:
            raise ValueError(str(error).replace(copies[0].name, path.name)) from None
        if "OVERVIEW_FILE" in map(
            str.upper, file.tags(ns="OVERVIEWS")
        ):  # which a look at the mask would open
            raise InputError(
                "it points at overviews in another file, which are not read; save it without them"
            )
        yield file


def _open_tiff(path: Path) -> contextlib.AbstractContextManager[Any]:
    files = {"grid.tif": path.read_bytes()}
    for ending in (".tfw", f"{path.suffix}w", ".wld"):
        if world := sidecar(path, ending):
            files.setdefault("grid.tfw", plain(world.read_bytes()))
    if table := sidecar(path, ".tab"):
        files["grid.tab"] = table.read_bytes()
    if metadata := sidecar(path, f"{path.suffix}.aux.xml"):
        read_xml(metadata, "PAMDataset")
        files["grid.tif.aux.xml"] = metadata.read_bytes()
    return _open(path, "GTiff", files)


def _mask(path: Path, shape: tuple[int, int], window: Window) -> Any:
    if not (data := path.read_bytes()).startswith(_TIFF_STARTS):
        raise InputError(f"its mask {path.name} is no TIFF, and is not read; remove it")
    with _open(path, "GTiff", {"mask.tif": data}) as file:
        if file.shape != shape:
            raise InputError(f"its mask {path.name} has another size; remove it")
        return file.read(1, window=window)


@contextlib.contextmanager
def _open_ascii(path: Path) -> Iterator[Any]:
    files = {"grid.asc": (grid := plain(path.read_bytes()))}
    if not re.search(rb"(?i)\bncols\b", grid[:1000]):
        raise ValueError(
            "it has no header with ncols, nrows, xllcorner, yllcorner and cellsize; "
            "if it lists x, y and z, call it .xyz"
        )
    count = count_heights(grid)
    if system := sidecar(path, ".prj"):
        files["grid.prj"] = plain(system.read_bytes())
    with _open(path, "AAIGrid", files) as file:
        if count != file.height * file.width:
            raise ValueError(
                f"its header promises {file.height} rows of {file.width}, but it holds {count:,} values"
            )
        yield file


@contextlib.contextmanager
def _open_tile(path: Path) -> Iterator[Any]:
    """A tile has no header: its name says where it lies, and its size how fine it is."""
    name, data = path.name, path.read_bytes()
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            tiles = [it for it in archive.namelist() if it.lower().endswith(".hgt") and "__MACOSX" not in it]
            if len(tiles) != 1:
                raise ValueError(f"it holds {len(tiles)} .hgt files, and not one; unpack it")
            name, data = tiles[0], archive.read(tiles[0])
    if not (corner := _TILE_NAME.search(name)):
        raise ValueError("its name must say where it lies, as N46E010.hgt does")
    with contextlib.ExitStack() as stack:
        try:
            file = stack.enter_context(_open(path, "SRTMHGT", {f"{corner[0].upper()}.hgt": data}))
        except ValueError:
            raise ValueError(
                f"no tile has {len(data):,} bytes; one has 1201 or 3601 rows of 2-byte heights"
            ) from None
        yield file
