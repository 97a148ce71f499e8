"""Has hatchling build the kernels into a wheel. `MRCPSP_TARGET` may name another system."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

sys.path.insert(0, str(Path(__file__).parent))

from kernel_build.linking import ZIG, needs_zig
from kernel_build.targets import target_named

_TARGET = os.environ.get("MRCPSP_TARGET")


class KernelHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return [ZIG] if needs_zig(target_named(_TARGET)) else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # The library needs nothing of Python, so one wheel serves every version.
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{target_named(_TARGET).wheel_tag}"
        if version == "editable":
            self._build()
            return
        self._folder = tempfile.TemporaryDirectory()
        self._build("--output", self._folder.name, *(["--target", _TARGET] if _TARGET else []))
        for file in Path(self._folder.name).iterdir():
            build_data["force_include"][str(file)] = f"mrcpsp_cp/native/{file.name}"

    def _build(self, *options: str) -> None:
        subprocess.run([sys.executable, "-m", "kernel_build", *options], cwd=self.root, check=True)
