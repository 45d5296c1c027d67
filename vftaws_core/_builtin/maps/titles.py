"""What a map says of its network in words."""

from __future__ import annotations

import math

from vftaws_core import Spanner
from vftaws_core.tools.text import counted

from ..files.marks import Marks
from .overlays import length_text

NO_SCALE = "A sketch, not to scale"


def keeps_promise(spanner: Spanner, marks: Marks) -> bool:
    """Whether a verifier or our own construction has proven the promise."""
    if marks.proven is not None:
        return marks.proven
    is_audit = bool(marks.site_stretches or marks.link_stretches)  # which may ask for another promise
    return spanner.proven and not is_audit


def title(spanner: Spanner, marks: Marks) -> list[str]:
    """The lines of the title."""
    counts = f"{counted(len(spanner.sites), 'site')}, {counted(len(spanner.edges), 'link')}"
    claim = f" (k = {spanner.faults}, t = {spanner.stretch:g})" if keeps_promise(spanner, marks) else ""
    if (restriction := spanner.restriction) is None:
        return [counts + claim]
    reach = restriction.max_length
    limit = f", of up to {length_text(reach, spanner.frame.unit)}" if math.isfinite(reach) else ""
    if spanner.is_own_yardstick:
        return [counts + claim, f"Compared with itself, as it has all the allowed links{limit}"]
    return [counts + claim, f"Stretch is relative to the best route over the allowed links{limit}"]


def alerts(spanner: Spanner) -> list[str]:
    """What no choice of allowed links could survive, in a sentence for each kind."""
    weak, found = spanner.weak_points, []
    if len(weak.pieces) > 1:
        found.append(f"The allowed links fall into {len(weak.pieces):,} pieces that cannot be joined.")
    if weak.cuts:
        failures = f"{spanner.faults:,} or fewer failures" if spanner.faults > 1 else "one failure"
        found.append(f"Whatever is built, {counted(len(weak.cut_off), 'site')} can be cut off by {failures}.")
    return found


def exposures(spanner: Spanner) -> dict[int, str]:
    """The same for each site that it concerns."""
    weak, labels = spanner.weak_points, spanner.sites.labels
    found = {site: "outside the largest piece" for piece in weak.pieces[1:] for site in piece}
    for cut in weak.cuts:
        text = f"cut off by the loss of {' and '.join(labels[site] for site in cut.failed)}"
        found |= {site: f"{found[site]}; {text}" if site in found else text for site in cut.sites}
    return found
