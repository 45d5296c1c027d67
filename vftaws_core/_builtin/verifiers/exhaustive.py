"""The verifier `exhaustive`."""

from __future__ import annotations

import itertools
import math
from typing import ClassVar

import attrs
import numpy as np

from vftaws_core import LimitError, Report, Spanner, Witness
from vftaws_core.tools.stages import DEMANDS, JUNCTIONS, OWN_LENGTHS, RISKS
from vftaws_core.tools.work import check_time

from .witness import direct_costs, worst_of

_MOST_WORK = 2e9  # pairs, summed over the fault sets
_OVERHEAD = 3000  # of one fault set, in pairs


@attrs.frozen
class Exhaustive:
    """Computes all routes under every fault set, smallest sets first. For a few dozen sites."""

    understands: ClassVar = (OWN_LENGTHS, DEMANDS, RISKS, JUNCTIONS)

    def check(self, spanner: Spanner) -> Report:
        if spanner.demands:
            from .fault_lists import first_broken_demand

            witness: Witness | None = first_broken_demand(spanner)
            return Report(method="exhaustive", proven=witness is None, witness=witness)
        count = len(spanner.sites)
        if count < 2:
            return Report(method="exhaustive", proven=True)
        sizes = range(spanner.problem.faults + 1)
        totals = itertools.accumulate(math.comb(count, size) * (count**2 + _OVERHEAD) for size in sizes)
        if any(total > _MOST_WORK for total in totals):
            raise LimitError(
                f"{count:,} sites have too many sets of {spanner.faults} faults to list; "
                "the verifier 'exact' gives the same verdict without listing them"
            )
        everyone = np.arange(count)
        direct = direct_costs(spanner, everyone, count)
        for size in sizes:
            for failed in itertools.combinations(range(count), size):
                check_time()
                if witness := worst_of(spanner, everyone, everyone, failed, direct):
                    return Report(method="exhaustive", proven=False, witness=witness)
        return Report(method="exhaustive", proven=True)
