"""The arcs that searches do without. Fewer arcs can only hide a route.

The proof for crowds needs one of these rules: no arc leads from an open vertex to a terminal one.
"""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Bools, Ints, kernel

from .instance import Instance

_HUB_DEGREE = 8  # times (faults + 2), well above an ordinary degree; affects speed, and can add a link


@kernel(allocates=False, inline=True)
def is_worthwhile(instance: Instance, tail: int, head: int, earlier: int, head_degree: int) -> bool:
    """No arc leads to a group, from an open vertex to a terminal one, or from a hub to yet another leaf.

    The tail has `earlier` arcs already. The head has `head_degree` links, this one included.
    """
    if instance.owner[head] < 0 or (instance.terminal[head] and not instance.terminal[tail]):
        return False
    return bool(
        instance.owner[tail] < 0
        or earlier < _HUB_DEGREE * (instance.faults + 2)
        or head_degree > instance.faults + 1
        or instance.weight[head] <= instance.weight[tail]
    )


@kernel()
def worthwhile_arcs(instance: Instance, tails: Ints, heads: Ints) -> Bools:
    """`is_worthwhile` for all the arcs of a network, which come by rising cost."""
    degree, earlier = np.zeros(len(instance.weight), np.int64), np.zeros(len(instance.weight), np.int64)
    for tail in tails:
        degree[tail] += 1
    wanted = np.empty(len(tails), np.bool_)
    for i in range(len(tails)):
        wanted[i] = is_worthwhile(instance, tails[i], heads[i], earlier[tails[i]], degree[heads[i]])
        earlier[tails[i]] += 1
    return wanted
