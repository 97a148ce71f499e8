"""Loads the built kernels, at the highest level that this processor can run.

Two environment variables serve the tests and the benchmarks: `MRCPSP_KERNELS` names the folder of
another build, and `MRCPSP_CPU_LEVEL` a lower level.
"""

import ctypes
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from mrcpsp_cp.native import processor
from mrcpsp_cp.native.manifest import Manifest
from mrcpsp_cp.problem import InputError

FOLDER = Path(__file__).parent
_REBUILD = 'In a checkout run "make kernels", and otherwise install mrcpsp-cp again'


def symbol(name: str, level: str) -> str:
    return re.sub(r"\W", "_", f"{name}_{level}")


class Library:
    def __init__(self, folder: Path) -> None:
        manifest = Manifest.read(folder)
        if manifest is None:
            raise InputError(f"the kernels have not been built. {_REBUILD}", place=folder)
        if changed := manifest.changed_sources():
            raise InputError(f"{changed[0]} has changed since the kernels were built. {_REBUILD}")
        self.manifest = manifest
        self.path = folder / manifest.library
        try:
            self._file = ctypes.CDLL(str(self.path))
        except OSError as error:
            raise InputError(f"the kernels cannot be loaded: {error}. {_REBUILD}") from None
        self.levels = [level for level in manifest.levels if self._can_run(level)]
        self.level = os.environ.get("MRCPSP_CPU_LEVEL") or self.levels[-1]
        if self.level not in self.levels:
            levels = " or ".join(self.levels)
            raise InputError(f'MRCPSP_CPU_LEVEL can be {levels} here, not "{self.level}"')

    def _can_run(self, level: str) -> bool:
        if level not in processor.NEEDS:
            return True
        found = processor.features(self._cpuid, self._file.mrcpsp_saved_registers)
        return found.includes(processor.NEEDS[level])

    def _cpuid(self, leaf: int) -> tuple[int, int, int, int]:
        registers = (ctypes.c_uint32 * 4)()
        self._file.mrcpsp_cpuid(ctypes.c_uint32(leaf), registers)
        eax, ebx, ecx, edx = registers
        return eax, ebx, ecx, edx

    def function(self, name: str) -> Callable[..., int]:
        try:
            return self._file[symbol(name, self.level)]
        except AttributeError:
            raise InputError(f"{name} is newer than the built kernels. {_REBUILD}") from None


@cache
def loaded() -> Library:
    return Library(Path(os.environ.get("MRCPSP_KERNELS") or FOLDER).absolute())


def function(name: str) -> Callable[..., int]:
    """An entry. It takes its flattened arguments and a place for a float, and returns 0 if well."""
    return loaded().function(name)
