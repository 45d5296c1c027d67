"""One round removes a few links, buys what the requests then lack, and drops what that makes spare."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel

from ..demands.branching import UNLIMITED
from ..demands.pool import bit_of
from ..demands.state import MARK, STEPS
from .buying import serve
from .chain import (
    FORMER_SIZE,
    JOURNALLED,
    LEAST_PULL,
    ROUND,
    SIZE,
    Chain,
    begin_round,
    flip,
    throw,
    undo_round,
)
from .ruin import MOST_WOUNDS, ruin
from .spare_links import drop_some

# These affect links.
_CLEARING = 0.08  # the share of the rounds that also remove all links that no whole proof uses
_QUIET = 0.2  # and of those with no noise on the prices
_LEAST_NOISE, _MOST_NOISE = 0.02, 1.0
_MEMORY = 0.02  # the weight of a round in the typical rise of the price
_STEPS_A_ROUND = 300

#: The entries of `Notes.figures`.
BEST_EXCESS, BEST_PRICE, LOG_RISE, BEST_SIZE = range(4)


@by_reference
class Notes(NamedTuple):
    """The best network that a chain has seen, and a round's working memory."""

    figures: Floats
    best: Ints
    wounds: Ints
    slots: Ints
    order: Ints
    savings: Floats
    lost: Ints  # a set of links, as in `Chain.proofs`
    in_use: Ints  # likewise


def make_notes(chain: Chain) -> Notes:
    links, words = len(chain.links), len(chain.proofs)
    return Notes(
        figures=np.array([math.inf, math.inf, math.nan, 0]),
        best=np.zeros(links, np.int64),
        wounds=np.zeros(MOST_WOUNDS, np.int64),
        slots=np.zeros(len(chain.requests), np.int64),
        order=np.zeros(links, np.int64),
        savings=np.zeros(links),
        lost=np.zeros(words, np.int64),
        in_use=np.zeros(words, np.int64),
    )


@kernel(allocates=False)
def run_rounds(chain: Chain, notes: Notes, heat: float, rounds: int, steps: int) -> None:
    """A round that raises the price by x typical rises is kept with a chance of e^(−x/heat)."""
    clock, figures = chain.desk.state.clock, notes.figures
    last_step, worth = clock[STEPS] + steps, _appraise(chain, notes)
    for _ in range(rounds):
        if clock[STEPS] > last_step or not chain.tally[SIZE]:
            return
        clock[STEPS] += _STEPS_A_ROUND + 4 * chain.tally[SIZE]
        begin_round(chain)
        _set_mood(chain)
        ruin(chain, notes.wounds)
        rise = _appraise(chain, notes) - worth if _recreate(chain, notes) else math.inf
        if 1e-4 * chain.market.typical < rise < math.inf:
            known = math.log(rise) if math.isnan(figures[LOG_RISE]) else figures[LOG_RISE]
            figures[LOG_RISE] = known + _MEMORY * (math.log(rise) - known)
        if rise <= 0 or rise < -heat * math.exp(figures[LOG_RISE]) * math.log(1 - throw(chain)):
            worth += rise
        else:
            undo_round(chain)


@kernel(allocates=False)
def _set_mood(chain: Chain) -> None:
    mood = chain.mood[0]
    mood.noise = 0 if throw(chain) < _QUIET else _LEAST_NOISE * (_MOST_NOISE / _LEAST_NOISE) ** throw(chain)
    mood.surcharge = max(2 * throw(chain) - 1, 0) ** 2
    mood.pull = chain.market.typical * (LEAST_PULL + max(2 * throw(chain) - 1, 0) ** 2)
    mood.caution = max(4 * throw(chain) - 1, 0)
    mood.discount, mood.salt = throw(chain), int(throw(chain) * 2**53)


@kernel(allocates=False)
def _recreate(chain: Chain, notes: Notes) -> bool:
    """Serve the requests that have lost a link, in a random order, and drop what that leaves spare."""
    count = _list_broken(chain, notes)
    if throw(chain) < _CLEARING:
        _clear(chain, notes, count)
    for done in range(count):
        at = done + int(throw(chain) * (count - done))
        slot, notes.slots[at] = notes.slots[at], notes.slots[done]
        if not serve(chain, slot):
            return False
    drop_some(chain, notes.order, 0, _list_rivals(chain, notes), UNLIMITED)
    return True


