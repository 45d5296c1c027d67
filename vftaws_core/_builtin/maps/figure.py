"""Still maps, through matplotlib."""

from __future__ import annotations

import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vftaws_core import Route, Sites, Spanner
from vftaws_core.plugin import Floats
from vftaws_core.tools.arrays import find_edges, surviving
from vftaws_core.tools.text import printable
from vftaws_core.tools.work import require_extra

from ..files.marks import Marks
from . import coast, titles
from .flattening import MapLayout
from .levels import Level, levels_of
from .overlays import (
    FAILED,
    ROUTE,
    SEPARATOR,
    SITE,
    Layer,
    dotless,
    layers_of,
    length_text,
    link_width,
    radii,
    size_key,
    veil_of,
)

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES, _DPI = 8.0, 130
_FLATTEST, _TALLEST = 0.3, 1.5  # a map's height over its width
_STRIP = 0.045  # of the mean side: room for the scale bar under the sites
_MOST_NAMED = 60  # sites; a larger network has names only on those that are marked
_MOST_MARKED = 12  # sites of a layer that are named
_PANEL, _MOST_IN_PAIRS = 4.2, 8  # inches across a level's map; and maps, beyond which a row has four
_FAINT = "#555c66"
_FILLED = ("disc", "block", "dot")


class Picture:
    def check(self, path: Path, sites: Sites | None) -> None:
        require_extra("matplotlib", f"writing {path}")

    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        figure = require_extra("matplotlib.figure", "a picture").Figure()
        if marks.levels:
            _draw_levels(figure, MapLayout(spanner), marks)
        else:
            shape = _shape(draw(spanner, marks, figure.add_axes((0, 0, 1, 1))))
            figure.set_size_inches(0.9 * _INCHES / math.sqrt(shape), 0.9 * _INCHES * math.sqrt(shape))
        with warnings.catch_warnings(action="ignore"):  # about letters that the font lacks
            figure.savefig(path, format=path.suffix[1:].lower(), dpi=_DPI, bbox_inches="tight")


def draw(spanner: Spanner, marks: Marks, axes: Axes | None) -> Axes:
    """The map on `axes`, or on a new figure. `Spanner.plot` calls this."""
    if axes is None:
        pyplot = require_extra("matplotlib.pyplot", "a picture")
        axes = pyplot.subplots(figsize=(_INCHES, _INCHES), layout="constrained")[1]
    layout, layers = MapLayout(spanner), layers_of(spanner, marks)
    if marks.levels:
        handles = _level(axes, layout, levels_of(layout, marks.levels[0]), marks)
        _legend(axes, handles)
        return axes
    ground = _ground(axes, layout, marks)
    if marks.separators:
        _lines(axes, layout.separators(), color=SEPARATOR, linewidth=1.3, zorder=2.5, label="separators")
    _links(axes, layout, layers, marks)
    _sites(axes, layout, layers, marks)
    if marks.route is not None:
        _route(axes, layout, marks.route)
    _frame(axes, layout, None if ground is None or marks.separators else layout.crop(ground))
    _names(axes, layout, _named(spanner, layers, marks), [*_land(axes, layout), _scale_bar(axes, layout)])
    _title(axes, spanner, marks)
    _key(axes, spanner, layers)
    return axes


