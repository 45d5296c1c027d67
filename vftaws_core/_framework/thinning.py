"""The stage that thins a network."""

from __future__ import annotations

import attrs

from .._model.aims import Aims
from .._model.spanner import Spanner
from .._support.arrays import Ints, as_edges, find_edges
from .._support.errors import InputError, PluginError
from .._support.notices import warn
from .contracts import Thinner
from .pipeline import require_understood, strategy_name
from .problems import links_in


def thin(spanner: Spanner, thinner: Thinner, aims: Aims) -> Spanner:
    """The network that the thinner makes of this one, once its links have passed the cheap checks."""
    sites, problem = spanner.sites, spanner.problem
    require_understood(problem, "thinner", thinner)
    result = thinner.thin(spanner, aims)
    try:
        edges = as_edges(result.edges, len(sites))
        undecided = as_edges(result.undecided, len(sites), "undecided")
    except (InputError, AttributeError) as error:
        raise PluginError(
            f"the thinner {strategy_name(thinner)} must return Thinned links: {error}"
        ) from None

    def refuse(links: Ints, fault: str) -> None:
        if len(links):
            a, b = map(sites.describe, links[0])
            raise PluginError(f"the thinner {strategy_name(thinner)} {fault}: {a} to {b}")

    added = edges[~spanner.links.has(edges)]
    refuse(spanner.kept[find_edges(edges, spanner.kept) < 0], "dropped a kept link")
    if not aims.may_add:
        refuse(added, "added a link where it may only drop")
    new = links_in(problem, added)
    refuse(added[~problem.buildable.allows(new)], "added a link that is not allowed")
    lengths = spanner.links.union(new).lengths_of(edges)
    if len(undecided):
        warn(
            f"a limit on work left {len(undecided):,} of the links undecided: the promise holds, "
            "but those links may be spare"
        )
    displaced = problem.displaced.where(find_edges(edges, problem.displaced.edges) >= 0)
    return attrs.evolve(
        spanner, edges=edges, lengths=lengths, undecided=undecided, displaced=displaced, proven=False
    )
