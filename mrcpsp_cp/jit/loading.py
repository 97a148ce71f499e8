"""Gets kernels compiled once, in a process of their own, so that no search waits for numba.

The compiler goes on if the run that started it ends first, and later runs load its work.
"""

import importlib
import logging
import os
import subprocess
import sys
import threading

from mrcpsp_cp.jit.cache import PACKAGE, cache_folder

_log = logging.getLogger("mrcpsp_cp")
_lock = threading.Lock()
_loaded: set[str] = set()
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def is_loaded(module: str) -> bool:
    return module in _loaded


def load(module: str) -> None:
    """Bring a module's kernels into this process, from the cache if they are there."""
    if module not in _loaded:
        for value in list(vars(importlib.import_module(module)).values()):
            if hasattr(value, "entry_signature"):
                value.compile(value.entry_signature)
        _loaded.add(module)


def is_ready(module: str) -> bool:
    """Whether a module of kernels can be used without a wait. If not, start compiling it."""
    with _lock:
        if module in _loaded or (cache_folder() / f"{module}.ready").exists():
            return True
        if module in _compilers:
            # If the compiler failed, importing the module compiles it here and shows why.
            return _compilers[module].poll() is not None
        _log.warning("Compiling %s. This happens once; searches are slower until then.", module)
        try:
            _compilers[module] = _start_compiler(module)
        except OSError:
            return True
        return False


def _start_compiler(module: str) -> subprocess.Popen[bytes]:
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(cache_folder().parent),
        "NUMBA_LOOP_VECTORIZE": "0",  # our loops are short: this compiles sooner, and runs as fast
        "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *filter(None, sys.path)]),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, module],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def compile_kernels(module: str) -> None:
    """Compile a module into the cache, unless another process does so first."""
    ready, claim = cache_folder() / f"{module}.ready", cache_folder() / f"{module}.claim"
    with claim.open("w") as file:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        if not ready.exists():
            load(module)
            ready.touch()


if __name__ == "__main__":
    compile_kernels(sys.argv[1])
