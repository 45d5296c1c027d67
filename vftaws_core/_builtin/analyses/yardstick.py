"""Tells whether a network is only compared with itself."""

from __future__ import annotations

import numpy as np

from vftaws_core import Spanner

from .nearby import Nearby


def is_own_yardstick(network: Spanner) -> bool:
    """Whether the best route over the allowed links is always the network's own."""
    problem, links, count = network.problem, network.links, len(network.sites)
    stretches = [network.promise.terms_of(it)[1] for it in network.demands] or [network.stretch]
    if not problem.is_relative or count < 2 or min(stretches) == np.inf:
        return False
    if problem.listed is not None:
        return bool(links.has(problem.listed.edges).all())
    if (problem.yardsticks.lengths < problem.existing.lengths).any():
        return False
    nearby, reach = Nearby(network.space, network.sites.points), problem.buildable.max_length
    for site in range(count):
        others = nearby.around(site, reach)
        pairs = np.column_stack([np.full_like(others, site), others])[others > site]
        if (nearby.lengths(pairs[~links.has(pairs)]) <= reach).any():
            return False
    return True
