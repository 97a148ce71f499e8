"""How many schedules a second the kernels generate on one core, and how long a closure takes.

python benchmarks/kernel.py instances/large-100.mm
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import mrcpsp_cp
from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.annealer import Annealer, Tuning
from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.packing import Packing
from mrcpsp_cp.heuristics.workbench import Workbench
from mrcpsp_cp.jit import loading
from mrcpsp_cp.network.distances import Distances
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_arrays import ModeTables
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.problem.stop import Stop
from mrcpsp_cp.search.context import ANNEALING_KERNELS

SECONDS = 1.0


def rate(bench: Workbench, step: Callable[[Callable[[], float]], object]) -> float:
    progress, began, first = bench.timer(1, SECONDS), time.perf_counter(), bench.schedules
    while progress() < 1:
        step(progress)
    return (bench.schedules - first) / (time.perf_counter() - began)


def measure(path: Path) -> None:
    instance = mrcpsp_cp.read(path)
    start = mrcpsp_cp.solve(instance, "annealing", max_schedules=1).schedule
    network = Network.of(instance)
    bench = Workbench(Packing(network), 0, None, Stop())
    annealer = Annealer(bench, Tuning.of(network))
    plan = bench.packing.plan(serial.urgent_first(network, start.modes), start.modes)
    whole = rate(bench, lambda _: decode(bench.space, plan))
    candidates = rate(bench, lambda progress: annealer.cool(plan, progress))
    windows = time_windows(network)
    distances = Distances(network, windows, ModeTables(network, windows))
    began = time.perf_counter()
    distances.close()
    print(
        f"{path.stem}: {candidates:,.0f} annealing candidates/s, {whole:,.0f} whole passes/s, "
        f"FSD closure in {1000 * (time.perf_counter() - began):.1f} ms"
    )


if __name__ == "__main__":
    loading.compile_kernels(ANNEALING_KERNELS)
    loading.load(ANNEALING_KERNELS)
    for name in sys.argv[1:]:
        measure(Path(name))
