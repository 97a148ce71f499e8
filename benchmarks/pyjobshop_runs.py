"""PyJobShop on the same instances, checked and summarised exactly as `mrcpsp-cp bench` does ours.

    python benchmarks/pyjobshop_runs.py FILE... --time-limit 10 --reference bounds.csv

It takes what the public benchmarks have: links with lags, and constant capacities.
"""

import argparse
import math
import time
from pathlib import Path

import pyjobshop

import mrcpsp_cp
from mrcpsp_cp import Instance, LinkType, Objective, Result, Schedule, Status
from mrcpsp_cp.bench.record import Run
from mrcpsp_cp.bench.sources import find_instances
from mrcpsp_cp.bench.summary import Summary
from mrcpsp_cp.formats.benchmarks.reference import read_reference
from mrcpsp_cp.formats.loading import load
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.report.text import text_table
from mrcpsp_cp.results.data import Progress


def translated(instance: Instance) -> tuple[pyjobshop.Model, list[int]]:
    """The model, and for each of its modes the index within its activity."""
    model = pyjobshop.Model()
    resources = [
        (model.add_renewable if r.renewable else model.add_consumable)(r.capacity)
        for r in instance.resources
    ]
    jobs = [
        model.add_job(release_date=project.release, due_date=due)
        for project, due in zip(instance.projects, instance.due_dates, strict=True)
    ]
    tasks = [model.add_task(jobs[activity.project]) for activity in instance.activities]
    mode_indices = []
    for task, activity in zip(tasks, instance.activities, strict=True):
        for m, mode in enumerate(activity.modes):
            demands = mode.demands or {0: 0}
            model.add_mode(
                task, [resources[k] for k in demands], mode.duration, list(demands.values())
            )
            mode_indices.append(m)
    add_link = {
        LinkType.FS: model.add_end_before_start,
        LinkType.SS: model.add_start_before_start,
        LinkType.FF: model.add_end_before_end,
        LinkType.SF: model.add_start_before_end,
    }
    for link in instance.links + instance.back_links:
        add_link[link.type](tasks[link.predecessor], tasks[link.successor], link.lag)
    if instance.objective is Objective.TOTAL_PROJECT_DELAY:
        model.set_objective(weight_total_tardiness=1)
    return model, mode_indices


def solved(instance: Instance, seconds: float, workers: int) -> Result:
    began = time.perf_counter()
    model, mode_indices = translated(instance)
    found = model.solve(time_limit=seconds, num_workers=workers, display=False)
    runtime = time.perf_counter() - began
    if math.isinf(found.objective):
        return Result(instance, Status.UNKNOWN, runtime=runtime)
    tasks = found.best.tasks
    schedule = Schedule(tuple(mode_indices[t.mode] for t in tasks), tuple(t.start for t in tasks))
    assert not mrcpsp_cp.check(instance, schedule)
    bound = round(found.lower_bound)
    last = Progress(runtime, schedule.value(instance), bound, "")
    return Result(
        instance, Status(found.status.value.lower()), schedule, bound, runtime, history=(last,)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--reference", type=Path, required=True)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--objective", choices=["makespan", "total_project_delay"])
    parser.add_argument("--workers", type=int, default=8, help="8 beats 2, even on 2 cores")
    options = parser.parse_args()

    reading = Options(goal=Goal(options.objective))
    runs = []
    for name, source in find_instances(options.paths).items():
        instance = load(source, reading).instance
        result = solved(instance, options.time_limit, options.workers).to_dict()
        path = max(instance.due_dates) if instance.objective is Objective.MAKESPAN else None
        runs.append(
            Run(instance=name, method="PyJobShop", seed=0, critical_path=path, result=result)
        )
        print(runs[-1].headline(), flush=True)
    summary = Summary(runs, read_reference(options.reference), options.time_limit)
    rows = summary.rows()
    # Only its last schedule is known, so its primal integral would mean nothing.
    integral = rows[0].index("primal integral")
    print(text_table([row[:integral] + row[integral + 1 :] for row in rows]))


if __name__ == "__main__":
    main()
