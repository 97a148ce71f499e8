"""How long a large plan takes to read, solve and report, in each planning tool's format.

python benchmarks/plans.py FOLDER
"""

import random
import subprocess
import sys
import time
import warnings
from dataclasses import replace
from datetime import date
from pathlib import Path

import mrcpsp_cp
from mrcpsp_cp.plans.tool_rules.tool_dates import tool_spans
from mrcpsp_cp.problem import Placement

TASKS, LINKS, PEOPLE = 4000, 6000, 60


def large_plan() -> mrcpsp_cp.Instance:
    """Durations in hours, some lags, groups of 40, and a holiday for each person."""
    rng = random.Random(0)
    builder = mrcpsp_cp.Builder("large", mrcpsp_cp.Calendar(date(2027, 3, 1), periods_per_day=8))
    for k in range(PEOPLE):
        builder.renewable(f"Person {k}", rng.randint(1, 3), breaks=[(80 * k, 80 * k + 80)])
    for j in range(TASKS):
        needs = {f"Person {k}": 1 for k in rng.sample(range(PEOPLE), rng.randint(1, 2))}
        builder.activity(f"T{j}", rng.choice([3, 4, 8, 16, 24, 40, 80]), needs)
    pairs = set()
    while len(pairs) < LINKS:
        j = rng.randrange(1, TASKS)
        pairs.add((max(0, j - rng.randint(1, 200)), j))
    for i, j in sorted(pairs):
        builder.link(f"T{i}", f"T{j}", *rng.choice([("FS", 0)] * 8 + [("SS", 8), ("FF", 4)]))
    plan = builder.build()
    grouped = (
        replace(a, outline=(f"Area {j // 400}", f"Lot {j // 40}"))
        for j, a in enumerate(plan.activities)
    )
    return replace(plan, activities=tuple(grouped))


def early_dates(plan: mrcpsp_cp.Instance) -> mrcpsp_cp.Schedule:
    """As a planning tool saves them before levelling: holidays count, and overloads do not."""
    spans = tool_spans(plan)
    return mrcpsp_cp.Schedule.of({j: Placement(0, *span) for j, span in spans.items()})


def timed(*arguments: object) -> str:
    began = time.perf_counter()
    command = [sys.executable, "-m", "mrcpsp_cp", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return f"{time.perf_counter() - began:.1f} s {done.stdout[:130]!r}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder = Path(sys.argv[1])
    plan = large_plan()
    early = early_dates(plan)
    for suffix in ("xml", "xer"):
        file = mrcpsp_cp.save(mrcpsp_cp.Result(plan, "feasible", early), folder / f"large.{suffix}")
        print(suffix, "reading:", timed("convert", file, folder / "large.json"))
        print(suffix, "solving:", timed("solve", file))
        print(
            suffix,
            "with outputs:",
            timed("solve", file, "-o", folder / "large.html", "-o", folder / f"levelled.{suffix}"),
        )
