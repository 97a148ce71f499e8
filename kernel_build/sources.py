"""Where the kernels are. A package keeps them in `kernels/`, or in files named `*kernels.py`."""

import importlib
import sys
from pathlib import Path
from types import ModuleType

from mrcpsp_cp.native.manifest import ROOT, digest

PACKAGES = "methods", "heuristics", "placing", "proofs"  # the slowest to compile first


def kernel_modules(package: str) -> list[ModuleType]:
    folder = ROOT / "mrcpsp_cp" / package
    files = sorted([*folder.glob("kernels/[!_]*.py"), *folder.glob("*/*kernels.py")])
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    return [importlib.import_module(name) for name in names]


def digests() -> dict[str, str]:
    """Of the kernels, of what they import from their packages and `native`, and of this build."""
    for package in PACKAGES:
        kernel_modules(package)
    prefixes = tuple(f"mrcpsp_cp.{name}" for name in (*PACKAGES, "native", "problem.time.never"))
    files = [Path(str(m.__file__)) for name, m in sys.modules.items() if name.startswith(prefixes)]
    files += Path(__file__).parent.glob("*.py")
    sources = sorted(file for file in files if file.name != "__init__.py")
    return {file.relative_to(ROOT).as_posix(): digest(file) for file in sources}
