"""GPX, which is always in lon/lat on WGS 84."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from vftaws_core import InputError
from vftaws_core.tools.geo import LONLAT
from vftaws_core.tools.text import counted
from vftaws_core.tools.work import warn

from .markup import read_xml
from .tables.features import Layer


def read_gpx(path: Path, kind: str) -> Layer:
    """Points are the waypoints, or else the routes' stops. Lines are the routes, or else the tracks.

    Each segment of a track is a piece of its own.
    """
    document = read_xml(path, "gpx")
    stops = {(*_position(path, it), it.findtext("name")): it for it in document.iterfind("rte/rtept")}
    layer = Layer([], [], LONLAT)
    for point in document.findall("wpt") or stops.values():
        layer.geometries.append({"type": "Point", "coordinates": _position(path, point)})
        layer.properties.append(_properties(point))
    routes, tracks = document.findall("rte"), document.findall("trk")
    if routes and tracks and kind == "LineString":
        warn(f"{path}: only its routes are links, and not its {counted(len(tracks), 'track')}")
    for line in routes or tracks:
        parts = [it.findall("trkpt") for it in line.iterfind("trkseg")] or [_course(line)]
        pieces = [[_position(path, it) for it in part] for part in parts if part or len(parts) == 1]
        single: dict[str, object] = {"type": "LineString", "coordinates": next(iter(pieces), [])}
        layer.geometries.append({"type": "MultiLineString", "coordinates": pieces} if pieces[1:] else single)
        layer.properties.append(_properties(line))
    return layer


def _course(route: Element) -> list[Element]:
    """Garmin lists under each stop the way on to the next."""
    return [it for stop in route.iterfind("rtept") for it in (stop, *stop.iterfind("extensions//rpt"))]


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
