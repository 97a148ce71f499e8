"""Gets kernels compiled once, in a process of their own, so that no search waits for numba.

The compiler goes on if the run that started it ends first, and later runs load its work.
"""

import gc
import importlib
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from mrcpsp_cp.jit.cache import COMPLETE, PACKAGE, cache_folder, family_of

_LONGEST_WAIT = 60.0  # seconds
_NICENESS = 10  # kernels that can wait for others take little from a search
_log = logging.getLogger("mrcpsp_cp")
_lock = threading.Lock()
_loaded: set[str] = set()
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def is_loaded(module: str) -> bool:
    return module in _loaded


def prepare(module: str) -> None:
    """Do the part of `load` that needs nothing compiled."""
    importlib.import_module(module)
    importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()


def load(module: str) -> None:
    """Bring a module's kernels into this process, from the cache if they are there."""
    if module not in _loaded:
        for value in list(vars(importlib.import_module(module)).values()):
            if hasattr(value, "entry_signature"):
                value.compile(value.entry_signature)
        _loaded.add(module)


def _marker(module: str, kind: str = "ready") -> Path:
    return cache_folder(family_of(module)) / f"{module}.{kind}"


def start_compiling(module: str, after: str = "") -> None:
    """Have a module compiled if it is not, and with `after` only once that module is."""
    with _lock:
        if module in _loaded or module in _compilers or _marker(module).exists():
            return
        if not _compilers:
            _log.warning(
                "Compiling the kernels. This happens once; searches are weaker until then."
            )
        with suppress(OSError):
            _compilers[module] = _start_compiler(module, after)


def is_ready(module: str, after: str = "") -> bool:
    """Whether a module of kernels can be used without a wait. If not, start compiling it."""
    start_compiling(module, after)
    compiler = _compilers.get(module)
    # If the compiler failed, loading the module compiles it here and shows why.
    return compiler is None or _marker(module).exists() or compiler.poll() is not None


def _start_compiler(module: str, after: str) -> subprocess.Popen[bytes]:
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(_marker(module).parents[1]),
        # The heuristics' loops are short, so they compile sooner without, and run as fast.
        "NUMBA_LOOP_VECTORIZE": str(int(family_of(module) == "proofs")),
        "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *filter(None, sys.path)]),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, module, after],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def compile_all(modules: Sequence[str], jobs: int) -> Iterator[tuple[str, bool]]:
    """Compile in several processes. Yields each module as it ends, and whether it is ready."""

    def compile_one(module: str) -> tuple[str, bool]:
        if not _marker(module).exists():
            _start_compiler(module, "").wait()
        return module, _marker(module).exists()

    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(compile_one, modules)
    if all(_marker(module).exists() for module in modules):
        for mark in {_marker(module).with_name(COMPLETE) for module in modules}:
            if not mark.exists():
                mark.touch()


def compile_kernels(module: str, after: str = "") -> None:
    """Compile a module into the cache, unless another process does so first."""
    if after and sys.platform != "win32":
        os.nice(_NICENESS)
    patience = time.monotonic() + _LONGEST_WAIT
    while after and not _marker(after).exists() and time.monotonic() < patience:
        time.sleep(0.2)
    ready, claim = _marker(module), _marker(module, "claim")
    with claim.open("w") as file:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        if not ready.exists():
            from numba.core.registry import cpu_target

            from mrcpsp_cp.jit.signatures import remember_signatures

            remember_signatures(cpu_target.typing_context)
            load(module)
            ready.touch()


if __name__ == "__main__":
    gc.disable()  # numba makes many lasting objects, and this process is brief
    compile_kernels(*sys.argv[1:])
