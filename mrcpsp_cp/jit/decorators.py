"""How kernels are compiled: without the GIL, without reference counts, and into our own cache."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from mrcpsp_cp.jit.cache import cache_folder, family_of

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, and counting references to each array would triple their time.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_config_lock = threading.Lock()

at: Any = np.uint64
"""Marks a position as never negative, which spares the test for counting from the end."""

# numba compiles a kernel again for each type, and each constant, that it is called with.
whole: Any = np.int64
index: Any = np.uint32
flag: Any = np.bool_


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A kernel so small and hot that it is copied into its callers."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def entry(*examples: object) -> Callable[[Function], Function]:
    """A kernel that Python calls, with arguments of the same types as `examples`."""

    def decorate(function: Function) -> Function:
        folder = cache_folder(family_of(function.__module__))
        with _config_lock:
            theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
            finally:
                numba.config.CACHE_DIR = theirs
        dispatcher.entry_signature = tuple(map(numba.typeof, examples))
        return dispatcher

    return decorate
