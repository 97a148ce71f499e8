"""What an instance loses on its way through a plan or a table."""

from dataclasses import replace
from fractions import Fraction

from mrcpsp_cp.problem import Calendar, Instance, Mode
from mrcpsp_cp.problem.variants.junctions import without_junctions


def differences(before: Instance, after: Instance) -> list[str]:
    """The kinds of data in which two instances differ, in words, the plainest first."""
    if before.marks.junctions != after.marks.junctions:
        before, after = without_junctions(before), without_junctions(after)
    old, new = _data(before), _data(after)
    changed = [part for part in old if old[part] != new[part]]
    return changed or ["these calendars"] * (before.fingerprint != after.fingerprint)


def _data(instance: Instance) -> dict[str, object]:
    """What must come back. A project's release may pass to its tasks, and a name lose spaces."""
    activities = instance.activities
    resources = instance.resources
    modes = [mode for activity in activities for mode in activity.modes]
    axis = instance.calendar

    def needs(mode: Mode) -> object:
        used = ((resources[k], amount) for k, amount in mode.demands.items() if amount)
        parts = ((resources[k].name, resources[k].quantity(n), a, b) for k, n, a, b in mode.parts)
        skills = {skill: count for skill, count in mode.skills.items() if count}
        return {(r.name, r.kind): r.quantity(amount) for r, amount in used}, skills, sorted(parts)

    return {
        "this first day": axis and axis.clock_time(0),
        "these working days": axis and (axis.hours, _days(axis)),
        "this goal": (
            instance.objective,
            instance.cost,
            Fraction(instance.period_cost) / instance.cost_periods,
        ),
        "these projects": {project.name: project.critical_path for project in instance.projects},
        "these ids": [(instance.projects[a.project].name, a.id) for a in activities],
        "these names": [a.name.split() for a in activities] + [m.name.split() for m in modes],
        "these periods": axis.period if axis else instance.unit,
        "these durations and estimates": [(mode.duration, mode.estimates) for mode in modes],
        "these links": {
            (k.predecessor, k.successor, k.type, k.lag, k.max_lag, k.is_soft)
            for k in instance.links
        },
        "these groups": [[title.split() for title in a.outline] for a in activities],
        "these tasks' dates, weights and priorities": [
            replace(activity, modes=(), name="", project=0, release=release, outline=())
            for activity, release in zip(activities, instance.releases, strict=True)
        ],
        "these resources": {
            (r.name, r.kind): ([(t, r.quantity(n)) for t, n in r.steps], r.breaks, set(r.skills))
            for r in resources
        },
        "these demands": list(map(needs, modes)),
    }


def _days(axis: Calendar) -> object:
    """Its week, and the dates from its start on that differ from their weekdays."""
    dates = (*axis.holidays, *axis.extra_days)
    unusual = {day for day in dates if axis.has_day(day) != (day.weekday() in axis.weekdays)}
    return set(axis.weekdays), {day for day in unusual if day >= axis.start}
