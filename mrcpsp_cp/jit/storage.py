"""Has numba keep kernels in our folder, where neither a file's path nor its time matters."""

from collections.abc import Callable
from typing import Any, Self

from numba.core import caching

from mrcpsp_cp.jit.cache import cache_folder, family_of


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._py_file = function.__module__, function.__code__.co_filename

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function)

    def get_cache_path(self) -> str:
        return str(cache_folder(family_of(self._module)))

    def get_source_stamp(self) -> int:
        return 0  # the folder's name stands for the content

    def get_disambiguator(self) -> str:
        return self._module


class _Files(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class KernelCache(caching.FunctionCache):
    _impl_class = _Files
