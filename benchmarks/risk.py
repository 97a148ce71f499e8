"""How long 10,000 runs of a plan's schedule take, at a spread of -10% to +30%.

python benchmarks/risk.py FILE [PROJECT]
"""

import sys
import time

import mrcpsp_cp

if __name__ == "__main__":
    path, *project = sys.argv[1:]
    instance = mrcpsp_cp.read(path, project=next(iter(project), None))
    result = mrcpsp_cp.solve(instance, time_limit=5)
    began = time.perf_counter()
    outlook = mrcpsp_cp.risk(result, spread="-10%..+30%")
    seconds = time.perf_counter() - began
    print(f"{len(instance.activities):,} activities, {outlook.runs:,} runs in {seconds:.2f} s")
    print(outlook.summary())
