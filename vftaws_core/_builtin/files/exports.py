"""Writes the links for other programs: CSV, GraphML, GeoJSON and GeoPackage."""

from __future__ import annotations

import csv
import io
import json
import re
import shutil
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vftaws_core import InputError, Sites, Spanner
from vftaws_core.tools.geo import LONLAT
from vftaws_core.tools.text import labels_of
from vftaws_core.tools.work import require_extra, warn

from .convert import (
    axis_headings,
    exported_sites,
    link_columns,
    link_shapes,
    only_exported,
    site_columns,
    to_networkx,
    weight_heading,
)
from .disk import scratch
from .lines import as_positions, exported_links
from .marks import Marks
from .networks.sketches import sketched
from .tables.others import of_one_type

#: A spreadsheet would run such a cell as a formula. A plain number is harmless.
_FORMULA = re.compile(r"'*(?![-+]?\d+(\.\d+)?\Z)[-+=@\t\r]")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def guarded(name: str) -> str:
    return f"'{name}" if _FORMULA.match(name) else name


def xml_safe(text: str) -> str:
    """The text without the control characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


class Csv:
    def write(self, spanner: Spanner, path: Path, marks: Marks, with_coords: bool = False) -> None:
        columns = link_columns(spanner, with_coords)
        if with_coords:
            note_sketch(path, spanner)
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(columns)
            writer.writerows(
                (guarded(a), guarded(b), *rest) for a, b, *rest in zip(*columns.values(), strict=True)
            )


class GraphMl:
    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        import networkx

        crs, axes, weight = spanner.frame.user, axis_headings(spanner), weight_heading(spanner)
        columns = site_columns(spanner, ["name", "weight", weight, "pos", *axes])
        columns = {xml_safe(key): of_one_type(values, xml_safe) for key, values in columns.items()}
        graph = to_networkx(spanner, {site_heading(spanner, key): it for key, it in columns.items()})
        axes = [site_heading(spanner, axis) for axis in axes]
        for _, node in graph.nodes(data=True):
            node.update(zip(axes, node.pop("pos"), strict=True), name=xml_safe(node["name"]))
            if weight not in node:
                node[weight] = node.pop("weight")
        if crs is not None:
            graph.graph["crs"] = crs
        networkx.write_graphml_xml(graph, document := io.BytesIO())
        path.write_bytes(document.getvalue().replace(b"\r", b"&#13;"))  # or a parser reads a line feed


class GeoJson:
    def check(self, path: Path, sites: Sites | None) -> None:
        require_positions(path, sites)

    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        """In lon/lat, as RFC 7946 asks. A network that is on no map keeps its coordinates, and says so."""
        collection: dict[str, Any] = {"type": "FeatureCollection"}
        crs = LONLAT if spanner.frame.working else None
        note_sketch(path, spanner)
        if crs is None and spanner.space.has_distances:
            warn(f"{path.name} holds plain coordinates, which a GIS cannot place: the sites have no --crs")
        if crs is None:
            collection["crs"] = None
        columns = link_columns(spanner)
        collection["features"] = [
            {
                "type": "Feature",
                "properties": dict(zip(columns, values, strict=True)),
                "geometry": {"type": "LineString", "coordinates": pieces[0].tolist()}
                if len(pieces) == 1
                else {"type": "MultiLineString", "coordinates": [piece.tolist() for piece in pieces]},
            }
            for pieces, *values in zip(exported_links(spanner, crs), *columns.values(), strict=True)
        ]
        path.write_text(json.dumps(collection, ensure_ascii=False) + "\n", encoding="utf-8", errors="replace")


class GeoPackage:
    def check(self, path: Path, sites: Sites | None) -> None:
        for library in ("pyogrio", "shapely"):
            require_extra(library, f"writing {path}")
        require_positions(path, sites)

    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        """The layers "links" and "sites", in the system that the sites were given in."""
        pyogrio, shapely = (require_extra(name, "a GeoPackage") for name in ("pyogrio", "shapely"))
        sites, frame = spanner.sites, spanner.frame
        points, lines = as_positions(frame.to_user(sites.points)), link_shapes(spanner, shapely)
        multi = any(line.geom_type != "LineString" for line in lines)
        weight = weight_heading(spanner)
        others = site_columns(spanner, ["name", "weight", weight, "fid", "geom", "geometry"])
        about_sites = {"name": sites.labels, weight: sites.weights.tolist(), **others}
        if not spanner.space.has_distances:
            sketch = dict(zip(axis_headings(spanner), points.T.tolist(), strict=False))
            about_sites = _headed(spanner, about_sites) | _headed(spanner, sketch)
        note_sketch(path, spanner)
        layers = (
            ("links", "MultiLineString" if multi else "LineString", lines, link_columns(spanner)),
            (
                "sites",
                "Point",
                shapely.points(points[exported_sites(spanner)]),
                only_exported(spanner, about_sites),
            ),
        )
        # pyogrio finds archives and addresses in a name such as "a!b.gpkg", so it is given a plain one.
        with scratch() as folder, warnings.catch_warnings(action="ignore"):  # about a missing system
            for layer, kind, shapes, columns in layers:
                fields = [_field(key, values) for key, values in columns.items()]
                try:
                    pyogrio.raw.write(
                        str(folder / "network.gpkg"),
                        shapely.to_wkb(np.array(shapes, dtype=object)),
                        [field.data for field in fields],
                        list(columns),
                        field_mask=[np.ma.getmaskarray(field) for field in fields],
                        layer=layer,
                        driver="GPKG",
                        geometry_type=f"{kind} Z" if points.shape[1] == 3 else kind,
                        crs=frame.user,
                        promote_to_multi=kind.startswith("Multi"),
                        dataset_options={"VERSION": "1.2"},  # older GIS programs warn of later ones
                    )
                except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
                    raise OSError(str(error)) from error
            shutil.copyfile(folder / "network.gpkg", path)


def site_table(spanner: Spanner, position: dict[str, list[float]]) -> dict[str, Sequence[Any]]:
    """The sites' names, the columns of their `position`, their weights and their other columns, for XML."""
    unit = spanner.frame.unit
    weight = weight_heading(spanner) if unit in ("", "m") else f"weight ({unit})"
    own: dict[str, Sequence[Any]] = {
        "name": xml_labels(spanner),
        **position,
        weight: spanner.sites.weights.tolist(),
    }
    others = site_columns(spanner, [*own, "weight", "description"])
    others = {xml_safe(key): of_one_type(values, xml_safe) for key, values in others.items()}
    own = _headed(spanner, own)
    return only_exported(spanner, own | _headed(spanner, others) | own)


