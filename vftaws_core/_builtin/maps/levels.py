"""The paper's construction as lines on a map, one depth at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Literal

import attrs
import numpy as np

from vftaws_core import Step, VftawsError
from vftaws_core.plugin import Floats
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.text import counted

from .flattening import MapLayout
from .overlays import LINK, SEPARATOR

_EARLIER, _EARLIER_SEPARATOR, _PROJECTION, _GUARD = "#c3c8cf", "#c9a6dc", "#d9730d", "#1a8a4a"
_MOST_TRACED = 2000  # projections in a level; more are drawn straight


@attrs.frozen(eq=False)
class Stroke:
    """One entry of a level's key: `lines` of a `width`, or else `dots` of that radius."""

    label: str
    color: str
    width: float
    lines: Sequence[Floats] = ()
    dots: Sequence[Floats] = ()
    is_dashed: bool = False
    part: Literal["projections", "links", "both"] = "projections"  # the maps of its level that show it


@attrs.frozen(eq=False)
class Level:
    """What the steps of one depth do. Later levels show its links and separators in the `faded` strokes."""

    depth: int
    title: str
    strokes: list[Stroke]
    faded: list[Stroke]

    def halves(self) -> list[Level]:
        """Its projections apart from its links, since they often run along each other."""
        if not any(it.part == "projections" for it in self.strokes):
            return [self]
        first, _, links = self.title.rpartition(", ")
        return [
            attrs.evolve(self, title=title, strokes=[it for it in self.strokes if it.part in (part, "both")])
            for title, part in ((first, "projections"), (f"Level {self.depth}: {links}", "links"))
        ]


def levels_of(layout: MapLayout, last: int) -> list[Level]:
    """Those up to the depth `last`."""
    steps = layout.spanner.construction.steps if layout.spanner.construction else ()
    return [_level(layout, depth, [it for it in steps if it.depth == depth]) for depth in range(last + 1)]


def _level(layout: MapLayout, depth: int, steps: Sequence[Step]) -> Level:
    links = canonical(*(it.links for it in steps))
    lines = layout.between([(a, b) for a, b in links.tolist()])
    separators = [piece for step in steps for it in step.separators for piece in layout.pieces(it.points)]
    portals = [
        point
        for step in steps
        for separator, found in zip(step.separators, step.portals, strict=True)
        for point in separator.at(found.positions)[:, :2]
    ]
    members = [(a, b) for it in steps for a, b in zip(it.sites, it.centres, strict=False) if a != b]
    guards = [layout.sites[site] for it in steps for site in it.guards]
    strokes = [
        Stroke("link of this level", LINK, 0.8, lines, part="links"),
        Stroke(
            "way to the nearest portal", _PROJECTION, 0.8, list(_projections(layout, steps)), is_dashed=True
        ),
        Stroke("portal", _PROJECTION, 2.6, dots=portals),
        Stroke("separator", SEPARATOR, 2.2, separators, part="both"),  # over its portals, which may fill it
        Stroke("way to the cluster's centre", _PROJECTION, 1.6, layout.between(members)),
        Stroke("guard", _GUARD, 5.5, dots=guards, part="both"),
    ]
    faded = [
        Stroke("earlier link", _EARLIER, 0.5, lines, part="links"),
        Stroke("earlier separator", _EARLIER_SEPARATOR, 1.6, separators, part="both"),
    ]
    return Level(depth, _title(depth, steps, len(links)), _shown(strokes), _shown(faded))


def _shown(strokes: list[Stroke]) -> list[Stroke]:
    return [it for it in strokes if len(it.lines) or len(it.dots)]


def _title(depth: int, steps: Sequence[Step], links: int) -> str:
    clusters = sum(len(np.unique(it.centres)) for it in steps)
    counts = {
        "separator": sum(len(it.separators) for it in steps),
        "cluster": clusters,
        "small part": 0 if clusters else sum(not it.separators for it in steps),
    }
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    return f"Level {depth}: {', '.join([*parts, counted(links, 'link')])}"


def _projections(layout: MapLayout, steps: Sequence[Step]) -> Iterator[Floats]:
    """The path from each site to its lightest portal, on whichever of its step's separators."""
    space, points = layout.spanner.space, layout.spanner.sites.points
    is_traced = sum(len(it.sites) for it in steps) <= _MOST_TRACED
    for step in (it for it in steps if it.portals):
        owners, weights = (
            np.concatenate([getattr(it, key) for it in step.portals]) for key in ("owners", "weights")
        )
        places = np.concatenate(
            [on.at(it.positions) for on, it in zip(step.separators, step.portals, strict=True)]
        )
        order = np.argsort(weights, kind="stable")
        rows = order[np.unique(owners[order], return_index=True)[1]]
        for start, stop in zip(points[step.sites[owners[rows]]], places[rows], strict=True):
            line = np.array([start[: len(stop)], stop[: len(start)]])
            if is_traced:
                with contextlib.suppress(VftawsError):  # a space with no paths, or a point just off a wall
                    line = np.asarray(space.path(start, stop))
            yield from layout.pieces(line) if len(line) > 1 else ()
