"""All that vftaws uses of Numba's private interface. If that changes, `compile.py` does without this file.

Numba would optimise each kernel, make machine code of it and wrap it for Python, and then do all that again
within each caller. Here only a kernel that Python calls gets so far, and a *callee* stops at LLVM's IR. And
where Numba would pass each field of each array in a named tuple, a marked tuple goes as one pointer.
"""

from __future__ import annotations

import contextlib
import functools
import pickle
import uuid
from collections.abc import Callable
from types import FunctionType
from typing import Any

from llvmlite.binding import Linkage
from numba.core import cgutils, config, errors, serialize, sigutils, types
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary, RuntimeLinker
from numba.core.compiler import Compiler, CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate, Signature, builtin_registry
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox
from numba.misc.appdirs import AppDirs

from .progress import compiling
from .references import goes_by_reference

_CONSTANTS = types.IntegerLiteral, types.BooleanLiteral


class UncacheableError(Exception):
    """A cached copy of the kernel could be stale, or could not run."""


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """A function as Python calls it. Other kernels get its `callee` in its place.

    A subclass keeps the code for each `target`, which is the arguments' types and the processor.
    """

    def __init__(self, function: Callable[..., Any], variables: Any, options: dict[str, Any]) -> None:
        super().__init__(function, variables, options | {"forceinline": False}, _EntryCompiler)
        self.callee = _Callee(function, variables, options | {"no_cpython_wrapper": True}, _CalleeCompiler)
        self.targetoptions, self._cache = options, _Cache(self)
        self.typingctx._remove_global(self)

    @classmethod
    def of(cls, function: Callable[..., Any], options: dict[str, Any], *, allocates: bool) -> Kernel:
        return cls(function, {}, options | {"nopython": True, "no_cfunc_wrapper": True, "_nrt": allocates})

    def load(self, target: object, rebuild: Callable[[bytes], Any]) -> Any:
        """What `rebuild` makes of the saved code, or None if there is none."""

    def save(self, target: object, portable_code: Callable[[], bytes]) -> None:
        """Keep the code, unless asking for it raises an `UncacheableError`."""

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self.callee)

    def add_overload(self, compiled: Any) -> None:
        """Python's arguments are matched as the tuples that they are."""
        arguments = tuple(it.whole if isinstance(it, _Reference) else it for it in compiled.signature.args)
        self._insert([it._code for it in arguments], compiled.entry_point, False)
        self.overloads[arguments] = compiled


