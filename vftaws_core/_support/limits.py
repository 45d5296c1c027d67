"""Refuses a job that is too large, before it starts."""

from __future__ import annotations

import sys

from .errors import LimitError

MOST_SITES = 10_000_000
MOST_TABLED_SITES = 100_000
MOST_DIMENSIONS = 4096
MOST_FAULTS = 100  # but any number is fine once it leaves only two sites: every pair is then linked

_ALWAYS_FREE = 2**24  # bytes; affects speed, as the system is not asked about so little


def require_feasible(count: int, dimension: int, faults: int) -> None:
    """Check a job on `count` sites against the limits, and against the least memory that it needs."""
    if count > MOST_SITES:
        raise LimitError(f"{count:,} sites are past the limit of {MOST_SITES:,}; split them into regions")
    if dimension > MOST_DIMENSIONS:
        raise LimitError(
            f"{dimension:,} coordinates are past the limit of {MOST_DIMENSIONS:,}; check that each row is "
            "a site, or project the sites to fewer dimensions"
        )
    if MOST_FAULTS < faults < count - 2:
        raise LimitError(f"{faults} faults are past the limit of {MOST_FAULTS}; plan for fewer at once")
    size = count * (600 + 40 * dimension + 250 * (faults + 1))
    require_memory(size, f"a network of {count:,} sites for {faults} faults", "use fewer sites or faults")


def require_table(count: int, space: object) -> None:
    advice = "use fewer sites, or split them into regions"
    if count > MOST_TABLED_SITES:
        raise LimitError(
            f"{count:,} sites are past the limit of {MOST_TABLED_SITES:,} in {space!r}; {advice}"
        )
    require_memory(
        4 * count**2 + min(30 * count**2, 3e8), f"the table of distances for {count:,} sites", advice
    )


def require_links(count: float, purpose: str) -> None:
    require_memory(
        150 * count, f"{purpose}, about {count:,.0f} links,", "allow a greater stretch, or fewer faults"
    )


def require_memory(size: float, purpose: str, advice: str) -> None:
    """Raise a `LimitError` that gives `advice` unless `size` more bytes are free for `purpose`."""
    if size > _ALWAYS_FREE and size > (free := _free_memory()):
        raise LimitError(
            f"{purpose} needs about {size / 1e9:.2f} GB of memory, and {max(free, 0) / 1e9:.2f} GB is free; "
            f"{advice}"
        )


def _free_memory() -> float:
    """The least of what the machine, this process's limits and its container allow."""
    import psutil

    from .cgroups import memory_left

    free = [psutil.virtual_memory().available]
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                free.append(cap - taken)
        free.append(memory_left())
    return float(min(free))
