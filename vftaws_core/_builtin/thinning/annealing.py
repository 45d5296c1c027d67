"""The local search: simulated annealing over the moves of `moves.py`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.work import check_time

from ..engine.graph import Records
from ..engine.search import STEPS
from .moves import MOVE, make_neighbourhood, move_some
from .trial import STEPS_A_CALL, Trial

# These affect links.
STAGES, _MOVES_A_CALL = 32, 512
_FEWEST_USERS = 0.4  # over the usual number: a move tries each link that has no more


class _Schedule(NamedTuple):
    hottest: float
    coldest: float
    doubles: float  # the share of the moves that add two links
    more_users: float  # a few moves try links with up to this share more than the fewest


# By the steps for each site. A brief search has no time to make up for bold moves.
_SCHEDULES = {300: _Schedule(0.15, 0.09, 0.0, 0.0), 10_000: _Schedule(0.26, 0.045, 0.3, 1.6)}
_FEW, _FOR_FEW = 128, _Schedule(0.14, 0.04, 0.65, 8.0)  # so few sites soon run out of simple moves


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
    plan = _FOR_FEW if len(search.caps) <= _FEW else _schedule_for(search.steps / len(search.vertices))
    near = make_neighbourhood(trial.candidates.nearest, search.caps, search.fines, plan.doubles)
    rng, clock = np.random.default_rng(search.seed), trial.work.clock
    begun = int(clock[STEPS])
    for stage, temperature in enumerate(np.geomspace(plan.hottest, plan.coldest, STAGES), 1):
        stop, users = begun + stage * search.steps // STAGES, trial.usual_users
        while (left := stop - clock[STEPS]) > 0:
            check_time()
            moves = _draw_moves(rng, search.vertices, temperature, users, plan.more_users)
            move_some(*trial.state(), near, moves, min(left, STEPS_A_CALL))
        yield STAGES - stage


def _schedule_for(steps: float) -> _Schedule:
    known, columns = np.log1p(list(_SCHEDULES)), zip(*_SCHEDULES.values(), strict=True)
    return _Schedule(*(float(np.interp(np.log1p(steps), known, column)) for column in columns))


def _draw_moves(
    rng: np.random.Generator, vertices: Ints, temperature: float, users: float, more: float
) -> Records:
    """A move that raises the price by x times that of its first link has a chance of e^(−x/temperature)."""
    moves = np.empty(_MOVES_A_CALL, MOVE)
    moves["vertex"] = vertices[rng.integers(len(vertices), size=len(moves))]
    moves["link"], moves["double"], moves["neighbour"], moves["second"], die = rng.random((5, len(moves)))
    moves["allowance"] = rng.exponential(temperature, len(moves))
    moves["users"] = users * _FEWEST_USERS * (1 + more * die**3)
    return moves
