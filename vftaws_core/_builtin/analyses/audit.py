"""`audit`: where a network is weak, what it can spare, and what would mend it."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING

import attrs

from vftaws_core import LimitError, Report, Spanner, build, verify
from vftaws_core.plugin import Aims, Ints
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import find_edges, no_edges, read_only
from vftaws_core.tools.stages import DEFAULT_TIME_LIMIT, TOLERANCE, require_spanner
from vftaws_core.tools.work import time_limited, working

from ..files.marks import Marks
from ..thinning.prune import prune
from .losses import Loss, ranked_losses

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Audit:
    """What `audit` found out about `spanner`, which carries the promise that was asked about.

    `report` is the verdict on that promise, with the worst failure as its witness.
    `worst_stretches[k]` is the exact worst stretch under any k faults, up to those of the promise.
    `critical_sites` and `critical_links` hold the `Loss` of each single one, worst first.
    `pieces` counts the parts that no route joins, even with no failure.
    `spare_links` can all go together, and after them no other can. A broken promise has none to spare.
    `new_links` restore the promise, and none of them can be left out. `mended` is the network with them.
    If no links can, there are none, and `obstacle` says why.
    """

    spanner: Spanner
    report: Report
    worst_stretches: tuple[float, ...]
    critical_sites: tuple[Loss, ...]
    critical_links: tuple[Loss, ...]
    pieces: int
    spare_links: Ints
    mended: Spanner
    obstacle: str | None = None

    @property
    def new_links(self) -> Ints:
        return _beyond(self.mended, self.spanner)

    @property
    def marks(self) -> Marks:
        """What a map shows of this audit. There, infinity stands only for a loss that cuts sites off.

        If the promise fails with nothing lost, only a loss that makes it worse is marked, or all would be.
        """
        unbroken = self.worst_stretches[0]
        floor = unbroken * (1 + 2 * TOLERANCE) if unbroken > self.spanner.stretch else 0.0

        def shown(losses: tuple[Loss, ...]) -> list[float]:
            return [
                math.inf if it.cut_off else it.worst_stretch if it.worst_stretch > floor else math.nan
                for it in sorted(losses, key=lambda it: (it.site, it.link))
            ]

        return Marks(site_stretches=shown(self.critical_sites), link_stretches=shown(self.critical_links))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the network with its weak points in colour, on `ax` or a new figure."""
        from ..maps.figure import draw

        return draw(self.spanner, self.marks, ax)

    def __repr__(self) -> str:
        verdict = "holds" if self.report.ok else "fails"
        weakest = f"; the worst site: {self.critical_sites[0]!r}" if self.critical_sites else ""
        return (
            f"<Audit: faults={self.spanner.faults}, stretch={self.spanner.stretch:g} {verdict}; "
            f"{len(self.spare_links):,} spare links, {len(self.new_links):,} new{weakest}>"
        )


def audit(
    spanner: Spanner,
    *,
    faults: int | None = None,
    stretch: float | None = None,
    effort: float = 1.0,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: bool = False,
) -> Audit:
    """Rank a network's sites and links by what the loss of each does, and judge it against a promise.

    `faults` and `stretch` ask about another promise than the network's own. `effort` scales the search for
    few new links, as in `build`. The time is more than quadratic in the sites; after `time_limit` seconds,
    it raises a `LimitError`.
    """
    spanner = require_spanner(spanner, "audit").promising(faults, stretch)
    effort = Aims.of(spanner.sites, effort=effort).effort
    deadline = time.monotonic() + (time_limit or math.inf)
    try:
        with (
            working(progress=progress),
            time_limited(time_limit),
            measure.remembering(spanner.space, spanner.sites.points),
        ):
            return _audit(spanner, effort, deadline)
    except LimitError:
        if time.monotonic() < deadline:
            raise
        raise LimitError("the audit reached its time limit; raise the limit, or only verify") from None


def _audit(spanner: Spanner, effort: float, deadline: float) -> Audit:
    from ..engine.bypasses import NoBypassError
    from .cuts import pieces_of

    def judged(faults: int) -> Report:
        return verify(spanner, faults=faults, worst=True, time_limit=max(deadline - time.monotonic(), 1e-9))

    most = spanner.problem.faults
    reports = [judged(0)]
    while len(reports) <= most:  # more faults never mend a pair that has no route
        reports.append(reports[-1] if reports[-1].worst_stretch == math.inf else judged(len(reports)))
    sites, links = ranked_losses(spanner)
    mended = attrs.evolve(spanner, kept=spanner.edges, proven=reports[-1].ok)
    spare, obstacle = no_edges(), None
    if reports[-1].ok:
        spare = _beyond(spanner, prune(attrs.evolve(spanner, kept=no_edges()), effort=0))
    else:
        setting = spanner.sites, spanner.space, spanner.faults, spanner.stretch
        allowed, reach = spanner.problem.buildable.allowed, spanner.problem.buildable.max_length
        try:
            mended = build(*setting, keep=spanner.links, effort=effort, allowed=allowed, max_length=reach)
        except NoBypassError as error:
            obstacle = str(error)
    return Audit(
        spanner=spanner,
        report=reports[-1],
        worst_stretches=tuple(report.worst_stretch or 1.0 for report in reports),
        critical_sites=sites,
        critical_links=links,
        pieces=len(pieces_of(len(spanner.sites), spanner.edges)),
        spare_links=spare,
        mended=attrs.evolve(mended, frame=spanner.frame),
        obstacle=obstacle,
    )


def _beyond(network: Spanner, part: Spanner) -> Ints:
    """The links of the network that its part lacks."""
    return read_only(network.edges[find_edges(part.edges, network.edges) < 0])
