"""How kernels are compiled: without the GIL, without reference counts, and into our own cache."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from mrcpsp_cp.jit.linking import EntryCompiler, LinkOnlyCompiler
from mrcpsp_cp.jit.storage import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, and counting references to each array would triple their time.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": LinkOnlyCompiler}

at: Any = np.uint64
"""Marks a position as never negative, which spares the test for counting from the end."""

# numba compiles a kernel again for each type, and each constant, that it is called with.
whole: Any = np.int64
index: Any = np.uint32
flag: Any = np.bool_


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return numba.njit(**_INNER)(function)


def inlined(function: Function) -> Function:
    """A kernel so small and hot that it is copied into its callers."""
    return numba.njit(forceinline=True, **_INNER)(function)


def entry(*examples: object) -> Callable[[Function], Function]:
    """A kernel that Python calls, with arguments of the same types as `examples`."""

    def decorate(function: Function) -> Function:
        dispatcher = numba.njit(pipeline_class=EntryCompiler, **_OPTIONS)(function)
        dispatcher._cache = KernelCache(function)
        dispatcher.entry_signature = tuple(map(numba.typeof, examples))
        return dispatcher

    return decorate
