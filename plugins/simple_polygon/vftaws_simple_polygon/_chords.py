"""The decomposer `splitting-segment`: the paper's Algorithm 2."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from vftaws_core import InputError, Space
from vftaws_core.plugin import Floats, Ints, Part, Separator, Split

from ._orientation import sides
from ._sight import following
from ._space import PolygonSpace
from ._triangulation import WALL, Triangulation, segment

LEFT, RIGHT = 1, -1


@attrs.frozen
class SplittingSegment:
    """A chord of a simple polygon with at most 2/3 of the sites on each side: O(n log n) links.

    The paper's chord is vertical, which ties can rule out. Ours is an edge of the triangulation, or runs
    from a vertex through a site.
    """

    curves: Literal["convex"] = attrs.field(default="convex", init=False)

    def split(self, space: Space, points: Floats, cell: Cells | None) -> Split:
        if cell is None:
            if not isinstance(space, PolygonSpace):
                raise InputError(f"'splitting-segment' splits a simple polygon, not {space!r}")
            cell = Cells(space, np.empty(0, dtype=np.int64))
        return cell.split(points)


class Cells:
    """A polygon cut along the edges `cuts` of its triangulation into cells without holes.

    `label` gives each triangle's cell. The triangles of a cell form a tree.
    """

    def __init__(self, space: PolygonSpace, cuts: Ints) -> None:
        self._space = space
        self._mesh = space.triangulation.without(cuts)
        self.label = space.triangulation.components(cuts)
        if np.count_nonzero(self._mesh.twin != WALL) > 2 * (len(self.label) - self.label.max() - 1):
            raise InputError("no segment splits a polygon with holes; use the decomposer 'planar-separator'")
        self._enter, self._leave = _tour(self._mesh, np.unique(self.label, return_index=True)[1])

    def split(self, points: Floats) -> Split:
        """Split distinct points of one cell by a chord of that cell. Each part carries `self` along."""
        triangles = self._space.triangles_at(points)
        times = np.sort(self._enter[triangles])
        below = np.searchsorted(times, self._leave) - np.searchsorted(times, self._enter)
        centre = int(np.where(2 * below > len(points), self._enter, -1).argmax())
        edges = range(3 * centre, 3 * centre + 3)
        counts = np.array([self._beyond(edge, triangles).sum() for edge in edges])  # each at most half
        if 3 * counts.max() >= len(points):
            edge = edges[counts.argmax()]
            separator, side = self._mesh.separator(edge), np.where(self._beyond(edge, triangles), RIGHT, LEFT)
        else:
            separator, side = self._ray(edges[counts.argmin()], points, triangles)
        return Split([separator], [Part(np.flatnonzero(side == hand), self) for hand in (LEFT, RIGHT)])

    def _beyond(self, edge: int, triangles: Ints) -> NDArray[np.bool_]:
        """Which of the triangles are reached by leaving through an edge."""
        if self._mesh.twin[edge] == WALL:
            return np.zeros(len(triangles), dtype=np.bool_)
        here, there = edge // 3, self._mesh.twin[edge] // 3
        child = there if self._enter[there] > self._enter[here] else here
        below = (self._enter[child] <= self._enter[triangles]) & (self._enter[triangles] < self._leave[child])
        return np.asarray(below == (child == there))

    def _ray(self, exit_edge: int, points: Floats, triangles: Ints) -> tuple[Separator, Ints]:
        """The chord from the vertex opposite an edge that halves the points not beyond it.

        Less than a third are beyond each edge of this triangle, so the median is a point inside.
        """
        mesh = self._mesh
        left_edge, right_edge = following(exit_edge), following(following(exit_edge))
        origin = mesh.vertices[mesh.head[left_edge]]
        side = LEFT * self._beyond(left_edge, triangles) + RIGHT * self._beyond(right_edge, triangles)
        inside = np.flatnonzero((triangles == exit_edge // 3) & (points != origin).any(axis=1))
        if not len(inside):  # the one point here is the vertex itself
            return mesh.separator(exit_edge), np.where(self._beyond(exit_edge, triangles), RIGHT, LEFT)
        median = (len(inside) + np.count_nonzero(side == LEFT) - np.count_nonzero(side == RIGHT)) // 2
        through = _by_angle(origin, points[inside], int(np.clip(median, 0, len(inside) - 1)))
        hand = _sides_of(origin, through, points)

        while True:
            here = triangles == exit_edge // 3
            side[here] = hand[here]
            ends = mesh.vertices[[mesh.tail[exit_edge], mesh.head[exit_edge]]]
            right_end, left_end = _sides_of(origin, through, ends)
            if not (right_end and left_end):
                side[self._beyond(exit_edge, triangles)] = RIGHT if right_end else LEFT
                return segment(origin, ends[1] if right_end else ends[0]), side
            if mesh.twin[exit_edge] == WALL:
                return segment(origin, _crossing(origin, through, ends)), side
            right_edge = following(mesh.twin[exit_edge])
            left_edge = following(right_edge)
            if _sides_of(origin, through, mesh.vertices[[mesh.head[right_edge]]])[0] == RIGHT:
                exit_edge, side[self._beyond(right_edge, triangles)] = left_edge, RIGHT
            else:
                exit_edge, side[self._beyond(left_edge, triangles)] = right_edge, LEFT


def _tour(mesh: Triangulation, roots: Ints) -> tuple[Ints, Ints]:
    """Number the triangles depth first: those below t are numbered from `enter[t]` up to `leave[t]`."""
    neighbours = (mesh.twin // 3).reshape(-1, 3).tolist()
    enter, leave = [-1] * len(neighbours), [-1] * len(neighbours)
    stack, clock = roots.tolist(), 0
    while stack:
        triangle = stack[-1]
        if enter[triangle] < 0:
            enter[triangle], clock = clock, clock + 1
            stack += [other for other in neighbours[triangle] if other != WALL and enter[other] < 0]
        else:
            leave[stack.pop()] = clock
    return np.array(enter), np.array(leave)


def _sides_of(a: Floats, b: Floats, points: Floats) -> Ints:
    return sides(np.tile(a, (len(points), 1)), np.tile(b, (len(points), 1)), np.ascontiguousarray(points))


def _by_angle(origin: Floats, points: Floats, rank: int) -> Floats:
    """The point of that rank from the right as seen from `origin`, by selection with exact tests."""
    while True:
        pivot = points[len(points) // 2]
        hand = _sides_of(origin, pivot, points)
        if rank < np.count_nonzero(hand == RIGHT):
            points = points[hand == RIGHT]
        elif rank < np.count_nonzero(hand != LEFT):
            return np.asarray(pivot)
        else:
            points, rank = points[hand == LEFT], rank - int(np.count_nonzero(hand != LEFT))


def _crossing(origin: Floats, through: Floats, wall: Floats) -> Floats:
    """Where a ray meets a wall. Exact fractions keep a grazing ray on its line."""
    (ox, oy), (tx, ty), (ax, ay), (bx, by) = ([Fraction(x) for x in p] for p in (origin, through, *wall))
    right, left = ((tx - ox) * (y - oy) - (ty - oy) * (x - ox) for x, y in ((ax, ay), (bx, by)))
    share = right / (right - left)
    return np.array([float(ax + share * (bx - ax)), float(ay + share * (by - ay))])
