"""The verifier `sampled`."""

from __future__ import annotations

from typing import ClassVar

import attrs
import numpy as np

from vftaws_core import Report, Spanner
from vftaws_core.tools.stages import OWN_LENGTHS
from vftaws_core.tools.work import check_time

from .witness import direct_costs, worst_of

_SOURCES = 32
_FAULT_SETS = 4


@attrs.frozen
class Sampled:
    """A seeded spot check, and never a proof: from a few sites to all others, with some neighbours failed."""

    understands: ClassVar = (OWN_LENGTHS,)

    def check(self, spanner: Spanner) -> Report:
        sites, edges = spanner.sites, spanner.edges
        everyone = np.arange(len(sites))
        rng = np.random.default_rng(0)
        for source in rng.permutation(everyone)[:_SOURCES, None]:
            direct = direct_costs(spanner, source, len(sites))
            neighbours = edges[:, ::-1][edges == source]
            for _ in range(_FAULT_SETS):
                check_time()
                failed = rng.permutation(neighbours)[: spanner.faults].tolist()
                if witness := worst_of(spanner, source, everyone, failed, direct):
                    return Report(method="sampled", proven=False, witness=witness)
        return Report(method="sampled", proven=False)
