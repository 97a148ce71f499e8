"""Sets the runs of `risk` beside the checker."""

from dataclasses import replace

import numpy as np

from mrcpsp_cp import CapacitySpan, Schedule, check
from mrcpsp_cp.analysis.risk.runs import Runner
from mrcpsp_cp.problem.variants.named_teams import staffed


def carried_out(result, durations):
    durations = np.array(durations, np.int32)
    return Runner(result.instance, result.schedule, 0, durations.max(axis=0)).run(durations)


def planned_durations(result):
    return [mode.duration for mode in result.schedule.chosen_modes(result.instance)]


def under_its_durations(result, durations):
    """The plan without what a run only counts: deadlines, pins and maximal lags."""
    instance, schedule = staffed(result.instance, result.schedule)
    activities = []
    for activity, m, duration in zip(instance.activities, schedule.modes, durations, strict=True):
        modes = list(activity.modes)
        modes[m] = replace(modes[m], duration=duration)
        release = max(activity.release, activity.pin or 0)
        activities.append(
            replace(activity, modes=tuple(modes), deadline=None, pin=None, release=release)
        )
    links = tuple(replace(link, max_lag=None) for link in instance.links)
    return replace(instance, activities=tuple(activities), links=links)


def with_distant_changes(instance, rng):
    """Capacities change and breaks fall long after most schedules end, or last very long."""

    def span():
        start = round(2000 ** rng.random())
        return start, start + round(500 ** rng.random())

    def changed(resource):
        spans = [CapacitySpan(*span(), rng.randint(0, 7)) for _ in range(rng.randint(0, 2))]
        breaks = [span() for _ in range(rng.randint(0, 1))]
        return replace(
            resource, spans=(*resource.spans, *spans), breaks=(*resource.breaks, *breaks)
        )

    resources = (changed(r) if r.renewable else r for r in instance.resources)
    return replace(instance, resources=tuple(resources))


def require_valid_runs(result, rng):
    """Under the planned durations a run is the schedule, and under others it passes the checker."""
    planned = planned_durations(result)
    runs = [planned, *([d and rng.randint(0, 4 * d) for d in planned] for _ in range(6))]
    batch = carried_out(result, runs)
    assert tuple(batch.starts[0]) == result.schedule.starts
    assert batch.finishes[0].tolist() == result.schedule.finishes(result.instance)
    for durations, starts, end in zip(runs, batch.starts.tolist(), batch.ends, strict=True):
        instance = under_its_durations(result, durations)
        schedule = Schedule(result.schedule.modes, tuple(starts))
        if end < 0:
            assert _needs_what_is_gone(instance, schedule), durations
        else:
            assert (check(instance, schedule), schedule.makespan(instance)) == ([], end)


def _needs_what_is_gone(instance, schedule):
    def is_gone(resource, amount):
        is_off = any(end is None for _, end in resource.breaks)
        return amount and resource.renewable and (is_off or resource.steps[-1][1] < amount)

    modes = schedule.chosen_modes(instance)
    needs = [(instance.resources[k], n) for mode in modes for k, n in mode.demands.items()]
    has_few_days = any(mode.calendar for mode in modes) or any(r.has_breaks for r, _ in needs)
    never_works = has_few_days and any(
        instance.finish(j, m, instance.horizon) > 2 * instance.horizon + 1000
        for j, m in enumerate(schedule.modes)
    )
    return never_works or any(is_gone(*need) for need in needs)
