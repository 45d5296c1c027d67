"""A network in the making, with the links that each request's proof uses, and the means to undo a round."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Bools, Ints, by_reference, kernel
from vftaws_core.tools.arrays import record

from ..demands.branching import HOLDS, UNLIMITED, decide
from ..demands.requests import NONE, Requests
from ..demands.state import STEPS, Desk, make_desk, switch
from ..demands.task import Faults, Net, Records
from .market import Market

#: So many labels of a site and a number of hops can differ in cost, when a route is bought. Affects links.
BANDS = 6
#: In typical prices, what a route pays for using up its budget, so that of two free ones the shorter wins.
LEAST_PULL = 1e-6
_CAUTION = 2.0  # outside the rounds
_MOST_WORDS, _MOST_IN_ALL = 64, 2**23  # of a request's set of links, and of all those sets; affect speed

#: The entries of `Chain.tally`.
ROUND, SIZE, FORMER_SIZE, JOURNALLED, PASS, PURCHASE, DICE = range(7)

_MOOD = record(noise="f8", surcharge="f8", pull="f8", caution="f8", discount="f8", favourite="i8", salt="i8")
_SETTLED = record(cost="f8", search="i8")


@by_reference
class Chain(NamedTuple):
    """It serves only its `requests`, and a *slot* is a place in that list."""

    desk: Desk
    market: Market
    requests: Ints
    tally: Ints
    links: Ints  # the first SIZE are the built ones that are not kept
    place: Ints  # of each of those in `links`
    proofs: Ints  # for each word and slot, a word of the set of links that the proof uses
    blocker: Ints  # for each link, the slot that last needed it
    has_mattered: Bools  # for each slot, whether it has needed a link
    needed: Ints  # PASS, for a link that this pass of drops has found to be needed
    exposed: Ints  # PURCHASE, for the parts whose loss is still to be tried when a route is bought
    mood: Records  # one record, of how this round bends the prices
    settled: Records  # for each number of hops and site, the least cost that a search has settled there
    # What a round began with
    former_links: Ints
    was_built: Ints  # ROUND, for each of those
    former_proofs: Ints  # for each slot
    journal: Ints  # the slots whose proofs have changed
    journalled: Ints  # ROUND, for each of those


class Start(NamedTuple):
    """What a chain is made of. It can be sent to another process."""

    net: Net
    faults: Faults
    all_requests: Requests
    market: Market
    requests: Ints
    links: Ints


def make_chain(start: Start, seed: int = 0) -> Chain:
    """No request has a proof yet, so serve them all first."""
    count, links, slots = len(start.net.weight), len(start.net.cost), len(start.requests)
    words = 1
    while 64 * words < links and words < _MOST_WORDS and words * slots < _MOST_IN_ALL:
        words *= 2
    bought = start.links[~start.market.is_kept[start.links]]
    built = np.append(bought, np.flatnonzero(start.market.is_kept))
    chain = Chain(
        desk=make_desk(start.net, start.faults, start.all_requests, built, BANDS, words),
        market=start.market,
        requests=start.requests.copy(),
        tally=np.zeros(7, np.int64),
        links=np.append(bought, np.zeros(links - len(bought), np.int64)),
        place=np.zeros(links, np.int64),
        proofs=np.zeros((words, slots), np.int64),
        blocker=np.full(links, NONE),
        has_mattered=np.zeros(slots, np.bool_),
        needed=np.zeros(links, np.int64),
        exposed=np.zeros(count + links, np.int64),
        mood=np.zeros(1, _MOOD),
        settled=np.zeros(count * (max(start.all_requests.max_hops.max(), 0) + 1), _SETTLED),
        former_links=np.zeros(links, np.int64),
        was_built=np.full(links, NONE),
        former_proofs=np.zeros((slots, words), np.int64),
        journal=np.zeros(slots, np.int64),
        journalled=np.zeros(slots, np.int64),
    )
    chain.place[bought] = np.arange(len(bought))
    chain.tally[[SIZE, DICE]] = len(bought), np.random.default_rng(seed).integers(2**62)
    chain.mood[["favourite", "pull", "caution"]] = NONE, LEAST_PULL * start.market.typical, _CAUTION
    return chain


def links_of(chain: Chain) -> Ints:
    return np.sort(chain.links[: chain.tally[SIZE]])


@kernel(allocates=False)
def scatter(number: int) -> float:
    """A number from 0 to 1 that looks random. The constants are those of the hash SplitMix64."""
    bits = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(bits >> np.uint64(11)) / 2.0**53


@kernel(allocates=False)
def throw(chain: Chain) -> float:
    chain.tally[DICE] += 1
    return scatter(chain.tally[DICE])


@kernel(allocates=False)
def flip(chain: Chain, link: int) -> None:
    """Buy a link that is not built, or remove one that is. It must not be a kept one."""
    if chain.desk.state.built[link]:
        chain.tally[SIZE] -= 1
        last = chain.links[chain.tally[SIZE]]
        chain.links[chain.place[link]], chain.place[last] = last, chain.place[link]
    else:
        chain.links[chain.tally[SIZE]], chain.place[link] = link, chain.tally[SIZE]
        chain.tally[SIZE] += 1
    switch(chain.desk, link)


@kernel(allocates=False)
def prove(chain: Chain, slot: int) -> int:
    """Decide a request. If it holds, keep its new proof."""
    verdict = decide(chain.desk, chain.requests[slot], UNLIMITED)
    if verdict != HOLDS:
        chain.has_mattered[slot] = True
        return verdict
    is_first = chain.journalled[slot] != chain.tally[ROUND]
    if is_first:
        chain.journal[chain.tally[JOURNALLED]], chain.journalled[slot] = slot, chain.tally[ROUND]
        chain.tally[JOURNALLED] += 1
    for word in range(len(chain.proofs)):
        if is_first:
            chain.former_proofs[slot, word] = chain.proofs[word, slot]
        chain.proofs[word, slot] = chain.desk.state.used[word]
    chain.desk.state.clock[STEPS] += len(chain.proofs)
    return HOLDS


@kernel(allocates=False)
def begin_round(chain: Chain) -> None:
    chain.tally[ROUND] += 1
    chain.tally[JOURNALLED], chain.tally[FORMER_SIZE] = 0, chain.tally[SIZE]
    for at in range(chain.tally[SIZE]):
        chain.former_links[at], chain.was_built[chain.links[at]] = chain.links[at], chain.tally[ROUND]


@kernel(allocates=False)
def undo_round(chain: Chain) -> None:
    for at in range(chain.tally[SIZE] - 1, -1, -1):
        if chain.was_built[chain.links[at]] != chain.tally[ROUND]:
            flip(chain, chain.links[at])
    for at in range(chain.tally[FORMER_SIZE]):
        if not chain.desk.state.built[chain.former_links[at]]:
            flip(chain, chain.former_links[at])
    for at in range(chain.tally[JOURNALLED]):
        for word in range(len(chain.proofs)):
            chain.proofs[word, chain.journal[at]] = chain.former_proofs[chain.journal[at], word]
