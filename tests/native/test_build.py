import re

import numba
import numpy as np
import pytest

from kernel_build import intrinsics
from kernel_build.emitting import Lowered, emit
from kernel_build.targets import TARGETS
from mrcpsp_cp.native import vectors


def steps_by(borrows, subtract, copy, lowest_bit):
    def steps(words, copied, first, count, amount, guard):
        short = borrows(words, first, amount, guard)
        subtract(words, first, count, amount)
        copy(words, copied, first)
        return short, lowest_bit(short | 1 << 20)

    return steps


def test_vector_instructions_equal_their_definitions():
    compiled = numba.njit(boundscheck=True)(steps_by(**intrinsics.VECTORS))
    defined = steps_by(**{name: getattr(vectors, name) for name in intrinsics.VECTORS})
    guard, rng = 1 << 8, np.random.default_rng(0)
    for count in (0, 1, vectors.WIDTH - 1, vectors.WIDTH, vectors.WIDTH + 5):
        words = guard + rng.integers(0, 10, (2, 3 + vectors.WIDTH + 5))
        twin = words.copy()
        assert compiled(*words, 3, count, 5, guard) == defined(*twin, 3, count, 5, guard)
        assert (words == twin).all()
    with pytest.raises(IndexError):
        compiled(*words, 9, 1, 5, guard)


def test_min_and_max_in_kernels_equal_pythons():
    def extremes_by(min, max):
        return lambda a, b, c: (min(a, b), max(a, b), min(c, b, a), max(c, a, b))

    compiled = numba.njit(extremes_by(**intrinsics.BUILT_INS))
    for numbers in (
        (np.int32(-3), np.uint32(2**32 - 1), 0),
        (np.uint64(2**63 + 1), np.uint64(1), np.uint64(2)),
        (1.5, -2, np.inf),
    ):
        assert compiled(*numbers) == extremes_by(min, max)(*numbers)


@pytest.mark.parametrize(
    ("system", "header"),
    [
        ("linux-x86_64", "7f454c46.{28}3e00"),
        ("linux-arm64", "7f454c46.{28}b700"),
        ("macos-x86_64", "cffaedfe07000001"),
        ("macos-arm64", "cffaedfe0c000001"),
        ("windows-x86_64", "6486"),
    ],
)
def test_each_system_gets_an_object_in_its_own_format(system, header):
    code = "define i32 @inner(ptr %result, ptr %exception, ptr %arguments) { ret i32 0 }"
    target = TARGETS[system]
    machine_code = emit(
        [Lowered("an.entry", "inner", code)], target, target.levels[0], vectorises=False
    )
    assert re.match(header, machine_code.hex())
    assert b"an_entry_" in machine_code
