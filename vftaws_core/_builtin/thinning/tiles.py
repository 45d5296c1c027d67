"""Thins a large network tile by tile, so that threads or an executor can share the work.

A job sees its tile and a rim around it, and may change only links within the tile. It knows nothing of the
other jobs' changes, so the whole must be checked afterwards. A job may therefore use the cover lemma on
mere lower bounds too, which is seldom wrong, and gets further in the same steps.
"""

from __future__ import annotations

import itertools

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

# These affect speed and links.
TILE = 4096  # the most vertices in a tile
_RINGS = 3  # the width of the rim, in candidate links


def thin_tiles(layout: Layout, trial: Trial, lemma: bool, search: Search, size: int) -> None:
    """Have each tile of at most `size` vertices drop its spare links, and have its share of the search.

    The trial adopts the links. It also gets the witnesses that the tiles found, which it is yet to check.
    """
    candidates = attrs.evolve(trial.candidates, on=trial.on, fixed=np.array(trial.watch.links["fixed"]))
    count, cuts = len(layout.item), tile_cuts(layout.targets.tree, size).tolist()
    jobs, changed = [], []
    for first, stop in itertools.pairwise(cuts):
        vertices = _with_rim(candidates, first, stop)
        place = np.full(count, NONE)
        place[vertices] = np.arange(len(vertices))
        pairs, part = _part_of(candidates, vertices, place, first, stop)
        own = search.vertices[(first <= search.vertices) & (search.vertices < stop)]
        share = Search(
            vertices=place[own],
            steps=search.steps * len(own) // max(len(search.vertices), 1),
            caps=search.caps[vertices],
            fines=search.fines[vertices],
            seed=(*search.seed, first),
        )
        jobs.append((_instance_of(layout.instance, vertices), part, lemma, share))
        changed.append((pairs, np.append(vertices, NONE), ~part.fixed))
    on, results = candidates.on.copy(), spread(_thin_tile, jobs, label="thinning")
    for (pairs, vertices, free), (stays, witness, faults) in zip(changed, results, strict=True):
        links, known = pairs[: len(free)], free & (witness != NONE)
        on[links[free]] = stays[free]
        trial.watch.links["witness"][links[known]] = pairs[witness[known]]
        trial.watch.faults[links[known]] = vertices[faults[known]]
    trial.adopt(on)


def _thin_tile(
    instance: Instance, candidates: Candidates, lemma: bool, search: Search
) -> tuple[Bools, Ints, Ints]:
    """Which links are on, and for each the pair and the faults of its witness."""
    trial = Trial(instance, candidates, lemma)
    trial.certify(np.arange(len(candidates.ends)))  # a pair that needs links beyond the rim goes unwatched
    trial.drop_spare()
    anneal(trial, search)
    return trial.on, trial.watch.links["witness"].astype(np.int64), trial.watch.faults[:-1]


def _with_rim(candidates: Candidates, first: int, stop: int) -> Ints:
    vertices = ring = np.arange(first, stop)
    for _ in range(_RINGS):
        links = candidates.nearest[ring]
        ring = np.setdiff1d(candidates.ends[links[links != NONE]], vertices)
        vertices = np.union1d(vertices, ring)
    return vertices


def _part_of(
    candidates: Candidates, vertices: Ints, place: Ints, first: int, stop: int
) -> tuple[Ints, Candidates]:
    """The pairs among some vertices, and those vertices' candidates, renumbered by their `place`."""
    inside = place != NONE
    pairs = np.flatnonzero(inside[candidates.ends[:, 0]] & inside[candidates.ends[:, 1]])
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
