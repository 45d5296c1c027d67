"""The strategies of the paper's construction, and their shares of the stretch."""

from __future__ import annotations

import attrs

from vftaws_core.plugin import BaseSpanner

_LARGEST_EPSILON = 0.25  # affects links: wider clusters are fewer, but leave the base less stretch
_GUARD_EPSILON_SHARE = 1 / 6  # likewise: of the widest clusters that a base over the guards allows


@attrs.frozen(kw_only=True)
class Shares:
    """The stretch that each stage may cost. `cover` is the projector's."""

    faults: int
    base: BaseSpanner
    cluster: bool
    line_stretch: float
    cover: float = 1.0
    margin: float = 1.0  # pays for rounding at the separators
    over_guards: Shares | None = None  # gives the separators' lines more stretch, if they need it

    @property
    def epsilon(self) -> float:
        """The radius of a cluster, relative to a member's weight."""
        least = self.base.least_stretch
        return min(
            _LARGEST_EPSILON, (self.line_stretch - 2) / 2, (self.line_stretch - least) / (least + 1) / 2
        )

    @property
    def base_stretch(self) -> float:
        """The stretch of a base spanner over the centres."""
        return (self.line_stretch - self.epsilon) / (1 + self.epsilon)

    @property
    def can_span_guards(self) -> bool:
        """Whether the stretch allows a base spanner over the guards."""
        return self.guard_epsilon > 0 and self.guard_stretch > self.base.least_stretch

    @property
    def guard_epsilon(self) -> float:
        """`epsilon` for a base spanner over the guards."""
        least = self.base.least_stretch
        return min(_LARGEST_EPSILON, _GUARD_EPSILON_SHARE * (self.line_stretch - 2 - least) / (2 + 2 * least))

    @property
    def guard_stretch(self) -> float:
        """The stretch of a base spanner over the guards."""
        return (self.line_stretch - 2 - 2 * self.guard_epsilon) / (1 + 2 * self.guard_epsilon)
