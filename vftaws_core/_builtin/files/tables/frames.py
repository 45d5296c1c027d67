"""A pandas DataFrame or a GeoDataFrame as a table. Neither library is imported."""

from __future__ import annotations

from typing import Any

from vftaws_core import InputError
from vftaws_core.tools.geo import checked_crs

from .features import Layer, geometry_of
from .table import Table, as_cell


def is_frame(source: object) -> bool:
    return hasattr(source, "iloc")


def has_geometry(frame: Any) -> bool:
    return getattr(frame, "active_geometry_name", None) is not None or hasattr(type(frame), "geom_type")


def frame_table(frame: Any) -> Table:
    """Its columns other than geometry, after its index if that has a name or holds text."""
    if not hasattr(frame, "columns") and not has_geometry(frame):
        raise InputError("a single column is no table; give a DataFrame")
    kind = type(frame).__name__
    frame = frame if hasattr(frame, "columns") else frame.to_frame()
    frame = frame.iloc[:, [str(dtype) != "geometry" for dtype in frame.dtypes]]
    if any(frame.index.names) or frame.index.inferred_type == "string":
        frame = frame.reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [[as_cell(value) for value in row] for row in values]
    headings = [str(heading).strip() for heading in frame.columns]
    return Table(f"the {kind}", headings, rows, numbers=range(len(rows)), values=values)


def frame_layer(frame: Any) -> Layer:
    table, shapes = frame_table(frame), frame.geometry
    return Layer(
        [None if shape is None else geometry_of(shape) for shape in shapes],
        [dict(zip(table.headings, row, strict=True)) for row in table.values or ()],
        shapes.crs and checked_crs(shapes.crs.to_wkt()),
    )
