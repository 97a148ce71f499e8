import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from mrcpsp_cp.jit.cache import COMPLETE, PACKAGE, cache_folder

pytestmark = pytest.mark.usefixtures("kernels")
LOAD = """
import numba.core.event, mrcpsp_cp.jit.loading as loading
with numba.core.event.install_recorder("numba:run_pass") as passes:
    loading.load("mrcpsp_cp.heuristics.kernels.annealing")
print(loading.PACKAGE.parent, len(passes.buffer))
"""
FOLDER = "from mrcpsp_cp.jit.cache import cache_folder; print(cache_folder(''))"


@pytest.fixture
def reinstalled(tmp_path):
    """Runs a script on a copy of the package, whose files have other paths and times."""
    shutil.copytree(PACKAGE, tmp_path / PACKAGE.name, copy_function=shutil.copy)

    def run(script, **variables):
        return subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | variables, text=True
        ).strip()

    return run


def test_a_reinstall_compiles_nothing(reinstalled, tmp_path):
    assert reinstalled(LOAD) == f"{tmp_path} 0"


def test_another_processor_or_kernel_gets_another_folder(reinstalled, tmp_path):
    def folder(**variables):
        return Path(reinstalled(FOLDER, NUMBA_CACHE_DIR=str(tmp_path), **variables)).name

    assert folder() == cache_folder("").name != folder(NUMBA_CPU_NAME="generic")
    with open(tmp_path / PACKAGE.name / "heuristics/kernels/tolls.py", "a") as file:
        file.write("\n")
    assert folder() != cache_folder("").name


def test_compile_says_where_the_kernels_are_and_marks_them_complete(cli):
    done = cli("compile")
    assert done.returncode == 0
    assert str(cache_folder("").parent) in done.stdout
    assert all((cache_folder(family) / COMPLETE).exists() for family in ("", "proofs"))


def test_vector_steps_equal_steps_on_each_word():
    import numba

    from mrcpsp_cp.jit.vectors import WIDTH, borrows, subtract

    @numba.njit
    def step(words, first, count, amount, guard):
        short = borrows(words, first, amount, guard)
        subtract(words, first, count, amount)
        return short

    guard, rng = 1 << 8, np.random.default_rng(0)
    for count in (0, 1, WIDTH - 1, WIDTH, WIDTH + 5):
        free = rng.integers(0, 10, 3 + WIDTH + 5)
        words = free + guard
        short = step(words, 3, count, 5, guard)
        assert short == sum(1 << k for k in range(WIDTH) if free[3 + k] < 5)
        free[3 : 3 + min(count, WIDTH)] -= 5
        assert (words == free + guard).all()
    with pytest.raises(IndexError):
        step(words, 9, 1, 5, guard)


def test_min_and_max_in_kernels_equal_pythons():
    import numba

    from mrcpsp_cp.jit.linking import EntryCompiler

    def extremes(a, b, c):
        return min(a, b), max(a, b), min(c, b, a), max(c, a, b)

    compiled = numba.njit(pipeline_class=EntryCompiler)(extremes)
    for numbers in (
        (np.int32(-3), np.uint32(2**32 - 1), 0),
        (np.uint64(2**63 + 1), np.uint64(1), np.uint64(2)),
        (1.5, -2, np.inf),
    ):
        assert compiled(*numbers) == extremes(*numbers)


def test_a_call_is_typed_once_unless_it_holds_a_value():
    from numba import float64, int64

    from mrcpsp_cp.jit.signatures import remember_signatures

    asked = []

    def resolve(function, arguments, keywords):
        asked.append(arguments)
        return arguments

    typing = SimpleNamespace(resolve_function_type=resolve)
    remember_signatures(typing)
    calls = [(int64, int64), (int64, float64), (int64, slice(2)), (int64, 1), (int64, True)]
    assert [typing.resolve_function_type("get", call, {}) for call in calls * 2] == calls * 2
    assert asked == calls + calls[2:]
