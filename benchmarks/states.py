"""How many states a second the dynamic program keeps on one core, refuting a cutoff each way.

python benchmarks/states.py j30/j3045_8.mm 47 j30/j3053_7.mm 36
"""

import sys
import time

import mrcpsp_cp
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.proofs.dynamic import Program, Settings, Steps
from mrcpsp_cp.proofs.sweep import Sweep


def run(steps: Steps) -> None:
    for batch in steps:
        for task in batch:
            task()


def measure(file: str, cutoff: int, is_backward: bool) -> str:
    program = Program(Network.of(mrcpsp_cp.read(file)), Settings(), seed=0)
    program.root.improve(10**8, gap=0.02)
    run(program.find_heads_and_tails())
    if (courses := program.courses(cutoff)) is None:
        return "refuted by deduction"
    sweep, began = Sweep(program, courses[is_backward], is_backward), time.perf_counter()
    run(sweep.steps(lambda: program.settings.memory - sweep.bytes))
    seconds = time.perf_counter() - began
    verdict = "has a schedule" if sweep.schedule else "refuted"
    return f"{verdict} in {sweep.states:,} states, {sweep.states / seconds:,.0f} a second"


if __name__ == "__main__":
    for file, cutoff in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
        for way, is_backward in (("forward", False), ("backward", True)):
            print(f"{file} at {cutoff}, {way}: {measure(file, int(cutoff), is_backward)}")
