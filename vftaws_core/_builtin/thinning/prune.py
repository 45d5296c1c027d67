"""`prune`, which offers thinning for a network of the user's own."""

from __future__ import annotations

from concurrent.futures import Executor

import attrs

from vftaws_core import InputError, Spanner, verify
from vftaws_core.plugin import Aims, Links
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical
from vftaws_core.tools.stages import as_links, require_spanner, strategy, thin
from vftaws_core.tools.work import working


def prune(
    spanner: Spanner,
    *,
    keep: Links | None = None,
    objective: str = "links",
    effort: float = 1.0,
    executor: Executor | None = None,
    progress: bool = False,
) -> Spanner:
    """A part of the network that still keeps its promise, and in which no link is spare.

    The links in `keep` stay, as do those that the network was built to keep, and any beyond its range.
    `objective` and `effort` are as in `build`.
    A network that does not keep its promise is refused, with the failure that breaks it.
    """
    sites = require_spanner(spanner, "prune").sites
    aims = attrs.evolve(Aims.of(sites, objective, effort), may_add=False)
    kept = canonical(spanner.kept, as_links(() if keep is None else keep, sites, "keep"))
    if len(absent := kept[~spanner.links.has(kept)]):
        a, b = absent[0]
        raise InputError(f"keep links {sites.describe(a)} to {sites.describe(b)}, but the network does not")
    if spanner.restriction is not None:  # the promise rests on these only for as long as they exist
        kept = canonical(kept, spanner.edges[~spanner.restriction.allows(spanner.edges, spanner.lengths)])
    with working(executor, progress), measure.remembering(spanner.space, sites.points):
        if (witness := verify(spanner, time_limit=None).witness) is not None:
            p, q = (sites.describe(site) for site in witness.pair)
            failed = ", ".join(sites.describe(site) for site in witness.failed) or "no site"
            raise InputError(
                f"the network does not keep its promise, so it has no link to spare: with {failed} failed, "
                f"{p} and {q} have stretch {witness.stretch:.6g}, above {spanner.stretch:g}; "
                "promise less, or build with these links kept"
            )
        return thin(attrs.evolve(spanner, kept=kept), strategy("thinner", "local-search"), aims)
