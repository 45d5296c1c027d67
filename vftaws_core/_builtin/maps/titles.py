"""What a map says of its network in words."""

from __future__ import annotations

import math

from vftaws_core import DemandRoute, Route, Spanner
from vftaws_core.tools.geo import cost_text, time_text
from vftaws_core.tools.text import counted, price_text

from ..files.marks import Marks
from .overlays import length_text

NO_SCALE = "A sketch, not to scale"
_ROUNDING = 1e-6  # a stretch this close above its limit keeps it, as on the page


def keeps_promise(spanner: Spanner, marks: Marks) -> bool:
    """Whether a verifier or our own construction has proven the promise."""
    if marks.proven is not None:
        return marks.proven
    is_audit = bool(marks.site_stretches or marks.link_stretches)  # which may ask for another promise
    return spanner.proven and not is_audit


def title(spanner: Spanner, marks: Marks) -> list[str]:
    """The lines of the title."""
    if spanner.demands:
        return _title_of_plan(spanner, marks)
    counts = f"{counted(len(spanner.sites), 'site')}, {_links(spanner)}"
    counts += "" if not spanner.price else f", price {price_text(spanner.price)}"
    claim = f" (k = {spanner.faults}, t = {spanner.stretch:g})" if keeps_promise(spanner, marks) else ""
    if (restriction := spanner.restriction) is None:
        return [counts + claim]
    reach = restriction.max_length
    limit = f", of up to {length_text(reach, spanner.frame.unit)}" if math.isfinite(reach) else ""
    if spanner.is_own_yardstick:
        return [counts + claim, f"Compared with itself, as it has all the allowed links{limit}"]
    return [counts + claim, f"Stretch is relative to the best route over the allowed links{limit}"]


def _links(spanner: Spanner) -> str:
    if not (kept := len(spanner.kept)):
        return counted(len(spanner.edges), "link")
    return f"{counted(len(spanner.edges) - kept, 'new link')} beside {kept:,} kept"


def _title_of_plan(spanner: Spanner, marks: Marks) -> list[str]:
    counts = [
        counted(len(spanner.sites) - len(spanner.optional) - len(spanner.problem.junctions), "site"),
        _links(spanner),
    ]
    if len(spanner.optional):
        counts.insert(1, f"{len(spanner.relays):,} of {counted(len(spanner.optional), 'relay')}")
    if spanner.price:
        counts.append(f"price {price_text(spanner.price)}")
    if not keeps_promise(spanner, marks):
        return [", ".join(counts)]
    terms = {(*spanner.promise.terms_of(it), it.max_hops, it.max_cost) for it in spanner.demands}
    if len(terms) > 1:
        return [", ".join(counts), f"{len(spanner.demands):,} demands, each within its own limits"]
    faults, stretch, hops, cost = terms.pop()
    limits = [f"k = {faults}"] + ([f"t = {stretch:g}"] if stretch < math.inf else [])
    limits += [f"at most {counted(hops, 'hop')}"] if hops else []
    limits += [] if cost is None else [f"at most {short_cost(float(cost), spanner)}"]
    return [", ".join(counts), f"For the demands: {', '.join(limits)}"]


def short_cost(cost: float, spanner: Spanner) -> str:
    return (time_text if spanner.frame.speed else cost_text)(cost, spanner.frame)


def missed(spanner: Spanner, route: Route | None) -> list[str]:
    """A sentence if the route misses a limit."""
    if route is None or not route.sites:
        return []
    if isinstance(route, DemandRoute) and route.demand and route.missed:
        if route.missed == "max_hops":
            return [f"The route misses its limit of {counted(route.demand.max_hops or 0, 'hop')}."]
        return [f"The route misses its limit of {short_cost(route.budget, spanner)}."]
    if not spanner.demands and route.stretch > spanner.stretch * (1 + _ROUNDING):
        return [f"The route is above the stretch of {spanner.stretch:g}."]
    return []


def alerts(spanner: Spanner) -> list[str]:
    """What no choice of allowed links could survive, in a sentence for each kind."""
    weak, found = spanner.weak_points, []
    if len(weak.pieces) > 1:
        found.append(f"The allowed links fall into {len(weak.pieces):,} pieces that cannot be joined.")
    if weak.cuts and spanner.demands:
        found.append(f"Whatever is built, {counted(len(weak.cut_off), 'site')} can be left without service.")
    elif weak.cuts:
        failures = f"{spanner.faults:,} or fewer failures" if spanner.faults > 1 else "one failure"
        found.append(f"Whatever is built, {counted(len(weak.cut_off), 'site')} can be cut off by {failures}.")
    return found


def exposures(spanner: Spanner) -> dict[int, str]:
    """The same for each site that it concerns."""
    weak, labels = spanner.weak_points, spanner.sites.labels
    found = {site: "outside the largest piece" for piece in weak.pieces[1:] for site in piece}
    for cut in weak.cuts:
        text = f"cut off by the loss of {' and '.join(labels[site] for site in cut.failed)}"
        text = f"not served {cut.cause_in_words(labels)}" if spanner.demands else text
        found |= {site: f"{found[site]}; {text}" if site in found else text for site in cut.sites}
    return found
