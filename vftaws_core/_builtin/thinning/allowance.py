"""How much work thinning may do, and on which links.

Where weights are a few times the spacing of the sites, a route has about four hops to a near site, and
covers few far ones. So more pairs are watched, moves are dearer, and a minimal network is slow to prove.
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from vftaws_core import Spanner

from ..engine.job import Job
from ..engine.nets import gather

# These affect links and speed. A step is one arc of a search, and some 20 million take a second. At effort 1,
# the steps for a number of sites are interpolated between these, and grow in proportion past the last.
STEPS_FOR_SITES = {1: 3e4, 12: 1.25e6, 30: 1.2e7, 100: 3e7, 1000: 1.3e8, 100_000: 1.5e8}
_ROUNDS = 3  # so many times a small network cools, and any other once
SMALL, _LARGE = 300, 20_000  # sites; fewer watched pairs make the moves of a large network cheaper
TILE, _HEAVY_TILE = 4096, 1600  # the most sites in a tile
_FEWER_STEPS_IF_EXACT = {_LARGE: 1, 100_000: 1 / 5}  # where the search would take half of the time
_WATCHED_IF_LARGE, _WATCHED, _WATCHED_CLOSELY, _WATCHED_AT_LAST = 12, 16, 64, 256  # pairs a site
_MOST_AT_LAST = 1_800_000  # for all the sites together, which takes some 500 MB

# For heavy sites: how many of them lie within their weight of a centre, and how many there are in all.
_FEWEST_NEAR, _MOST_NEAR, _MOST_HEAVY = 6, 110, 15_000
_MORE_STEPS_FOR_HEAVY = {SMALL: 1, 1000: 2.2, 10_000: 18}  # times the usual steps
_ALL_DECIDED, _MOST_PINNED_FROM, _MOST_PINNED = 1500, 8000, 0.06  # sites, sites, and a share of the links


@attrs.frozen(kw_only=True)
class Allowance:
    """The steps of each of the `rounds`, and the pairs that each site has `watched` in them and after them.

    If the sites are `heavy`, the longest links may be `pinned`, as a share of all. They give far pairs slack.
    """

    rounds: list[int]
    watched: int
    tile: int
    watched_at_last: int = 0
    heavy: bool = False
    pinned: float = 0.0


def allowance_for(job: Job, network: Spanner, effort: float) -> Allowance:
    """More effort adds rounds to the same first ones, and the best counts."""
    count = len(job.items)
    steps = _between(STEPS_FOR_SITES, count) * max(count / max(STEPS_FOR_SITES), 1)
    heavy = effort > 0 and SMALL < count <= _MOST_HEAVY and _is_heavy(job, network)
    steps *= _between(_MORE_STEPS_FOR_HEAVY, count) if heavy else 1
    steps *= _between(_FEWER_STEPS_IF_EXACT, count) if job.exact else 1
    coolings = _ROUNDS if count <= SMALL else 1
    wanted = effort * coolings
    rounds = [math.ceil(steps / coolings * min(wanted - done, 1)) for done in range(math.ceil(wanted))]
    if not heavy:
        watched = _WATCHED_CLOSELY if count <= SMALL else _WATCHED if count <= _LARGE else _WATCHED_IF_LARGE
        return Allowance(rounds=rounds, watched=watched, tile=TILE)
    pinned = np.interp(math.log(count), np.log([_ALL_DECIDED, _MOST_PINNED_FROM]), [0, _MOST_PINNED])
    at_last = min(_WATCHED_AT_LAST, _MOST_AT_LAST // count)
    return Allowance(
        rounds=rounds,
        watched=_WATCHED_CLOSELY,
        tile=_HEAVY_TILE,
        watched_at_last=at_last,
        heavy=True,
        pinned=float(pinned),
    )


def _between(table: dict[int, float], count: int) -> float:
    sites, values = np.log(list(table.items())).T
    return math.exp(np.interp(math.log(count), sites, values))


def _is_heavy(job: Job, network: Spanner) -> bool:
    weights = job.items.weights
    if not (job.exact and job.faults) or np.median(weights[network.edges].min(axis=1) - network.lengths) <= 0:
        return False
    centres = gather(job.metric, weights, 1.0, compact=True)
    return bool(_FEWEST_NEAR <= np.median(np.bincount(centres)[centres]) <= _MOST_NEAR)
