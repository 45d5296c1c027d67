"""The default's links a site, over sizes and equal weights: `python benchmarks/weights.py [picture]`."""

import logging
import math
import sys

from harness import heading, row
from inputs import open_space
from matplotlib.figure import Figure

from vftaws_core import Sites, build, verify
from vftaws_euclidean import Euclidean

SIZES = 100, 320, 1000, 3200, 10_000
SPACINGS = 0, 1, 2, 4, 8, 16
CROWD = 5.0  # a weight, in sides of the square
LABELS = [*map(str, SPACINGS), "a crowd"]


def links_a_site(count, weight):
    spanner = build(Sites(open_space(count)[0].points, [weight] * count), Euclidean(), 2)
    if not (report := verify(spanner, time_limit=None)).proven:
        raise AssertionError(report)
    return len(spanner.edges) / count


def plot(curves, path):
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for count, curve in curves.items():
        axes.plot(LABELS, curve, marker="o", label=f"{count:,} sites")
    axes.set(xlabel="weight, in mean spacings", ylabel="links a site", ylim=(1.5, None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    logging.getLogger("vftaws").setLevel(logging.ERROR)
    heading("Links a site", "sites", *LABELS)
    curves = {}
    for count in SIZES:
        weights = [*(it / math.sqrt(count) for it in SPACINGS), CROWD]
        curves[count] = [links_a_site(count, it) for it in weights]
        row(f"{count:,}", *(f"{it:.2f}" for it in curves[count]))
    if sys.argv[1:]:
        plot(curves, sys.argv[1])
