"""The systems that the library can be built for."""

import platform
import sys
import sysconfig
from dataclasses import dataclass, replace

_X86_64 = "x86-64", "x86-64-v3", "x86-64-v4"


@dataclass(frozen=True)
class Target:
    triple: str  # as LLVM knows it; empty for this machine's
    zig_triple: str
    levels: tuple[str, ...]  # LLVM's names for processors, from the lowest
    library: str
    wheel_tag: str

    @property
    def is_x86(self) -> bool:
        return self.levels[0] == "x86-64"


TARGETS = {
    "linux-x86_64": Target(
        "x86_64-unknown-linux-gnu",
        "x86_64-linux-gnu.2.17",
        _X86_64,
        "libkernels.so",
        "manylinux2014_x86_64",
    ),
    "linux-arm64": Target(
        "aarch64-unknown-linux-gnu",
        "aarch64-linux-gnu.2.17",
        ("generic",),
        "libkernels.so",
        "manylinux2014_aarch64",
    ),
    "macos-x86_64": Target(
        "x86_64-apple-macosx11.0",
        "x86_64-macos.11.0",
        _X86_64,
        "libkernels.dylib",
        "macosx_11_0_x86_64",
    ),
    "macos-arm64": Target(
        "arm64-apple-macosx11.0",
        "aarch64-macos.11.0",
        ("apple-m1",),
        "libkernels.dylib",
        "macosx_11_0_arm64",
    ),
    "windows-x86_64": Target(
        "x86_64-w64-windows-gnu", "x86_64-windows-gnu", _X86_64, "libkernels.dll", "win_amd64"
    ),
}


def this_machine() -> Target:
    system = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    machine = {"amd64": "x86_64", "aarch64": "arm64"}.get(machine, machine)
    if sysconfig.get_platform() == "win-amd64":  # also where Windows emulates it on ARM
        machine = "x86_64"
    known = TARGETS.get(f"{system}-{machine}")
    if known is None:
        raise SystemExit(
            f"The kernels can be built for {', '.join(TARGETS)}, not {system}-{machine}"
        )
    if system != "linux":
        return known
    # It is linked to this machine's C library, so the wheel promises no other.
    tag = sysconfig.get_platform().replace("-", "_")
    return replace(known, triple="", zig_triple="native", wheel_tag=tag)


def target_named(name: str | None) -> Target:
    """Without a name, this machine."""
    if name and name not in TARGETS:
        raise SystemExit(f"The kernels can be built for {', '.join(TARGETS)}, not {name}")
    return TARGETS[name] if name else this_machine()
