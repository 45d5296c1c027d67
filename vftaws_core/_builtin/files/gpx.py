"""GPX, which is always in lon/lat on WGS 84."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from vftaws_core import InputError
from vftaws_core.tools.geo import LONLAT

from .markup import read_xml
from .tables.features import Layer


def read_gpx(path: Path) -> Layer:
    """Points are the waypoints, or else the routes' stops. Lines are the routes, or else the tracks."""
    document = read_xml(path, "gpx")
    stops = {(*_position(path, it), it.findtext("name")): it for it in document.iterfind("rte/rtept")}
    layer = Layer([], [], LONLAT)
    for point in document.findall("wpt") or stops.values():
        layer.geometries.append({"type": "Point", "coordinates": _position(path, point)})
        layer.properties.append(_properties(point))
    for line in document.findall("rte") or document.findall("trk"):
        steps = [_position(path, it) for it in line.iter() if it.tag in ("rtept", "trkpt")]
        layer.geometries.append({"type": "LineString", "coordinates": steps})
        layer.properties.append(_properties(line))
    return layer


def _position(path: Path, point: Element) -> list[float]:
    texts = [point.get(axis, "") for axis in ("lon", "lat")]
    try:
        return [float(text.strip() or "nan") for text in texts]
    except ValueError:
        name = point.findtext("name", "")[:40]
        raise InputError(f"{path}: the point {name!r} has lon and lat {texts!r:.80}, not numbers") from None


def _properties(element: Element) -> dict[str, Any]:
    """The plain children, and whatever its extensions hold."""
    fields = [*element.iterfind("extensions//*"), *element]
    return {field.tag: field.text for field in fields if not len(field) and (field.text or "").strip()}
