"""The rows of a comparison, and their chart."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NotRequired, TypedDict

from vftaws_core.tools.work import require_extra

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The width and the height of a chart, in inches.
SIZE = (11.0, 3.8)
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
    colours = {k: f"C{at}" for at, k in enumerate(dict.fromkeys(row["faults"] for row in built))}
    styles = dict(zip(dict.fromkeys(row.get("method") for row in built), itertools.cycle(_STYLES)))
    ticks = sorted({row["stretch"] for row in built} - {math.inf}) or [1.0]
    far = 1.25 * ticks[-1]  # where an infinite stretch is drawn
    for axes, (key, title) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        scale = divisor if key == "total_length" else 1
        for k, method in dict.fromkeys((row["faults"], row.get("method")) for row in built):
            some = (row for row in built if (row["faults"], row.get("method")) == (k, method))
            line = [(min(row["stretch"], far), row[key] / scale) for row in some]
            label = f"k = {k}, {method}" if method else f"k = {k}"
            axes.plot(*zip(*line, strict=True), styles[method], color=colours[k], label=label)
        if own:
            axes.axhline(own[0][key] / scale, color="0.4", linestyle="--", linewidth=1, label="your network")
        for row in own:
            is_finite = math.isfinite(row["stretch"])
            label = f"yours at k = {row['faults']}: " + (
                f"{row['stretch']:.3g}" if is_finite else "unbounded"
            )
            star = ([row["stretch"]], [row[key] / scale]) if is_finite else ([], [])
            marker = "*" if is_finite else "none"
            axes.plot(
                *star,
                ls="none",
                marker=marker,
                ms=14,
                mec="k",
                color=colours.get(row["faults"], "k"),
                label=label,
            )
        if max((it["stretch"] for it in own if it["stretch"] < math.inf), default=0) > 3 * ticks[-1]:
            axes.set_xscale("log")  # or one far star would squeeze the lines together
            axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter(ticker.NullFormatter())
        if any(row["stretch"] == math.inf for row in built):
            shown = sorted({row["stretch"] for row in built})
            axes.set_xticks([min(it, far) for it in shown], [f"{it:g}".replace("inf", "∞") for it in shown])
        axes.set(xlabel="stretch t", ylabel=title, ylim=(0, 1.05 * axes.get_ylim()[1]))
        axes.yaxis.set_major_locator(ticker.MaxNLocator(6, integer=key in ("links", "greatest_degree")))
        axes.grid(color="0.92")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure
