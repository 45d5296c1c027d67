"""The one pipeline: which strategy runs at each stage."""

from __future__ import annotations

from typing import Any, TypeVar, cast

import attrs

from .._model.problem import OWN_LENGTHS, Problem
from .._model.space import Metric, as_space
from .._support.errors import InputError, VftawsError
from .contracts import BaseSpanner, Construction, Decomposer, Designer, Projector, Thinner, Verifier
from .registry import CORE, installed

_Strategy = TypeVar("_Strategy")
_CONTRACTS: dict[str, Any] = {
    "construction": Construction,
    "decomposer": Decomposer,
    "projector": Projector,
    "base spanner": BaseSpanner,
    "designer": Designer,
    "thinner": Thinner,
    "verifier": Verifier,
}

#: The thinner behind the method "sparse", and behind pruning.
PRUNER = "local-search"
#: The construction behind clusters and separators, and the projector that it has unless another is named.
PAPER, PROJECTOR = "paper", "portals"
#: The designers behind the methods "sparse" and "greedy".
DESIGNER, QUICK_DESIGNER = "ruin-recreate", "greedy"


@attrs.frozen(kw_only=True)
class Pipeline:
    """How to build. Each strategy is a registered name or a plain object; `Pipeline()` is greedy.

    `decompose` splits the sites along separators, and `project` puts them on each (unused without it).
    `cluster` groups them by weight, and `base` spans the centres. `thin` improves the network, and may
    move links. `prune` returns a part of it in which no link is spare.
    `check` verifies the result, and `build` raises an error if it fails.
    `construct` runs the stages up to `base`. By default that is the paper's construction if there are
    separators or clusters, and otherwise the base spanner works alone.
    For demands, `design` takes the place of all those, and of the default thinner.
    """

    decompose: str | Decomposer | None = None
    project: str | Projector = PROJECTOR
    cluster: bool = False
    base: str | BaseSpanner = "greedy"
    thin: str | Thinner | None = None
    prune: bool = False
    check: str | Verifier | None = None
    construct: str | Construction | None = None
    design: str | Designer | None = None

    @classmethod
    def sparse(cls) -> Pipeline:
        """`method="sparse"`: greedy, and then a local search that leaves no link spare."""
        return cls(thin=PRUNER)

    @classmethod
    def greedy(cls) -> Pipeline:
        """`method="greedy"`: quick, for any stretch ≥ 1."""
        return cls()

    @classmethod
    def paper(cls, space: Metric) -> Pipeline:
        """`method="paper"`: the construction of Bhattacharjee and Inkulu, repaired, for any stretch > 2.

        Separators rest on floating-point geometry, so a network built on them is also proven.
        """
        decomposer = as_space(space).decomposer
        return cls(decompose=decomposer, cluster=True, check="exact" if decomposer else None)

    def replace(self, **changes: object) -> Pipeline:
        """A copy with some stages changed."""
        return attrs.evolve(self, **changes)  # type: ignore[arg-type]

    @classmethod
    def of(cls, method: str | Pipeline, space: Metric) -> Pipeline:
        """The pipeline that the argument `method` of `build` stands for."""
        if isinstance(method, Pipeline):
            return method
        if method == "sparse":
            return cls.sparse()
        if method == "greedy":
            return cls.greedy()
        if method == "paper":
            return cls.paper(space)
        raise InputError(f"method must be 'sparse', 'greedy', 'paper' or a Pipeline, not {method!r}")

    def for_demands(self) -> Pipeline:
        """The pipeline that serves demands in this one's place, or an error if it has stages that cannot."""
        plain = Pipeline().stages
        for stage in ("decompose", "project", "cluster", "base", "construct"):
            if (choice := self.stages.get(stage)) != plain.get(stage):
                raise InputError(
                    f"this method serves all pairs, as its stage {stage}={choice!r} does not understand "
                    "demands; use the method 'sparse' or 'greedy', or name a designer"
                )
        if self.design is None and self.thin == PRUNER:
            return attrs.evolve(self, design=DESIGNER, thin=None)
        return attrs.evolve(self, design=self.design or QUICK_DESIGNER)

    @property
    def proves_itself(self) -> bool:
        """Whether it keeps its promise by a proof of ours, so that no verifier need look at its links.

        That takes strategies from the box alone, and no separators, which rest on rounded geometry.
        """
        stages = {
            "construction": self.construct,
            "base spanner": self.base,
            "designer": self.design,
            "thinner": self.thin,
        }
        return self.decompose is None and all(_is_ours(role, it) for role, it in stages.items() if it)

    def proving(self) -> Pipeline:
        """The same, but checked by `exact` unless it proves itself."""
        return self if self.proves_itself else attrs.evolve(self, check="exact")

    @property
    def stages(self) -> dict[str, str | bool | None]:
        """Each stage with its strategy's name. `thin`, `construct` and `design` are left out if None."""
        choices = attrs.asdict(self, recurse=False)
        later = ("thin", "construct", "design")
        choices |= {stage: it for stage in later if (it := choices.pop(stage)) is not None}
        return {
            stage: it if isinstance(it, bool | None) else strategy_name(it) for stage, it in choices.items()
        }


def strategy(role: str, choice: str | _Strategy) -> _Strategy:
    """The object for a stage, given it or its name."""
    found = installed().load(role, choice)() if isinstance(choice, str) else choice
    contract = _CONTRACTS[role]
    if isinstance(found, type) or not isinstance(found, contract):
        members = " and ".join(name for name in vars(contract) if not name.startswith("_"))
        raise InputError(f"{choice!r} is not a {role}: that is a name, or an instance with {members}")
    return cast(_Strategy, found)


def _is_ours(role: str, choice: object) -> bool:
    try:
        return isinstance(choice, str) and installed().find(role, choice).package == CORE
    except VftawsError:  # a saved network may name a strategy that is not installed
        return False


def require_understood(problem: Problem, role: str, choice: object) -> None:
    """Refuse a strategy that does not say that it `understands` all the problem's features."""
    if unknown := problem.features.difference(getattr(choice, "understands", ())):
        advice = ", or leave the links' lengths out" if unknown == {OWN_LENGTHS} else ""
        raise InputError(
            f"the {role} {strategy_name(choice)} does not say that it understands {min(unknown)!r}, so it "
            f"might misjudge this network; use another{advice}"
        )


def strategy_name(choice: object) -> str:
    """What to call a strategy in a message or a file."""
    return choice if isinstance(choice, str) else type(choice).__name__