def site_heading(spanner: Spanner, heading: str) -> str:
    """In a space with no distances, no heading may give a position, or the file would not be a graph."""
    return heading if spanner.space.has_distances else sketched(heading)


def _headed(spanner: Spanner, columns: Mapping[str, Sequence[Any]]) -> dict[str, Sequence[Any]]:
    return {site_heading(spanner, heading): values for heading, values in columns.items()}


def note_sketch(path: Path, spanner: Spanner) -> None:
    if not spanner.space.has_distances:
        warn(f"{path.name}: the network is a graph, so its coordinates are only a sketch")


def link_table(spanner: Spanner, with_coords: bool = False) -> dict[str, list[Any]]:
    """The columns of the links, with their ends spelled as in `site_table`."""
    labels = xml_labels(spanner)
    source, target = ([labels[site] for site in sites] for sites in spanner.edges.T.tolist())
    return link_columns(spanner, with_coords) | {"source": source, "target": target}


def xml_labels(spanner: Spanner) -> list[str]:
    return labels_of([xml_safe(name) for name in spanner.sites.names])


def _field(heading: str, values: Sequence[Any]) -> np.ma.MaskedArray[Any, Any]:
    values = of_one_type(values)
    empty = str if heading in ("source", "target", "name", "unit") else float
    kind: Any = next((type(it) for it in values if it is not None), empty)
    array = np.array([kind() if it is None else it for it in values], dtype=object if kind is str else kind)
    return np.ma.MaskedArray(array, [it is None for it in values])


def require_positions(path: Path, sites: Sites | None) -> None:
    if sites is not None and (dimension := sites.points.shape[1]) > 3:
        raise InputError(f"cannot write {path}: it holds 3 coordinates, not {dimension}; write .graphml")
