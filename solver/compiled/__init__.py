"""Decorators that compile loops with numba, for the solver and the road distances."""

import solver.compiled.windows  # noqa: F401 - before numba

# isort: split
import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core import codegen, compiler
from numpy.typing import NDArray

from solver.compiled.cache import TolerantCache

Array = NDArray[Any]
Record = Any
"""One row of a structured array. Compiled code reads its fields as attributes."""

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reference counting would cost more than these loops' own work, so they may not allocate.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


_caches: list[TolerantCache] = []


def inner(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call."""
    return _for_compiled_callers(function, inline=True)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call, without inlining it.

    This is for a large one with several callers, which would each compile their own copy.
    """
    return _for_compiled_callers(function, inline=False)


def _for_compiled_callers(function: _Function, *, inline: bool) -> _Function:
    dispatcher = numba.njit(
        no_cpython_wrapper=True, forceinline=inline, pipeline_class=_PartCompiler, **_OPTIONS
    )(function)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template_for(tuple(map(_widen, args)), kws)
    return cast(_Function, dispatcher)


class _PartLibrary(codegen.JITCodeLibrary):
    """Code that is only ever linked into a kernel, and is optimised and assembled there, once.

    Left alone, numba does both for every function, each time with all that it calls.
    """

    def _optimize_final_module(self) -> None:
        """Do nothing: the kernel that links this code optimises it."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # kept as a copy
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = llvm.Linkage.internal
        passes = llvm.create_new_module_pass_manager()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(self._final_module, self._codegen._module_pass_manager()[1])
        super()._finalize_final_module()


class _PartCompiler(compiler.Compiler):
    """A numba compiler that puts its code in a `_PartLibrary`."""

    def compile_extra(self, func: Callable[..., Any]) -> object:
        self.state.library = _PartLibrary(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


def _widen(argument: numba.types.Type) -> numba.types.Type:
    """Return the general type to compile an argument as: no constant, and int64 for int32.

    Left alone, numba compiles a copy for every constant and every width of integer.
    """
    argument = numba.types.unliteral(argument)
    return numba.int64 if argument == numba.int32 else argument


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the result for the next start."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError, OSError):  # no writable folder: compile every time
        dispatcher._cache = TolerantCache(function)
        _caches.append(dispatcher._cache)
    return cast(_Function, dispatcher)


def uncompiled() -> list[str]:
    """Return the names of the kernels that are not yet cached for this computer.

    Only those count that are imported so far and have a folder to be cached in.
    """
    return [each.name for each in _caches if each.is_empty()]
