"""What must hold of an instance's parts before anything is computed from them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.hours import common_hours, hours_in_words, merged
from mrcpsp_cp.problem.time.weeks import WEEKDAYS
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar

_TIME = Limit.HORIZON.most
_AMOUNT = Limit.AMOUNT.most
_WEIGHT = Limit.WEIGHT.most


def validate(
    activities: Sequence[Activity],
    resources: Sequence[Resource],
    links: Sequence[Link],
    projects: Sequence[Project],
    axis: Calendar | None,
) -> None:
    """Raise `InputError` with every fault of these parts."""
    Limit.ACTIVITIES.enforce(len(activities))
    Limit.RESOURCES.enforce(len(resources))
    Limit.LINKS.enforce(len(links))
    Limit.PROJECTS.enforce(len(projects))
    Limit.MODES.enforce(max((len(activity.modes) for activity in activities), default=0))
    Limit.ALL_MODES.enforce(sum(len(activity.modes) for activity in activities))
    faults = [
        *_project_faults(projects),
        *_resource_faults(resources, axis is not None),
        *_activity_faults(activities, resources, len(projects)),
        *_link_faults(links, len(activities)),
        *_skill_faults(activities, resources),
    ]
    for calendar in calendars_of(activities, links):
        faults += islice(_calendar_faults(calendar, axis), 1)
    if faults:
        raise InputError(*faults)


def _skill_faults(activities: Sequence[Activity], resources: Sequence[Resource]) -> Iterator[str]:
    people = [resource for resource in resources if resource.skills]
    skills = {skill for person in people for skill in person.skills}
    for activity in activities:
        for mode in activity.modes:
            skills.update(mode.skills)
            for skill, count in mode.skills.items():
                what = f"the number of people with {skill}"
                yield from _range_faults(f"activity {activity.id}", what, count, Limit.PEOPLE.most)
    for person in people:
        if not person.renewable or person.is_calendar or isinstance(person.skills, str):
            yield f"resource {person.name}: only people, who are renewable, have a list of skills"
    for name in sorted(skills.intersection(resource.name for resource in resources)):
        yield f'"{name}" is both a skill and a resource. Rename one of them'
    Limit.SKILLS.enforce(len(skills))
    is_whole = all(isinstance(p.capacity, int) and isinstance(p.decimals, int) for p in people)
    if is_whole and all(0 <= person.decimals <= 12 for person in people):
        Limit.PEOPLE.enforce(sum(person.peak // 10**person.decimals for person in people))


def _range_faults(owner: str, what: str, value: object, most: int, least: int = 0) -> Iterator[str]:
    if not isinstance(value, int) or not least <= value <= most:
        yield f"{owner}: {what} must be a whole number from {least:,} to {most:,}, not {value!r}"


def _project_faults(projects: Sequence[Project]) -> Iterator[str]:
    if not projects:
        yield "there must be at least one project"
    for name, count in Counter(project.name for project in projects).items():
        if count > 1:
            yield f'{count} projects are called "{name}"'
    for project in projects:
        owner = f"project {project.name}"
        yield from _range_faults(owner, "the release date", project.release, _TIME)
        yield from _range_faults(owner, "the critical path", project.critical_path or 0, _TIME)


def _resource_faults(resources: Sequence[Resource], has_calendar: bool) -> Iterator[str]:
    for (name, _), count in Counter((r.name, r.kind) for r in resources).items():
        if count > 1:
            yield f'{count} resources of one type are called "{name}"'
    for resource in resources:
        owner = f"resource {resource.name}"
        yield from _range_faults(owner, "the capacity", resource.capacity, _AMOUNT)
        yield from _range_faults(owner, "decimals", resource.decimals, 12)
        if resource.spans and not resource.renewable:
            yield f"{owner}: a nonrenewable capacity cannot vary over time"
        if resource.has_breaks and not resource.renewable:
            yield f"{owner}: a nonrenewable resource cannot have breaks or workdays"
        if resource.workdays is not None and not has_calendar:
            yield f"{owner}: its workdays need the plan's first day. Give --start-date"
        for day in resource.workdays or ():
            yield from _range_faults(owner, "a workday", day, 6)
        for start, end in resource.breaks:
            yield from _range_faults(owner, "a break's start", start, _TIME)
            if end is not None:
                yield from _range_faults(owner, "a break's end", end, _TIME, start)
        for span in resource.spans:
            yield from _range_faults(owner, "a span's capacity", span.capacity, _AMOUNT)
            yield from _range_faults(owner, "a span's start", span.start, _TIME)
            if span.end is not None:
                yield from _range_faults(owner, "a span's end", span.end, _TIME, span.start)


def _activity_faults(
    activities: Sequence[Activity], resources: Sequence[Resource], projects: int
) -> Iterator[str]:
    for (_, id), count in Counter((a.project, a.id) for a in activities).items():
        if count > 1:
            yield f'{count} activities of one project have the id "{id}"'
    for activity in activities:
        owner = f"activity {activity.id}"
        for what, value, most, least in (
            ("the project's index", activity.project, projects - 1, 0),
            ("the release date", activity.release, _TIME, 0),
            ("the deadline", activity.deadline or 0, _TIME, 0),
            ("the target", activity.target or 0, _TIME, 0),
            ("the pin", activity.pin or 0, _TIME, 0),
            ("the old finish", activity.old_finish or 0, _TIME, 0),
            ("the weight", activity.weight, _WEIGHT, 0),
            ("the priority", activity.priority, _TIME, -_TIME),
        ):
            if type(value) is not int or not least <= value <= most:
                yield from _range_faults(owner, what, value, most, least)
        if not activity.modes:
            yield f"{owner}: it has no mode"
        for mode in activity.modes:
            yield from _range_faults(owner, "a duration", mode.duration, _TIME)
            if mode.estimates and not all(0 <= estimate <= _TIME for estimate in mode.estimates):
                yield f"{owner}: its estimates must be from 0 to {_TIME:,}, not {mode.estimates}"
            for k, amount in mode.demands.items():
                if k not in range(len(resources)):
                    yield f"{owner}: there is no resource with index {k!r}"
                elif type(amount) is not int or not 0 <= amount <= _AMOUNT:
                    what = f"the demand for {resources[k].name}"
                    yield from _range_faults(owner, what, amount, _AMOUNT)


def _link_faults(links: Sequence[Link], activities: int) -> Iterator[str]:
    for number, link in enumerate(links, 1):
        if not (0 <= link.predecessor < activities and 0 <= link.successor < activities):
            yield f"link {number}: it joins an activity that does not exist"
        if link.lag != 0:
            yield from _range_faults(f"link {number}", "the lag", link.lag, _TIME, -_TIME)
        if link.max_lag is not None:
            yield from _range_faults(
                f"link {number}", "the maximal lag", link.max_lag, _TIME, -_TIME
            )


def calendars_of(activities: Sequence[Activity], links: Sequence[Link]) -> tuple[WorkCalendar, ...]:
    of_modes = (mode.calendar for activity in activities for mode in activity.modes)
    of_links = (link.calendar for link in links)
    return tuple(dict.fromkeys(filter(None, chain(of_modes, of_links))))


def _calendar_faults(calendar: WorkCalendar, axis: Calendar | None) -> Iterator[str]:
    """A calendar must be whole periods of the axis. The axis's holidays hold for it too."""
    owner = f'the calendar "{calendar.name}"'
    if axis is None:
        yield f"{owner} needs the plan's first day. Give --start-date"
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
