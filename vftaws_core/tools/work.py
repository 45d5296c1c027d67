"""Threads, progress, notes, limits and optional libraries."""

from .._support.extras import not_installed, require_extra
from .._support.limits import (
    MOST_DIMENSIONS,
    MOST_FAULTS,
    MOST_SITES,
    MOST_TABLED_SITES,
    require_feasible,
    require_links,
)
from .._support.notices import warn
from .._support.work import check_time, progress_bar, spread, thread_count, time_limited, working

__all__ = [
    "MOST_DIMENSIONS",
    "MOST_FAULTS",
    "MOST_SITES",
    "MOST_TABLED_SITES",
    "check_time",
    "not_installed",
    "progress_bar",
    "require_extra",
    "require_feasible",
    "require_links",
    "spread",
    "thread_count",
    "time_limited",
    "warn",
    "working",
]
