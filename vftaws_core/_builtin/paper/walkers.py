"""Walks along separators, in steps that f's slope of at most 1 makes safe."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from vftaws_core.plugin import Bools, Floats, Ints

from .profiles import Profiles


class Walkers:
    """Two walkers for each row of the profiles, who leave `start` in opposite directions."""

    def __init__(self, profiles: Profiles, start: Floats, value: Floats) -> None:
        self._profiles = profiles
        self.row = np.tile(profiles.rows, 2)
        self.position = np.tile(start, 2)
        self.bound = np.tile(value, 2)  # never above f at the position
        self._heading = np.repeat([-1.0, 1.0], len(start))

    def walk(self, step: Callable[[Ints], tuple[Floats, Bools]], measured: Callable[[Ints], None]) -> None:
        """Bring all walkers to their ends.

        `step` gives the safe step of some walkers, and which of them find it too short. For those, `bound`
        is made exact and `measured` is called, after which their step must be long enough.
        """
        walking = np.flatnonzero(np.isfinite(self.bound))
        while len(walking):
            stuck = []
            while len(walking):
                length, short = step(walking)
                length = np.maximum(length, 0)
                position = self.position[walking] + self._heading[walking] * length
                end = self._profiles.length[self.row[walking]]
                inside = (length == 0) | np.where(self._heading[walking] > 0, position < end, position > 0)
                stuck.append(walking[inside & short])
                walking, position, length = (array[inside & ~short] for array in (walking, position, length))
                if len(walking):
                    self.position[walking] = position
                    straight = self._profiles.lower_bound(self.row[walking], position)
                    self.bound[walking] = np.maximum(self.bound[walking] - length, straight)
            walking = np.concatenate(stuck)
            self.bound[walking] = self._profiles.exact(self.row[walking], self.position[walking])
            measured(walking)
