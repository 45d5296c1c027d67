"""A map to click on: one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import io
import json
import math
import string
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from vftaws_core import Demand, LimitError, PluginError, Sites, Space, Spanner
from vftaws_core.plugin import Floats
from vftaws_core.tools.geo import METRE, length_unit
from vftaws_core.tools.work import require_extra, warn

from ..files.marks import Marks
from . import coast, titles
from .direct import direct_costs
from .flattening import MapLayout, Sheet
from .levels import Level, Stroke, levels_of
from .overlays import Layer, layers_of, link_width, radii, size_key, veil_of

_MOST_SITES = 100_000
_MOST_VECTOR_SHAPES = 2000  # affects the page's speed: a background with more shapes becomes an image
_LAND_MARGIN, _LAND_PIXELS = 900, 7000  # in the sheet's units, and across it; they affect the page's size
_MOST_BACKUP_WORK, _BRANCHING = 20_000, 10  # pairs, each times that to the power of its faults
_SCRIPTS = ("routes.js", "demands.js", "map.js", "failures.js", "panel.js")


class Page:
    def check(self, path: Path, sites: Sites | None) -> None:
        if sites is not None and len(sites) > _MOST_SITES:
            raise LimitError(
                f"cannot write {path}: {len(sites):,} sites are past the limit of {_MOST_SITES:,} "
                "for a page; write .png or .gpkg"
            )

    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        data = json.dumps(_contents(spanner, marks), separators=(",", ":")).replace("<", "\\u003c")
        script = "\n".join(map(_part, _SCRIPTS))
        page = string.Template(_part("page.html")).substitute(css=_part("page.css"), js=script, data=data)
        path.write_text(page, encoding="utf-8")


def _part(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


def _contents(spanner: Spanner, marks: Marks) -> dict[str, Any]:
    layout = MapLayout(spanner)
    links, backdrop = layout.links(), _backdrop(spanner.space)
    everything = np.concatenate([layout.sites, *(piece for pieces in links for piece in pieces)])
    sheet = Sheet(np.concatenate([everything, backdrop[1]]) if backdrop else everything, layout.aspect)
    width, frame = link_width(spanner), spanner.frame
    crop = layout.crop(backdrop[1]) if backdrop and not (marks.levels or marks.separators) else None
    levels = levels_of(layout, max(marks.levels, default=-1))
    return {
        "title": titles.title(spanner, marks),
        "alerts": titles.alerts(spanner),
        "exposed": titles.exposures(spanner),
        "keepsPromise": titles.keeps_promise(spanner, marks),
        "isRelative": spanner.restriction is not None,
        "faults": spanner.faults,
        "stretch": _finite(spanner.stretch),
        "demands": [_demand(it, spanner) for it in spanner.demands],
        "junctions": spanner.problem.junctions.tolist(),
        "backups": _backups(spanner, marks),
        "unit": spanner.frame.unit,
        "secondsAUnit": frame.speed and (length_unit(frame) or METRE).size / frame.speed,
        "box": sheet.place(sheet.box(0) if crop is None else crop).tolist(),
        "veil": veil_of(spanner, marks),
        "risks": [{"name": it.name, "sites": it.sites, "links": it.links} for it in spanner.risks],
        "spurs": spanner.problem.spurs.tolist(),
        "levels": [_level(level, sheet) for level in levels],
        "level": min(marks.levels, default=0),
        "scale": {"top": sheet.origin[1], "perUnit": sheet.scale.tolist(), "degree": layout.degree},
        "sketch": titles.NO_SCALE if layout.is_sketch else "",
        "backdrop": backdrop and {"image": backdrop[0], "corners": sheet.place(backdrop[1]).tolist()},
        "coast": _coast(layout, sheet),
        "names": spanner.sites.labels,
        "details": _details(spanner),
        "weights": spanner.sites.weights.tolist(),
        "positions": sheet.place(layout.sites).tolist(),
        "radii": np.round(radii(spanner), 2).tolist(),
        "sizeKey": size_key(spanner),
        "layers": [_layer(layer, width) for layer in layers_of(spanner, marks)],
        "siteStretches": [_stretch_text(stretch) for stretch in marks.site_stretches],
        "edges": spanner.edges.tolist(),
        "costs": spanner.costs.tolist(),
        "outlines": [sheet.outline(pieces) for pieces in links],
        "separators": sheet.outline(layout.separators()) if marks.separators else "",
        "direct": direct_costs(spanner),
        "pair": _ends(marks),
        "failed": marks.failed,
        "failedLinks": marks.failed_links,
        "failedRisks": marks.failed_risks,
    }


def _finite(number: float | str | None) -> float | None:
    """JSON has no infinity."""
    return None if number is None or number == math.inf else float(number)


def _demand(demand: Demand, spanner: Spanner) -> dict[str, Any]:
    faults, stretch = spanner.promise.terms_of(demand)
    ends = {"among": demand.among or (), "to": demand.to or (), "pairs": demand.pairs or ()}
    limits = {
        "maxCost": _finite(demand.max_cost),
        "maxHops": _finite(demand.max_hops),
        "stretch": _finite(stretch),
    }
    return {"name": demand.name, "faults": int(faults), **ends, **limits}


def _backups(spanner: Spanner, marks: Marks) -> list[tuple[int, ...]]:
    """The stops of those that are marked, or else of all the demands' if they are proven and not too many."""
    if marks.backups or not (spanner.demands and titles.keeps_promise(spanner, marks)):
        return [route.sites for route in marks.backups]
    work = sum(it.size * _BRANCHING ** spanner.promise.terms_of(it)[0] for it in spanner.demands)
    if work > _MOST_BACKUP_WORK:
        warn("the page has no backups, as there would be too many; `vftaws route --backups` lists them")
        return []
    return [route.sites for route in spanner.backups()]


