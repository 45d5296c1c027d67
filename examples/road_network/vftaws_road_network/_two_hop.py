"""A base spanner. It asks the space for distances alone, so it works in any."""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Ints, Items


class TwoHop:
    """Takes pairs by rising cost, and links one unless `faults` + 1 owners each have a relay for it.

    A relay is linked to both ends, and cheap enough. One of them survives, so no route needs more than two
    links. That takes many more links than greedy, and cubic time.
    """

    least_stretch = 1.0

    def span(self, items: Items, faults: int, stretch: float) -> Ints:
        direct = items.space.distances(items.points, items.points) + np.add.outer(
            items.weights, items.weights
        )
        cost = np.full_like(direct, np.inf)
        pairs = np.column_stack(np.triu_indices(len(items), 1))
        for p, q in pairs[np.argsort(direct[tuple(pairs.T)], kind="stable")].tolist():
            relays = cost[p] + cost[q] <= stretch * direct[p, q]
            if len(set(items.owners[relays].tolist())) <= faults:
                cost[p, q] = cost[q, p] = direct[p, q]
        return np.argwhere(np.triu(np.isfinite(cost)))
