"""Reads a VRT mosaic of local tiles, as gdalbuildvrt writes it.

GDAL never sees the file, as a VRT can name any address and any driver. A cell that no tile covers is a gap.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import read_xml, reading

from .gdal import GRIDS, crs_name, rasterio_for, read_grid
from .raster import Crop, Raster, Window

_SOURCES = ("SimpleSource", "ComplexSource")
_UNSUPPORTED = ("LUT", "Exponent", "ColorTableComponent", "MaskBand", "GCPList")
_NOT_LOCAL = re.compile(r"[/\\]vsi|[/\\]{2}|[\w+]{2,}:|<", re.I)
_ADVICE = "save it as a GeoTIFF, with gdal_translate"


def read_vrt(path: Path, crop: Crop) -> Raster:
    document, rasterio = read_xml(path, "VRTDataset"), rasterio_for(path)
    with reading(path, "a VRT mosaic"):
        band = _band(document)
        shape = int(document.attrib["rasterYSize"]), int(document.attrib["rasterXSize"])
        if not (corner := document.findtext("GeoTransform")):
            raise ValueError("it does not say where its cells are, or how large")
        transform = rasterio.Affine.from_gdal(*map(float, corner.split(",")))
        crs = _crs(rasterio, document.findtext("SRS", "").strip())
        (top, bottom), (left, right) = window = crop(shape, transform, crs)
        values, units = np.full((bottom - top, right - left), np.nan), set()
        for source in band:
            if source.tag in _SOURCES and (tile := _paste(path, source, values, window)):
                units.add(tile.unit)
        if len(units - {""}) > 1:
            raise ValueError(f"its tiles have heights in {' and '.join(sorted(units - {''}))}")
        _clear(values, band.findtext("NoDataValue"))
        unit = band.findtext("UnitType") or max(units, default="")
        scale, offset = float(band.findtext("Scale", "1")), float(band.findtext("Offset", "0"))
        return Raster(values, transform * transform.translation(left, top), crs, unit, scale, offset)


def _band(document: Element) -> Element:
    bands = [it for it in document.iterfind("VRTRasterBand") if it.findtext("ColorInterp") != "Alpha"]
    if len(bands) != 1:
        raise ValueError(f"it has {len(bands)} bands; keep only the band of heights")
    for element in document.iter():
        is_other_source = element.tag.endswith("Source") and element.tag not in _SOURCES
        derived = element.get("subClass", "VRTSourcedRasterBand") != "VRTSourcedRasterBand"
        if derived or is_other_source or element.tag in _UNSUPPORTED:
            raise ValueError(f"it is no plain mosaic ({element.get('subClass', element.tag)}); {_ADVICE}")
    return bands[0]


def _crs(rasterio: Any, text: str) -> str | None:
    """From WKT or a code. GDAL would take other text for a file or an address."""
    if code := re.fullmatch(r"(\w+):(\d+(\+\d+)?)", text):
        return crs_name(rasterio.CRS.from_user_input(code[0]))
    parse = rasterio.CRS.from_proj4 if text.startswith("+") else rasterio.CRS.from_wkt
    return crs_name(parse(text)) if text else None


def _tile_path(path: Path, source: Element) -> Path:
    name = source.findtext("SourceFilename", "").strip()
    if _NOT_LOCAL.match(name):
        raise ValueError(f"its tile {name[:80]!r} is not a local file; fetch it, and build the mosaic again")
    if Path(name).suffix.lower() not in GRIDS or source.findtext("SourceBand", "1").strip() != "1":
        raise ValueError(
            f"its tile {name[:80]!r} is not the first band of a GeoTIFF, .asc or .hgt; {_ADVICE}"
        )
    is_relative = source.find("SourceFilename[@relativeToVRT='1']") is not None
    return path.parent / name if is_relative or not Path(name).exists() else Path(name)


def _paste(path: Path, source: Element, values: Any, window: Window) -> Raster | None:
    """Copy a tile's nearest cells into the `window` of the mosaic. None if it lies outside."""
    file = _tile_path(path, source)
    start, end = _rectangle(source.find("SrcRect")), _rectangle(source.find("DstRect"))
    cells, taken = [], []
    for (low, high), (offset, size), (to, to_size) in zip(window, start, end, strict=True):
        centres = np.arange(low, high) + 0.5 - to
        cells.append(inside := np.flatnonzero((centres >= 0) & (centres < to_size)))
        step = size / to_size if np.isfinite([size, to_size]).all() else 1.0
        taken.append(np.floor(offset + centres[inside] * step).astype(np.int64))
    if not all(map(len, cells)):
        return None

    def needed(shape: tuple[int, int], *_: object) -> Window:
        for axis, size in enumerate(shape):
            within = (taken[axis] >= 0) & (taken[axis] < size)
            cells[axis], taken[axis] = cells[axis][within], taken[axis][within]
            if not within.any():
                raise InputError(f"it is smaller than {path} says; build the mosaic again")
        rows, columns = ((int(it.min()), int(it.max()) + 1) for it in taken)
        return rows, columns

    tile = read_grid(file, needed, is_tile=True)
    part = tile.values[np.ix_(*(it - it.min() for it in taken))]
    _clear(part, source.findtext("NODATA"))
    part = part * float(source.findtext("ScaleRatio", "1")) + float(source.findtext("ScaleOffset", "0"))
    values[np.ix_(*cells)] = np.where(np.isnan(part), values[np.ix_(*cells)], part)
    return tile


def _clear(values: Any, nodata: str | None) -> None:
    """Make gaps of the cells that hold the value, or what single precision has made of it."""
    with np.errstate(over="ignore"):
        values[np.isin(values, [value := float(nodata or "nan"), float(np.float32(value))])] = np.nan


def _rectangle(element: Element | None) -> list[tuple[float, float]]:
    """The offset and size of its rows and of its columns. Without one, a tile is copied cell for cell."""
    if element is None:
        return [(0, np.inf), (0, np.inf)]
    return [(float(element.attrib[f"{axis}Off"]), float(element.attrib[f"{axis}Size"])) for axis in "yx"]
