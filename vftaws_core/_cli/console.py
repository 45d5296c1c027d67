"""What a command says: lines for a person, or one JSON object for a script."""

from __future__ import annotations

import enum
import json
import logging
import math
import sys
from collections.abc import Iterable
from typing import Any, Self

import click

from vftaws_core.tools.text import printable

_logger = logging.getLogger("vftaws")


class Exit(enum.IntEnum):
    OK = 0
    FAILS = 1
    BAD_INPUT = 2
    LIMIT = 3
    BUG = 70
    CLOSED_PIPE = 141


class Console(logging.Handler):
    """Gathers a command's result, and meanwhile prints each distinct warning on stderr."""

    def __init__(self, as_json: bool) -> None:
        super().__init__(logging.WARNING)
        self._as_json = as_json
        self._lines: list[tuple[str, str]] = []
        self._facts: dict[str, Any] = {}
        self._warnings: list[str] = []

    def __enter__(self) -> Self:
        _logger.addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        _logger.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self._warnings:
            self._warnings.append(text)
            erase_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
            click.echo(f"{erase_bar}Note: {printable(text)}", err=True)

    def say(self, label: str, text: str) -> None:
        """Add a line to the result for a person."""
        self._lines.append((label, text))

    def say_lines(self, label: str, lines: Iterable[str]) -> None:
        for number, line in enumerate(lines):
            self.say("" if number else label, line)

    def record(self, **facts: Any) -> None:
        """Add keys to the result for a script."""
        self._facts.update(facts)

    def finish(self, code: Exit = Exit.OK) -> Exit:
        if self._as_json:
            click.echo(json.dumps(_finite(self._facts | {"warnings": self._warnings}), indent=2))
        else:
            width = max((len(label) for label, _ in self._lines), default=0)
            click.echo("\n".join(f"{label:{width}}  {printable(text)}" for label, text in self._lines))
        return code

    def fail(self, message: str, code: Exit, shown: bool = False) -> Exit:
        if not shown:
            click.echo(f"Error: {printable(message)}", err=True)
        self._facts = {"error": message}
        return self.finish(code) if self._as_json else code


def _finite(value: Any) -> Any:
    """JSON has no infinity, so it is written as null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def quantity(value: float, unit: str) -> str:
    if unit == "m" and value >= 10_000:
        value, unit = value / 1000, "km"
    digits = f"{value:,.0f}" if 1e5 <= value < 1e15 else f"{value:,.6g}"
    return f"{digits} {unit}".strip()
