"""Finds the pieces and small cuts of the allowed links, and the range that cures them."""

from __future__ import annotations

import bisect
import math

import attrs
import numpy as np

from vftaws_core import Problem, Spanner
from vftaws_core.plugin import Floats, Ints, Listed
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.stages import restricted

from .nearby import Nearby
from .weak_points import Cut, WeakPoints

_PADDING = 1e-9  # of the least range, so that rounding cannot put its longest link out of range

# These affect speed alone.
_SPARE_NEIGHBOURS = 8
_SIDES_A_ROUND = 16
_WIDENING = 1.5

#: Failed sites, and all the sites of a side that they cut off. A piece needs no failure.
_Side = tuple[Ints, Ints]


def find_weak_points(spanner: Spanner) -> WeakPoints:
    """Those of the links that can be built and the network's own together."""
    if spanner.demands:
        from .empty_promises import empty_promises

        return WeakPoints(pieces=(tuple(range(len(spanner.sites))),), cuts=empty_promises(spanner))
    problem, points = spanner.problem, spanner.sites.points
    count, faults, listed = len(points), problem.faults, problem.listed
    sound = WeakPoints(pieces=(tuple(range(count)),) if count else ())
    if not problem.is_relative or count < 2:
        return sound
    pieces, cuts = _examine(count, spanner.edges if listed is None else listed.edges, faults)
    if len(pieces) == 1 and not cuts:
        return sound
    with measure.remembering(problem.space, points):
        if isinstance(problem.buildable, Listed):
            least = _least_listed_range(attrs.evolve(problem, existing=spanner.links), problem.buildable)
        else:
            graph = _InRange(Nearby(problem.space, points), spanner.edges, faults)
            pieces, cuts = graph.fill(problem.buildable.max_length)
            least = graph.least_range(_sides(pieces, cuts))
    return WeakPoints(
        pieces=tuple(tuple(piece.tolist()) for piece in pieces),
        cuts=_each_site_once(cuts),
        least_range=least and least * (1 + _PADDING),
    )


def _examine(count: int, edges: Ints, faults: int) -> tuple[list[Ints], list[_Side]]:
    from .cuts import cuts_of, pieces_of

    pieces = pieces_of(count, edges)
    return pieces, list(cuts_of(pieces, edges, faults))


def _sides(pieces: list[Ints], cuts: list[_Side]) -> list[_Side]:
    return [(piece[:0], piece) for piece in pieces[:0:-1]] + cuts


def _each_site_once(cuts: list[_Side]) -> tuple[Cut, ...]:
    """A site goes under the fewest failures found for it, and then under the largest side."""
    listed: set[int] = set()
    sides: dict[tuple[int, ...], list[int]] = {}
    for failed, side in sorted(cuts, key=lambda cut: (len(cut[0]), -len(cut[1]))):
        if new := [site for site in side.tolist() if site not in listed]:
            sides.setdefault(tuple(failed.tolist()), []).extend(new)
            listed.update(new)
    found = (Cut(failed, tuple(sorted(side))) for failed, side in sides.items())
    return tuple(sorted(found, key=lambda cut: (len(cut.failed), -len(cut.sites), cut.failed)))


class _InRange:
    """A few of the links within a range, which grow until they have no cut that the others would mend."""

    def __init__(self, nearby: Nearby, edges: Ints, faults: int) -> None:
        self._nearby, self._edges, self._faults = nearby, edges, faults
        self._count = len(nearby.points)
        self._near, self._complete_below = nearby.nearest(2 * faults + _SPARE_NEIGHBOURS)
        self._near_lengths = nearby.lengths(self._near)

    def fill(self, reach: float) -> tuple[list[Ints], list[_Side]]:
        """The pieces and cuts of all the links within `reach`."""
        bridges: list[Ints] = []
        while True:
            pieces, cuts = self._add(bridges, reach)
            found = (self._bridge(*side, reach) for side in _sides(pieces, cuts))
            if not (bridges := [bridge[0] for bridge in found if bridge]):
                return pieces, cuts

    def least_range(self, sides: list[_Side]) -> float | None:
        """Each side needs a link out, so its shortest is a lower bound. The last such bound is enough."""
        least = 0.0
        while sides:
            bridges, before = [], least
            for side in sides:
                if bridge := self._bridge(*side, math.inf):
                    bridges.append(bridge[0])
                    least = max(least, bridge[1])
                if len(bridges) >= _SIDES_A_ROUND and least > before:
                    break
            sides = _sides(*self._add(bridges, least))
        return least or None

    def _add(self, bridges: list[Ints], reach: float) -> tuple[list[Ints], list[_Side]]:
        self._edges = canonical(self._edges, self._near[self._near_lengths <= reach], *bridges)
        return _examine(self._count, self._edges, self._faults)

    def _bridge(self, failed: Ints, side: Ints, reach: float) -> tuple[Ints, float] | None:
        """The shortest link within `reach` that leaves the side and avoids the failures."""
        if not len(sources := side[self._complete_below[side] <= reach]):
            return None
        outside = np.ones(self._count, np.bool_)
        outside[side] = outside[failed] = False
        return self._nearby.shortest(sources, np.flatnonzero(outside), reach)


def _least_listed_range(problem: Problem, buildable: Listed) -> float | None:
    """Widen the range in steps, since a space may take long to list its links, and then bisect."""
    points, given = problem.sites.points, buildable.given

    def is_sound(edges: Ints) -> bool:
        return not _sides(*_examine(len(points), canonical(edges, problem.existing.edges), problem.faults))

    if (reach := buildable.max_length) == math.inf:
        return None
    across = 2 * measure.matrix(problem.space, points[:1], points).max() if given is None else 0
    while reach < math.inf:
        reach = reach * _WIDENING if reach < across else math.inf
        wider = restricted(problem, given, reach).listed
        if wider is not None and is_sound(wider.edges):
            edges, lengths = wider.edges, wider.lengths
            steps: Floats = np.unique(lengths[lengths > buildable.max_length])
            at = bisect.bisect_left(steps.tolist(), True, key=lambda step: is_sound(edges[lengths <= step]))
            return float(steps[at])
    return None
