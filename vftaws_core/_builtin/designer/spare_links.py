"""Drops a link if each request whose proof uses it has another proof."""

from __future__ import annotations

from vftaws_core.plugin import Ints, kernel

from ..demands.branching import HOLDS
from ..demands.pool import bit_of
from ..demands.requests import NONE
from ..demands.state import STEPS
from .chain import PASS, Chain, flip, prove


@kernel(allocates=False)
def drop_some(chain: Chain, links: Ints, at: int, stop: int, steps: int) -> int:
    """Try the links from `at` to `stop`, within so many steps. Returns where to go on."""
    state = chain.desk.state
    chain.tally[PASS] += at == 0
    last_step = state.clock[STEPS] + steps
    while at < stop and state.clock[STEPS] < last_step:
        if state.built[links[at]] and chain.needed[links[at]] != chain.tally[PASS]:
            _try_to_drop(chain, links[at])
        at += 1
    return at


@kernel(allocates=False)
def _try_to_drop(chain: Chain, link: int) -> None:
    """The request that last needed the link is the most likely to need it again."""
    word, mask = bit_of(link, len(chain.proofs))
    flip(chain, link)
    first = chain.blocker[link]
    blocker = first if first != NONE and chain.proofs[word, first] & mask else NONE
    if blocker == NONE or prove(chain, blocker) == HOLDS:
        blocker = _first_to_fail(chain, word, mask)
    if blocker != NONE:
        flip(chain, link)
    for side in range(2):
        if blocker == NONE:
            trim(chain, chain.desk.net.ends[link, side])
        else:
            _mark_run(chain, link, chain.desk.net.ends[link, side], blocker)


@kernel(allocates=False, inline=True)
def _first_to_fail(chain: Chain, word: int, mask: int) -> int:
    chain.desk.state.clock[STEPS] += len(chain.requests) // 8
    for slot in range(len(chain.requests)):
        if chain.proofs[word, slot] & mask and prove(chain, slot) != HOLDS:
            return slot
    return NONE


@kernel(allocates=False)
def _mark_run(chain: Chain, link: int, site: int, blocker: int) -> None:
    """A route that passes a site with two links takes both. So if one is needed, the other is too."""
    state = chain.desk.state
    chain.needed[link], chain.blocker[link] = chain.tally[PASS], blocker
    while state.degree[site] == 2 and not chain.market.is_end[site]:
        first = chain.desk.net.first[site]
        arc = state.arcs[first + (state.arcs[first].link == link)]
        link, site = arc.link, arc.head
        if chain.needed[link] == chain.tally[PASS]:
            return
        chain.needed[link], chain.blocker[link] = chain.tally[PASS], blocker


@kernel(allocates=False)
def trim(chain: Chain, site: int) -> int:
    """Remove a dead end, which no route takes, from its tip on. Returns the site at which it began."""
    state = chain.desk.state
    while state.degree[site] == 1 and not chain.market.is_end[site]:
        arc = state.arcs[chain.desk.net.first[site]]
        link, head = arc.link, arc.head
        if chain.market.is_kept[link]:
            break
        flip(chain, link)
        site = head
    return site
