"""Tries our way of compiling on a tiny kernel, before any other relies on it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .progress import quietly
from .references import by_reference


@by_reference
class _Sample(NamedTuple):
    values: Any
    offset: int


def try_kernels(kind: Any, options: dict[str, Any]) -> None:
    """Raise an error unless kernels of that class compile, call one another, and work once cached."""

    def read(sample: _Sample, row: int) -> int:
        return sample.values[row] + sample.offset  # type: ignore[no-any-return]

    callee = kind.of(read, options | {"forceinline": True}, allocates=False)

    def read_second(sample: _Sample) -> int:
        return callee(sample, 1)  # type: ignore[no-any-return]

    with quietly():
        for _ in range(2):  # the second is loaded from the cache
            if kind.of(read_second, options, allocates=False)(_Sample(np.array([10, 20]), 3)) != 23:
                raise RuntimeError("a kernel gave a wrong result")
