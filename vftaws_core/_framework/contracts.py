"""What a strategy must offer at each stage of a pipeline, and what an analysis must."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import attrs
from numpy.typing import ArrayLike

from .._model.aims import Aims, Thinned
from .._model.items import Items
from .._model.problem import Problem
from .._model.report import Report
from .._model.space import Space
from .._model.spanner import Spanner
from .._support.arrays import Floats

if TYPE_CHECKING:
    from .._model.separators import Curves, Portals, Projection, Split


@runtime_checkable
class Decomposer(Protocol):
    """Splits sites along separators. A construction does the recursion."""

    @property
    def curves(self) -> Curves: ...

    def split(self, space: Space, points: Floats, cell: object) -> Split:
        """Split distinct located points. `cell` is None at first, then that of the points' `Part`."""


@runtime_checkable
class Projector(Protocol):
    """Puts sites on separators."""

    def cover(self, curves: Curves, wanted: float) -> float:
        """The stretch that this stage costs on such curves when offered `wanted` ≥ 1; inf if it cannot."""

    def project(
        self, space: Space, projections: Sequence[Projection], curves: Curves, cover: float
    ) -> Sequence[Portals]:
        """Portals for each projection, such that for every site p and position x, some portal of p has
        weight + |position − x| ≤ cover · (w(p) + d(p, x))."""


@runtime_checkable
class BaseSpanner(Protocol):
    """Spans items directly."""

    @property
    def least_stretch(self) -> float: ...

    def span(self, items: Items, faults: int, stretch: float) -> ArrayLike:
        """Links (m, 2) such that, for any two items and any `faults` owners (the ends' own included),
        some path of cost ≤ stretch · d_w has no inner vertex of those owners."""


@runtime_checkable
class ProblemSpanner(Protocol):
    """A base spanner that knows which links can be built, and the existing ones' lengths.

    Any other has its links mended.
    """

    def span_problem(self, problem: Problem) -> ArrayLike:
        """Links (m, 2) that can be built, and that keep the promise together with the existing ones."""


@runtime_checkable
class Designer(Protocol):
    """Chooses the links for demands, in place of all the stages up to the base spanner.

    It gets a problem only if its attribute `understands` lists all its `features`.
    """

    def design(self, problem: Problem, aims: Aims) -> ArrayLike:
        """Links (m, 2) that can be built, and that keep the promise together with the existing ones."""


@runtime_checkable
class Thinner(Protocol):
    """Improves a network that keeps its promise.

    It gets a problem that has `features` only if its attribute `understands` lists them.
    """

    def thin(self, spanner: Spanner, aims: Aims) -> Thinned:
        """Links that keep the network's promise, include its `kept` ones, and obey its `restriction`."""


@runtime_checkable
class Verifier(Protocol):
    """Checks a network against its promise.

    It gets a problem that has `features` only if its attribute `understands` lists them.
    """

    def check(self, spanner: Spanner) -> Report:
        """A witness of a failure, if it finds one. Only a decision on every case is `proven`."""


class Analysis(Protocol):
    """Answers a question about a network. It may also take keywords, each with a default."""

    def __call__(self, spanner: Spanner, /) -> object: ...


@attrs.frozen(kw_only=True)
class Plan:
    """The strategies that choose the first links. With a decomposer there is always a projector.

    `names` says what messages should call them, by the stage of the `Pipeline`.
    """

    base: BaseSpanner
    cluster: bool = False
    decomposer: Decomposer | None = None
    projector: Projector | None = None
    names: Mapping[str, object] = attrs.Factory(dict)


@runtime_checkable
class Construction(Protocol):
    """Chooses the first links by calling the plan's strategies on parts of the problem."""

    def least_stretch(self, plan: Plan) -> float:
        """It keeps any stretch above this one."""

    def construct(self, problem: Problem, plan: Plan) -> ArrayLike:
        """Links (m, 2) that can be built, and that keep the promise together with the existing ones."""
