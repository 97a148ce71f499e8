"""Build the kernels, unless they are up to date."""

import argparse
from pathlib import Path

from kernel_build.building import build
from kernel_build.targets import TARGETS, target_named
from mrcpsp_cp.native import library

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m kernel_build", description=__doc__)
    parser.add_argument("--output", type=Path, default=library.FOLDER, help="the folder")
    parser.add_argument("--target", choices=TARGETS, help="another system than this one")
    parser.add_argument("--check-bounds", action="store_true", help="as the tests have them")
    options = parser.parse_args()
    build(options.output, target_named(options.target), checks_bounds=options.check_bounds)
