"""What a base spanner spans."""

from __future__ import annotations

import attrs

from .._support.arrays import Floats, Ints, no_edges
from .space import Space


@attrs.frozen(eq=False)
class Items:
    """Weighted points of `space` to be spanned. A fault removes all the items of one owner.

    The links in `kept` exist already, and none is longer than the distance in the space. A base spanner may
    rely on them, and need not return them.
    """

    space: Space
    points: Floats
    weights: Floats
    owners: Ints
    kept: Ints = attrs.field(factory=no_edges)

    def __len__(self) -> int:
        return len(self.points)
