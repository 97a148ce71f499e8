"""Which modes and links pause, by their calendars or by the breaks of their resources."""

from collections.abc import Sequence
from functools import cache

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.rules.calendar_links import timed
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime

Pausing = dict[int, dict[int, WorkingTime]]
"""By activity and mode, when it may work. A mode that never pauses is left out."""


def pausing_modes(
    activities: Sequence[Activity], resources: Sequence[Resource], axis: Calendar | None
) -> Pausing:
    resting = {k for k, resource in enumerate(resources) if resource.has_breaks}

    @cache
    def periods(calendar: WorkCalendar | None, needed: frozenset[int]) -> WorkingTime | None:
        return working_time(axis, calendar, [resources[k] for k in needed])

    pausing: Pausing = {}
    for j, activity in enumerate(activities):
        for m, mode in enumerate(activity.modes):
            used = (k for k, amount in mode.demands.items() if amount and mode.duration)
            if working := periods(mode.calendar, frozenset(resting.intersection(used))):
                pausing.setdefault(j, {})[m] = working
    return pausing


def working_time_with(
    mode: Mode, others: Sequence[Resource], resources: Sequence[Resource], axis: Calendar | None
) -> WorkingTime | None:
    """When a mode could work if it needed these `others` too."""
    named = [resources[k] for k, amount in mode.demands.items() if amount]
    return working_time(axis, mode.calendar, [*named, *others])


def timed_links(
    links: Sequence[Link], activities: Sequence[Activity], axis: Calendar | None
) -> tuple[Link, ...]:
    """Each with the working time of its lag, and of a finish that it holds."""

    @cache
    def periods(calendar: WorkCalendar | None) -> WorkingTime | None:
        return working_time(axis, calendar)

    def finish_calendar(link: Link) -> WorkCalendar | None:
        return activities[link.successor].calendar if link.type.to_finish else None

    return tuple(
        timed(link, periods(link.calendar), periods(finish_calendar(link))) for link in links
    )
