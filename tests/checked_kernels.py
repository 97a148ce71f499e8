"""Kernels index without bounds checks, so the tests build their own with the checks on."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def use_checked_kernels():
    """For this process, if it has yet to load any, and for those that it starts."""
    folder = str(ROOT / "build/checked-kernels")
    build = [sys.executable, "-m", "kernel_build", "--check-bounds", "--output", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    os.environ["MRCPSP_KERNELS"] = folder
