"""KML, and KMZ, which is KML in a ZIP archive. Both are always in lon/lat on WGS 84."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from vftaws_core import InputError
from vftaws_core.tools.geo import LONLAT
from vftaws_core.tools.work import warn

from .disk import reading
from .markup import parse_xml, read_xml
from .tables.features import Layer


def read_kml(path: Path) -> Layer:
    """The placemarks of every folder, with their names and their extended data."""
    with reading(path, "KML or KMZ"):
        documents = list(_documents(path))
    layer = Layer([], [], LONLAT)
    for document in documents:
        changes = {
            it for update in document.iter("Update") for it in update.iter("Placemark")
        }  # as in a tour
        placemarks = (it for it in document.iter("Placemark") if it not in changes)
        for number, placemark in enumerate(placemarks, len(layer.geometries) + 1):
            try:
                shapes = list(_shapes(placemark))
            except ValueError as error:
                raise InputError(
                    f"{path}, feature {number}: its coordinates are not numbers: {error}"
                ) from None
            several: dict[str, object] = {"type": "GeometryCollection", "geometries": shapes}
            layer.geometries.append(several if len(shapes) > 1 else next(iter(shapes), None))
            layer.properties.append(_properties(placemark))
    return layer


def _documents(path: Path) -> Iterator[Element]:
    """The main document, and those in the same archive that it links to."""
    if path.suffix.lower() == ".kml":
        yield (document := read_xml(path, "kml"))
        for target in _links(document):
            _note_unfollowed(path, target)
        return
    with zipfile.ZipFile(path) as archive:
        members = [it for it in archive.namelist() if it.lower().endswith(".kml") and "__MACOSX" not in it]
        if not members:
            raise ValueError("it holds no .kml file")
        wanted = [min(members, key=lambda member: (member.count("/"), member != "doc.kml"))]
        for member in wanted:  # which grows meanwhile
            yield (document := parse_xml(f"{path}:{member}", archive.read(member), "kml"))
            for target in _links(document):
                linked = posixpath.normpath(posixpath.join(posixpath.dirname(member), unquote(target)))
                if linked not in members:
                    _note_unfollowed(path, target)
                elif linked not in wanted:
                    wanted.append(linked)
        if unread := [member for member in members if member not in wanted]:
            warn(f"{path}: {wanted[0]} does not link to {', '.join(unread[:5])}, which is left out")


def _links(document: Element) -> list[str]:
    return [link.findtext("*/href", "").strip() for link in document.iter("NetworkLink")]


def _note_unfollowed(path: Path, target: str) -> None:
    warn(f"{path}: its link to {target[:80]!r} is not followed; save those places in the file itself")


def _properties(placemark: Element) -> dict[str, Any]:
    data = {it.get("name", ""): it.findtext("value") for it in placemark.iterfind("ExtendedData/Data")}
    data |= {it.get("name", ""): it.text for it in placemark.iterfind("ExtendedData/SchemaData/SimpleData")}
    own = {tag: text for tag in ("name", "description") if (text := placemark.findtext(tag))}
    return own | {key: value for key, value in data.items() if key not in own}


def _shapes(parent: Element) -> Iterator[dict[str, Any]]:
    for element in parent:
        match element.tag:
            case "MultiGeometry" | "MultiTrack":
                yield from _shapes(element)
            case "Point":
                axes = 3 if element.findtext("altitudeMode", "").strip() == "absolute" else 2
                yield {"type": "Point", "coordinates": next(iter(_positions(element, axes)), None)}
            case "Model":
                place = [float(element.findtext(f"Location/{it}", "nan")) for it in ("longitude", "latitude")]
                yield {"type": "Point", "coordinates": place}
            case "LineString":
                yield {"type": "LineString", "coordinates": _positions(element)}
            case "Track":
                steps = [list(map(float, (it.text or "").split()[:2])) for it in element.iterfind("coord")]
                yield {"type": "LineString", "coordinates": [step for step in steps if step]}
            case "LinearRing":
                yield {"type": "Polygon", "coordinates": [_positions(element)]}
            case "Polygon":
                rings = [it for side in ("outer", "inner") for it in element.iterfind(f"{side}BoundaryIs/*")]
                yield {"type": "Polygon", "coordinates": list(map(_positions, rings))}


def _positions(element: Element, axes: int = 2) -> list[list[float]]:
    """Tuples "lon,lat[,altitude]" between spaces. Files typed by hand also have spaces after the commas."""
    text = " ".join(element.findtext("coordinates", "").split()).replace(", ", ",").replace(" ,", ",")
    tuples = text.split()
    if bad := next((it for it in tuples if not re.fullmatch(r"[^,]+,[^,]+(,[^,]*)?", it)), None):
        raise ValueError(f"{bad[:40]!r} is not lon,lat")
    return [[float(number) for number in it.rstrip(",").split(",")[:axes]] for it in tuples]
