"""Marks the functions that `kernel_build` compiles. Python itself never runs their bodies."""

import ctypes
from collections.abc import Callable
from functools import cached_property, update_wrapper
from types import NoneType
from typing import Any, TypeVar, cast

import numpy as np

from mrcpsp_cp.native import library
from mrcpsp_cp.native.arguments import WrongArgument, signature_of

Function = TypeVar("Function", bound=Callable[..., Any])

at: Any = np.uint64
"""Marks a position as never negative, which spares the test for counting from the end."""

# numba compiles a kernel again for each type, and each constant, that it is called with.
whole: Any = np.int64
index: Any = np.uint32
flag: Any = np.bool_


class Kernel:
    def __init__(
        self, function: Callable[..., Any], *, is_inlined: bool = False, is_view: bool = False
    ) -> None:
        update_wrapper(self, function)  # type: ignore[arg-type]
        self.function = function
        self.is_inlined = is_inlined
        self.is_view = is_view


class Entry(Kernel):
    """Calls the kernel in the library, without the GIL."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.name = f"{function.__module__}.{function.__name__}"
        self.arguments, self.result_type = signature_of(function)

    @cached_property
    def _compiled(self) -> Callable[..., int]:
        return library.function(self.name)

    def __call__(self, *values: Any) -> Any:
        try:
            words, _ = self.arguments.flatten_all(values)
        except WrongArgument as fault:
            raise WrongArgument(f"{self.name}: {fault}") from None
        result = ctypes.c_double()
        if self._compiled(words, ctypes.byref(result)):
            raise IndexError(f"{self.name} went outside an array")
        return None if self.result_type is NoneType else self.result_type(result.value)


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """A kernel so small and hot that it is copied into its callers."""
    return cast(Function, Kernel(function, is_inlined=True))


def view(function: Function) -> Function:
    """A kernel that returns a slice of an array. numba allows that only once it is copied in."""
    return cast(Function, Kernel(function, is_view=True))


def entry(function: Function) -> Function:
    """A kernel that Python calls too. Its annotations say what it takes; see `records`."""
    return cast(Function, Entry(function))
