"""The folder in which compiled kernels are kept."""

import hashlib
import os
import platform
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
COMPLETE = "complete"
"""A file in a folder that holds all of its family's kernels."""

_SETTINGS = "NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX"
_OF_THE_MODEL = "vendor_id", "cpu family", "model", "flags", "Features", "CPU part"
_SHARED = [f"jit/{name}.py" for name in ("decorators", "linking", "passes", "records", "vectors")]
# A family's kernels may call each other, and none of another family.
_FAMILIES = {
    "proofs": ("proofs/arrays.py", "proofs/kernels/*.py"),
    "": ("heuristics/arrays.py", "heuristics/kernels/*.py", "methods/*/*kernels.py"),
}


def _processor() -> str:
    """What numba makes code for, found without the wait for importing it."""
    if os.environ.get("NUMBA_CPU_NAME", "").lower() == "generic":
        return platform.machine()
    with suppress(OSError), open("/proc/cpuinfo") as file:
        first = takewhile(str.strip, file)
        return platform.machine() + "".join(
            line for line in first if line.startswith(_OF_THE_MODEL)
        )
    from llvmlite import binding

    return platform.machine() + binding.get_host_cpu_name()


def family_of(module: str) -> str:
    return package if (package := module.split(".")[1]) in _FAMILIES else ""


@cache
def cache_folder(family: str) -> Path:
    """Where compiled kernels are kept, under a name that changes with anything they depend on.

    numba alone would miss a change in a function that a kernel calls from another file.
    """
    patterns = *_SHARED, *_FAMILIES[family]
    files = sorted(file for pattern in patterns for file in PACKAGE.glob(pattern))
    specs = filter(None, map(find_spec, ("numba", "llvmlite")))
    files += [Path(spec.origin).with_name("_version.py") for spec in specs if spec.origin]
    facts = [
        sys.version,
        sys.platform,
        _processor(),
        *(os.environ.get(name, "") for name in _SETTINGS),
    ]
    digest = hashlib.sha256(" ".join(facts).encode(errors="replace"))
    for file in filter(Path.exists, files):
        digest.update(file.read_bytes())
    name = digest.hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else ""
    spare = Path(tempfile.gettempdir(), f"mrcpsp-cp-{user}")
    for root in (os.environ.get("NUMBA_CACHE_DIR"), Path(home, "mrcpsp-cp"), spare):
        try:
            if root:
                Path(root).mkdir(0o700, parents=True, exist_ok=True)
                # Whoever owns the folder chooses the code that runs.
                if root is not spare or user == "" or spare.lstat().st_uid == user:
                    if Path(root, name, COMPLETE).exists():  # as in an image, which is read-only
                        return Path(root, name)
                    Path(root, name).mkdir(exist_ok=True)
                    tempfile.TemporaryFile(dir=Path(root, name)).close()
                    return Path(root, name)
        except OSError:
            continue
    return Path(tempfile.mkdtemp(prefix="mrcpsp-cp-"))