def _ends(marks: Marks) -> tuple[int, ...]:
    """A route to any gateway has only its start."""
    demand = getattr(marks.route, "demand", None)
    return marks.route.pair[: 1 if demand and len(demand.to or ()) > 1 else 2] if marks.route else ()


def _layer(layer: Layer, plain_width: float) -> dict[str, Any]:
    looks = {"color": layer.color, "width": layer.width, "marker": layer.marker, "isNews": layer.is_news}
    rows = {"links": layer.links.tolist(), "sites": layer.sites.tolist()}
    return {"label": layer.label, "margin": layer.margin(plain_width), **looks, **rows}


def _level(level: Level, sheet: Sheet) -> dict[str, Any]:
    def drawn(stroke: Stroke) -> dict[str, Any]:
        """A dot is a line of no length, with round ends."""
        lines = [*stroke.lines, *(np.array([dot, dot]) for dot in stroke.dots)]
        width, kind = (2 * stroke.width, "disc") if len(stroke.dots) else (stroke.width, "line")
        looks = {"color": stroke.color, "width": width, "kind": kind, "isDashed": stroke.is_dashed}
        return {"label": stroke.label, "part": stroke.part, "outline": sheet.outline(lines, 2), **looks}

    return {
        "title": level.title,
        "strokes": list(map(drawn, level.strokes)),
        "faded": list(map(drawn, level.faded)),
    }


def _stretch_text(stretch: float) -> str:
    if math.isnan(stretch):
        return ""
    return "its loss cuts sites off" if math.isinf(stretch) else f"its loss causes a stretch of {stretch:.4g}"


def _details(spanner: Spanner) -> dict[int, str]:
    """What tells apart the sites whose name repeats: their first other text, such as a country, and place."""
    sites = spanner.sites
    twins = [site for site, label in enumerate(sites.labels) if label != sites.names[site]]
    texts = [values for values in sites.columns.values() if any(isinstance(values[at], str) for at in twins)]
    details = {}
    for site, place in zip(twins, spanner.frame.to_user(sites.points[twins]).tolist(), strict=True):
        text = f"{texts[0][site]}, " if texts and isinstance(texts[0][site], str) else ""
        details[site] = f"{text}at ({', '.join(f'{value:.7g}' for value in place[:2])})"
    return details


def _coast(layout: MapLayout, sheet: Sheet) -> dict[str, Any] | None:
    box = layout.on_body(sheet.box(_LAND_MARGIN))
    if not coast.is_detailed_enough(sheet.box(0)) or (rings := layout.land(box, _LAND_PIXELS)) is None:
        return None
    looks = {"sea": coast.SEA, "land": coast.LAND, "credit": coast.CREDIT}
    return {"outline": sheet.outline(rings, 2), "corners": sheet.place(box).tolist(), **looks}


def _backdrop(space: Space) -> tuple[str, Floats] | None:
    """What the space draws, as a data URL, with its top left and bottom right corners."""
    if type(space).draw is Space.draw:
        return None
    try:
        figure = require_extra("matplotlib.figure", "the ground under the links").Figure()
    except PluginError as error:
        warn(f"the page shows the network alone: {error}")
        return None
    axes = figure.add_axes((0, 0, 1, 1))
    space.draw(axes)
    if not axes.has_data():
        return None
    axes.autoscale_view()
    axes.set_aspect("auto")
    axes.set_axis_off()
    for shapes in axes.collections:
        shapes.set_rasterized(shapes.get_rasterized() or len(shapes.get_paths()) > _MOST_VECTOR_SHAPES)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    sides = np.abs([right - left, top - bottom])
    figure.set_size_inches(np.maximum(12 * sides / sides.max(), 0.1))
    with io.BytesIO() as file:
        figure.savefig(file, format="svg", dpi=120, transparent=True, metadata={"Date": None})
        url = "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()
    return url, np.array([[left, top], [right, bottom]])
