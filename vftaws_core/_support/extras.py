"""Imports optional libraries, and says how to install one that is missing."""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import Any

from .errors import PluginError


def require_module(name: str, purpose: str, install: str) -> ModuleType:
    """Import `name`, or raise a `PluginError`: `purpose` needs it, and `pip install {install}` brings it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise not_installed(f"{purpose} needs {name.partition('.')[0]} ({error})", install) from None


def not_installed(need: str, install: str) -> PluginError:
    """The error for a `need` that `pip install {install}` would meet."""
    return PluginError(f"{need}; in a clone of vftaws, run: pip install {install}")


def require_extra(name: str, purpose: str) -> Any:
    """Import a library from one of the core's extras."""
    group = {"matplotlib": "plot", "openpyxl": "xlsx"}.get(name.partition(".")[0], "gis")
    return require_module(name, purpose, f'".[{group}]"')
