"""How many schedules a second the kernels generate on one core, and how long a closure takes.

python benchmarks/kernel.py instances/large-100.mm
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import mrcpsp_cp
from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.annealer import Annealer
from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.searcher import Assignment
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.tuning import preset_for
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.network.distances import Distances
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import ModeGrid
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.stop import Stop

SECONDS = 1.0


def rate(worker: Worker, step: Callable[[Callable[[], float]], object]) -> float:
    progress, began, first = worker.timer(1, SECONDS), time.perf_counter(), worker.schedules
    while progress() < 1:
        step(progress)
    return (worker.schedules - first) / (time.perf_counter() - began)


def measure(path: Path) -> None:
    instance = mrcpsp_cp.read(path)
    start = mrcpsp_cp.solve(instance, "annealing", max_schedules=1).schedule
    network = Network.of(instance)
    worker = Worker(SGSArrays(network), Assignment(0, None, Stop()))
    annealer = Annealer(worker, preset_for(network))
    solution = worker.arrays.solution(serial.urgent_first(network, start.modes), start.modes)
    whole = rate(worker, lambda _: decode(worker.sgs, solution))
    candidates = rate(worker, lambda progress: annealer.cool(solution, progress))
    windows = time_windows(network)
    distances = Distances(network, windows, ModeGrid(network, windows))
    began = time.perf_counter()
    distances.close()
    print(
        f"{path.stem}: {candidates:,.0f} annealing candidates/s, {whole:,.0f} whole passes/s, "
        f"FSD closure in {1000 * (time.perf_counter() - began):.1f} ms"
    )


if __name__ == "__main__":
    for name in sys.argv[1:]:
        measure(Path(name))
