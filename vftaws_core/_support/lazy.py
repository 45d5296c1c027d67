"""Lets a public module import each of its names on first use."""

from __future__ import annotations

import ast
import importlib
import inspect
import sys
from collections.abc import Callable
from typing import Any


def on_first_use(namespace: dict[str, Any]) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A module's `__getattr__` and `__dir__`.

    The imports that the module makes for type checkers say where each name of its `__all__` is defined, so
    the two cannot differ.
    """
    source = ast.parse(inspect.getsource(sys.modules[namespace["__name__"]]))
    imports = (node for node in ast.walk(source) if isinstance(node, ast.ImportFrom))
    homes = {alias.name: f".{node.module}" for node in imports for alias in node.names}

    def find(name: str) -> object:
        if name not in namespace["__all__"]:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        namespace[name] = getattr(importlib.import_module(homes[name], namespace["__package__"]), name)
        return namespace[name]

    return find, lambda: list(namespace["__all__"])
