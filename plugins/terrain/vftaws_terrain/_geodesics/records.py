"""The layouts of the arrays that kernels share."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vftaws_core.plugin import by_reference
from vftaws_core.tools.arrays import record

#: A structured array. Kernels read its fields as attributes, which no type checker can follow.
Records = Any
Record = Any
Bools = NDArray[np.bool_]
Point = tuple[float, float, float]

NONE = -1


def layout(floats: str, ints: str = "") -> np.dtype[np.void]:
    """A record type with the named float64 and int64 fields."""
    return record(**dict.fromkeys(floats.split(), "f8"), **dict.fromkeys(ints.split(), "i8"))


#: Half-edge 3f + i leaves corner i of face f, and has the face on its left. Its *frame* is the face's
#: plane, with `tail` at the origin and the head at (`length`, 0); the third corner, the *apex*, is at
#: (`x`, `y`). The face fills `angle` radians at the tail, starting `bearing` radians round it.
EDGE = layout("length x y bearing angle", "tail twin")

#: `spoke` is the half-edge that leaves at bearing 0. `excess` is the total angle less 2π, or inf on the
#: border. `reach` is the longest edge here, and `clearance` the distance to the nearest opposite edge.
VERTEX = layout("x y z excess reach clearance", "spoke")


@by_reference
class Surface(NamedTuple):
    """A mesh as half-edges. Where fans of faces touch at a point, each has a vertex of its own."""

    edges: Records
    vertices: Records
