"""An activity works only while its calendar and its resources are on, and pauses in between."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.placement import Placement
from mrcpsp_cp.problem.rules.base import Rule, range_faults
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink, timed
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.count_by_dates import periods_worked
from mrcpsp_cp.problem.time.hours import common_hours, hours_in_words, merged
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.problem.time.unit import Unit
from mrcpsp_cp.problem.time.weeks import WEEKDAYS
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime
from mrcpsp_cp.problem.ways_out import Way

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
            used = (k for k, amount in mode.peaks.items() if amount and mode.duration)
            if working := periods(mode.calendar, frozenset(resting.intersection(used))):
                pausing.setdefault(j, {})[m] = working
    return pausing


def working_time_with(
    mode: Mode, others: Sequence[Resource], resources: Sequence[Resource], axis: Calendar | None
) -> WorkingTime | None:
    """When a mode could work if it needed these `others` too."""
    named = [resources[k] for k, amount in mode.peaks.items() if amount]
    return working_time(axis, mode.calendar, [*named, *others])


def timed_links(
    links: Sequence[Link], activities: Sequence[Activity], axis: Calendar | None
) -> tuple[Link, ...]:
    """The links, each with the working time of its lag and of a finish that it holds back."""

    @cache
    def periods(calendar: WorkCalendar | None) -> WorkingTime | None:
        return working_time(axis, calendar)

    def finish_calendar(link: Link) -> WorkCalendar | None:
        return activities[link.successor].calendar if link.type.to_finish else None

    return tuple(
        timed(link, periods(link.calendar), periods(finish_calendar(link))) for link in links
    )


class Calendars(Rule):
    """The check counts working periods by dates, so as not to rest on how a finish was found."""

    def faults(self) -> Iterator[str]:
        axis = self.instance.calendar
        for resource in self.instance.resources:
            yield from _time_off_faults(resource, axis)
        for calendar in self.instance.calendars:
            yield from islice(_calendar_faults(calendar, axis), 1)

    def features(self) -> Mapping[Feature, object]:
        instance = self.instance
        return {
            Feature.CALENDARS: instance.calendars,
            Feature.BREAKS: any(resource.has_breaks for resource in instance.resources),
            Feature.DATED_AXIS: instance.calendar,
            Feature.UNIT: instance.unit != Unit(),
        }

    def digest(self) -> Mapping[str, object]:
        """Calendars count only by the periods that they work. Each is spelt out once."""
        instance = self.instance
        numbers: dict[WorkingTime | None, int] = {None: 0}

        def number(working: WorkingTime | None) -> int:
            return numbers.setdefault(working, len(numbers))

        pausing = instance.pausing
        people = sorted(instance.people.by_name.items()) if instance.pausing_with_teams else []
        timed = [link for link in instance.timed_links if isinstance(link, CalendarLink)]
        timed.sort(key=lambda link: (link.predecessor, link.successor, link.type, link.lag))
        return {
            "modes": [
                (j, m, number(working)) for j in pausing for m, working in pausing[j].items()
            ],
            "people": [
                (name, number(working_time(instance.calendar, None, [instance.resources[k]])))
                for name, k in people
            ],
            "links": [
                (
                    k.predecessor,
                    k.successor,
                    k.type,
                    k.lag,
                    k.max_lag,
                    *map(number, k.working_times),
                )
                for k in timed
            ],
            "times": [(w.week.runs, w.week.length, w.stretches) for w in numbers if w],
        }

    def objections(self, j: int, placement: Placement) -> Iterator[str]:
        instance = self.instance
        start, finish = placement.span
        mode = instance.mode_with_team(j, placement)
        used = (instance.resources[k] for k, n in mode.peaks.items() if n and mode.duration)
        resting = [resource for resource in used if resource.has_breaks]
        worked = partial(periods_worked, instance.calendar, mode.calendar, resting)
        if not (resting or mode.calendar):
            is_whole = finish == start + mode.duration
        elif start < 0:
            yield f"{instance.label(j)} starts at {start}, before the plan does"
            return
        elif off := next(self._off_at(start, mode, resting), None):
            yield f"{instance.label(j)} starts at {instance.when(start)}, when {off} is off"
            return
        else:
            ends_with_work = worked(finish - 1, finish) if mode.duration else finish == start
            is_whole = bool(ends_with_work) and worked(start, finish) == mode.duration
        if not is_whole:
            needed = f"the {mode.duration} working periods that it needs"
            given = f"is placed from {start} to {finish}, which is not"
            yield f"{instance.label(j)} {given if finish < NEVER else 'never gets'} {needed}"

    def _off_at(self, time: int, mode: Mode, resting: list[Resource]) -> Iterator[str]:
        """The names of the resources, and of the calendar, that do not work in a period."""
        axis = self.instance.calendar
        yield from (r.name for r in resting if not periods_worked(axis, None, [r], time, time + 1))
        if mode.calendar and not periods_worked(axis, mode.calendar, [], time, time + 1):
            yield f'its calendar "{mode.calendar.name}"'


def _time_off_faults(resource: Resource, axis: Calendar | None) -> Iterator[str]:
    owner = f"resource {resource.name}"
    if resource.has_breaks and not resource.renewable:
        yield f"{owner}: a {resource.kind} resource cannot have breaks or workdays"
    if resource.workdays is not None and axis is None:
        yield Message("its workdays need the plan's first day", owner, Way.GIVE_A_FIRST_DAY)
    for day in resource.workdays or ():
        yield from range_faults(owner, "a workday", day, 6)
    for start, end in resource.breaks:
        yield from range_faults(owner, "a break's start", start, Limit.HORIZON.most)
        if end is not None:
            yield from range_faults(owner, "a break's end", end, Limit.HORIZON.most, start)


def _calendar_faults(calendar: WorkCalendar, axis: Calendar | None) -> Iterator[str]:
    """A calendar must be whole periods of the axis. The axis's holidays hold for it too."""
    owner = f'the calendar "{calendar.name}"'
    if axis is None:
        yield Message(f"{owner} needs the plan's first day", way=Way.GIVE_A_FIRST_DAY)
        return
    days = [(WEEKDAYS[day], calendar.week[day], day in axis.weekdays) for day in range(7)]
    for day, hours in calendar.exceptions:
        if day >= axis.start and day not in axis.holidays:
            days.append((str(day), hours, axis.has_day(day)))
    for name, hours, is_on_axis in days:
        if hours and not (is_on_axis and common_hours(hours, axis.hours) == merged(hours)):
            yield (
                f"{owner} works {name} {hours_in_words(hours)}, which the plan's calendar lacks. "
                "That must hold all the time that anything works"
            )
        elif any(edge % axis.period for edge in axis.edges(hours)):
            yield (
                f"{owner} works {name} {hours_in_words(hours)}, "
                f"which is not whole periods of {axis.period} minutes"
            )
