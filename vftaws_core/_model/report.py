"""What a verifier returns."""

from __future__ import annotations

import math

import attrs

from .names import Named


@attrs.frozen(repr=False)
class Witness(Named):
    """A broken promise: with the sites `failed` gone, the best route between `pair` costs `route_cost`.

    Sites are indices. `route_cost` is inf if no route is left; `direct_cost` is the pair's d_w, or under
    a relative promise the cost of its best route over the allowed links, with the same sites gone.
    """

    pair: tuple[int, int]
    failed: tuple[int, ...]
    route_cost: float
    direct_cost: float

    @property
    def stretch(self) -> float:
        return self.route_cost / self.direct_cost if self.direct_cost else math.inf

    def in_words(self, labels: list[str]) -> str:
        p, q, *failed = (labels[site] for site in (*self.pair, *self.failed))
        outcome = f"stretch {self.stretch:.6g}" if self.route_cost < math.inf else "no route"
        return f"{outcome} from {p} to {q}, with {', '.join(failed) or 'no site'} failed"


@attrs.frozen(kw_only=True)
class Report:
    """The verdict of the verifier `method`.

    `ok`: no failure was found; otherwise `witness` shows one.
    `proven`: the promise holds for every pair under every fault set. A sampled check never says so.
    `worst_stretch`: the least stretch that the network keeps, if it was asked for.
    `relative`: only some links are allowed, so the promise is silent on the network's `weak_points`.
    `against_itself`: those are just the network's own links, so any such network would pass.
    """

    method: str
    proven: bool
    witness: Witness | None = None
    worst_stretch: float | None = None
    relative: bool = False
    against_itself: bool = False

    @property
    def ok(self) -> bool:
        return self.witness is None

    def __bool__(self) -> bool:
        return self.ok
