"""`audit`: where a network is weak, what it can spare, and what would mend it."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import attrs

from vftaws_core import LimitError, Report, Spanner, UnmetDemandError, build, verify
from vftaws_core.plugin import Aims, Ints
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import find_edges, no_edges, read_only
from vftaws_core.tools.stages import DEFAULT_TIME_LIMIT, TOLERANCE, require_spanner
from vftaws_core.tools.text import own_indices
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
    `critical_sites` and `critical_links` hold the `Loss` of each single one, worst first. With demands,
    each is a `DemandLoss`, and `critical_risks` has one for each risk.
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
    critical_risks: tuple[Loss, ...] = ()

    @property
    def new_links(self) -> Ints:
        return _beyond(self.mended, self.spanner)

    @property
    def marks(self) -> Marks:
        """What a map shows of this audit. There, infinity stands only for a loss that cuts sites off, or
        that breaks a demand.

        If the promise fails with nothing lost, only a loss that makes it worse is marked, or all would be.
        """
        unbroken = self.worst_stretches[0]
        floor = unbroken * (1 + 2 * TOLERANCE) if unbroken > self.spanner.stretch else 0.0

        fewest_broken = min((getattr(it, "breaks", 0) for it in self.critical_links), default=0)

        def shown(loss: Loss) -> float:
            if loss.cut_off or getattr(loss, "breaks", 0) > (0 if self.report.ok else fewest_broken):
                return math.inf
            return loss.worst_stretch if loss.worst_stretch > floor else math.nan

        losses = {it.link or it.site: shown(it) for it in self.critical_sites + self.critical_links}
        return Marks(
            site_stretches=[losses.get(site, math.nan) for site in range(len(self.spanner.sites))],
            link_stretches=[losses.get((a, b), math.nan) for a, b in self.spanner.edges.tolist()],
        )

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

    def judged(faults: int) -> Report:
        network = _with_at_most(spanner, faults)
        return verify(network, worst=True, time_limit=max(deadline - time.monotonic(), 1e-9))

    most = max((spanner.promise.terms_of(it)[0] for it in spanner.demands), default=spanner.problem.faults)
    reports = [judged(0)]
    while len(reports) <= most:  # more faults never mend a pair that has no route
        reports.append(reports[-1] if reports[-1].worst_stretch == math.inf else judged(len(reports)))
    sites, links, *risks = _losses(spanner)
    mended = attrs.evolve(spanner, kept=spanner.edges, paid=spanner.edges, proven=reports[-1].ok)
    spare, obstacle = no_edges(), None
    if reports[-1].ok:
        spare = _beyond(spanner, prune(attrs.evolve(spanner, kept=no_edges()), effort=0))
    else:
        setting = spanner.sites, spanner.space, spanner.faults, spanner.stretch
        keywords: dict[str, Any] = spanner.problem.keywords
        try:
            with own_indices():
                mended = build(*setting, keep=spanner.links, effort=effort, **keywords)
        except (NoBypassError, UnmetDemandError) as error:
            obstacle = str(error)
    return Audit(
        spanner=spanner,
        report=reports[-1],
        worst_stretches=tuple(report.worst_stretch or 1.0 for report in reports),
        critical_sites=sites,
        critical_links=links,
        critical_risks=risks[0] if risks else (),
        pieces=_pieces(spanner),
        spare_links=spare,
        mended=attrs.evolve(mended, frame=spanner.frame),
        obstacle=obstacle,
    )


def _with_at_most(spanner: Spanner, faults: int) -> Spanner:
    """The network with a promise that no demand has more faults in."""
    if not spanner.demands:
        return spanner.promising(faults)
    if all(spanner.promise.terms_of(it)[0] <= faults for it in spanner.demands):
        return spanner
    capped = (attrs.evolve(it, faults=it.faults and min(it.faults, faults)) for it in spanner.demands)
    return attrs.evolve(spanner, demands=tuple(capped), faults=min(spanner.faults, faults))


def _losses(spanner: Spanner) -> Sequence[tuple[Loss, ...]]:
    if not spanner.demands:
        return ranked_losses(spanner)
    from .demand_losses import ranked_demand_losses

    return ranked_demand_losses(spanner)


def _pieces(spanner: Spanner) -> int:
    """With demands, only the pieces that hold their ends count."""
    from .cuts import pieces_of

    pieces, ends = pieces_of(len(spanner.sites), spanner.edges), set(spanner.served.tolist())
    return sum(not ends.isdisjoint(it.tolist()) for it in pieces)


def _beyond(network: Spanner, part: Spanner) -> Ints:
    """The links of the network that its part lacks."""
    return read_only(network.edges[find_edges(part.edges, network.edges) < 0])
