"""Thins a large network tile by tile, so that threads or an executor can share the work.

A job sees its tile and a rim around it, and may change only links within the tile. It knows nothing of the
other jobs' changes, so the whole must be checked afterwards. A job may therefore use the cover lemma on
mere lower bounds too, which is seldom wrong, and gets further in the same steps.
"""

from __future__ import annotations

import functools
import itertools
from typing import NamedTuple

import attrs
import numpy as np

from vftaws_core.plugin import Bools, Ints
from vftaws_core.tools.work import spread

from ..engine.graph import NONE
from ..engine.instance import Instance
from ..engine.layout import Layout
from ..engine.metric import cut_out
from ..engine.tree import tile_cuts
from .annealing import Search, anneal
from .candidates import Candidates
from .trial import Trial
from .watch import certificates

_RINGS = 2  # the width of the rim, in candidate links; affects speed and links


def thin_tiles(layout: Layout, trial: Trial, lemma: bool, search: Search, size: int) -> None:
    """Have each tile of at most `size` vertices drop its spare links, and have its share of the search.

    The trial adopts the links and the certificates. It also gets the witnesses, which it is yet to check.
    """
    candidates = attrs.evolve(trial.candidates, on=trial.on, fixed=np.array(trial.watch.links["fixed"]))
    cuts = tile_cuts(layout.targets.tree, size).tolist()
    cut = functools.partial(_cut, layout.instance, candidates, search)
    tiles = list(spread(cut, list(itertools.pairwise(cuts)), local=True))
    jobs = [(it.instance, it.candidates, lemma, it.search, it.own) for it in tiles]
    on, uses = candidates.on.copy(), []
    for tile, found in zip(tiles, spread(_thin_tile, jobs, label="thinning"), strict=True):
        free, pairs = ~tile.candidates.fixed, tile.pairs
        links, known = pairs[: len(free)], free & (found.witness != NONE)
        on[links[free]] = found.on[free]
        trial.watch.links["witness"][links[known]] = pairs[found.witness[known]]
        trial.watch.faults[links[known]] = np.append(tile.vertices, NONE)[found.faults[known]]
        uses.append(pairs.astype(np.int32)[found.uses])
    trial.adopt(on, np.concatenate(uses) if lemma == trial.watch.lemma else None)


@attrs.frozen(eq=False)
class _Tile:
    """Some `vertices` and the `pairs` among them, renumbered in the rest. It answers for its `own` pairs."""

    vertices: Ints
    pairs: Ints
    own: Bools
    instance: Instance
    candidates: Candidates
    search: Search


class _Thinned(NamedTuple):
    """Which links are on, the pair and the faults of each one's witness, and the own pairs' certificates."""

    on: Bools
    witness: Ints
    faults: Ints
    uses: Ints


def _cut(instance: Instance, candidates: Candidates, search: Search, first: int, stop: int) -> _Tile:
    vertices, place = _with_rim(candidates, first, stop), np.full(len(instance.weight), NONE)
    place[vertices] = np.arange(len(vertices))
    pairs, part = _part_of(candidates, vertices, place, first, stop)
    moved = search.vertices[(first <= search.vertices) & (search.vertices < stop)]
    share = Search(
        vertices=place[moved],
        steps=search.steps * len(moved) // max(len(search.vertices), 1),
        caps=search.caps[vertices],
        fines=search.fines[vertices],
        seed=(*search.seed, first),
    )
    starts = candidates.ends[pairs, 0]
    return _Tile(
        vertices, pairs, (first <= starts) & (starts < stop), _instance_of(instance, vertices), part, share
    )


def _thin_tile(
    instance: Instance, candidates: Candidates, lemma: bool, search: Search, own: Bools
) -> _Thinned:
    trial = Trial(instance, candidates, lemma)
    trial.certify(np.arange(len(candidates.ends)))  # a pair that needs links beyond the rim goes unwatched
    trial.drop_spare()
    anneal(trial, search)
    watch, uses = trial.watch, certificates(trial.watch)
    return _Thinned(
        trial.on, watch.links["witness"].astype(np.int64), watch.faults[:-1], uses[own[uses[:, 0]]]
    )


def _with_rim(candidates: Candidates, first: int, stop: int) -> Ints:
    inside, ring = np.zeros(len(candidates.nearest), np.bool_), np.arange(first, stop)
    inside[ring] = True
    for _ in range(_RINGS):
        links = candidates.nearest[ring]
        ends = candidates.ends[links[links != NONE]]
        ring = np.unique(ends[~inside[ends]])
        inside[ring] = True
    return np.flatnonzero(inside)


def _part_of(
    candidates: Candidates, vertices: Ints, place: Ints, first: int, stop: int
) -> tuple[Ints, Candidates]:
    """The pairs among some vertices, and those vertices' candidates, renumbered by their `place`."""
    inside = place != NONE
    pairs = np.flatnonzero(inside[candidates.ends[:, 0]])
    pairs = pairs[inside[candidates.ends[pairs, 1]]]
    links = pairs[pairs < len(candidates.prices)]
    number = np.full(len(candidates.prices) + 1, NONE)
    number[links] = np.arange(len(links))
    ends = candidates.ends[links]
    return pairs, attrs.evolve(
        candidates,
        ends=place[candidates.ends[pairs]],
        lengths=candidates.lengths[pairs],
        costs=candidates.costs[pairs],
        direct=candidates.direct[pairs],
        prices=candidates.prices[links],
        on=candidates.on[links],
        fixed=candidates.fixed[links] | ((ends < first) | (ends >= stop)).any(axis=1),
        nearest=number[candidates.nearest[vertices]],
    )


def _instance_of(instance: Instance, vertices: Ints) -> Instance:
    fields = ("weight", "radius", "terminal", "rank", "loose", "row_of")
    return instance._replace(
        **{name: getattr(instance, name)[vertices] for name in fields},
        metric=cut_out(instance.metric, vertices),
        owner=np.arange(len(vertices)),
    )
