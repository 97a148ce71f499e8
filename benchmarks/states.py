"""Runs one pass of the dynamic program under a cutoff, in each direction, and counts its states.

python benchmarks/states.py j30/j3045_8.mm 47 j30/j3053_7.mm 36

The two directions visit different states, so each is a check on the other's proof.
"""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import mrcpsp_cp
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import DYNAMIC
from mrcpsp_cp.proofs.dynamic import DynamicProgram, Steps
from mrcpsp_cp.proofs.layer_pass import LayerPass

WAYS = ("forward", "backward")


def run(steps: Steps, workers: int) -> None:
    with ThreadPoolExecutor(workers) as threads:
        for batch in steps:
            list(threads.map(lambda task: task(), batch))


def measure(file: str, cutoff: int, way: str, workers: int, gigabytes: float) -> str:
    preset = replace(DYNAMIC, memory=int(gigabytes * 1e9))
    program = DynamicProgram(Network.of(mrcpsp_cp.read(file)), preset, seed=0)
    program.root.improve(10**8, gap=0.02)
    run(program.find_heads_and_tails(), workers)
    if (problems := program.under_cutoff(cutoff)) is None:
        return "refuted by deduction"
    is_backward = way == "backward"
    layer_pass = LayerPass(program, problems[is_backward], is_backward)
    began = time.perf_counter()
    run(layer_pass.steps(lambda: preset.memory - layer_pass.bytes), workers)
    seconds = time.perf_counter() - began
    verdict = "has a schedule" if layer_pass.schedule else "refuted"
    pace = layer_pass.states / seconds
    return f"{verdict} in {layer_pass.states:,} states and {seconds:,.1f} s, {pace:,.0f} a second"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", nargs="+", metavar="FILE CUTOFF")
    parser.add_argument("--way", choices=WAYS, help="only this one")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--memory", type=float, default=DYNAMIC.memory / 1e9, metavar="GB")
    args = parser.parse_args()
    for file, cutoff in zip(args.pairs[::2], args.pairs[1::2], strict=True):
        for way in [args.way] if args.way else WAYS:
            outcome = measure(file, int(cutoff), way, args.workers, args.memory)
            print(f"{file} at {cutoff}, {way}: {outcome}", flush=True)


if __name__ == "__main__":
    main()
