"""The result: a network, with the promise that it is meant to keep."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Self, cast

import attrs

from .._support.arrays import no_edges
from .._support.errors import InputError
from .links import Links, LinkTable
from .names import SiteKey, counted
from .network import Network
from .problem import Problem
from .promise import DEFAULT_FAULTS, Promise
from .report import Witness
from .restriction import Restriction
from .sites import Sites
from .space import Metric, as_space

if TYPE_CHECKING:
    import geopandas
    import networkx
    import scipy.sparse
    from matplotlib.axes import Axes

    from .._builtin.analyses.weak_points import WeakPoints
    from .._builtin.files.marks import Marks
    from .._builtin.paper.steps import Steps
    from .._framework.pipeline import Pipeline
    from .._framework.wishes import Demands, Risks
    from .demand import Group
    from .prices import Prices
    from .route import Route


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Spanner(Network):
    """Links between `sites` in `space`. Get one from `build`, `load` or `Spanner.from_edges`.

    `edges` is (m, 2) site indices, smaller first, sorted and unique; `lengths` holds their lengths.
    Of them, `kept` existed already, and thinning has not shown that the `undecided` ones are needed.
    For each link with a length of its own, `displaced` has the one that it would have without.
    With a `restriction`, only some links can be built, and the promise is relative.
    It may serve only `demands`, over `optional` sites and under `risks`. With `prices`, all links but the
    `paid` ones count in its `price`.
    `frame` has the coordinate system and the unit. `pipeline` built it, and is None for another's network.
    It is `proven` if our own construction or a verifier has shown that it keeps its promise.
    """

    pipeline: Pipeline | None = None
    proven: bool = False

    @classmethod
    def of(cls, problem: Problem, links: LinkTable) -> Self:
        """The network of `links`, as an answer to `problem`. Nothing is checked."""
        return cls(
            sites=problem.sites,
            space=problem.space,
            edges=links.edges,
            lengths=links.lengths,
            faults=problem.promise.faults,
            stretch=problem.promise.stretch,
            kept=problem.existing.edges[links.has(problem.existing.edges)],
            restriction=Restriction.of(problem),
            displaced=problem.displaced,
            demands=problem.promise.demands,
            risks=problem.promise.risks,
            optional=problem.optional,
            prices=problem.prices,
        )

    @classmethod
    def from_edges(
        cls,
        sites: Sites,
        space: Metric,
        edges: Links | LinkTable,
        faults: int = DEFAULT_FAULTS,
        stretch: float | None = None,
        *,
        epsilon: float | None = None,
        allowed: Links | LinkTable | None = None,
        max_length: float | str | None = None,
        demands: Demands | None = None,
        optional: Group | None = None,
        risks: Risks | None = None,
        prices: Prices | None = None,
    ) -> Spanner:
        """Any network, as pairs of sites by index or by name, with a promise for `verify` to check.

        A link with a length of its own is (a, b, length). Of repeats, the shortest counts.
        The keywords are those of `build`. The links exist, so only later ones have a price.
        """
        from .._framework.problems import problem_of_network
        from .._framework.wishes import Wishes

        wishes = Wishes(as_space(space), demands, optional, risks, prices)
        promise = Promise.of(faults, stretch, epsilon, unbounded=wishes.has_demands)
        problem = wishes.added_to(problem_of_network(sites, space, promise, edges, allowed, max_length))
        return attrs.evolve(cls.of(problem, problem.existing), kept=no_edges())

    def promising(self, faults: int | None = None, stretch: float | None = None) -> Self:
        """The same network with another promise to check. A part that is None stays as it is."""
        if faults is None and stretch is None:
            return self
        promise = Promise.of(
            self.faults if faults is None else faults,
            self.stretch if stretch is None else stretch,
            unbounded=bool(self.demands),
        )
        proven = self.proven and promise.faults <= self.faults and promise.stretch >= self.stretch
        return attrs.evolve(self, faults=promise.faults, stretch=promise.stretch, proven=proven)

    @functools.cached_property
    def is_own_yardstick(self) -> bool:
        """Whether the allowed links are just its own, so that its stretch is 1 however poor it is."""
        from .._builtin.analyses.yardstick import is_own_yardstick

        return is_own_yardstick(self)

    @functools.cached_property
    def weak_points(self) -> WeakPoints:
        """What no choice among the allowed links could survive. It is false if there is nothing."""
        from .._framework.analysis import analyse

        return cast("WeakPoints", analyse(self, "weak-points"))

    @functools.cached_property
    def construction(self) -> Steps | None:
        """The steps of the paper's construction, found on request. None if that did not build it."""
        from .._builtin.paper.steps import steps_of

        return steps_of(self)

    def route(
        self,
        a: SiteKey,
        b: SiteKey | None = None,
        failed: Iterable[SiteKey] = (),
        failed_links: Iterable[Iterable[SiteKey]] = (),
        failed_risks: Iterable[str] = (),
    ) -> Route:
        """The cheapest route from `a` to `b` without the `failed` sites, links (pairs) and risks (names).

        Give each site by index or by name. The second of several sites called "Mast" is "Mast#2".
        An integer is always an index, so a site called 17 is "17".
        With no `b`, the route goes to a's gateways. It keeps to a demand's `max_hops` if it can.
        """
        from .._builtin.analyses.routing import route_between

        return route_between(self, a, b, failed, failed_links, failed_risks)

    def backups(self, a: SiteKey | None = None, b: SiteKey | None = None) -> list[Route]:
        """Routes from `a` to `b`, the cheapest first, such that any promised failure spares a good one.

        None of them is needless, and each one's failures are a case that only it serves.
        With no `b`, they go to a's gateways. With no site at all, they are those of every demand in turn.
        """
        from .._builtin.analyses.backups import backups_of

        return backups_of(self, a, b)

    def marks(
        self,
        *,
        failed: Iterable[SiteKey] = (),
        failed_links: Iterable[Iterable[SiteKey]] = (),
        failed_risks: Iterable[str] = (),
        route: Route | Witness | None = None,
        separators: bool = False,
        colour_by: str | None = None,
        steps: bool = False,
        level: int | None = None,
    ) -> Marks:
        """What `save` can show on a map: the arguments of `plot`, and with `steps` all of the levels."""
        from .._builtin.analyses.routing import marks_of

        marks = marks_of(self, route, separators, failed, failed_links, failed_risks)
        return marks.showing(self, colour_by, steps, level)

    def to_networkx(self) -> networkx.Graph:
        """Nodes are indices, with `name`, `weight` and `pos`. Edges have `length`, and cost as `weight`."""
        from .._builtin.files.convert import to_networkx

        return to_networkx(self)

    def to_scipy_sparse(self) -> scipy.sparse.csr_array:
        """The symmetric matrix of costs. A link of cost 0 is a stored zero, which `csgraph` honours."""
        from .._builtin.files.convert import to_scipy_sparse

        return to_scipy_sparse(self)

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """A row for each link: `source`, `target`, `length`, `cost`, and its shortest path as geometry."""
        from .._builtin.files.convert import to_geodataframe

        return to_geodataframe(self)

    def save(
        self, path: str | os.PathLike[str], *, with_coords: bool = False, marks: Marks | None = None
    ) -> None:
        """Write a file, whole or not at all. The extension sets the format.

        `load` reads .vftaws. The exports are .csv, .xlsx, .graphml, .geojson, .gpkg, .kml, .kmz, .html, .png,
        .svg and .pdf, and those that plugins add. `with_coords` adds both ends' coordinates and the unit
        to .csv and .xlsx. A map also shows the `marks`.
        """
        from .._builtin.files.outputs import save_all

        save_all({path: self if marks is None else (self, marks)}, with_coords=with_coords)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        failed: Iterable[SiteKey] = (),
        route: Route | Witness | None = None,
        separators: bool = False,
        failed_links: Iterable[Iterable[SiteKey]] = (),
        failed_risks: Iterable[str] = (),
        colour_by: str | None = None,
        level: int | None = None,
    ) -> Axes:
        """Draw the space, the links along their paths and the sites by weight, on `ax` or a new figure.

        What has `failed` is crossed out. `route` is highlighted with its own failures; it
        may be the witness of a report. `separators` adds those of the paper's construction, and a `level`
        shows only the steps of that depth. Sites can take their colours from the column `colour_by`.
        """
        from .._builtin.maps.figure import draw

        marks = self.marks(
            failed=failed,
            failed_links=failed_links,
            failed_risks=failed_risks,
            route=route,
            separators=separators,
        )
        return draw(self, marks.showing(self, colour_by, False, level), ax)

    def _repr_html_(self) -> str:
        from .._builtin.maps.notebook import summary

        return summary(self)

    def __repr__(self) -> str:
        relative = "" if self.restriction is None else " relative to the allowed links"
        doubt = "" if self.proven or self.pipeline is None else " (not checked)"
        served = f"{counted(len(self.demands), 'demand')}, " if self.demands else ""
        price = "" if self.prices is None else f"price={self.price:.6g}, "
        return (
            f"<Spanner: {len(self.sites)} sites, {len(self.edges)} links, {served}{price}"
            f"faults={self.faults}, stretch={self.stretch:g}{relative}{doubt}, in {self.space!r}>"
        )


def require_spanner(spanner: object, purpose: str) -> Spanner:
    """The argument of the function `purpose`, or an `InputError` if it is no `Spanner`."""
    if not isinstance(spanner, Spanner):
        raise InputError(f"{purpose} needs a Spanner, not {type(spanner).__name__}; see Spanner.from_edges")
    return spanner
