"""The pairs that thinning watches, and for each a *certificate*: the links that its proof used.

A pair stays good as long as those links stay, so dropping a link puts only its own users in doubt.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vftaws_core.plugin import Floats, Ints, by_reference, kernel, require_memory
from vftaws_core.tools.arrays import record

from ..engine.decide import BREAKS, HOLDS, PATIENCE, UNDECIDED, decide, failed_owner, reset
from ..engine.graph import NONE, Records, as_int, natural
from ..engine.search import DEPTH, LOGGED, STAMP, STEPS, Goal, Scene, aim_at
from .candidates import Candidates

FREE, SPARE = range(2)  # the entries of `Watch.pool`: the first unused use, and how many are unused

# These affect speed.
_RESERVE = 2**16  # unused uses, with fewer of which the kernels pause for more
_MOST_SORTED = 24  # of a link's users
_SHARED_END = 0.1  # a user counts as this much cheaper for each end that it shares with the link

_PAIR = record(direct="f8", a="i4", b="i4", first_use="i4")
# `witness` is the pair that last broke without the link. It is `undecided` if a search for one gave up.
_LINK = record(
    cost="f8", price="f8", users="i4", first_use="i4", witness="i4", on="?", fixed="?", undecided="?"
)
# One link of one certificate. It is in a two-way list for the link, and the pair's uses follow by `sibling`.
# The `pair` of an unused one is NONE.
_USE = record(pair="i4", link="i4", previous="i4", next="i4", sibling="i4")


@by_reference
class Watch(NamedTuple):
    """Link i, which is on or off, joins the ends of pair i. The further pairs are only watched."""

    pairs: Records
    links: Records
    faults: Ints  # those that break each link's witness, padded with NONE; and in a last row, the latest
    uses: Records
    pool: Ints
    queue: Ints  # working memory
    lemma: bool


def make_watch(candidates: Candidates, faults: int, lemma: bool) -> Watch:
    links = np.zeros(len(candidates.prices), _LINK)
    links["price"], links["on"], links["fixed"] = candidates.prices, candidates.on, candidates.fixed
    links["cost"] = candidates.costs[: len(links)]
    links["first_use"] = links["witness"] = NONE
    witnesses, pool = np.full((len(links) + 1, faults), NONE), np.array([NONE, 0])
    empty = Watch(np.zeros(0, _PAIR), links, witnesses, np.zeros(0, _USE), pool, np.zeros(0, np.int64), lemma)
    return with_pairs(empty, candidates.ends, candidates.direct)


def with_pairs(watch: Watch, ends: Ints, direct: Floats) -> Watch:
    """The watch with more pairs at those direct costs. They have no certificates yet."""
    pairs = np.zeros(len(watch.pairs) + len(ends), _PAIR)
    pairs[: len(watch.pairs)], new = watch.pairs, pairs[len(watch.pairs) :]
    new["a"], new["b"], new["direct"], new["first_use"] = *ends.T, direct, NONE
    return watch._replace(pairs=pairs, queue=np.empty(len(pairs), np.int64))


def with_room(watch: Watch, wanted: int = 0) -> Watch:
    """The watch with room for so many more uses, and for the reserve."""
    if watch.pool[SPARE] >= wanted + _RESERVE:
        return watch
    old = len(watch.uses)
    size = old + max(old // 2, 4 * len(watch.pairs), wanted + wanted // 8) + 2 * _RESERVE
    require_memory(_USE.itemsize * size, "thinning the network", "use the method 'greedy', or fewer sites")
    uses = np.empty(size, _USE)
    uses[:old], uses["pair"][old:] = watch.uses, NONE
    uses["sibling"][old:-1], uses["sibling"][-1] = np.arange(old + 1, size, dtype=np.int32), watch.pool[FREE]
    watch.pool[:] = old, watch.pool[SPARE] + size - old
    return watch._replace(uses=uses)


def certificates(watch: Watch) -> Ints:
    """The rows (pair, link) of all certificates."""
    used = watch.uses[watch.uses["pair"] != NONE]
    return np.column_stack([used["pair"], used["link"]])


@kernel(allocates=False)
def take_over(watch: Watch, uses: Ints) -> None:
    """Give the pairs in the rows (pair, link) those certificates, for which there must be room."""
    for row in range(len(uses)):
        _forget(watch, uses[row, 0])
    for row in range(len(uses)):
        _add_use(watch, uses[row, 0], uses[row, 1])


@kernel(allocates=False, inline=True)
def has_room(watch: Watch) -> bool:
    return bool(watch.pool[SPARE] >= _RESERVE)


@kernel(allocates=False, inline=True)
def aim_at_pair(scene: Scene, watch: Watch, pair: int) -> Goal:
    """Routes start at the heavier end, which has the easier time covering the other."""
    instance = scene.instance
    a, b = as_int(watch.pairs[pair].a), as_int(watch.pairs[pair].b)
    if instance.weight[a] < instance.weight[b]:
        a, b = b, a
    return aim_at(scene, a, b, instance.stretch * watch.pairs[pair].direct, watch.lemma)


@kernel(allocates=False)
def certify(scene: Scene, watch: Watch, pair: int) -> int:
    """Decide a pair. If it HOLDS, it gets a new certificate. If it BREAKS, the faults are the latest."""
    instance, work = scene.instance, scene.work
    work.clock[STAMP] += 1
    work.clock[LOGGED] = 0
    steps, begun = PATIENCE * (instance.faults + 1), work.clock[STEPS]
    verdict = decide(scene, aim_at_pair(scene, watch, pair), steps, False)
    if verdict == BREAKS:
        for depth in range(instance.faults):
            watch.faults[-1, depth] = failed_owner(work, depth) if depth < work.clock[DEPTH] else NONE
    reset(work)
    if verdict != HOLDS:  # a search that ran out of steps has shown nothing
        return verdict if work.clock[STEPS] - begun < steps else UNDECIDED
    if work.clock[LOGGED] > watch.pool[SPARE]:
        return UNDECIDED
    _forget(watch, pair)
    for row in range(work.clock[LOGGED]):
        _add_use(watch, pair, work.log[row, 1])
    return HOLDS


@kernel(allocates=False)
def certify_some(scene: Scene, watch: Watch, pairs: Ints, verdicts: Ints, steps: int) -> int:
    """Returns how many of the pairs there were room and steps for."""
    work = scene.work
    stop = work.clock[STEPS] + steps
    for i in range(len(pairs)):
        if not has_room(watch) or work.clock[STEPS] > stop:
            return i
        verdicts[i] = certify(scene, watch, pairs[i])
    return len(pairs)


@kernel(allocates=False, inline=True)
def queue_users(watch: Watch, link: int) -> int:
    """Put the link's users in `watch.queue`, and return their number.

    Those with the least room come first, as they are the likeliest to break, and the quickest to decide.
    """
    queue, count, use = watch.queue, 0, watch.links[link].first_use
    while use != NONE:
        pair, slot = watch.uses[use].pair, count
        room = _room_of(watch, pair, link)
        while slot and room < _room_of(watch, queue[min(slot, _MOST_SORTED) - 1], link):
            before = min(slot, _MOST_SORTED) - 1
            queue[slot], slot = queue[before], before
        queue[slot] = pair
        count, use = count + 1, watch.uses[use].next
    return count


@kernel(allocates=False, inline=True)
def _room_of(watch: Watch, pair: int, link: int) -> float:
    user, ends = watch.pairs[natural(pair)], watch.pairs[natural(link)]
    shared = (user.a == ends.a) + (user.a == ends.b) + (user.b == ends.a) + (user.b == ends.b)
    return float(user.direct * (1 - _SHARED_END * shared))


@kernel(allocates=False, inline=True)
def _add_use(watch: Watch, pair: int, link: int) -> None:
    number = watch.pool[FREE]
    use = watch.uses[number]
    watch.pool[FREE], watch.pool[SPARE] = use.sibling, watch.pool[SPARE] - 1
    use.pair, use.link, use.previous = pair, link, NONE
    watch.links[link].users += 1
    use.next, use.sibling = watch.links[link].first_use, watch.pairs[pair].first_use
    if use.next != NONE:
        watch.uses[use.next].previous = number
    watch.links[link].first_use = watch.pairs[pair].first_use = number


@kernel(allocates=False, inline=True)
def _forget(watch: Watch, pair: int) -> None:
    while watch.pairs[pair].first_use != NONE:
        number = watch.pairs[pair].first_use
        use = watch.uses[number]
        watch.links[use.link].users -= 1
        if use.previous == NONE:
            watch.links[use.link].first_use = use.next
        else:
            watch.uses[use.previous].next = use.next
        if use.next != NONE:
            watch.uses[use.next].previous = use.previous
        watch.pairs[pair].first_use, use.sibling, use.pair = use.sibling, watch.pool[FREE], NONE
        watch.pool[FREE], watch.pool[SPARE] = number, watch.pool[SPARE] + 1
