"""The colours and sizes of links and sites, and what each means. Every kind of map draws these."""

from __future__ import annotations

import itertools
import math
from typing import Literal

import attrs
import numpy as np

from vftaws_core import InputError, Spanner
from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.arrays import find_edges
from vftaws_core.tools.geo import time_text

from ..files.marks import Marks
from .colouring import classes_of

LINK, SITE, ROUTE, FAILED, SEPARATOR = "#2b6cb0", "#16263a", "#f08c00", "#d11a2a", "#8b3fb5"
_KEPT, _NEW, _UNMEASURED, _CUTTING = "#a9afb8", "#0b4fd0", "#c4c8ce", "#7a0177"
_GATEWAY, _RELAY, _UNUSED, _SERVED = "#12803f", "#c2409a", "#6b7380", "#0a8f9c"
_WORSENING = ("#7fa6cf", "#e3c12b", "#f0762b", FAILED)
_VEIL = 0.45
_UNRATED = "loss not rated"
_FEW_NEW = 0.6  # the share of kept links beside which the new ones are drawn boldly
_ROUNDING = 1e-9  # a stretch this close above a class's limit is still in it


def _no_rows() -> Ints:
    return np.empty(0, dtype=np.int64)


@attrs.frozen(eq=False)
class Layer:
    """One entry of the key: `links` (rows of `edges`) at a relative `width`, and `sites` with a `marker`.

    A block is a filled square, and a dot takes the place of the site's own.
    The sites of a layer that `is_news` stand out, and are named first.
    """

    label: str
    color: str
    links: Ints = attrs.field(factory=_no_rows, kw_only=True)
    width: float = attrs.field(default=1.0, kw_only=True)
    sites: Ints = attrs.field(factory=_no_rows, kw_only=True)
    marker: Literal["disc", "ring", "square", "block", "dot"] = attrs.field(default="disc", kw_only=True)
    is_news: bool = attrs.field(default=True, kw_only=True)

    def margin(self, plain_width: float) -> float:
        """How far the marker reaches beyond a site's dot, in points, where a plain link is that wide."""
        return 1.2 * self.width * plain_width + 1.5 * self.is_news


def layers_of(spanner: Spanner, marks: Marks) -> list[Layer]:
    """The layers that are not empty, from the bottom up."""
    is_kept = find_edges(spanner.kept, spanner.edges) >= 0
    layers = [Layer("kept link", _KEPT, links=np.flatnonzero(is_kept))]
    if marks.link_stretches:  # which are drawn on top
        layers[0] = attrs.evolve(layers[0], width=3.0)
    elif is_kept.any():
        width = 3.2 if is_kept.mean() > _FEW_NEW else 1.6
        layers.append(Layer("new link", _NEW, links=np.flatnonzero(~is_kept), width=width))
    else:
        layers.append(
            Layer("link", LINK, links=np.flatnonzero(~is_kept), width=1.4 if spanner.demands else 1.0)
        )
    layers += [*_losses(spanner, marks), *_roles(spanner), *_beyond_help(spanner)]
    layers += [
        Layer(label, color, sites=sites, marker="dot", is_news=False)
        for label, color, sites in classes_of(spanner, marks.colour_by)
    ]
    layers = [_without(layer, spanner.unused) if layer.label == _UNRATED else layer for layer in layers]
    return [layer for layer in layers if len(layer.links) or len(layer.sites)]


def _without(layer: Layer, sites: Ints) -> Layer:
    return attrs.evolve(layer, sites=np.setdiff1d(layer.sites, sites))


def dotless(spanner: Spanner) -> Ints:
    """The junctions, and the optional sites that are not built. They get no dot and no name."""
    return np.union1d(spanner.unused, spanner.problem.junctions)


def _roles(spanner: Spanner) -> list[Layer]:
    """Sites with demands are marked only where they are the few."""
    served = np.setdiff1d(spanner.served, spanner.gateways)
    plain = len(spanner.sites) - len(spanner.optional) - len(spanner.problem.junctions)
    return [
        Layer(
            "site with a demand", _SERVED, sites=served[: len(served) * (2 * len(served) <= plain)], width=2.0
        ),
        Layer(
            "unused relay",
            _UNUSED,
            sites=np.setdiff1d(spanner.optional, spanner.relays),
            width=1.2,
            is_news=False,
        ),
        Layer("built relay", _RELAY, sites=spanner.relays, marker="ring", width=1.2),
        Layer("gateway", _GATEWAY, sites=spanner.gateways, marker="block", width=2.0),
    ]


