"""From a user's arguments to a `Problem`, and the lengths of links within one."""

from __future__ import annotations

import math
import numbers

import attrs
import numpy as np

from .._geo.locating import as_located
from .._model.frame import Frame
from .._model.integer_names import own_indices
from .._model.links import Links, LinkTable
from .._model.problem import InRange, Listed, Problem
from .._model.promise import Promise
from .._model.sites import Sites, require_sites
from .._model.space import Metric, Space, as_space
from .._support.arrays import Ints, canonical, find_edges
from .._support.errors import InputError, PluginError
from .._support.notices import warn
from . import measure
from .link_arguments import as_links, as_measured_links

#: Affects the proof. A stated length this close to the usual one is taken for it, as in a file read back.
_LAST_DIGITS = 1e-11


def make_problem(
    sites: Sites,
    space: Space,
    promise: Promise,
    existing: LinkTable,
    allowed: Links | LinkTable | None,
    max_length: float | str | None,
) -> Problem:
    """Place the sites in the space, find the links that can be built, and measure the existing ones."""
    sites = _placed(sites, space)
    measure.require_connected(sites, space)
    frame = attrs.evolve(sites.frame, working=sites.crs or space.crs)
    reach = _checked_range(max_length, frame)
    given = None if allowed is None else as_measured_links(allowed, sites, "allowed")
    problem = restricted(Problem(sites=sites, space=space, promise=promise, existing=existing), given, reach)
    if space.has_distances and (given or problem.own):
        from .doubts import review_lengths

        review_lengths(problem, given or LinkTable(), frame)
    return problem


def problem_of_network(
    sites: Sites,
    space: Metric,
    promise: Promise,
    edges: Links | LinkTable,
    allowed: Links | LinkTable | None,
    max_length: float | str | None,
) -> Problem:
    """The problem in which all of a user's `edges` exist, with a note if some could not be built anew."""
    sites, space = require_sites(sites), as_space(space)
    existing = as_measured_links(edges, sites, "edges")
    problem = make_problem(sites, space, promise, existing, allowed, max_length)
    if len(beyond := problem.existing.edges[~problem.buildable.allows(problem.existing)]):
        a, b = map(sites.describe, beyond[0])
        warn(
            f"{len(beyond):,} of the network's links could not be built anew, such as {a} to {b}; "
            "as they exist, they count as allowed"
        )
    return problem


def restricted(problem: Problem, allowed: LinkTable | None, max_length: float) -> Problem:
    """The same problem, where a link can be built if the space, any list and the range all allow it.

    A link has the length that `allowed` gives it, or else its distance in the space. So has an existing one
    whose length is NaN.
    """
    space, points = problem.space, problem.sites.points
    declared = _declared(problem.sites, space, max_length)
    if space.has_junctions and declared is not None:
        from .trenches import in_trenches

        problem = in_trenches(problem, declared)
    existing = problem.existing.edges
    if allowed is not None:
        offered = allowed
    elif declared is not None:
        offered = LinkTable(declared, np.full(len(declared), np.nan))
    else:
        measured = LinkTable(existing, measure.lengths(space, points, existing))
        return _with_lengths(problem, measured, InRange(max_length))

    every = canonical(offered.edges, existing)
    lengths, exists = offered.lengths_of(every), problem.existing.has(every)
    possible = offered.has(every)
    if declared is not None:
        possible &= find_edges(declared, every) >= 0
    unknown = np.isnan(lengths) & (possible | exists)
    if not (space.has_distances or space.has_junctions):
        unknown &= np.isnan(problem.existing.lengths_of(every))
    lengths[unknown] = measure.lengths(space, points, every[unknown])
    possible &= (lengths <= max_length) & np.isfinite(lengths)
    links = LinkTable(every, lengths)
    return _with_lengths(problem, links.where(exists), Listed(links.where(possible), max_length, allowed))


def _with_lengths(problem: Problem, usual: LinkTable, buildable: InRange | Listed) -> Problem:
    """The existing links get their `usual` lengths, unless they come with others."""
    stated = problem.existing.lengths
    is_own = ~np.isnan(stated) & ~np.isclose(stated, usual.lengths, rtol=_LAST_DIGITS, atol=0)
    existing = LinkTable(usual.edges, np.where(is_own, stated, usual.lengths))
    return attrs.evolve(problem, existing=existing, buildable=buildable, displaced=usual.where(is_own))


def links_in(problem: Problem, edges: Ints) -> LinkTable:
    """Canonical `edges` with their lengths in the problem. Where links are listed, any other has NaN."""
    if problem.listed is not None:
        return LinkTable(edges, problem.listed.lengths_of(edges))
    measured = LinkTable(edges, measure.lengths(problem.space, problem.sites.points, edges))
    return LinkTable(edges, problem.own.union(measured).lengths_of(edges)) if problem.own else measured


def _placed(sites: Sites, space: Space) -> Sites:
    if not (sites.crs or sites.origin.file or space.file_crs):
        return as_located(sites, space)
    from .._geo.placing import placed

    return placed(sites, space)


def _checked_range(max_length: object, frame: Frame) -> float:
    if max_length is None:
        return math.inf
    reach = _range_in_text(max_length, frame) if isinstance(max_length, str) else max_length
    if isinstance(reach, bool) or not isinstance(reach, numbers.Real) or not float(reach) > 0:
        raise InputError(f"max_length must be a length above 0, not {max_length!r}")
    return float(reach)


def _range_in_text(text: str, frame: Frame) -> float:
    from .._geo.units import as_length

    if not frame.unit:
        raise InputError(f"max_length must be a number above 0, as the sites state no unit, not {text!r}")
    return as_length(text, frame, "max_length")


def _declared(sites: Sites, space: Space, max_length: float) -> Ints | None:
    if (pairs := space.allowed_links(sites.points, max_length) if len(sites) else None) is None:
        return None
    try:
        with own_indices():
            return as_links(pairs, sites, "links")
    except InputError as error:
        raise PluginError(f"{space!r} returned bad allowed links: {error}") from None
