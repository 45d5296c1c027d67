"""Reads a layer of lines as segments between shared vertices, in a system in which lengths are true."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats, Ints, Survey, as_points
from vftaws_core.tools.arrays import canonical

from ..files.layers import read_layer
from ..files.tables.features import line_table


@attrs.frozen(eq=False)
class RoadLayer:
    """Its `segments` are pairs of rows of `points`, in the system `crs`. Messages call it `source`."""

    source: str
    points: Floats
    segments: Ints
    crs: str | None


def read_roads(source: Any, survey: Survey) -> RoadLayer:
    """Lines join where they have a vertex in the same place. Heights are left out."""
    name = str(source) if isinstance(source, str | os.PathLike) else "the roads"
    layer = read_layer(source, "LineString")
    table = line_table(layer, name)
    lines: list[Floats] = []
    for row, pieces in enumerate(table.lines or ()):
        try:
            lines += map(_flat, pieces)
        except (InputError, TypeError, KeyError) as error:
            raise InputError(f"{table.place(row)}: its line has no usable vertices: {error}") from None
    lines = [line for line in lines if len(line) > 1 and line.shape[1] == 2]
    points, vertex = np.unique(np.concatenate([np.empty((0, 2)), *lines]) + 0.0, axis=0, return_inverse=True)
    pairs = np.column_stack([vertex.ravel()[:-1], vertex.ravel()[1:]])
    segments = canonical(
        np.delete(pairs, np.cumsum([len(it) for it in lines[:-1]], dtype=np.int64) - 1, axis=0)
    )
    if not len(segments):
        raise InputError(f"{name} holds no lines, so it gives no roads")
    crs = survey.settle(Path(name), layer.crs, [points.min(axis=0), points.max(axis=0)], layer.presumed)
    target = survey.measuring_crs(Path(name), crs, points)
    return RoadLayer(name, survey.bring(Path(name), points, crs, target) + 0.0, segments, target)


def _flat(line: Any) -> Floats:
    return as_points([vertex[:2] for vertex in line])
