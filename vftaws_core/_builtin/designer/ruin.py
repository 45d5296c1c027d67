"""Removes the links at a few sites that lie together."""

from __future__ import annotations

from vftaws_core.plugin import Ints, kernel

from ..demands.requests import NONE
from .chain import SIZE, Chain, flip, throw
from .spare_links import trim

# These affect links.
MOST_WOUNDS = 64
_GOING_ON = 0.75  # the chance of one more site
_STRAYING = 0.4  # and that it is found over links that are not built
_LONGEST_WALK = 6
_WHOLE = 0.6  # and that it loses all its links
_FAVOURING = 0.25  # the share of the rounds in which the links at a site nearby get a discount


@kernel(allocates=False)
def ruin(chain: Chain, wounds: Ints) -> None:
    """The ruin starts at a random link, and spreads from the `wounds`: the sites that have lost one."""
    state, first = chain.desk.state, chain.desk.net.first
    count = _cut(chain, chain.links[int(throw(chain) * chain.tally[SIZE])], wounds, 0)
    while throw(chain) < _GOING_ON:
        site = wounds[int(throw(chain) * count)]
        for _ in range(_LONGEST_WALK if throw(chain) < _STRAYING else 0):
            site = _beside(chain, site)
            if state.degree[site]:
                break
        is_whole = throw(chain) < _WHOLE
        at = state.degree[site] if is_whole else int(throw(chain) * state.degree[site]) + 1
        while at and state.degree[site]:
            at = min(at, state.degree[site]) - 1
            link = state.arcs[first[site] + at].link
            if not chain.market.is_kept[link]:
                count = _cut(chain, link, wounds, count)
            if not is_whole:
                break
    chain.mood[0].favourite = NONE
    if throw(chain) < _FAVOURING:
        chain.mood[0].favourite = _beside(chain, wounds[int(throw(chain) * count)])


@kernel(allocates=False)
def _cut(chain: Chain, link: int, wounds: Ints, count: int) -> int:
    """Remove a link and the dead ends that it leaves. Returns the new number of wounds."""
    flip(chain, link)
    for side in range(2):
        wounds[min(count, len(wounds) - 1)] = trim(chain, chain.desk.net.ends[link, side])
        count = min(count + 1, len(wounds))
    return count


@kernel(allocates=False)
def _beside(chain: Chain, site: int) -> int:
    """The other end of the cheaper of two of the site's links, built or not."""
    arcs, first, price = chain.desk.state.arcs, chain.desk.net.first, chain.market.price
    one = first[site] + int(throw(chain) * (first[site + 1] - first[site]))
    other = first[site] + int(throw(chain) * (first[site + 1] - first[site]))
    return int(arcs[one if price[arcs[one].link] <= price[arcs[other].link] else other].head)
