"""Writes names on a still map so that none covers another. Importing this needs matplotlib."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from vftaws_core.plugin import Floats

_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))  # in order of preference
_GAP, _DOT = 6.0, 4.0  # in points: from a site to its name, and the radius that names keep clear of
_HORIZONTAL, _VERTICAL = {1: "left", 0: "center", -1: "right"}, {1: "bottom", 0: "center", -1: "top"}


class Labels(Artist):
    """Places the names whenever the map is drawn, as its size may change. Earlier names choose first.

    A name is left out if it would cover a named site, an earlier name or an obstacle on every side.
    """

    zorder = 7.5  # so that it is drawn before the names

    def __init__(self, axes: Axes, names: Sequence[str], points: Floats, obstacles: list[Artist]) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._map, self._points, self._obstacles = axes, points, obstacles
        self._texts = [
            axes.annotate(
                name,
                (x, y),
                xytext=(0, 0),
                textcoords="offset points",
                fontsize=8.5,
                zorder=8,
                in_layout=False,
                parse_math=False,
                path_effects=[withStroke(linewidth=2.5, foreground="white")],
            )
            for name, (x, y) in zip(names, points.tolist(), strict=True)
        ]

    def draw(self, renderer: RendererBase) -> None:
        radius = _DOT * self._map.figure.dpi / 72
        dots = self._map.transData.transform(self._points)
        taken = [Bbox([dot - radius, dot + radius]) for dot in dots]
        taken += [obstacle.get_window_extent(renderer) for obstacle in self._obstacles]
        for text in self._texts:
            text.set_visible(True)
            if (box := self._place(text, taken, renderer)) is None:
                text.set_visible(False)
            else:
                taken.append(box.padded(radius, radius / 4))

    def _place(self, text: Annotation, taken: list[Bbox], renderer: RendererBase) -> Bbox | None:
        frame = self._map.bbox
        for dx, dy in _SIDES:
            gap = _GAP * (0.75 if dx and dy else 1.15)
            text.set(position=(dx * gap, dy * gap), ha=_HORIZONTAL[dx], va=_VERTICAL[dy])
            box = text.get_window_extent(renderer)
            if frame.contains(*box.min) and frame.contains(*box.max) and not box.count_overlaps(taken):
                return box
        return None
