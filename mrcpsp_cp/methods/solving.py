"""`solve`: checks the options, and builds the parts of a run."""

import time
from collections.abc import Mapping
from dataclasses import replace
from threading import Event

from mrcpsp_cp.choices import Method
from mrcpsp_cp.methods.catalogue import PROVERS, PURE_HEURISTICS, driver
from mrcpsp_cp.methods.giving_way import giving_way
from mrcpsp_cp.methods.run import MethodRun
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.plans.conversion.instance import converted
from mrcpsp_cp.plans.origin import old_spans_of
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.plans.python_values import cell_of
from mrcpsp_cp.plans.remarks import collected, first_few, warn
from mrcpsp_cp.plans.settings import with_progress_up_to
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import Instance, Status
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.plain import plain
from mrcpsp_cp.problem.variants.junctions import of_tasks
from mrcpsp_cp.problem.variants.least_change import with_least_change
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.results.checking import checked
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.limits import Limits, cores, require_limits
from mrcpsp_cp.search.supervision import Callback
from mrcpsp_cp.search.warm_start import (
    Now,
    OldSchedule,
    WarmStart,
    kept_schedule,
    old_schedule,
    period_of,
    starting_point,
    status_date_of,
    with_old_teams_under_way,
)
from mrcpsp_cp.stop import Stop

DEFAULT_TIME_LIMIT = 10.0


def solve(
    instance: Plan | Instance,
    method: Method | str = Method.HYBRID,
    *,
    time_limit: float | None = None,
    max_schedules: int | None = None,
    workers: int | None = None,
    seed: int = 0,
    backend: str | None = None,
    form: str = "interval",
    solver: str | None = None,
    warm_start: WarmStart | None = None,
    now: Now = None,
    least_change: bool = False,
    params: Mapping[str, object] | None = None,
    callback: Callback | None = None,
    stop: Event | None = None,
) -> Result:
    """Search for the best schedule.

    The search ends on a proof, at a limit, on Ctrl-C, or when `callback` returns True. If it finds
    no schedule that meets all soft deadlines and links, the result is about `instance.relaxed`.

    Args:
        instance: The plan, which is solved for its goal, or an instance.
        method: The search. `hybrid` suits most needs, and `exact` runs until it has a proof.
        time_limit: Seconds. Without it a search gets 10, except that `exact` and `dp` have no
            limit, nor has a pure heuristic with `max_schedules`.
        max_schedules: The most schedules that the heuristics may generate.
        workers: The cores to use. By default, all.
        seed: For the random numbers.
        backend: The modelling library: "cpsat", which is the default, or "cpmpy".
        form: Of the exact model: "interval" or "time-indexed".
        solver: One that CPMpy finds installed, such as "highs".
        warm_start: A result, a schedule or a saved file to begin from. It is repaired if need be.
        now: Activities that start before this time in `warm_start` stay as they are, and no other
            starts before it. It is a date, a time of day, or a number: of a plan's days or
            other unit, or else of periods.
        least_change: Repair `warm_start`, or else the dates in the plan's file. No activity starts
            sooner than there, and the value is the sum of the periods by which finishes slip.
        params: Changes to the method's parameters, by name.
        callback: It is called in the caller's thread, once there is a schedule: when the schedule
            or the bound improves, and otherwise every second.
        stop: Another thread may set it, which ends the search as Ctrl-C does.

    Returns:
        The best schedule found, which has passed the checker, and what is proved about it.

    Raises:
        InputError: If an option is wrong, or the method cannot take the instance.
    """
    began = time.monotonic()
    method = choose(Method, method, "the method")
    if isinstance(instance, Plan) and now is not None:
        plan = tidied(instance)
        status = status_date_of(plan, now)
        instance = converted(with_progress_up_to(plan, status), [status])
        now = str(cell_of(now))
    instance = instance_of(instance)
    now = period_of(now, instance)
    time_limit, max_schedules, workers, seed = plain((time_limit, max_schedules, workers, seed))
    require_limits(time_limit, max_schedules, workers, now)
    ends_itself = method in PROVERS or (max_schedules and method in PURE_HEURISTICS)
    if time_limit is None and not ends_itself:
        time_limit = DEFAULT_TIME_LIMIT
    chosen = driver(method, params or {})
    limits = Limits(
        Stop(time_limit, when=stop.is_set if stop else None),
        workers or cores(),
        seed,
        max_schedules,
    )
    if old := old_schedule(instance, warm_start):
        instance = with_old_teams_under_way(instance, old.placements)
        old = old_schedule(instance, warm_start)
    warm_start = old.placements if old else None
    earlier = old or kept_schedule(instance)
    baseline = earlier.baseline if earlier else old_spans_of(instance)
    if least_change:
        instance = with_least_change(instance, baseline)

    library = Backend.named(backend, form, solver)
    run = MethodRun(method, chosen, limits, library, began, callback, baseline)

    def attempt(problem: Instance, patience: float | None) -> Result:
        placements, commitments = starting_point(problem, warm_start, now)
        hint = placements or (earlier.placements if earlier else None)
        result = run.attempt(problem, hint, commitments, patience)
        is_open = result.status in (Status.FEASIBLE, Status.UNKNOWN)
        return replace(result, interrupted=True) if stop and stop.is_set() and is_open else result

    doubts = _doubts_of_the_past(instance, earlier, now) if old is None else []
    result = checked(giving_way(instance, attempt, time_limit, warm_start, now))
    return replace(result, warnings=(*result.warnings, *doubts)) if doubts else result


def _doubts_of_the_past(instance: Instance, kept: OldSchedule | None, now: int | None) -> list[str]:
    """A plan's own dates do not say that anything was done, as a warm start's do."""
    placed = of_tasks(instance, kept.placements) if kept and now else {}
    known = instance.marks.reported.union(instance.marks.started)
    overdue = [
        instance.label(j) for j, p in placed.items() if p.start < (now or 0) and j not in known
    ]
    with collected() as remarks:
        if overdue:
            cause = "these tasks were to start by now, but have no progress, and so start later"
            warn(f"{cause}: {first_few(overdue)}", way=Way.TAKE_AS_STARTED)
    return remarks.warnings
