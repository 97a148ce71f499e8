"""Which level of x86-64 this processor and its operating system can run (x86-64 psABI, 3.1.1)."""

from collections.abc import Callable
from typing import NamedTuple

Cpuid = Callable[[int], tuple[int, int, int, int]]
"""The registers EAX, EBX, ECX and EDX for a leaf of the instruction CPUID."""

_EXTENDED = 0x80000000
_OSXSAVE = 1 << 27  # without it, even asking which registers the system saves is illegal


class Features(NamedTuple):
    """Each field has a bit for each feature."""

    basic: int  # leaf 1, ECX
    structured: int  # leaf 7, EBX
    extended: int  # leaf 0x80000001, ECX
    saved_registers: int  # XCR0

    def includes(self, needed: "Features") -> bool:
        return all(has & needs == needs for has, needs in zip(self, needed, strict=True))


def _bits(*positions: int) -> int:
    return sum(1 << position for position in positions)


_V3 = Features(
    # SSE3, SSSE3, FMA, CMPXCHG16B, SSE4.1, SSE4.2, MOVBE, POPCNT, XSAVE, OSXSAVE, AVX, F16C
    basic=_bits(0, 9, 12, 13, 19, 20, 22, 23, 26, 27, 28, 29),
    structured=_bits(3, 5, 8),  # BMI1, AVX2, BMI2
    extended=_bits(0, 5),  # LAHF, LZCNT
    saved_registers=_bits(1, 2),  # XMM, YMM
)
_V4 = _V3._replace(
    structured=_V3.structured | _bits(16, 17, 28, 30, 31),  # AVX-512 F, DQ, CD, BW, VL
    saved_registers=_V3.saved_registers | _bits(5, 6, 7),  # the masks, and all of ZMM
)
NEEDS = {"x86-64-v3": _V3, "x86-64-v4": _V4}
"""Any other level runs on every processor of its kind."""


def features(cpuid: Cpuid, saved_registers: Callable[[], int]) -> Features:
    """A leaf past the processor's last would give another leaf's bits, so none is asked for."""
    basic = cpuid(1)[2]
    return Features(
        basic,
        structured=cpuid(7)[1] if cpuid(0)[0] >= 7 else 0,
        extended=cpuid(_EXTENDED + 1)[2] if cpuid(_EXTENDED)[0] > _EXTENDED else 0,
        saved_registers=saved_registers() if basic & _OSXSAVE else 0,
    )
