"""GIS layers in any format, and the readers of GeoJSON and WKT."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vftaws_core import InputError
from vftaws_core.tools.geo import LONLAT, checked_crs, could_be_degrees
from vftaws_core.tools.work import require_extra

from .disk import FileName, reading, split_part, unknown_format
from .gdal import read_with_gdal
from .gpx import read_gpx
from .kml import read_kml
from .tables.features import Layer, geometry_of
from .tables.frames import frame_layer, has_geometry, is_frame
from .tables.reader import as_path
from .text import read_text

if TYPE_CHECKING:
    import geopandas
    import shapely

_JSON = (".geojson", ".json")
_WKT_START = re.compile(r"^[ \t]*+(?=(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)", re.I | re.M)


def read_layer(
    path: FileName | geopandas.GeoDataFrame | shapely.Geometry, kind: str, encoding: str | None = None
) -> Layer:
    """Read GeoJSON, WKT, a GeoPackage, a Shapefile, KML or GPX. A GeoDataFrame or a shape will also do.

    Of several layers it takes the one of `kind`, such as "Point", unless `path` is "file.gpkg:layer".
    """
    if is_frame(path):
        if not has_geometry(path):
            raise InputError("this DataFrame has no geometry; give a GeoDataFrame")
        return frame_layer(path)
    if hasattr(path, "geom_type"):
        return Layer([geometry_of(path)], [{}], None)
    path, name = split_part(as_path(path))
    match path.suffix.lower():
        case ".gpkg" | ".shp" | ".zip":
            return read_with_gdal(path, name, kind, encoding)
        case ".kml" | ".kmz":
            return read_kml(path)
        case ".gpx":
            return read_gpx(path, kind)
    text = read_text(path, encoding).strip()
    if path.suffix.lower() in _JSON or text.startswith("{"):
        with reading(path, "GeoJSON"):
            if not _is_geojson(document := json.loads(text)):
                raise unknown_format(
                    path, "JSON", 'it has neither the "type" of GeoJSON nor a list of "nodes"'
                )
            return _read_geojson(document)
    with reading(path, "GeoJSON, WKT, a GeoPackage or a Shapefile"):
        return _read_wkt(path, text)


def _is_geojson(document: Any) -> bool:
    kind = document.get("type") if isinstance(document, dict) else None
    return isinstance(kind, str) and bool(
        re.match("Feature|Geometry|(Multi)?(Point|LineString|Polygon)", kind)
    )


def _read_geojson(document: Any) -> Layer:
    if document["type"] == "FeatureCollection":
        features = document.get("features")
    else:
        features = [document if document["type"] == "Feature" else {"geometry": document}]
    if not isinstance(features, list):
        raise ValueError('it has no list of "features"')
    geometries, properties = [], []
    for number, feature in enumerate(features, 1):
        match feature:
            case {"geometry": {"type": str()} | None} if isinstance(feature.get("properties") or {}, dict):
                geometries.append(feature["geometry"])
                own = {"id": feature["id"]} if "id" in feature else {}
                properties.append(own | (feature.get("properties") or {}))
            case _:
                raise ValueError(f"feature {number} is not an object with a geometry and properties")
    if "crs" in document:
        return Layer(geometries, properties, _old_crs(document["crs"]))
    positions = list(_positions(geometries))
    degrees = bool(positions) and could_be_degrees(positions)
    return Layer(geometries, properties, LONLAT if degrees else None, presumed=degrees)


def _old_crs(member: Any) -> str | None:
    """The "crs" from before RFC 7946, where null means "no system"."""
    match member:
        case None:
            return None
        case {"properties": {"name": str(name)}} | str(name):
            return _stated_crs(name)
        case {"properties": {"code": code}}:
            return _stated_crs(f"EPSG:{code}")
    raise ValueError('its "crs" names no coordinate system; correct it, or remove it')


def _stated_crs(text: str) -> str | None:
    try:
        return checked_crs(text)
    except InputError as error:
        raise ValueError(error) from None  # `reading` adds the file's name


def _positions(value: Any) -> Iterator[list[float]]:
    if isinstance(value, dict):
        yield from _positions(value.get("coordinates") or value.get("geometries"))
    elif isinstance(value, list):
        if len(value) > 1 and all(isinstance(number, int | float) for number in value):
            yield value[:2]
        else:
            for item in value:
                yield from _positions(item)


def _read_wkt(path: Path, text: str) -> Layer:
    """One geometry, or one after another on lines of their own. PostGIS's "SRID=...;" may come first."""
    shapely = require_extra("shapely", f"reading {path}")
    srid = re.compile(r"^[ \t]*+SRID=(\d+);", re.I | re.M)
    codes = set(srid.findall(text))
    if len(codes) > 1:
        raise ValueError(f"it mixes the systems {', '.join(sorted(codes))}")
    text = srid.sub("", text)
    texts = [text] if text.upper().startswith("GEOMETRYCOLLECTION") else _WKT_START.split(text)
    with warnings.catch_warnings(action="ignore"):  # about NaN, which is reported with its feature
        shapes = [shapely.from_wkt(piece) for piece in texts if piece.strip()]
    crs = _stated_crs(f"EPSG:{codes.pop()}") if codes - {"0"} else None
    return Layer([geometry_of(shape) for shape in shapes], [{} for _ in shapes], crs)
