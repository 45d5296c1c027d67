"""Digests everything that Numba would compile into a kernel.

It reads the loaded functions and values, not their files, so a digest describes the code that really runs.
"""

from __future__ import annotations

import dis
import enum
import functools
import hashlib
import inspect
import reprlib
import sys
import weakref
from collections.abc import Iterator
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

from .numba_internals import UncacheableError, overloads_of, parts_of, settings
from .references import goes_by_reference

#: Packages whose contents are known by name, as their versions are part of every digest.
_LIBRARIES = frozenset(
    {"builtins", "cmath", "heapq", "llvmlite", "math", "numba", "numpy", "operator", "random"}
)
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range, slice)

#: What each function was when first digested, or None once that has changed. Numba keeps the code that it
#: made from the old values and links it into later callers, which then match neither version.
_first_seen: weakref.WeakKeyDictionary[FunctionType, object] = weakref.WeakKeyDictionary()


def fingerprint(kernel: object, signature: object) -> str:
    """A digest of the kernel, all that it reaches, its arguments' types, and the compiler."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    functions: list[FunctionType] = []
    parts = [_describe((versions, settings(), kernel, signature), functions)]
    for function in functions:  # which grows as they are read
        callees: list[FunctionType] = []
        description = _describe_function(function, callees)
        if _first_seen.setdefault(function, (description, callees)) != (description, callees):
            _first_seen[function] = None
            raise UncacheableError(f"a value that {function.__qualname__} reads has been changed")
        functions += [callee for callee in dict.fromkeys(callees) if callee not in functions]
        parts.append((description, [functions.index(callee) for callee in callees]))
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _describe_function(function: FunctionType, callees: list[FunctionType]) -> object:
    """One function's code and the values that it reads. The functions among those go into `callees`."""
    code = function.__code__
    scope = function.__globals__ | _closure(function)
    values = [_resolve(scope.get(path[0], ...), path[1:]) for path in _paths(code)]  # `...` if built in
    overloads = overloads_of(function)
    return _describe((code, function.__defaults__, function.__kwdefaults__, values, overloads), callees)


def _closure(function: FunctionType) -> dict[str, object]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    try:
        return {name: cell.cell_contents for name, cell in cells}
    except ValueError:
        raise UncacheableError(f"{function.__qualname__} reads a variable that has no value") from None


@functools.cache
def _paths(code: CodeType) -> list[tuple[str, ...]]:
    """The dotted names that the code reads from outside itself, such as ("np", "linalg", "norm")."""
    paths: list[tuple[str, ...]] = []
    in_path = False
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            paths.append((instruction.argval,))
            in_path = True
        elif in_path and instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            paths[-1] += (instruction.argval,)
        elif instruction.opname == "IMPORT_NAME":
            raise UncacheableError(f"{code.co_qualname} imports {instruction.argval} as it runs")
        elif instruction.opname != "EXTENDED_ARG":
            in_path = False
    inner = [path for value in code.co_consts if isinstance(value, CodeType) for path in _paths(value)]
    return sorted({*paths, *inner})


def _resolve(value: object, attributes: tuple[str, ...]) -> object:
    """Follow attributes through modules. One that is missing is left for Numba to report."""
    for attribute in attributes:
        if isinstance(value, ModuleType) and not _is_library(value):
            value = getattr(value, attribute, None)
    return value


def _describe(value: Any, callees: list[FunctionType]) -> object:
    """Plain data whose `repr` is the same in every process, and differs if the value does."""
    if type(value) in _PLAIN or isinstance(value, np.dtype | np.ufunc):
        return repr(value)
    if isinstance(value, CodeType):
        return _describe_code(value)
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        content = hashlib.sha256(value.tobytes()).hexdigest()
        return type(value).__name__, repr(value.dtype), value.shape, value.strides, content
    if isinstance(value, set | frozenset):
        return "set", sorted(repr(_describe(item, callees)) for item in value)
    if _is_library(value):
        return _name(value)
    if isinstance(value, FunctionType):
        callees.append(value)
        return _name(value)
    return type(value).__name__, [_describe(part, callees) for part in _parts(value)]


@functools.cache
def _describe_code(code: CodeType) -> object:
    """Its place in the file is left out, so that comments change nothing."""
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    # Under a profiler, Numba rewrites the other flags.
    flags = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_GENERATOR)
    arguments = code.co_argcount, code.co_kwonlyargcount, flags
    return code.co_code, code.co_exceptiontable, _describe(code.co_consts, []), names, arguments


def _parts(value: Any) -> Iterator[object]:
    """The values that make up a compound one."""
    if isinstance(value, enum.Enum):
        yield from (type(value), value.name)
    elif isinstance(value, tuple | list):
        yield from (type(value), *value)
    elif isinstance(value, dict):
        yield from value.items()
    elif (parts := parts_of(value)) is not None:
        yield from parts
    elif isinstance(value, enum.EnumType):
        members: Any = value.__members__
        yield from (_name(value), {name: member.value for name, member in members.items()})
    elif isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
        yield from (
            _name(value),
            value._fields,
            getattr(value, "_field_defaults", None),
            goes_by_reference(value),
        )
    elif isinstance(value, type) and issubclass(value, BaseException):
        yield _name(value)
    else:
        raise UncacheableError(f"changes to {reprlib.repr(value)} cannot be detected")


def _name(value: Any) -> str:
    return value.__name__ if isinstance(value, ModuleType) else f"{value.__module__}.{value.__qualname__}"


def _is_library(value: object) -> bool:
    """Whether this is one of `_LIBRARIES`' modules, or a function or class of theirs."""
    if isinstance(value, ModuleType):
        package = value.__name__
    elif isinstance(value, FunctionType):  # whose `__module__` may be that of a function it wraps
        package = value.__globals__.get("__name__", "")
    elif isinstance(value, type | BuiltinFunctionType | type(np.sum)):
        package = value.__module__ or ""
    else:
        return False
    return package.partition(".")[0].lstrip("_") in _LIBRARIES
