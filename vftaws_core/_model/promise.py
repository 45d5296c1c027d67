"""What a network guarantees, and how exactly that is meant."""

from __future__ import annotations

import decimal
import math
import numbers
from typing import TYPE_CHECKING

import attrs

from .._support.errors import InputError

if TYPE_CHECKING:
    from .demand import Demand, Risk

DEFAULT_FAULTS = 1
DEFAULT_STRETCH = 4.5

#: A route keeps the promise if it costs at most stretch · d_w · (1 + TOLERANCE): sums of floats round.
TOLERANCE = 1e-9
#: Constructions allow themselves less, so that rounding in a verifier cannot turn against them.
BUILD_TOLERANCE = 1e-10

_LARGEST_STRETCH = 1e100


@attrs.frozen
class Promise:
    """After any `faults` sites fail, each pair that is left has a route within `stretch` times its best.

    With `demands`, only they are promised anything, and a fault is a site, a link or one of the `risks`.
    """

    faults: int = DEFAULT_FAULTS
    stretch: float = DEFAULT_STRETCH
    demands: tuple[Demand, ...] = attrs.field(default=(), kw_only=True, repr=False)
    risks: tuple[Risk, ...] = attrs.field(default=(), kw_only=True, repr=False)

    @classmethod
    def of(
        cls,
        faults: object = DEFAULT_FAULTS,
        stretch: object = None,
        epsilon: object = None,
        *,
        unbounded: bool = False,
    ) -> Promise:
        """The promise that a user's arguments ask for, or an `InputError`. If `unbounded`, t may be inf."""
        return cls(_checked_faults(faults), _checked_stretch(stretch, epsilon, unbounded))

    def faults_among(self, count: int) -> int:
        """The faults that matter, as a pair of `count` sites can lose only the others.

        A demand can lose links too.
        """
        return self.faults if self.demands else max(0, min(self.faults, count - 2))

    def terms_of(self, demand: Demand) -> tuple[int, float]:
        """The faults and the stretch of a demand: its own, or else the network's."""
        return self.faults if demand.faults is None else demand.faults, demand.stretch or self.stretch


def stretch_text(stretch: float, digits: int) -> str:
    """A stretch that a network keeps, rounded up, so that it keeps the printed one too."""
    rounding = decimal.Context(digits, decimal.ROUND_CEILING)
    return f"{float(rounding.create_decimal(repr(float(stretch) / (1 + BUILD_TOLERANCE)))):.{digits}g}"


def _checked_faults(faults: object) -> int:
    if isinstance(faults, bool) or not isinstance(faults, numbers.Integral) or int(faults) < 0:
        raise InputError(f"faults must be a whole number of at least 0, not {faults!r}")
    return int(faults)


def _checked_stretch(stretch: object, epsilon: object, unbounded: bool) -> float:
    """The stretch, given as itself or as the paper's `epsilon`, or else the default."""
    if epsilon is not None:
        if stretch is not None:
            raise InputError("give stretch or epsilon, not both: epsilon=e means stretch=4+e")
        if not isinstance(epsilon, numbers.Real) or not 0 < float(epsilon) < math.inf:
            raise InputError(f"epsilon must be a finite number above 0, not {epsilon!r}")
        stretch = 4 + float(epsilon)
    if stretch is None:
        return DEFAULT_STRETCH
    if isinstance(stretch, numbers.Real) and stretch == math.inf:
        if unbounded:
            return math.inf
        raise InputError("stretch must be a finite number of at least 1, not inf, unless there are demands")
    if not isinstance(stretch, numbers.Real) or not 1 <= float(stretch) <= _LARGEST_STRETCH:
        raise InputError(f"stretch must be a finite number of at least 1, not {stretch!r}")
    return float(stretch)
