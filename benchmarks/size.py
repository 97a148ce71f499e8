"""How reading, checking, the first schedule and a default solve grow with the activities.

python benchmarks/size.py SECONDS ACTIVITIES...
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import mrcpsp_cp
from mrcpsp_cp import check, read, solve


def measure(activities: int, seconds: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.mm")
        mrcpsp_cp.write(
            mrcpsp_cp.generate(mrcpsp_cp.Recipe(activities, resource_strength=0.2)), path
        )
        began = time.perf_counter()
        instance = read(path)
        reading = time.perf_counter() - began
    result = solve(instance, time_limit=seconds)
    began = time.perf_counter()
    assert not check(instance, result.schedule)
    checking = time.perf_counter() - began
    first = next(step for step in result.history if step.value is not None)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(
        f"{activities}: read {reading:.3f} s, check {checking:.3f} s, first schedule {first.value} "
        f"at {first.time:.2f} s, last {result.value} over a bound of {result.lower_bound} "
        f"at {result.runtime:.2f} s, {megabytes} MB"
    )


if __name__ == "__main__":
    solve(mrcpsp_cp.generate(), "annealing", max_schedules=10)  # loads the kernels
    for count in sys.argv[2:]:
        measure(int(count), float(sys.argv[1]))
