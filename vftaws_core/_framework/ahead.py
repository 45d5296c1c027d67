"""`compile_kernels`."""

from __future__ import annotations

from concurrent.futures import Executor

from .._kernels.progress import compiled_so_far
from .._support.work import spread, working
from .registry import installed


def compile_kernels(*, executor: Executor | None = None, progress: bool = False) -> dict[str, int]:
    """Compile and cache the kernels of all installed plugins, so that no later run waits for that.

    Returns how many functions each plugin's warm-up compiled. An `executor` of processes shares the work.
    """
    entries = [it for it in installed().entries if it.role == "warm-up"]
    jobs = [(f"{it.package}:{it.offer.name}",) for it in entries]
    with working(executor, progress):
        counts = list(spread(_warm_up, jobs, label="compiling", threads=False))
    return {it.offer.name: count for it, count in zip(entries, counts, strict=True)}


def _warm_up(name: str) -> int:
    before = compiled_so_far()
    installed().load("warm-up", name)()
    return compiled_so_far() - before
