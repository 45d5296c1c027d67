"""`prune`, which offers thinning for a network of the user's own."""

from __future__ import annotations

from concurrent.futures import Executor

import attrs
import numpy as np

from vftaws_core import BrokenPromiseError, InputError, LinkTable, Spanner, Witness, verify
from vftaws_core.plugin import Aims, Ints, Links, Listed
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import canonical, find_edges
from vftaws_core.tools.stages import as_measured_links, require_spanner, strategy, thin
from vftaws_core.tools.work import warn, working


def prune(
    spanner: Spanner,
    *,
    keep: Links | LinkTable | None = None,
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
    problem, named = spanner.problem, _own_links(spanner, () if keep is None else keep)
    irreplaceable = spanner.edges[spanner.lengths > problem.buildable.max_length]
    if problem.listed is None:
        irreplaceable = canonical(irreplaceable, problem.beyond_range.edges)
    kept = canonical(spanner.kept, named, irreplaceable)
    with working(executor, progress), measure.remembering(spanner.space, sites.points):
        if (witness := (report := verify(spanner, time_limit=None)).witness) is not None:
            raise BrokenPromiseError(
                "the network does not keep its promise, so it has no link to spare: "
                f"{_in_words(witness, spanner)}; promise less, or build with these links kept",
                spanner,
                report,
            )
        while True:
            thinned = thin(attrs.evolve(spanner, kept=kept), strategy("thinner", "local-search"), aims)
            if not len(needed := _needed_after_all(spanner, thinned.edges)):
                return attrs.evolve(_part_of(spanner, thinned), proven=True)
            kept = canonical(kept, needed)


def _in_words(witness: Witness, spanner: Spanner) -> str:
    if spanner.demands:
        return witness.in_words(list(spanner.sites.labels))
    p, q = map(spanner.sites.describe, witness.pair)
    failed = ", ".join(map(spanner.sites.describe, witness.failed)) or "no site"
    return f"with {failed} failed, {p} and {q} have stretch {witness.stretch:.6g}, above {spanner.stretch:g}"


def _part_of(whole: Spanner, part: Spanner) -> Spanner:
    """Once a link with a length of its own has gone, any listed link that it displaced counts again."""
    problem, restriction = whole.problem, whole.restriction
    if restriction is None or problem.listed is None or not isinstance(problem.buildable, Listed):
        return part
    lengths = part.links.union(problem.buildable.links).union(problem.listed).lengths
    return attrs.evolve(part, restriction=attrs.evolve(restriction, lengths=lengths))


def _needed_after_all(whole: Spanner, edges: Ints) -> Ints:
    """The dropped links whose ends lack routes that are good beside the shorter links that they displaced."""
    longer, left = whole.problem.longer, edges
    while whole.problem.listed is not None and (find_edges(left, longer.edges) < 0).any():
        if (witness := _witness_without_others(whole, left)) is None:
            break
        pair = canonical(np.array([witness.pair]))
        left = canonical(
            left, pair if find_edges(left, pair)[0] < 0 and longer.has(pair)[0] else longer.edges
        )
    for link in left[find_edges(edges, left) < 0] if whole.demands else ():  # whose witness names no link
        fewer = left[(left != link).any(axis=1)]
        left = left if _witness_without_others(whole, fewer) else fewer
    return left[find_edges(edges, left) < 0]


def _witness_without_others(whole: Spanner, edges: Ints) -> Witness | None:
    part = attrs.evolve(whole, edges=edges, lengths=whole.links.lengths_of(edges))
    return verify(_part_of(whole, part), time_limit=None).witness


def _own_links(spanner: Spanner, keep: Links | LinkTable) -> Ints:
    """The links in `keep`, which must be the network's."""
    named, describe = as_measured_links(keep, spanner.sites, "keep"), spanner.sites.describe
    if len(absent := named.edges[~spanner.links.has(named.edges)]):
        a, b = map(describe, absent[0])
        raise InputError(f"keep links {a} to {b}, but the network does not")
    stated = named.where(~np.isnan(named.lengths))
    is_same = np.isclose(stated.lengths, spanner.links.lengths_of(stated.edges), atol=0)
    if len(others := stated.edges[~is_same]):
        a, b = map(describe, others[0])
        warn(
            f"keep gives {len(others):,} links other lengths than the network does, such as {a} to {b}; "
            "the network's count, so state them with its links"
        )
    return named.edges
