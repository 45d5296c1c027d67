"""The exact orientation test, after Shewchuk (Discrete & Computational Geometry 18, 1997)."""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Floats, Ints, kernel

Point = tuple[float, float]

_ERROR = 4e-16  # affects the proof: the error of the rounded determinant, relative to its two products
_HALVER = 2.0**27 + 1


@kernel(allocates=False, inline=True)
def at(points: Floats, row: int) -> Point:
    return points[row, 0], points[row, 1]


@kernel(allocates=False, inline=True)
def side(a: Point, b: Point, c: Point) -> int:
    """1 if c is left of the line from a to b, -1 if it is right of it, and 0 if it is on it."""
    turn, sure = rough_side(a, b, c)
    if sure:
        return 1 if turn > 0 else -1
    return 0 if c in (a, b) else _exact_side(a, b, c)


@kernel(allocates=False, inline=True)
def rough_side(a: Point, b: Point, c: Point) -> tuple[float, bool]:
    """A number with the sign of `side`, and whether that sign is sure. It takes no branch."""
    left, right = (b[0] - a[0]) * (c[1] - a[1]), (b[1] - a[1]) * (c[0] - a[0])
    return left - right, abs(left - right) > _ERROR * (abs(left) + abs(right))


@kernel()
def sides(a: Floats, b: Floats, c: Floats) -> Ints:
    """`side`, row by row."""
    result = np.empty(len(c), np.int64)
    for i in range(len(c)):
        result[i] = side(at(a, i), at(b, i), at(c, i))
    return result


@kernel()
def _exact_side(a: Point, b: Point, c: Point) -> int:
    """Add the determinant's six products without error, as floats of rising size that do not overlap."""
    parts = np.zeros(12)
    size = 0
    for x, y in ((a[0], b[1]), (-a[1], b[0]), (b[0], c[1]), (-b[1], c[0]), (c[0], a[1]), (-c[1], a[0])):
        for carry in _exact_product(x, y):
            for i in range(size):
                carry, parts[i] = exact_sum(carry, parts[i])
            parts[size] = carry
            size += 1
    for i in range(size - 1, -1, -1):
        if parts[i]:
            return 1 if parts[i] > 0 else -1
    return 0


@kernel(allocates=False, inline=True)
def exact_sum(x: float, y: float) -> tuple[float, float]:
    """The rounded sum, and what rounding took from it."""
    total = x + y
    from_y = total - x
    return total, (x - (total - from_y)) + (y - from_y)


@kernel(allocates=False, inline=True)
def _exact_product(x: float, y: float) -> tuple[float, float]:
    x_high, y_high = _HALVER * x - (_HALVER * x - x), _HALVER * y - (_HALVER * y - y)
    x_low, y_low = x - x_high, y - y_high
    product = x * y
    return product, x_low * y_low - (product - x_high * y_high - x_low * y_high - x_high * y_low)


@kernel(allocates=False, inline=True)
def extended(cost: float, carry: float, length: float) -> tuple[float, float]:
    """A path's `cost` with one more leg. The `carry` is what rounding left out, so errors do not add up."""
    total, lost = exact_sum(cost, length)
    return exact_sum(total, lost + carry)