class _Callee(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """A constant argument gets no version of its own, unless the kernel needs its value."""
        plain = [types.unliteral(it) if isinstance(it, _CONSTANTS) else it for it in arguments]
        if plain != list(arguments):
            with contextlib.suppress(errors.NumbaError):
                return super().get_call_template(plain, keywords)
        return super().get_call_template(arguments, keywords)

    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        """Were the kernel inlined into its wrapper, it could read a reference before that has been filled."""
        for function in module.functions:
            if function.name.startswith("_ZN") and not function.is_declaration:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        """No other code links to the callees, so LLVM may change or drop them."""
        for function in self._final_module.functions:
            if function.name.startswith("_ZN") and function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _CalleeLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Makes no machine code, unless a recursive call needs an address."""

    def _optimize_final_module(self) -> None:
        if self._is_recursive():
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self._is_recursive():
            super()._finalize_final_module()
        self._finalized = True

    def _is_recursive(self) -> bool:
        return any(it.name.startswith(RuntimeLinker.PREFIX) for it in self._final_module.global_variables)


class _Compiler(Compiler):  # type: ignore[misc]
    library_class: type

    def define_pipelines(self) -> Any:
        """Numba numbers its names as it compiles, so closures that different processes cached could clash."""
        state = self.state
        state.func_id.unique_id = uuid.uuid4().hex[:16]
        state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


class _EntryCompiler(_Compiler):
    library_class = _EntryLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.args = tuple(map(_passed, self.state.args))
        with compiling():
            compiled = super().compile_extra(function)
        for environment in compiled._find_referenced_environments():
            compiled.library.codegen.set_env(environment.env_name, environment)
        return compiled


class _CalleeCompiler(_Compiler):
    library_class = _CalleeLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.flags.no_compile = True
        with compiling():
            compiled = super().compile_extra(function)._replace(entry_point=object())
        self.state.targetctx.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
        return compiled


class _Reference(types.Type):  # type: ignore[misc]
    """A pointer to a named tuple of the type `whole`, which lies on the stack of the call from Python."""

    def __init__(self, whole: Any) -> None:
        self.whole = whole
        super().__init__(f"reference to {whole.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.whole


def _passed(kind: Any) -> Any:
    is_marked = isinstance(kind, types.BaseNamedTuple) and goes_by_reference(kind.instance_class)
    return _Reference(kind) if is_marked else kind


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.whole).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return _passed(kind.whole[kind.whole.fields.index(name)]) if name in kind.whole.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    index = kind.whole.fields.index(name)
    field, place = _passed(kind.whole[index]), cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(field, _Reference):
        return place
    value = builder.load(place)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return impl_ret_borrowed(context, builder, field, value)


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: _Reference, given: Any, boxing: Any) -> Any:
    pointer = cgutils.alloca_once(boxing.builder, boxing.context.get_value_type(kind.whole), zfill=True)
    _fill(kind.whole, given, pointer, boxing)
    return NativeValue(pointer, is_error=boxing.pyapi.c_api_error())


def _fill(kind: Any, given: Any, place: Any, boxing: Any) -> None:
    """The dispatcher has checked the types, and the caller keeps the arrays alive."""
    builder = boxing.builder
    python = boxing.context.subtarget(enable_nrt=False).get_python_api(builder)
    if isinstance(kind, types.BaseTuple):
        for index, field in enumerate(kind):
            inner = cgutils.gep_inbounds(builder, place, 0, index)
            _fill(field, python.tuple_getitem(given, index), inner, boxing)
    elif isinstance(kind, types.Array):
        python.numba_array_adaptor(given, builder.bitcast(place, python.voidptr))
    else:
        builder.store(boxing.unbox(kind, given).value, place)


class _Cache(NullCache):  # type: ignore[misc]
    """Takes the place of Numba's cache, and leaves the code to the kernel's own methods."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        target = _target(signature, context.codegen())
        return self._kernel.load(target, lambda code: CompileResult._rebuild(context, *pickle.loads(code)))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        self._kernel.save(_target(signature, compiled.codegen), lambda: _portable_code(compiled))


def _target(signature: Any, codegen: Any) -> object:
    return tuple(sigutils.normalize_signature(signature)[0]), codegen.magic_tuple()


def _portable_code(compiled: Any) -> bytes:
    """The compiled kernel as bytes, if another process can run it."""
    name = compiled.fndesc.qualname
    if compiled.library.has_dynamic_globals or compiled.lifted:
        raise UncacheableError(f"{name} holds an address in this process, such as that of a large array")
    code: bytes = serialize.dumps(compiled._reduce())
    if RuntimeLinker.PREFIX.encode() in code:  # once loaded, such a call crashes
        raise UncacheableError(f"{name} makes a recursive call that Numba links only as it compiles")
    return code


def settings() -> tuple[object, ...]:
    """What changes the code, apart from the kernel. Raise the first number if this file comes to do so."""
    return 2, config.BOUNDSCHECK, config.DEBUGINFO_DEFAULT, repr(config.OPT)


def cache_folders() -> tuple[str, str]:
    """The one that the user has chosen, or "", and Numba's own in the user's cache."""
    return config.CACHE_DIR, AppDirs("numba", appauthor=False).user_cache_dir


def parts_of(value: Any) -> list[object] | None:
    """What defines one of Numba's objects, or None for any other."""
    if isinstance(value, Dispatcher):
        declared = None if value._can_compile else value.nopython_signatures
        return [value.py_func, value.targetoptions, value.locals, declared]
    if isinstance(value, _Intrinsic):
        return [value._defn]
    if isinstance(value, Signature):
        return [value.return_type, value.args]
    if isinstance(value, types.Type):
        return [value.value if isinstance(value, types.Omitted) else value.key]
    return None


def overloads_of(function: FunctionType) -> list[object] | None:
    """What `numba.extending.overload` has registered for it."""
    return _overloads(len(builtin_registry.functions)).get(function)


@functools.lru_cache(maxsize=1)
def _overloads(count: int) -> dict[FunctionType, list[object]]:
    found: dict[FunctionType, list[object]] = {}
    for template in builtin_registry.functions[:count]:
        if hasattr(template, "_overload_func") and isinstance(template.key, FunctionType):
            found.setdefault(template.key, []).append((template._overload_func, template._jit_options))
    return found
