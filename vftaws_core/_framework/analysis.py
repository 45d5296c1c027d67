"""`analyse`: asks a registered analysis about a network."""

from __future__ import annotations

import inspect

from .._model.spanner import Spanner, require_spanner
from .._support.errors import InputError
from .registry import installed


def analyse(spanner: Spanner, name: str, /, **options: object) -> object:
    """What the analysis `name`, which `vftaws plugins` lists, finds out. `options` are its own keywords."""
    analysis = installed().load("analysis", name)
    try:
        inspect.signature(analysis).bind(require_spanner(spanner, "analyse"), **options)
    except TypeError as error:
        raise InputError(f"the analysis {name!r} cannot be called so: {error}") from None
    return analysis(spanner, **options)
