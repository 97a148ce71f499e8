"""Joins objects into a shared library: with this machine's `cc`, or else with ziglang."""

import shutil
import subprocess
import sys
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from kernel_build.targets import Target, this_machine

ZIG = "ziglang==0.17.0"


@cache
def _has_working_cc() -> bool:
    """A `cc` may be there without a linker or a C library, as on a new Mac."""
    if sys.platform == "win32" or not shutil.which("cc"):
        return False
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "trial.c")
        source.write_text("int trial;\n")
        command = ["cc", "-shared", "-o", str(source.with_suffix(".so")), str(source), "-lm"]
        return subprocess.run(command, capture_output=True).returncode == 0


def needs_zig(target: Target) -> bool:
    return target != this_machine() or not _has_working_cc()


def link(objects: list[Path], target: Target, library: Path) -> None:
    linker = ["cc"]
    if needs_zig(target):
        if find_spec("ziglang") is None:
            raise SystemExit(f"No C compiler here can link the kernels. Run: pip install {ZIG}")
        linker = [sys.executable, "-m", "ziglang", "cc", "-target", target.zig_triple, "-s"]
    options = ["-shared", "-o", str(library)]
    if library.suffix == ".so":
        options.append("-Wl,-z,defs")  # a call to numba's or Python's own code must fail now
    subprocess.run([*linker, *options, *map(str, objects), "-lm"], check=True)
