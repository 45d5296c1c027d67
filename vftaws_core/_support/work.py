"""Spreads independent jobs over threads or an executor, and shows their progress.

Jobs are cut the same way whatever runs them, and results come back in order, so neither the number of
threads nor the executor changes a result.
"""

from __future__ import annotations

import contextlib
import functools
import math
import numbers
import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from .errors import InputError, LimitError
from .notices import each_note_once

if TYPE_CHECKING:
    from .dispatch import Dispatcher

_Result = TypeVar("_Result")

_AHEAD_A_THREAD = 4  # jobs that are out before the first result is awaited; affects speed and memory
THREADS_VARIABLE = "VFTAWS_THREADS"

_dispatcher: ContextVar[Dispatcher | None] = ContextVar("dispatcher", default=None)
_show_progress: ContextVar[bool] = ContextVar("show_progress", default=False)
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextlib.contextmanager
def working(executor: Executor | None = None, progress: bool = False) -> Iterator[None]:
    """Within this block, jobs go to `executor`, long work shows a bar on a terminal, and no note repeats."""
    own = None if executor is None else _dispatcher_for(executor)
    dispatcher_token = _dispatcher.set(own or _dispatcher.get())
    progress_token = _show_progress.set(progress or _show_progress.get())
    try:
        with each_note_once():
            yield
    finally:
        _dispatcher.reset(dispatcher_token)
        _show_progress.reset(progress_token)
        if own:
            own.close()


def _dispatcher_for(executor: Executor) -> Dispatcher:
    from .dispatch import Dispatcher

    if not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return Dispatcher(executor)


@contextlib.contextmanager
def use_threads(count: int) -> Iterator[None]:
    """Within this block, `count` threads work. It sets `VFTAWS_THREADS`, and so holds for the process."""
    if isinstance(count, bool) or not isinstance(count, numbers.Integral) or count < 1:
        raise InputError(f"the number of threads must be a whole number of at least 1, not {count!r}")
    before = os.environ.get(THREADS_VARIABLE)
    os.environ[THREADS_VARIABLE] = str(count)
    try:
        yield
    finally:
        if before is None:
            del os.environ[THREADS_VARIABLE]
        else:
            os.environ[THREADS_VARIABLE] = before


@contextlib.contextmanager
def time_limited(seconds: float | None) -> Iterator[None]:
    """Within this block, `check_time` raises once `seconds` have passed."""
    if seconds is not None and not seconds > 0:
        raise InputError(f"time_limit must be a number of seconds above 0, not {seconds!r}")
    token = _deadline.set(math.inf if seconds is None else time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    if time.monotonic() > _deadline.get():
        raise LimitError(
            "the verification reached its time limit, and has neither proven nor refuted the promise; "
            "raise the limit, or spot-check with the verifier 'sampled'"
        )


@contextlib.contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[int], object]]:
    """Yields a function that advances the bar."""
    if not (label and _show_progress.get()):
        yield lambda steps: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(desc=label, total=total, delay=0.5, leave=False, disable=None, bar_format=layout) as bar:
        yield bar.update


def thread_count() -> int:
    """The user's setting, or else one for each processor that the process may keep busy."""
    if setting := os.environ.get(THREADS_VARIABLE):
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"{THREADS_VARIABLE} must be a whole number of at least 1, not {setting!r}")
        return int(setting)
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(processors, _cpu_quota()))


@functools.cache
def _cpu_quota() -> float:
    from .cgroups import cpu_quota

    return cpu_quota()


def spread(
    function: Callable[..., _Result],
    jobs: Sequence[tuple[object, ...]],
    *,
    label: str = "",
    threads: bool = True,
    local: bool = False,
) -> Iterator[_Result]:
    """Yield `function(*job)` for each job. `local` jobs share memory, so they never go to the executor."""
    dispatcher = None if local else _dispatcher.get()
    with contextlib.ExitStack() as stack:
        advance = stack.enter_context(progress_bar(label, len(jobs)))
        if len(jobs) > 1 and dispatcher is not None:
            results: Iterator[_Result] = dispatcher.run(function, jobs)
        elif len(jobs) > 1 and threads and thread_count() > 1:
            pool = ThreadPoolExecutor(thread_count())
            stack.callback(pool.shutdown, wait=False)  # Ctrl-C does not wait for running jobs
            results = _in_order(pool, function, jobs, ahead=_AHEAD_A_THREAD * thread_count())
        else:
            results = (function(*job) for job in jobs)
        for result in results:
            check_time()
            advance(1)
            yield result


def _in_order(
    executor: Executor, function: Callable[..., _Result], jobs: Sequence[tuple[object, ...]], ahead: int
) -> Iterator[_Result]:
    running: deque[Future[_Result]] = deque()
    try:
        for job in jobs:
            running.append(executor.submit(function, *job))
            if len(running) >= ahead:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()
