"""Has numba turn one package's entries into LLVM's language. It needs a process of its own."""

import sys
from collections.abc import Callable
from types import ModuleType, NoneType
from typing import Any

import numba
from numba import types
from numba.core import codegen

from kernel_build import intrinsics
from kernel_build.emitting import Lowered
from kernel_build.sources import kernel_modules
from kernel_build.unpacking import unpacker
from mrcpsp_cp.native import vectors
from mrcpsp_cp.native.decorators import Entry, Kernel

# Kernels allocate nothing, and counting references to each array would triple their time.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}


def lower(package: str, *, checks_bounds: bool) -> list[Lowered]:
    _skip_machine_code()
    modules = kernel_modules(package)
    entries = [
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, Entry) and value.function.__module__ == module.__name__
    ]
    jit = numba.njit(boundscheck=checks_bounds, **_OPTIONS)
    compiled = _hand_to_numba(checks_bounds)
    return [_lowered(entry, jit(_caller(entry, compiled[entry]))) for entry in entries]


def _skip_machine_code() -> None:
    """numba would also make each kernel ready to run here, which takes most of its time."""
    codegen.JITCodeLibrary._finalize_specific = lambda self: None
    codegen.JITCodeLibrary._optimize_final_module = lambda self: None
    codegen.JITCPUCodegen.set_env = lambda self, name, env: None


def _hand_to_numba(checks_bounds: bool) -> dict[Kernel, Any]:
    """Wherever a module names a kernel, put numba's version in its place."""
    compiled: dict[Kernel, Any] = {}
    for module in _modules_with_kernels():
        for name, value in list(vars(module).items()):
            if isinstance(value, Kernel):
                jit = numba.njit(
                    forceinline=value.is_inlined,
                    inline="always" if value.is_view else "never",
                    boundscheck=checks_bounds,
                    **_OPTIONS,
                )
                setattr(module, name, compiled.setdefault(value, jit(value.function)))
        vars(module).update(intrinsics.BUILT_INS)
    vars(vectors).update(intrinsics.VECTORS)
    return compiled


def _modules_with_kernels() -> list[ModuleType]:
    ours = [module for name, module in sys.modules.items() if name.startswith("mrcpsp_cp.")]
    return [m for m in ours if any(isinstance(value, Kernel) for value in vars(m).values())]


def _caller(entry: Entry, compiled: Any) -> Callable[[int], float]:
    """A function of the address of the flattened arguments. Any result leaves as a float."""
    unpack = unpacker(entry.arguments)

    def call(address: int) -> float:
        return compiled(*unpack(address))

    def call_without_result(address: int) -> float:
        compiled(*unpack(address))
        return 0.0

    return call_without_result if entry.result_type is NoneType else call


def _lowered(entry: Entry, caller: Any) -> Lowered:
    caller.compile(types.float64(types.voidptr))
    (result,) = caller.overloads.values()
    return Lowered(
        entry.name, result.fndesc.mangled_name, caller.inspect_llvm(caller.signatures[0])
    )
