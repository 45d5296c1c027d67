"""Runs the command line in this process, and reads back what it wrote."""

import contextlib
import csv
import io
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from vftaws_core._cli import run

SHARED = Path(__file__).resolve().parents[3] / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is not here")


class Result(NamedTuple):
    code: int
    out: str
    err: str


def vftaws(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        code = run([str(argument) for argument in arguments])
    return Result(code, out.getvalue(), err.getvalue())


def answer(*arguments, code=0):
    """The JSON of a command that must end with `code`."""
    result = vftaws(*arguments, "--json")
    assert result.code == code, result.err
    return json.loads(result.out, parse_constant=pytest.fail)


def refusal(*arguments, code=2):
    """The message of a command that must be refused."""
    result = vftaws(*arguments)
    assert (result.code, result.out) == (code, ""), result
    assert "Traceback" not in result.err
    return result.err


def put(path, content):
    Path(path).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(path)


def put_sites(path, points, weights=None, axes="x,y"):
    """A CSV of sites called s0, s1, ..."""
    points = np.asarray(points, dtype=float)
    rows = np.column_stack([points, np.zeros(len(points)) if weights is None else weights]).tolist()
    lines = [f"s{index},{','.join(map(repr, row))}\n" for index, row in enumerate(rows)]
    return put(path, f"name,{axes},weight\n{''.join(lines)}")


def put_geojson(path, geometries, properties=None, epsg=None):
    features = [
        {"type": "Feature", "geometry": getattr(shape, "__geo_interface__", shape), "properties": about}
        for shape, about in zip(geometries, properties or [{}] * len(geometries), strict=True)
    ]
    crs = {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}} if epsg else {}
    return put(
        path, json.dumps({"type": "FeatureCollection", **crs, "features": features}, ensure_ascii=False)
    )


def lengths_in(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return {(row["source"], row["target"]): float(row["length"]) for row in csv.DictReader(file)}