def _shape(axes: Axes) -> float:
    """The map's height over its width."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return abs(float(axes.get_aspect()) * (top - bottom) / (right - left))


def _ground(axes: Axes, layout: MapLayout, marks: Marks) -> Floats | None:
    """Draws the space, and returns its corners if it shows anything."""
    from matplotlib.patches import Rectangle

    layout.spanner.space.draw(axes)
    if not axes.has_data():
        return None
    if veil := veil_of(layout.spanner, marks):
        axes.add_artist(
            Rectangle((0, 0), 1, 1, transform=axes.transAxes, color="white", alpha=veil, zorder=1.9)
        )
    return np.array(axes.dataLim.get_points())


def _draw_levels(figure: Figure, layout: MapLayout, marks: Marks) -> None:
    """Small maps of each level: one of its projections or clusters, and one of its links."""
    levels = levels_of(layout, max(marks.levels))
    panels = [[*levels[:depth], half] for depth in marks.levels for half in levels[depth].halves()]
    columns = min(len(panels), 2 if len(panels) <= _MOST_IN_PAIRS else 4)
    rows, handles = math.ceil(len(panels) / columns), dict[object, Any]()
    for number, shown in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        handles |= {it.get_label(): it for it in _level(axes, layout, shown, marks)}
        axes.set(xticks=[], yticks=[])
    width = _PANEL / math.sqrt(shape := _shape(axes))
    figure.set_layout_engine("constrained")
    figure.set_size_inches(columns * width, rows * (width * shape + 0.3) + 0.9)
    figure.suptitle("\n".join(titles.title(layout.spanner, marks)), fontsize=12)
    below: dict[str, Any] = {"loc": "outside lower center"}
    figure.legend(handles=list(handles.values()), ncols=3, frameon=False, fontsize=9, **below)


def _level(axes: Axes, layout: MapLayout, levels: Sequence[Level], marks: Marks) -> list[Artist]:
    """Draws the last of the levels over the others, and returns the entries of its key."""
    from matplotlib.lines import Line2D

    _ground(axes, layout, marks)
    strokes = [*(it for level in levels[:-1] for it in level.faded), *levels[-1].strokes]
    parts = {"both", *(it.part for it in levels[-1].strokes)}
    handles: dict[str, Artist] = {}
    for stroke in (it for it in strokes if it.part in parts):
        looks: dict[str, Any] = {"color": stroke.color, "linestyle": "--" if stroke.is_dashed else "-"}
        _lines(
            axes,
            list(stroke.lines),
            linewidth=stroke.width,
            zorder=2 + (stroke in levels[-1].strokes),
            **looks,
        )
        if len(stroke.dots):
            x, y = np.transpose(stroke.dots)
            axes.scatter(x, y, s=4 * stroke.width**2, c=stroke.color, linewidths=0, zorder=3)
            looks |= {"linestyle": "", "marker": "o", "markersize": 2 * stroke.width + 1}
        handles[stroke.label] = Line2D([], [], label=stroke.label, linewidth=max(stroke.width, 1), **looks)
    x, y = layout.sites.T
    axes.scatter(x, y, s=2.5 * radii(layout.spanner) ** 2, c=SITE, linewidths=0, zorder=5)
    _frame(axes, layout, None)
    axes.set_title(levels[-1].title, fontsize=10)
    return list(handles.values())


def _lines(axes: Axes, lines: list[Floats], **style: Any) -> None:
    from matplotlib.collections import LineCollection

    if lines:
        axes.add_collection(LineCollection(lines, joinstyle="round", **style))


def _links(axes: Axes, layout: MapLayout, layers: list[Layer], marks: Marks) -> None:
    links, width = layout.links(), link_width(layout.spanner)
    up = set(surviving(layout.spanner.edges, marks.failed, marks.failed_links).tolist())
    for layer in layers:
        working = [piece for row in layer.links.tolist() if row in up for piece in links[row]]
        _lines(axes, working, color=layer.color, linewidth=width * layer.width, alpha=0.85, zorder=2)
    risks = printable(", ".join(marks.failed_risks)[:40])
    label = f"lost links ({risks})" if risks else "lost links"
    lost = [piece for row, pieces in enumerate(links) if row not in up for piece in pieces]
    _lines(axes, lost, color=FAILED, linewidth=1.3, linestyle=":", zorder=3, label=label)


def _sites(axes: Axes, layout: MapLayout, layers: list[Layer], marks: Marks) -> None:
    sizes = radii(layout.spanner)
    for layer in layers:
        if layer.marker == "dot":
            x, y = layout.sites[layer.sites].T
            area = 4 * np.maximum(1.15 * sizes[layer.sites], 0.75 * sizes.max()) ** 2
            axes.scatter(
                x, y, s=area, c=layer.color, edgecolors=SITE, linewidths=0.1 * sizes.max(), zorder=5.5
            )
        elif len(layer.sites):
            x, y = layout.sites[layer.sites].T
            around = sizes[layer.sites] + layer.margin(link_width(layout.spanner))
            fill = layer.color if layer.marker in _FILLED else "none"
            style: dict[str, Any] = {"marker": _marker(layer), "facecolors": fill, "edgecolors": layer.color}
            axes.scatter(x, y, s=4 * around**2, linewidths=1.8 * (fill == "none"), zorder=4.5, **style)
    (x, y), rim = layout.sites.T, 0.4 if sizes.max(initial=0) > 1.5 else 0.0
    axes.scatter(x, y, s=4 * sizes**2, c=SITE, edgecolors="white", linewidths=rim, zorder=5)
    if marks.failed:
        x, y = layout.sites[list(marks.failed)].T
        axes.scatter(x, y, s=90, c=FAILED, marker="X", edgecolors="white", zorder=7, label="failed")


def _marker(layer: Layer) -> str:
    return "s" if layer.marker in ("square", "block") else "o"


def _route(axes: Axes, layout: MapLayout, route: Route) -> None:
    cost = titles.short_cost(route.cost, layout.spanner) if layout.spanner.demands else None
    label = f"route, {cost or f'stretch {route.stretch:.3g}'}" if route.sites else "no route"
    _lines(axes, layout.along(route), color=ROUTE, linewidth=3, capstyle="round", zorder=4, label=label)
    if layout.spanner.restriction is None:  # otherwise the stretch is not measured against this line
        direct = layout.between([route.pair])
        _lines(axes, direct, color=SITE, linewidth=1, linestyle="--", zorder=4, label="direct")
    x, y = layout.sites[list(route.pair)].T
    axes.scatter(x, y, s=80, c=ROUTE, edgecolors=SITE, zorder=6, label=None if route.sites else label)


def _frame(axes: Axes, layout: MapLayout, crop: Floats | None) -> None:
    """Sets the limits, and has ticks only where the coordinates are the user's own."""
    from matplotlib.ticker import FuncFormatter

    axes.margins(0.04)
    axes.autoscale_view()
    axes.set_aspect(layout.aspect)
    box = np.array([axes.get_xlim(), axes.get_ylim()]).T if crop is None else crop
    if (
        is_flat := np.equal(axes.dataLim.size, 0)
    ).sum() == 1:  # sites in a row, around which matplotlib guesses
        box[:, is_flat] = box[:, is_flat].mean() + np.ptp(box[:, ~is_flat]) * np.array([[-0.01], [0.01]])
    width, height = np.abs(sides := box[1] - box[0]) * (1, layout.aspect)
    growth = np.maximum([height / _TALLEST / width, _FLATTEST * width / height], 1)
    box += np.outer([-0.5, 0.5], sides * (growth - 1))
    box[0, 1] -= _STRIP * math.copysign(math.sqrt(width * height * growth.prod()), sides[1]) / layout.aspect
    across, up = layout.on_body(box).T
    axes.set(xlim=across, ylim=up)
    axes.spines[:].set_color("#b8bec6")
    axes.tick_params(labelsize=8, color="#b8bec6", labelcolor=_FAINT)
    if layout.degree:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda lon, _: f"{180 - (180 - lon) % 360:.8g}°"))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda lat, _: f"{lat:.8g}°"))
    elif layout.spanner.frame.working == layout.spanner.frame.user and not layout.is_sketch:
        axes.ticklabel_format(useOffset=False, scilimits=(-4, 8))
        axes.locator_params(nbins=5)
    else:
        axes.set(xticks=[], yticks=[])


