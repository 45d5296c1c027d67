"""Writes KML, and KMZ, which is KML in a ZIP archive."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from vftaws_core import InputError, Sites, Space, Spanner
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import LONLAT

from .convert import exported_sites
from .exports import link_table, require_positions, site_table
from .lines import as_positions, exported_links, wrapped
from .marks import Marks

#: A line's colour by its link's status, as KML spells colours: alpha, blue, green, red.
_COLOURS = {"link": "ffb4771f", "kept": "ffc8c8c8", "new": "ff0e7fff"}


class Kml:
    def check(self, path: Path, sites: Sites | None) -> None:
        require_positions(path, sites)
        if sites is not None and sites.origin.file and sites.origin.is_placed:
            _require_map(path, sites.crs)

    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        """The folders "links" and "sites", in lon/lat."""
        _require_map(path, spanner.frame.working)
        root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
        document = SubElement(root, "Document")
        _add_styles(document, spanner.frame.unit)
        _add_links(_folder(document, "links"), spanner, is_aloft := _is_aloft(spanner))
        _add_sites(_folder(document, "sites"), spanner, is_aloft)
        indent(root)
        text = tostring(root, "utf-8", xml_declaration=True).replace(b"\r", b"&#13;")  # or it reads as \n
        if path.suffix.lower() == ".kml":
            path.write_bytes(text)
            return
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(zipfile.ZipInfo("doc.kml"), text, zipfile.ZIP_DEFLATED)


def _require_map(path: Path, crs: str | None) -> None:
    if crs is None:
        raise InputError(
            f"cannot write {path.name}: KML is in lon/lat, and the sites are on no map; "
            "give their --crs, or write .geojson"
        )


def _is_aloft(spanner: Spanner) -> bool:
    """Whether links run straight through the air, as between masts, and not over the ground."""
    space, points = spanner.space, spanner.sites.points
    if points.shape[1] != 3 or not len(points):
        return False
    return type(space).path is Space.path or bool((embedding := space.embed(points[:2])) and embedding.exact)


def _add_styles(document: Element, unit: str) -> None:
    """A viewer takes a balloon's text for HTML, so ours show numbers alone, and none of the user's text."""
    for name, colour in _COLOURS.items():
        style = SubElement(document, "Style", id=name)
        line = SubElement(style, "LineStyle")
        SubElement(line, "color").text, SubElement(line, "width").text = colour, "3"
        text = f"{name.capitalize()}: length $[length] {unit}, cost $[cost] {unit}"
        SubElement(SubElement(style, "BalloonStyle"), "text").text = text
    SubElement(SubElement(SubElement(document, "Style", id="site"), "BalloonStyle"), "text").text = "A site"


def _folder(document: Element, name: str) -> Element:
    folder = SubElement(document, "Folder")
    SubElement(folder, "name").text = name
    return folder


def _add_links(folder: Element, spanner: Spanner, is_aloft: bool) -> None:
    for link, pieces in zip(_records(link_table(spanner)), exported_links(spanner, LONLAT), strict=True):
        parent = _placemark(folder, f"{link['source']} - {link['target']}", link.get("status", "link"), link)
        parent = parent if len(pieces) == 1 else SubElement(parent, "MultiGeometry")
        for piece in pieces:
            line = SubElement(parent, "LineString")
            if not is_aloft:
                SubElement(line, "tessellate").text = "1"
            _add_coordinates(line, piece, is_aloft)


def _add_sites(folder: Element, spanner: Spanner, is_aloft: bool) -> None:
    points = as_positions(spanner.frame.to(LONLAT, spanner.sites.points))[exported_sites(spanner)]
    points[:, 0] = wrapped(points[:, 0])
    for site, point in zip(_records(site_table(spanner, {})), points, strict=True):
        shape = SubElement(_placemark(folder, site.pop("name"), "site", site), "Point")
        _add_coordinates(shape, point[None], is_aloft)


def _records(columns: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _placemark(folder: Element, name: str, style: str, data: Mapping[str, Any]) -> Element:
    placemark = SubElement(folder, "Placemark")
    SubElement(placemark, "name").text = name
    SubElement(placemark, "styleUrl").text = f"#{style}"
    extended = SubElement(placemark, "ExtendedData")
    for heading, value in data.items():
        if value is not None:
            SubElement(SubElement(extended, "Data", name=heading), "value").text = str(value)
    return placemark


def _add_coordinates(shape: Element, points: Floats, is_aloft: bool) -> None:
    if is_aloft:
        SubElement(shape, "altitudeMode").text = "absolute"
    SubElement(shape, "coordinates").text = " ".join(",".join(map(repr, row)) for row in points.tolist())
