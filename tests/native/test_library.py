import ast
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from mrcpsp_cp import InputError
from mrcpsp_cp.native import library, processor
from mrcpsp_cp.native.library import Library
from mrcpsp_cp.native.manifest import Manifest
from tests.conftest import ROOT

# Every entry runs under one of these. numba is blocked, as if it were not installed.
SEEDED_RUNS = """
import sys
sys.modules["numba"] = sys.modules["llvmlite"] = None
from dataclasses import replace
import mrcpsp_cp as m

def show(instance, method, **options):
    result = m.solve(instance, method, workers=1, time_limit=600, **options)
    assert not result.warnings, result.warnings
    print(method, result.schedule, result.lower_bound)

plan = m.generate(m.Recipe(40, resource_strength=0.15, order_strength=0.2), seed=1)
for method in ("annealing", "vns", "alns", "four-layer"):
    show(plan, method, max_schedules=4000)
links = [replace(link, max_lag=25) if i % 9 == 0 else link for i, link in enumerate(plan.links)]
show(replace(plan, links=tuple(links)), "annealing", max_schedules=4000)
show(m.generate(m.Recipe(16, resource_strength=0.2), seed=2), "dp")
"""


def seeded_runs(**variables):
    command = [sys.executable, "-c", SEEDED_RUNS]
    return subprocess.check_output(command, env=os.environ | variables, text=True)


def test_every_level_that_runs_here_gives_the_schedules_of_the_checked_kernels():
    expected = seeded_runs()
    assert expected.count("Schedule(") == 6
    for level in Library(library.FOLDER).levels:
        found = seeded_runs(MRCPSP_KERNELS=str(library.FOLDER), MRCPSP_CPU_LEVEL=level)
        assert found == expected, level


@pytest.mark.skipif(not os.path.exists("/proc/cpuinfo"), reason="it needs Linux's list of features")
def test_the_levels_are_those_that_the_system_reports():
    with open("/proc/cpuinfo") as file:
        flags = set(file.read().split())
    levels = Library(library.FOLDER).levels
    assert ("x86-64-v3" in levels) == (flags >= {"avx2", "bmi2", "fma", "movbe"})
    assert ("x86-64-v4" in levels) == (flags >= {"avx512bw", "avx512dq", "avx512vl"})


ALL = 2**32 - 1


@pytest.mark.parametrize(
    ("last_leaf", "leaf_1", "leaf_7", "saved", "levels"),
    [
        (13, ALL, ALL, 0xE7, ["x86-64-v3", "x86-64-v4"]),
        (13, ALL, ALL, 0x07, ["x86-64-v3"]),  # the system does not save AVX-512's registers
        (13, ALL, ALL ^ 1 << 30, 0xE7, ["x86-64-v3"]),  # no AVX-512 BW
        (13, ALL, ALL, 0x03, []),  # nor those of AVX
        (13, ALL, ALL ^ 1 << 5, 0xE7, []),  # no AVX2
        (5, ALL, ALL, 0xE7, []),  # leaf 7 does not exist
        (13, ALL ^ 1 << 27, ALL, None, []),  # asking for the saved registers would be illegal
    ],
)
def test_a_level_needs_both_the_processor_and_the_system(last_leaf, leaf_1, leaf_7, saved, levels):
    def cpuid(leaf):
        known = {0: (last_leaf, 0, 0, 0), 1: (0, 0, leaf_1, 0), 7: (0, leaf_7, 0, 0)}
        return known.get(leaf, (ALL,) * 4)

    found = processor.features(cpuid, lambda: int(saved))
    assert [level for level, needs in processor.NEEDS.items() if found.includes(needs)] == levels


def test_a_changed_kernel_is_refused_with_the_command_that_rebuilds_it(tmp_path):
    shutil.copytree(ROOT / "mrcpsp_cp", tmp_path / "mrcpsp_cp")
    command = [sys.executable, "-m", "mrcpsp_cp", "solve", ROOT / "instances/large-100.mm"]

    def run():
        options = ["--time-limit", "5", "--max-schedules", "100", "--method", "annealing"]
        return subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)

    assert run().returncode == 0
    with open(tmp_path / "mrcpsp_cp/native/chance.py", "a") as file:
        file.write("\n")
    refusal = run()
    assert refusal.returncode == 2
    assert "chance.py has changed since the kernels were built" in refusal.stderr
    assert 'run "make kernels"' in refusal.stderr


def test_whatever_the_kernels_import_counts_among_their_sources():
    sources = library.loaded().manifest.sources
    kernels = [path for path in sources if "kernels" in path or path.endswith("layout.py")]
    assert len(kernels) > 15
    for path in kernels:
        for node in ast.walk(ast.parse((ROOT / path).read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("mrcpsp_cp"):
                module = node.module.replace(".", "/")
                homes = {f"{module}.py", f"{module}/{node.names[0].name}.py"}
                assert homes & sources.keys(), (path, node.module)


def test_a_missing_or_broken_library_is_a_clear_error(tmp_path):
    with pytest.raises(InputError, match="have not been built"):
        Library(tmp_path)
    replace(Manifest.read(library.FOLDER), library="broken.so").write(tmp_path)
    (tmp_path / "broken.so").write_text("This is no library.")
    with pytest.raises(InputError, match="cannot be loaded"):
        Library(tmp_path)


def test_the_version_names_the_level_of_the_kernels(cli):
    assert library.loaded().level in cli("--version").stdout
