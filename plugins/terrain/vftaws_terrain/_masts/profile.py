"""Draws a link from the side, over the ground below it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vftaws_core import InputError
from vftaws_core.plugin import Floats

from .._geodesics.ground import Ground
from .beam import Beam, Optics, beam_between, clearance
from .section import pieces_under
from .sight import Obstacles, is_clear, obstacles_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUND, _SURFACE, _GAP, _MAST, _CLEAR, _BLOCKED = (
    "#ddd2b8",
    "#7a6a48",
    "#b8bec6",
    "#16263a",
    "#2b6cb0",
    "#d11a2a",
)
_STEPS = 400  # along a curve


def survey(ground: Ground, tops: Floats, optics: Optics) -> tuple[Obstacles, Beam, Floats, float, bool]:
    """The beam between two tops, the pieces of ground below it, its least clearance, and the verdict."""
    obstacles, (p, q) = obstacles_of(ground), map(tuple, tops.tolist())
    beam = beam_between(p, q, optics)
    if beam.run <= obstacles.rounding:
        raise InputError("the two masts stand in one place, so there is no ground between them")
    pieces = pieces_under(ground.plan, np.full_like(obstacles.heights, np.inf), beam, obstacles.rounding)
    least = min((clearance(beam, tuple(piece)) for piece in pieces.tolist()), default=np.inf)
    return obstacles, beam, pieces, least, is_clear(obstacles, beam)


def draw_profile(axes: Axes, ground: Ground, tops: Floats, optics: Optics, unit: str) -> str:
    """Draw the link as a straight line, with the ground raised by the earth's bulge. Returns the verdict."""
    obstacles, beam, pieces, least, clear = survey(ground, tops, optics)
    colour, shares = _CLEAR if clear else _BLOCKED, np.linspace(0, 1, _STEPS)
    line = beam.z + beam.dz * shares
    axes.plot(shares * beam.run, line, color=colour, linewidth=1.5, zorder=3, label="line of sight")
    if beam.zone:
        radius, label = beam.zone * np.sqrt(shares * (1 - shares)), "60% of the first Fresnel zone"
        axes.fill_between(
            shares * beam.run, line - radius, line + radius, color=colour, alpha=0.2, zorder=2, label=label
        )
    feet = ground.locate(tops).points[:, 2]
    axes.vlines([0, beam.run], feet, tops[:, 2], color=_MAST, linewidth=2.5, zorder=4)
    _draw_ground(axes, beam, _joined(pieces, obstacles.tolerance / beam.run))
    if not clear and least >= -obstacles.tolerance:
        return "blocked by a gap in the terrain"
    amount = 0.0 if abs(least) <= obstacles.tolerance else abs(least)
    return f"{'clear' if clear else 'blocked'} by {amount:,.4g} {unit}".rstrip()


def _joined(pieces: Floats, tolerance: float) -> list[Floats]:
    """The ground between gaps, as polylines of (share, height)."""
    pieces = pieces[np.lexsort((pieces[:, 2], pieces[:, 0]))]
    reached = np.maximum.accumulate(pieces[:, 2])
    runs = np.split(pieces, np.flatnonzero(pieces[1:, 0] > reached[:-1] + tolerance) + 1)
    return [np.unique(run.reshape(-1, 2), axis=0) for run in runs if len(run)]


def _draw_ground(axes: Axes, beam: Beam, lines: list[Floats]) -> None:
    curves = []
    for line in lines:
        shares = np.union1d(line[:, 0], np.linspace(line[0, 0], line[-1, 0], _STEPS))
        curves.append((shares * beam.run, np.interp(shares, *line.T) + beam.bulge * shares * (1 - shares)))
        axes.plot(*curves[-1], color=_SURFACE, linewidth=0.8)
    axes.margins(0.03, 0.15)
    bottom, top = axes.get_ylim()
    label = "ground, with the earth's bulge" if beam.bulge else "ground"
    for index, (x, y) in enumerate(curves):
        axes.fill_between(x, bottom, y, color=_GROUND, linewidth=0, label=None if index else label)
        if index:
            gap = curves[index - 1][0][-1], x[0]
            axes.axvspan(*gap, color=_GAP, alpha=0.4, linewidth=0, label="gap" if index == 1 else None)
    axes.set_ylim(bottom, top)
