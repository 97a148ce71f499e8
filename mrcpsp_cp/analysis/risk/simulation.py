"""`risk`: carries a schedule out many times, under durations drawn at random."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from mrcpsp_cp.analysis.risk.ranges import Ranges, Spread, require_ranges
from mrcpsp_cp.analysis.risk.runs import Runner
from mrcpsp_cp.analysis.risk.tally import Tally
from mrcpsp_cp.choices import Distribution, Method
from mrcpsp_cp.placing.run_layout import Batch
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.problem import InputError, Instance, Schedule, Status, check
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.plain import plain
from mrcpsp_cp.problem.variants.junctions import of_tasks
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.risk import ActivityRisk, Chance, Risk
from mrcpsp_cp.search.limits import cores, require_limits
from mrcpsp_cp.search.warm_start import kept_schedule

_MOST_RUNS = 10_000_000
_DURATIONS_IN_A_BATCH = 100_000
_RUNS_IN_A_BATCH = 1000
_REPEATABLE_SCHEDULES = 50_000


def risk(
    plan: Result | Plan | Instance,
    *,
    runs: int = 10_000,
    spread: str | tuple[float, float] | None = None,
    distribution: Distribution | str = Distribution.PERT,
    seed: int = 0,
    workers: int | None = None,
    callback: Callable[[int], object] | None = None,
) -> Risk:
    """Find the dates that can be promised. Ctrl-C gives the runs so far.

    Modes and teams stay, and tasks are taken in the order of their planned starts. Each starts as
    early as it can, but no sooner than an earlier one with which it shares a renewable resource.

    Args:
        plan: A result with a schedule, or a plan or an instance, which is then solved first.
        runs: How many times to carry it out.
        spread: The range of each mode that has no estimates, as "-10%..+30%" or (-0.1, 0.3).
        distribution: Of a duration within its range: "pert", "triangular" or "uniform".
        seed: For the draws. With one schedule, it repeats exactly on any number of workers.
        workers: The cores to use. By default, all.
        callback: It is told how many runs have been made, and stops them by returning True.

    Returns:
        The chances of each date, and the tasks that matter most.

    Raises:
        InputError: If no task has a range, a range is out of order, or there is no schedule.
    """
    instance = plan.instance if isinstance(plan, Result) else instance_of(plan)
    runs, seed, workers = plain((runs, seed, workers))
    require_options(instance, runs, spread, workers)
    shape = choose(Distribution, distribution, "the distribution")
    result = (
        plan if isinstance(plan, Result) else schedule_for(instance, seed=seed, workers=workers)
    )
    instance = result.instance
    schedule = result.schedule
    if schedule is None or not instance.activities:
        raise InputError("there is no schedule to carry out", way=Way.ASK_WHY)

    ranges = Ranges.of(instance, schedule, result.now, Spread.of(spread), shape)
    runner = Runner(instance, schedule, result.now, ranges.longest)
    tally = Tally(instance, schedule, result.now, ranges.varying)
    try:
        for batch in batches(runner, ranges, runs, seed, workers or cores()):
            tally.add(batch)
            if callback and callback(tally.runs) is True:
                break
    except KeyboardInterrupt:
        if not tally.runs:
            raise

    times, counts = np.unique(tally.ends, return_counts=True)
    by_activity = zip(
        (tally.critical / tally.runs).tolist(), tally.influence().tolist(), strict=True
    )
    return Risk(
        instance,
        planned=schedule.makespan(instance),
        runs=tally.runs,
        finishes=dict(zip(times.tolist(), counts.tolist(), strict=True)),
        activities=[
            ActivityRisk(j, *figures)
            for j, figures in of_tasks(instance, dict(enumerate(by_activity))).items()
        ],
        chances=list(_chances(instance, tally, result.now)),
        distribution=shape,
        broken_runs=tally.broken_runs,
        held=runner.held,
        interrupted=tally.runs < runs,
    )


def require_options(
    instance: Instance, runs: int, spread: str | tuple[float, float] | None, workers: int | None
) -> None:
    """All that can be refused before there is a schedule."""
    require_limits(None, None, workers)
    if not 1 <= runs <= _MOST_RUNS:
        raise InputError(f"the number of runs must be from 1 to {_MOST_RUNS:,}, not {runs}")
    require_ranges(instance, Spread.of(spread))


def schedule_for(
    instance: Instance,
    *,
    seed: int,
    workers: int | None,
    time_limit: float | None = None,
    now: int | None = None,
) -> Result:
    """Equally good schedules differ in their risk, so the search begins from one that repeats.

    A saved plan's own dates need no search, if they still hold.
    """
    from mrcpsp_cp.methods.solving import DEFAULT_TIME_LIMIT, solve

    if (
        (kept := kept_schedule(instance))
        and not now
        and not check(instance.relaxed, kept.placements)
    ):
        problem = instance.relaxed if check(instance, kept.placements) else instance
        return Result(problem, Status.FEASIBLE, Schedule.of(kept.placements))
    seconds = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
    first = solve(
        instance,
        Method.ANNEALING,
        time_limit=seconds,
        max_schedules=_REPEATABLE_SCHEDULES,
        workers=1,
        seed=seed,
        now=now,
    )
    seconds -= first.runtime
    if (
        first.interrupted
        or first.status in ("optimal", "infeasible")
        or (first.schedule and seconds <= 0)
    ):
        return first
    limit = max(seconds, 0) if first.schedule else time_limit
    best = solve(
        instance, time_limit=limit, workers=workers, seed=seed, now=now, warm_start=first.schedule
    )
    is_no_better = first.schedule and (best.value, best.makespan) == (first.value, first.makespan)
    return first if is_no_better else replace(best, baseline={})


def batches(runner: Runner, ranges: Ranges, runs: int, seed: int, workers: int) -> Iterator[Batch]:
    """In order. Each has random numbers of its own, so it does not matter which thread runs it."""
    size = max(1, min(_RUNS_IN_A_BATCH, _DURATIONS_IN_A_BATCH // len(ranges.most)))

    def run(first: int) -> Batch:
        rng = np.random.default_rng([seed % 2**64, first])
        return runner.run(ranges.draw(rng, min(size, runs - first)))

    with ThreadPoolExecutor(workers, "mrcpsp-risk") as threads:
        running: deque[Future[Batch]] = deque()
        for first in range(0, runs, size):
            running.append(threads.submit(run, first))
            if len(running) > workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _chances(instance: Instance, tally: Tally, now: int) -> Iterator[Chance]:
    """Work that has started is listed only if it could not stay."""
    ended = len(tally.ends)
    for kind, dates in tally.dates.items():
        for (j, time), met in zip(dates.items(), tally.met[kind].tolist(), strict=True):
            has_started = j in instance.marks.started or time < now
            if not (kind == "pin" and has_started and met == ended):
                yield Chance(kind, j, time, met / tally.runs)
    for link, kept in zip(instance.back_links, tally.lags_kept.tolist(), strict=True):
        yield Chance("maximal lag", link.predecessor, None, kept / tally.runs, link.successor)
