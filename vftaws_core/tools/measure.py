"""Asks a space for distances in batches, and holds it to its contract."""

from .._framework.accuracy import (
    GATED_ERROR,
    RELATIVE_ERROR,
    check_measured,
    checked_embedding,
    require_faithful,
)
from .._framework.measure import between, lengths, matrix, remembering, table

__all__ = [
    "GATED_ERROR",
    "RELATIVE_ERROR",
    "between",
    "check_measured",
    "checked_embedding",
    "lengths",
    "matrix",
    "remembering",
    "require_faithful",
    "table",
]
