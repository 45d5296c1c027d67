"""The rows of a comparison, and their chart."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NotRequired, TypedDict

from vftaws_core.tools.work import require_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: The width and the height of a chart, in inches.
SIZE = (12.5, 3.8)
_STYLES = ("o-", "s--", "^:", "D-.")  # of the methods
_Measure = Literal["links", "total_length", "greatest_degree", "price"]


class Row(TypedDict):
    """A "built" network with its promise, or the user's "own" with the stretch that it keeps."""

    network: str
    faults: int
    stretch: float
    links: int
    total_length: float
    greatest_degree: int
    relays: NotRequired[int]
    price: NotRequired[float]
    method: NotRequired[str]


def length_heading(rows: Sequence[Row], unit: str) -> tuple[str, int]:
    """What to call the total lengths, and what to divide them by: many metres are shown as kilometres."""
    if unit == "m" and max(row["total_length"] for row in rows) >= 10_000:
        return "total length (km)", 1000
    return f"total length ({unit})" if unit else "total length", 1


def draw_chart(rows: Sequence[Row], unit: str, figure: Figure | None) -> Figure:
    """A panel for each measure. The user's network is a level line, with a star at each finite stretch."""
    ticker = require_extra("matplotlib.ticker", "a chart")
    if figure is None:
        figure = require_extra("matplotlib.pyplot", "a chart").figure(figsize=SIZE, layout="constrained")
    length, divisor = length_heading(rows, unit)
    panels: dict[_Measure, str] = {
        "links": "links",
        "total_length": length,
        "greatest_degree": "greatest degree",
    }
    if "price" in rows[0]:
        panels["price"] = "price"
    built, own = ([row for row in rows if row["network"] == kind] for kind in ("built", "own"))
    is_by_faults = len({row["stretch"] for row in built}) == 1 and len({row["faults"] for row in built}) > 1
    draw = _against_faults if is_by_faults else _against_stretch
    if figure.get_constrained_layout():
        figure.set_layout_engine("constrained", wspace=0.08)
    for axes, (key, title) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        draw(axes, built, own, key, divisor if key == "total_length" else 1)
        axes.set(ylabel=title, ylim=(0, 1.05 * axes.get_ylim()[1]))
        axes.yaxis.set_major_locator(ticker.MaxNLocator(6, integer=key in ("links", "greatest_degree")))
        axes.yaxis.set_major_formatter("{x:,.12g}")
        axes.grid(color="0.92")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def _against_faults(axes: Axes, built: list[Row], own: list[Row], key: _Measure, scale: int) -> None:
    """For one stretch. The stretches of the user's network have no place on this axis, only in the key."""
    stretch = _stretch_text(built[0]["stretch"])
    for method, style in _styles(built).items():
        line = [(row["faults"], row[key] / scale) for row in built if row.get("method") == method]
        label = f"t = {stretch}, {method}" if method else f"t = {stretch}"
        axes.plot(*zip(*line, strict=True), style, label=label)
    if own:
        _own_level(axes, own[0][key] / scale)
    for row in own:
        axes.plot([], [], ls="none", label=_own_label(row))
    axes.set(xlabel="faults k", xticks=sorted({row["faults"] for row in built}))


def _against_stretch(axes: Axes, built: list[Row], own: list[Row], key: _Measure, scale: int) -> None:
    ticker, styles = require_extra("matplotlib.ticker", "a chart"), _styles(built)
    colours = {k: f"C{at}" for at, k in enumerate(dict.fromkeys(row["faults"] for row in built))}
    ticks = sorted({row["stretch"] for row in built} - {math.inf}) or [1.0]
    far = 1.25 * ticks[-1]  # where an infinite stretch is drawn
    for k, method in dict.fromkeys((row["faults"], row.get("method")) for row in built):
        some = (row for row in built if (row["faults"], row.get("method")) == (k, method))
        line = [(min(row["stretch"], far), row[key] / scale) for row in some]
        label = f"k = {k}, {method}" if method else f"k = {k}"
        axes.plot(*zip(*line, strict=True), styles[method], color=colours[k], label=label)
    if own:
        _own_level(axes, own[0][key] / scale)
    for row in own:
        is_finite = math.isfinite(row["stretch"])
        star = ([row["stretch"]], [row[key] / scale]) if is_finite else ([], [])
        marker, colour = "*" if is_finite else "none", colours.get(row["faults"], "k")
        axes.plot(*star, ls="none", marker=marker, ms=14, mec="k", color=colour, label=_own_label(row))
    if max((it["stretch"] for it in own if it["stretch"] < math.inf), default=0) > 3 * ticks[-1]:
        axes.set_xscale("log")  # or one far star would squeeze the lines together
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    if any(row["stretch"] == math.inf for row in built):
        shown = sorted({row["stretch"] for row in built})
        axes.set_xticks([min(it, far) for it in shown], list(map(_stretch_text, shown)))
    axes.set_xlabel("stretch t")


def _styles(built: list[Row]) -> dict[str | None, str]:
    return dict(zip(dict.fromkeys(row.get("method") for row in built), itertools.cycle(_STYLES)))


def _stretch_text(stretch: float) -> str:
    return f"{stretch:g}".replace("inf", "∞")


def _own_level(axes: Axes, value: float) -> None:
    axes.axhline(value, color="0.4", linestyle="--", linewidth=1, label="your network")


def _own_label(row: Row) -> str:
    stretch = f"{row['stretch']:.3g}" if math.isfinite(row["stretch"]) else "unbounded"
    return f"yours at k = {row['faults']}: {stretch}"
