"""The folder in which compiled kernels are kept."""

import hashlib
import os
import platform
import sys
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A family's kernels may call each other, and none of another family.
_FAMILIES = {
    "proofs": ("proofs/arrays.py", "proofs/kernels/*.py"),
    "": ("heuristics/arrays.py", "heuristics/kernels/*.py", "methods/*/*kernels.py"),
}


def family_of(module: str) -> str:
    return package if (package := module.split(".")[1]) in _FAMILIES else ""


@cache
def cache_folder(family: str) -> Path:
    """Where compiled kernels are kept, under a name that changes with anything they depend on.

    numba alone would miss a change in a function that a kernel calls from another file.
    """
    numba, patterns = find_spec("numba"), ("jit/decorators.py", *_FAMILIES[family])
    files = sorted(file for pattern in patterns for file in PACKAGE.glob(pattern))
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
