"""Square matrices in the Matrix Market format, which SciPy parses. Each entry is the length of a link."""

from __future__ import annotations

import io
import re

from vftaws_core import InputError

from .listing import Listing, numbered_nodes

START = re.compile(r"\s*%%?MatrixMarket", re.I)

_NUMBERS = {"integer": r"-?\d{1,18}", "real": r"-?(\d++\.?\d*+|\.\d++)(e[-+]?\d{1,3})?", "pattern": ""}
_NUMBERS["double"] = _NUMBERS["real"]


def parse(source: str, text: str) -> Listing:
    """In an array, which has every entry, a zero is no link."""
    from scipy.io import mmread
    from scipy.sparse import coo_array

    banner, *rest = text.lower().lstrip().split("\n")
    _, kind, layout, field, symmetry = [*banner.split(), *[""] * 5][:5]
    field = field.removeprefix("unsigned-")
    if kind != "matrix" or field not in _NUMBERS or symmetry not in ("general", "symmetric"):
        raise InputError(f"{source}: only a matrix of real numbers, general or symmetric, can be a graph")
    rows = [(number, re.sub(r"(?<!e)\+", "", " ".join(line.split()))) for number, line in enumerate(rest, 2)]
    (_, sizes), *rows = [(number, line) for number, line in rows if line and not line.startswith("%")]
    count, columns, *stated = map(int, sizes.split())
    if count != columns:
        raise InputError(f"{source}: a graph's matrix is square, and this has {count:,} by {columns:,}")
    nodes, is_array = numbered_nodes(source, count), layout == "array"
    whole = count * count if symmetry == "general" else count * (count + 1) // 2
    if (wanted := whole if is_array else stated[0]) != len(rows):
        raise InputError(f"{source} should have {wanted:,} entries, but lists {len(rows):,}")
    entry = re.compile(f"{'' if is_array else '[0-9]{1,9} [0-9]{1,9}'} {_NUMBERS[field]}".strip(), re.ASCII)
    if bad := next((number for number, line in rows if not entry.fullmatch(line)), None):
        raise InputError(f"{source}, line {bad}: this is no entry of a matrix of the type {field!r}")
    head = (
        f"%%MatrixMarket matrix {layout} {field} {symmetry}"  # SciPy would pass over the rest of a bad line
    )
    matrix = coo_array(mmread(io.BytesIO("\n".join([head, sizes, *(it for _, it in rows), ""]).encode())))
    links = [
        {"source": a + 1, "target": b + 1}
        | ({} if field == "pattern" else {"length": float(length if a != b else 0)})
        for a, b, length in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
        if symmetry == "general" or a >= b
    ]
    is_triangular = (matrix.row >= matrix.col).all() or (matrix.row <= matrix.col).all()
    return Listing(source, nodes, links, directed=symmetry == "general" and not is_triangular)
