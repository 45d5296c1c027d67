"""What the user should know, though the work goes on. The command line prints it on stderr."""

import contextlib
import logging
from collections.abc import Iterator
from contextvars import ContextVar

logger = logging.getLogger("vftaws")

_said: ContextVar[set[str] | None] = ContextVar("said", default=None)


def warn(text: str) -> None:
    if (said := _said.get()) is not None:
        if text in said:
            return
        said.add(text)
    logger.warning(text)


@contextlib.contextmanager
def each_note_once() -> Iterator[None]:
    token = _said.set(set() if _said.get() is None else _said.get())
    try:
        yield
    finally:
        _said.reset(token)