@kernel(allocates=False)
def _list_broken(chain: Chain, notes: Notes) -> int:
    """List the slots whose proofs have lost a link, in their order, and return how many there are."""
    words, count = len(chain.proofs), 0
    for word in range(words):
        notes.lost[word] = 0
    for at in range(chain.tally[FORMER_SIZE]):
        if not chain.desk.state.built[chain.former_links[at]]:
            word, mask = bit_of(chain.former_links[at], words)
            notes.lost[word] |= mask
    for slot in range(len(chain.requests)):
        notes.slots[slot] = 0
    for word in range(words):
        for slot in range(len(chain.requests) if notes.lost[word] else 0):
            notes.slots[slot] |= chain.proofs[word, slot] & notes.lost[word]
    for slot in range(len(chain.requests)):
        if notes.slots[slot]:
            notes.slots[count] = slot
            count += 1
    return count


@kernel(allocates=False)
def _clear(chain: Chain, notes: Notes, broken: int) -> None:
    """Remove the links that only the `broken` proofs use."""
    for word in range(len(chain.proofs)):
        notes.in_use[word] = at = 0
        for slot in range(len(chain.requests)):
            if at < broken and notes.slots[at] == slot:
                at += 1
            else:
                notes.in_use[word] |= chain.proofs[word, slot]
    for at in range(chain.tally[SIZE] - 1, -1, -1):
        word, mask = bit_of(chain.links[at], len(chain.proofs))
        if not notes.in_use[word] & mask:
            flip(chain, chain.links[at])


@kernel(allocates=False)
def _list_rivals(chain: Chain, notes: Notes) -> int:
    """List the new links, and those that a changed proof uses or did use, the dearest first."""
    words, count = len(chain.proofs), 0
    for word in range(words):
        notes.in_use[word] = 0
        for at in range(chain.tally[JOURNALLED]):
            slot = chain.journal[at]
            notes.in_use[word] |= chain.proofs[word, slot] | chain.former_proofs[slot, word]
    for place in range(chain.tally[SIZE]):
        link = chain.links[place]
        word, mask = bit_of(link, words)
        if notes.in_use[word] & mask or chain.was_built[link] != chain.tally[ROUND]:
            saving, at = _share(chain, link) * (1 + chain.mood[0].noise * throw(chain)), count
            while at and notes.savings[at - 1] < saving:
                notes.order[at], notes.savings[at] = notes.order[at - 1], notes.savings[at - 1]
                at -= 1
            notes.order[at], notes.savings[at] = link, saving
            count += 1
    return count


@kernel(allocates=False)
def _share(chain: Chain, link: int) -> float:
    """A built link's price, with its share of those of its ends, and a fine for each that is over its cap."""
    market, share = chain.market, chain.market.price[link]
    for side in range(2):
        site = chain.desk.net.ends[link, side]
        degree = chain.desk.state.degree[site]
        share += market.site_price[site] / degree + market.fine * (degree > market.cap[site])
    return float(share)


@kernel(allocates=False)
def _appraise(chain: Chain, notes: Notes) -> float:
    """The network's price with its fines. It is noted if it is the best so far."""
    market, state, price, excess = chain.market, chain.desk.state, 0.0, 0.0
    state.clock[MARK] += 1
    for at in range(chain.tally[SIZE]):
        price += market.price[chain.links[at]]
        for side in range(2):
            site = chain.desk.net.ends[chain.links[at], side]
            if state.marks[site] != state.clock[MARK]:
                state.marks[site] = state.clock[MARK]
                price += market.site_price[site]
                excess += max(state.degree[site] - market.cap[site], 0)
    figures = notes.figures
    if excess < figures[BEST_EXCESS] or (excess == figures[BEST_EXCESS] and price < figures[BEST_PRICE]):
        figures[BEST_EXCESS], figures[BEST_PRICE], figures[BEST_SIZE] = excess, price, chain.tally[SIZE]
        for at in range(chain.tally[SIZE]):
            notes.best[at] = chain.links[at]
    return price + market.fine * excess