def _land(axes: Axes, layout: MapLayout) -> list[Artist]:
    """Draws the coastlines, if the map has any, and returns their credit."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path as Outline

    box = np.sort([axes.get_xlim(), axes.get_ylim()]).T
    rings = layout.land(box + np.outer([-0.05, 0.05], box[1] - box[0]), round(1.5 * _INCHES * _DPI))
    if rings is None:
        return []
    axes.set_facecolor(coast.SEA)
    outline = Outline.make_compound_path(*map(Outline, rings))
    axes.add_artist(PathPatch(outline, facecolor=coast.LAND, linewidth=0, zorder=-1, gid="land"))
    place: dict[str, Any] = {"transform": axes.transAxes, "ha": "right", "va": "bottom"}
    return [axes.text(0.995, 0.005, coast.CREDIT, fontsize=6, color=_FAINT, zorder=8, **place)]


def _scale_bar(axes: Axes, layout: MapLayout) -> Artist:
    """On a lon/lat map the scale changes from south to north, so the bar says where it holds."""
    if layout.is_sketch:
        return axes.text(0.01, 0.01, titles.NO_SCALE, fontsize=8, color=_FAINT, transform=axes.transAxes)
    latitude = min(89, max(-89, round(layout.latitude)))
    unit = layout.degree * math.cos(math.radians(latitude)) if layout.degree else 1.0
    room = unit * np.ptp(axes.get_xlim()) / 5
    length = max(step for digit in (0.5, 1, 2, 5) if (step := digit * 10 ** np.floor(np.log10(room))) <= room)
    text = length_text(length, "m" if layout.degree else layout.spanner.frame.unit)
    if layout.degree:
        text += f" at {abs(latitude)}°{'NS'[latitude < 0]}" if latitude else " at the equator"
    kind = require_extra("mpl_toolkits.axes_grid1.anchored_artists", "a picture").AnchoredSizeBar
    bar = kind(axes.transData, length / unit, text, "lower left", 0.3, 0.5, 3, fontproperties={"size": 8})
    bar.patch.set(alpha=0.7, linewidth=0)
    bar.set_zorder(4.2)  # under the sites
    return axes.add_artist(bar)


def _named(spanner: Spanner, layers: list[Layer], marks: Marks) -> list[int]:
    """The sites to name, the most important first."""
    marked = [site for layer in layers[::-1] if layer.is_news for site in layer.sites[:_MOST_MARKED].tolist()]
    used = np.setdiff1d(np.arange(len(spanner.sites)), dotless(spanner)).tolist()
    every = used if len(used) <= _MOST_NAMED else ()
    ends = marks.route.pair if marks.route else ()
    new = (
        spanner.edges[find_edges(spanner.kept, spanner.edges) < 0].ravel().tolist()
        if len(spanner.kept)
        else []
    )
    return list(dict.fromkeys([*ends, *marks.failed, *marked, *new[: 2 * _MOST_MARKED], *every]))[
        :_MOST_NAMED
    ]


def _names(axes: Axes, layout: MapLayout, named: list[int], obstacles: list[Artist]) -> None:
    from .labels import Labels

    labels = layout.spanner.sites.labels
    names = [printable(labels[site]) for site in named]
    short = [name if len(name) <= 30 else f"{name[:24]}…{name[-5:]}" for name in names]  # "#2" stays
    axes.add_artist(Labels(axes, short, layout.sites[named], obstacles))


def _title(axes: Axes, spanner: Spanner, marks: Marks) -> None:
    sentences = [*titles.alerts(spanner), *titles.missed(spanner, marks.route)]
    alerts = [line for alert in sentences for line in textwrap.wrap(alert, 80)]
    axes.set_title("\n".join(titles.title(spanner, marks)), fontsize=11, pad=7 + 13 * len(alerts))
    if alerts:
        place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "center"}
        axes.annotate("\n".join(alerts), (0.5, 1), (0, 6), color=FAILED, weight="bold", fontsize=10, **place)


def _key(axes: Axes, spanner: Spanner, layers: list[Layer]) -> None:
    from matplotlib.lines import Line2D

    handles: list[Artist] = [
        Line2D(
            [],
            [],
            label=layer.label,
            color=layer.color,
            linewidth=1.1 * layer.width * bool(len(layer.links)),
            marker=_marker(layer) if len(layer.sites) else "",
            markersize=8 if layer.is_news or len(layer.links) else 6 if layer.marker == "dot" else 4,
            fillstyle="full" if layer.marker in _FILLED else "none",
        )
        for layer in layers
    ]
    for label, radius in size_key(spanner):
        dot: dict[str, Any] = {"marker": "o", "markersize": 2 * radius, "markeredgewidth": 0}
        handles.append(Line2D([], [], label=label, color=SITE, linewidth=0, **dot))
    _legend(axes, handles + axes.get_legend_handles_labels()[0])


def _legend(axes: Axes, handles: list[Artist]) -> None:
    from matplotlib.transforms import ScaledTranslation

    if handles:
        below = axes.transAxes + ScaledTranslation(0, -0.22, axes.figure.dpi_scale_trans)
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        key = axes.legend(
            handles=handles, ncols=3 if len(handles) > 4 else 4, frameon=False, fontsize=9, **place
        )
        for text in key.get_texts():
            text.set_parse_math(False)