def _beyond_help(spanner: Spanner) -> list[Layer]:
    """The sites that no choice of allowed links could keep joined."""
    weak = spanner.weak_points
    apart = np.array([site for piece in weak.pieces[1:] for site in piece], dtype=np.int64)
    cut_off = np.array(weak.cut_off, dtype=np.int64)
    return [
        Layer("can be cut off, whatever is built", FAILED, sites=cut_off, marker="ring", width=2.0),
        Layer("outside the largest piece", _CUTTING, sites=apart, marker="square", width=3.5),
    ]


def _losses(spanner: Spanner, marks: Marks) -> list[Layer]:
    """Classes of the worst stretch: two within the network's stretch, two above it, and infinity."""
    sites, links = np.array(marks.site_stretches), np.array(marks.link_stretches)
    for values, count, what in ((sites, len(spanner.sites), "site"), (links, len(spanner.edges), "link")):
        if len(values) not in (0, count):
            raise InputError(f"the network has {count} {what}s, but {what}_stretches has {len(values)}")
    every, stretch = np.concatenate([sites, links]), spanner.stretch
    stretch = stretch if stretch < math.inf else 2.0
    within = every[every <= stretch]
    middle = math.ceil(50 * (within.min() + within.max())) / 100 if len(within) else stretch
    limits = np.array([min(middle, stretch), stretch, 2 * stretch])
    spans = [f"{low:g} to {high:g}" for low, high in itertools.pairwise(limits)]
    labels = [f"loss: stretch {span}" for span in (f"up to {limits[0]:g}", *spans, f"above {limits[-1]:g}")]
    if spanner.demands and spanner.stretch == math.inf:  # so that no stretch is a warning
        limits[0:], labels[0] = np.finfo(float).max / 2, "loss breaks no demand"
    classes = [
        (_UNRATED, _UNMEASURED, 1.0),
        *zip(labels, _WORSENING, (1.0, 1.8, 2.2, 2.6), strict=True),
        ("loss cuts sites off" + (", or breaks a demand" if spanner.demands else ""), _CUTTING, 3.0),
    ]

    def members(values: Floats, rank: int) -> Ints:
        finite = 1 + np.searchsorted(limits * (1 + _ROUNDING), values)
        ranks = np.select([np.isnan(values), np.isinf(values)], [0, len(classes) - 1], finite)
        return np.flatnonzero(ranks == rank)

    return [
        Layer(
            label,
            color,
            links=members(links, rank),
            width=width,
            sites=members(sites, rank),
            is_news=rank > 1,
        )
        for rank, (label, color, width) in enumerate(classes)
    ]


def veil_of(spanner: Spanner, marks: Marks) -> float:
    """How much white is laid over a terrain, so that the thin lines of a plan or of a level stand out."""
    is_fine = spanner.demands or len(spanner.kept) or marks.levels
    return _VEIL if is_fine and spanner.sites.points.shape[1] == 3 else 0.0


def link_width(spanner: Spanner) -> float:
    """The width of a plain link, in points of a sheet about 600 wide."""
    return min(1.1, max(0.3, 20 / math.sqrt(len(spanner.edges) or 1)))


def radii(spanner: Spanner, weights: Floats | None = None) -> Floats:
    """The radius for each of the `weights`, or for each site, in those points. Area grows with weight."""
    own = spanner.sites.weights
    if weights is None:
        return np.asarray(radii(spanner, own) * ~np.isin(np.arange(len(own)), dotless(spanner)))
    plain = min(3.0, max(0.35, 36 / math.sqrt(len(own) - len(dotless(spanner)) or 1)))
    if not len(own) or not np.ptp(own):
        return np.full(len(weights), plain)
    return np.asarray(plain * np.sqrt(0.3 + 2.2 * weights / own.max()))


def size_key(spanner: Spanner) -> list[tuple[str, float]]:
    """A label and a radius for the least and the greatest weight, if they differ."""
    weights = np.delete(spanner.sites.weights, spanner.problem.junctions)
    if not len(weights) or not np.ptp(weights):
        return []
    ends = np.array([weights.min(), weights.max()])
    frame = spanner.frame
    labels = [
        f"delay {time_text(it, frame, 3)}" if frame.speed else f"weight {length_text(it, frame.unit, 3)}"
        for it in ends
    ]
    return list(zip(labels, radii(spanner, ends).tolist(), strict=True))


def length_text(length: float, unit: str, digits: int = 6) -> str:
    if unit == "m" and length >= 1000:
        length, unit = length / 1000, "km"
    return f"{float(f'{length:.{digits}g}'):,.10g} {unit}".strip()
