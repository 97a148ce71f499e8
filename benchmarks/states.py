"""How many states a second the dynamic program keeps on one core, refuting a cutoff each way.

python benchmarks/states.py j30/j3045_8.mm 47 j30/j3053_7.mm 36
"""

import sys
import time

import mrcpsp_cp
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import DynamicPreset
from mrcpsp_cp.proofs.dynamic import DynamicProgram, Steps
from mrcpsp_cp.proofs.layer_pass import LayerPass


def run(steps: Steps) -> None:
    for batch in steps:
        for task in batch:
            task()


def measure(file: str, cutoff: int, is_backward: bool) -> str:
    program = DynamicProgram(Network.of(mrcpsp_cp.read(file)), DynamicPreset(), seed=0)
    program.root.improve(10**8, gap=0.02)
    run(program.find_heads_and_tails())
    if (problems := program.under_cutoff(cutoff)) is None:
        return "refuted by deduction"
    layer_pass, began = LayerPass(program, problems[is_backward], is_backward), time.perf_counter()
    run(layer_pass.steps(lambda: program.preset.memory - layer_pass.bytes))
    seconds = time.perf_counter() - began
    verdict = "has a schedule" if layer_pass.schedule else "refuted"
    return f"{verdict} in {layer_pass.states:,} states, {layer_pass.states / seconds:,.0f} a second"


if __name__ == "__main__":
    for file, cutoff in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
        for way, is_backward in (("forward", False), ("backward", True)):
            print(f"{file} at {cutoff}, {way}: {measure(file, int(cutoff), is_backward)}")
