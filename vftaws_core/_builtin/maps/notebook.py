"""A summary and a small map for a notebook, as HTML and SVG with no script. It needs no matplotlib."""

from __future__ import annotations

import html

import numpy as np

from vftaws_core import Spanner
from vftaws_core.tools.text import printable

from ..files.marks import Marks
from . import coast, titles
from .flattening import MapLayout, Sheet
from .overlays import FAILED, SITE, Layer, layers_of, length_text, link_width, radii

_MOST_DRAWN = 10_000  # sites, or a third of the links: the map is stored in the notebook each time
_MOST_NAMED = 300  # sites that show their name under the pointer
_PIXELS, _MARGIN = 380, 40  # the map's longer side, and its margin in the sheet's units
_SQUARE = ("square", "block")
_POINT = 2.2  # in the sheet's units


def summary(spanner: Spanner) -> str:
    layers = layers_of(spanner, Marks())
    heading, *notes = map(_text, titles.title(spanner, Marks()))
    parts = [f"<b>{heading}</b>", *notes]
    parts += [f'<b style="color:{FAILED}">{_text(alert)}</b>' for alert in titles.alerts(spanner)]
    parts += [f"{name}: {_text(value)}" for name, value in _figures(spanner).items()]
    parts += [f'<span style="color:{it.color}">{_sample(it)}</span> {it.label}' for it in layers]
    is_drawn = 0 < len(spanner.sites) <= _MOST_DRAWN and len(spanner.edges) <= 3 * _MOST_DRAWN
    if len(spanner.sites) and not is_drawn:
        parts.append("It is too large to draw here; plot() draws it.")
    words = f'<div style="max-width:28em">{"<br>".join(parts)}</div>'
    picture = _map(spanner, layers) if is_drawn else ""
    return f'<div class="tex2jax_ignore" style="display:flex;flex-wrap:wrap;gap:1em">{picture}{words}</div>'


def _text(text: str) -> str:
    return html.escape(printable(text))


def _sample(layer: Layer) -> str:
    return "━" if len(layer.links) else "□" if layer.marker in _SQUARE else "○"


def _figures(spanner: Spanner) -> dict[str, str]:
    figures = {
        "Space": repr(spanner.space),
        "Total length": length_text(spanner.lengths.sum(), spanner.frame.unit, 4),
        "Greatest degree": f"{np.bincount(spanner.edges.ravel()).max(initial=0):,}",
    }
    if not spanner.proven:
        figures["Promise"] = f"k = {spanner.faults}, t = {spanner.stretch:g}, for verify() to check"
    return figures


def _map(spanner: Spanner, layers: list[Layer]) -> str:
    layout = MapLayout(spanner)
    links = layout.links()
    sheet = Sheet(np.concatenate([layout.sites, *(line for link in links for line in link)]), layout.aspect)
    width, height = sheet.size + 2 * _MARGIN
    rings = layout.land(sheet.box(2 * _MARGIN), _PIXELS, quietly=True)
    shapes = [] if rings is None else [f'<path fill="{coast.LAND}" d="{sheet.outline(rings, 0)}"/>']
    for layer in layers:
        outline = sheet.outline([line for row in layer.links for line in links[row]], 0)
        stroke = f'stroke="{layer.color}" stroke-width="{_POINT * link_width(spanner) * layer.width:.2g}"'
        shapes.append(f'<path fill="none" {stroke} d="{outline}"/>')
    shapes += _sites(spanner, layers, sheet.place(layout.sites, 1).tolist())
    if rings is not None:
        place = f'x="{width - _MARGIN - 8:.0f}" y="{height - _MARGIN - 8:.0f}" text-anchor="end"'
        shapes.append(f'<text {place} font-size="{min(22, width / 24):.0f}">{coast.CREDIT}</text>')
    return (
        f'<svg role="img" aria-label="Map of the network" width="{_PIXELS * width / max(width, height):.0f}" '
        f'viewBox="{-_MARGIN} {-_MARGIN} {width:.0f} {height:.0f}" fill="{SITE}" '
        f'style="align-self:start;background:{"white" if rings is None else coast.SEA}">'
        f"{''.join(shapes)}</svg>"
    )


def _sites(spanner: Spanner, layers: list[Layer], places: list[list[float]]) -> list[str]:
    sizes, shapes = _POINT * radii(spanner), []
    for layer in layers:
        for site in layer.sites:
            (x, y), size = places[site], sizes[site] + _POINT * layer.margin(link_width(spanner))
            shapes.append(
                f'<rect x="{x - size:.0f}" y="{y - size:.0f}" width="{2 * size:.0f}" height="{2 * size:.0f}" '
                f'rx="{size * (layer.marker not in _SQUARE):.0f}" fill="none" stroke="{layer.color}" '
                'stroke-width="3"/>'
            )
    for (x, y), size, label in zip(places, sizes, spanner.sites.labels, strict=True):
        name = f"<title>{_text(label)}</title>" if len(places) <= _MOST_NAMED else ""
        shapes.append(f'<circle cx="{x}" cy="{y}" r="{size:.2g}">{name}</circle>')
    return shapes
