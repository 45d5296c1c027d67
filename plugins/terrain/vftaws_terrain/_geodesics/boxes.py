"""A tree of boxes over the faces in plan view."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

_MOST_IN_A_LEAF = 4  # affects speed

Box = tuple[float, float, float, float]  # least x and y, then greatest x and y


@by_reference
class Plan(NamedTuple):
    """A mesh seen from above. Node i of the tree has `boxes[i]` and the children 2i and 2i + 1.

    Node 1 is the root, and the second half of the nodes hold the faces in the rows of `leaves`.
    """

    vertices: Floats
    faces: Ints
    boxes: Floats
    leaves: Ints


def plan_of(vertices: Floats, faces: Ints) -> Plan:
    corners = vertices[:, :2][faces.T]
    low, high = corners.min(axis=0), corners.max(axis=0)
    leaves = _halved((low + high).T.copy())
    boxes = np.zeros((2 * len(leaves), 4))
    low, high = low[leaves.T].min(axis=0), high[leaves.T].max(axis=0)
    while len(low):
        boxes[len(low) : 2 * len(low)] = np.hstack([low, high])
        low, high = np.minimum(low[:-1:2], low[1::2]), np.maximum(high[:-1:2], high[1::2])
    return Plan(vertices, faces, boxes, leaves)


def _halved(centres: Floats) -> Ints:
    """Halve the faces across their wider side, again and again. Some repeat, so that the rows are equal."""
    count = centres.shape[1]
    levels = ((count - 1) // _MOST_IN_A_LEAF).bit_length()
    padded = -(-count >> levels) << levels
    rows: Ints = (np.arange(padded) * count // padded)[None]
    for _ in range(levels):
        x, y = centres[0][rows], centres[1][rows]
        keys = np.where((np.ptp(x, axis=1) >= np.ptp(y, axis=1))[:, None], x, y)
        half = rows.shape[1] // 2
        rows = np.take_along_axis(rows, np.argpartition(keys, half, axis=1), axis=1).reshape(-1, half)
    return rows


@kernel()
def faces_near(plan: Plan, box: Box) -> list[int]:
    """The faces that meet `box`, with some of their neighbours and some repeats."""
    boxes, leaves = plan.boxes, plan.leaves
    found = []
    node = 1
    while node:
        apart = boxes[node, 0] > box[2] or boxes[node, 1] > box[3]
        if not (apart or boxes[node, 2] < box[0] or boxes[node, 3] < box[1]):
            if node < len(leaves):
                node *= 2
                continue
            for slot in range(leaves.shape[1]):
                found.append(leaves[node - len(leaves), slot])
        while node % 2:  # climb to the nearest left child, then cross to its sibling
            node //= 2
        node += node > 0
    return found
