"""Calls each kernel once, for `vftaws compile`."""

import numpy as np

from vftaws_core.plugin import Items

from . import Euclidean, Globe
from ._yao import Yao


def warm_up() -> None:
    points = np.random.default_rng(0).random((40, 2))
    for space in (Euclidean(), Globe()):
        Yao().span(Items(space, points, np.zeros(40), np.arange(40)), 1, 4.5)
