"""Gets kernels compiled once, in a process of their own, so that no search waits for numba.

The compiler goes on if the run that started it ends first, and later runs load its work.
"""

import hashlib
import importlib
import logging
import os
import platform
import subprocess
import sys
import tempfile
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_HERE = Path(__file__).parent
_log = logging.getLogger("mrcpsp_cp")
_lock = threading.Lock()
_loaded: set[str] = set()
_compilers: dict[str, subprocess.Popen[bytes]] = {}


@cache
def cache_folder() -> Path:
    """Where compiled kernels are kept, under a name that changes with anything they depend on.

    numba alone would miss a change in a function that a kernel calls from another file.
    """
    numba = find_spec("numba")
    files = [_HERE / "arrays.py", *sorted(_HERE.glob("kernels/*.py"))]
    files += [Path(numba.origin)] if numba and numba.origin else []
    facts = [sys.version, platform.machine(), os.environ.get("NUMBA_BOUNDSCHECK", "")]
    facts += [f"{file} {file.stat().st_mtime_ns}" for file in files]
    name = hashlib.sha256(" ".join(facts).encode(errors="replace")).hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else ""
    spare = Path(tempfile.gettempdir(), f"mrcpsp-cp-{user}")
    for root in (os.environ.get("NUMBA_CACHE_DIR"), Path(home, "mrcpsp-cp"), spare):
        try:
            if root:
                Path(root).mkdir(0o700, parents=True, exist_ok=True)
                # Whoever owns the folder chooses the code that runs.
                if root is not spare or user == "" or spare.lstat().st_uid == user:
                    Path(root, name).mkdir(exist_ok=True)
                    tempfile.TemporaryFile(dir=Path(root, name)).close()
                    return Path(root, name)
        except OSError:
            continue
    return Path(tempfile.mkdtemp(prefix="mrcpsp-cp-"))


def is_loaded(module: str) -> bool:
    return module in _loaded


def load(module: str) -> None:
    """Bring a module's kernels into this process, from the cache if they are there."""
    if module not in _loaded:
        from mrcpsp_cp.jit.decorators import compile_entries

        compile_entries(importlib.import_module(f"{__package__}.kernels.{module}"))
        _loaded.add(module)


def is_ready(module: str) -> bool:
    """Whether a module of `kernels` can be used without a wait. If not, start compiling it."""
    with _lock:
        if module in _loaded or (cache_folder() / f"{module}.ready").exists():
            return True
        if module in _compilers:
            # If the compiler failed, importing the module compiles it here and shows why.
            return _compilers[module].poll() is not None
        _log.warning(
            "Compiling the %s kernels. This happens once; searches are slower until then.", module
        )
        try:
            _compilers[module] = _start_compiler(module)
        except OSError:
            return True
        return False


def _start_compiler(module: str) -> subprocess.Popen[bytes]:
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(cache_folder().parent),
        "NUMBA_LOOP_VECTORIZE": "0",  # our loops are short: this compiles sooner, and runs as fast
        "PYTHONPATH": os.pathsep.join([str(_HERE.parents[1]), *filter(None, sys.path)]),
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
