"""The local search: simulated annealing over the moves of `moves.py`."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.work import check_time

from ..engine.search import STEPS
from .moves import DICE, make_neighbourhood, move_some
from .trial import STEPS_A_CALL, Trial

# These affect links.
HOTTEST, COLDEST, STAGES = 0.25, 0.03, 32
DOUBLES = 0.25  # the share of the moves that add two links
_MOVES_A_CALL = 256


@attrs.frozen(eq=False, kw_only=True)
class Search:
    """So many `steps` of moves at `vertices`. Each link over a vertex's cap pays that vertex's fine."""

    vertices: Ints
    steps: int
    caps: Floats
    fines: Floats
    seed: tuple[int, ...]


def anneal(trial: Trial, search: Search) -> None:
    for _ in cool(trial, search):
        pass


def cool(trial: Trial, search: Search) -> Iterator[int]:
    """Anneal, and pause after each stage with the number of those that are left."""
    if not len(search.vertices):
        return
    near = make_neighbourhood(trial.candidates.nearest, search.caps, search.fines, DOUBLES)
    rng, clock = np.random.default_rng(search.seed), trial.work.clock
    begun = int(clock[STEPS])
    for stage, temperature in enumerate(np.geomspace(HOTTEST, COLDEST, STAGES), 1):
        stop = begun + stage * search.steps // STAGES
        while (left := stop - clock[STEPS]) > 0:
            check_time()
            vertices, dice = rng.choice(search.vertices, _MOVES_A_CALL), rng.random((_MOVES_A_CALL, DICE))
            move_some(*trial.state(), near, vertices, dice, temperature, min(left, STEPS_A_CALL))
        yield STAGES - stage
