"""What the charts and the page show of a result, worked out once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count, groupby, islice
from typing import Any

from mrcpsp_cp.network.measures import is_dummy, users_by_resource
from mrcpsp_cp.problem import Instance, Mode, Schedule, Unit
from mrcpsp_cp.problem.working_time import WorkingTime
from mrcpsp_cp.report.chain import critical_chain
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.rows import team_in_words

Steps = list[tuple[int, Decimal]]
ORDINARY, CRITICAL, CAPACITY = "#4477aa", "#d55e00", "#222222"
OLD = "#9a9a9a"
_MOST_PAUSES = 500  # for one bar; more would be narrower than a pixel
_MOST_PAUSES_IN_ALL = 20_000


@dataclass(frozen=True)
class Bar:
    project: int
    label: str
    mode: str
    start: int
    finish: int
    deadline: int | None
    target: int | None
    is_critical: bool
    details: list[str]
    pauses: list[tuple[int, int]]
    activity: int | None  # None for a group
    depth: int
    unit: Unit = field(default_factory=Unit)
    old: tuple[int, int] | None = None  # its span in the baseline, if that is another

    @property
    def late(self) -> int:
        return 0 if self.target is None else max(0, self.finish - self.target)

    @property
    def note(self) -> str:
        """What stands beside the bar."""
        lateness = f"{self.unit.count(self.late)} late" if self.late else ""
        return ", ".join(part for part in (lateness, self.mode) if part)


@dataclass(frozen=True)
class Usage:
    """A resource's load and capacity, each as steps that last to the end of the view."""

    name: str
    projects: list[int]
    load: Steps
    capacity: Steps

    @property
    def peak(self) -> Decimal:
        return max(amount for _, amount in self.load)

    @property
    def top(self) -> Decimal:
        return max(self.peak, *(amount for _, amount in self.capacity)) or Decimal(1)


@dataclass(frozen=True)
class Diary:
    """What one person does, or several alike. The bars of a lane do not overlap."""

    name: str
    skills: tuple[str, ...]
    lanes: list[list[Bar]]


@dataclass(frozen=True)
class View:
    end: int
    ticks: list[tuple[int, str]]
    bars: list[Bar]
    renewables: list[Usage]
    budgets: list[Usage]
    people: list[Diary] = field(default_factory=list)

    @classmethod
    def of(cls, result: Result) -> "View":
        instance = result.instance
        schedule = result.schedule
        if schedule is None:
            return cls(1, [], [], [], [])
        end = max(schedule.makespan(instance), 1, *(last for _, last in result.baseline.values()))
        usages: dict[bool, list[Usage]] = {True: [], False: []}
        for resource, users, load in zip(
            instance.resources, users_by_resource(instance), schedule.usage(instance), strict=True
        ):
            projects = sorted({instance.activities[j].project for j in users})
            if resource.skills:
                projects = list(range(len(instance.projects)))
            load_steps = [(time, resource.quantity(amount)) for time, amount in load]
            capacity = [(t, resource.quantity(level)) for t, level in resource.steps if t < end]
            is_one_person = resource.skills and resource.quantity(resource.peak) == 1
            if not (resource.is_calendar or is_one_person):
                usages[resource.renewable].append(
                    Usage(resource.name, projects, load_steps, capacity)
                )
        bars = _bars(result, schedule)
        people = _diaries(instance, schedule, bars)
        return cls(end, ticks(instance, 0, end), bars, usages[True], usages[False], people)


def _diaries(instance: Instance, schedule: Schedule, bars: list[Bar]) -> list[Diary]:
    lanes: dict[int, list[list[Bar]]] = {k: [[]] for k in instance.people.heads}
    modes = schedule.chosen_modes(instance) if lanes else []
    for bar in sorted(bars, key=lambda bar: bar.start) if lanes else ():
        if bar.activity is None or bar.start == bar.finish:
            continue
        for k in (k for k, amount in modes[bar.activity].demands.items() if amount and k in lanes):
            if all(lane and lane[-1].finish > bar.start for lane in lanes[k]):
                lanes[k].append([])
            next(lane for lane in lanes[k] if not lane or lane[-1].finish <= bar.start).append(bar)
    return [
        Diary(instance.resources[k].name, instance.resources[k].skills, lanes[k]) for k in lanes
    ]


def ticks(instance: Instance, start: int, end: int) -> list[tuple[int, str]]:
    """Round times within a span, with their labels: whole weeks if there is a calendar."""
    calendar = instance.calendar
    span = end - start
    day, week = (calendar.periods_per_day, calendar.week) if calendar else (1, 1)
    steps = (unit * week * 10**power for power in count() for unit in (1, 2, 5))
    most_ticks = 9 if calendar else 14
    step = day if span <= 8 * day else next(s for s in steps if span / s <= most_ticks)
    first = start + -start % step
    if calendar:
        return [(time, str(calendar.day(time))) for time in range(first, end, step)]
    return [(time, str(time)) for time in range(first, end + 1, step)]


def _bars(result: Result, schedule: Schedule) -> list[Bar]:
    """By project in the order of their ends, and within each in the order of the file."""
    instance = result.instance
    chain = critical_chain(instance, schedule)
    ends = schedule.project_ends(instance)
    bars = []
    for j, (activity, row) in enumerate(zip(instance.activities, result.rows(), strict=True)):
        is_source_or_sink = is_dummy(activity) and activity.id.isdigit() and not activity.name
        if not is_source_or_sink:
            bar = _bar(instance, j, schedule, row, is_critical=j in chain)
            bars.append(_beside_the_old(result, j, bar))
    bars.sort(key=lambda bar: (ends[bar.project], bar.project))
    return [
        bar
        for _, of_project in groupby(bars, lambda bar: bar.project)
        for bar in _grouped(instance, list(of_project), 0)
    ]


def _beside_the_old(result: Result, j: int, bar: Bar) -> Bar:
    old = result.baseline.get(j)
    if old is None or (not result.shifts[j] and old[1] == bar.finish):
        return bar
    instance = result.instance
    dates = f"Was {instance.when(old[0])} to {instance.when(old[1], finishing=True)}"
    return replace(bar, old=old, details=[*bar.details, dates])


def _bar(
    instance: Instance, j: int, schedule: Schedule, row: Mapping[str, Any], *, is_critical: bool
) -> Bar:
    activity = instance.activities[j]
    m = schedule.modes[j]
    mode = activity.modes[m]
    length = instance.time_unit.length
    start = row["start"]
    finish = row["finish"]

    original = instance.provenance.original
    has_started = j in instance.provenance.worked
    deadline = None if has_started else activity.deadline
    working = instance.working_time(j, m, schedule.team(j))
    pauses = _visible_pauses(instance, working, start, finish) if working else []
    mode_name = mode.name
    if not mode_name and len(activity.modes) > 1:
        mode_name = f"mode {row['mode']}"

    details = []
    if len(instance.projects) > 1:
        details.append(f"Project {row['project']}")
    dates = f"{row.get('start_date', start)} to {row.get('finish_date', finish)}"
    duration = instance.unit_of(mode.calendar).length(mode.duration)
    details.append(", ".join(part for part in (dates, duration, mode_name) if part))
    if mode.calendar and working:
        details.append(f'Works in the calendar "{mode.calendar.name}"')
    elif pauses:
        details.append(f"Pauses for {length(finish - start - mode.duration)}")
    if needs := _needs(instance, mode):
        details.append(f"Needs {', '.join(needs)}")
    if row.get("team"):
        details.append(f"Team: {team_in_words(row['team'])}")
    if after := [instance.activities[link.predecessor].id for link in instance.links_into[j]]:
        details.append(f"After {', '.join(after)}")
    if deadline is not None:
        details.append(f"Deadline {instance.when(deadline, finishing=True)}")
    if has_started:
        details.append("Has started, and stays where it is")
    if original and j in original.remainders:
        details.append("Has started. This is what remains of it")
    if activity.pin is not None:
        details.append("Pinned")
    if activity.as_late_as_possible:
        details.append("As late as possible")
    if activity.target is not None:
        details.append(f"Target {instance.when(activity.target, finishing=True)}")
    if row.get("late"):
        details.append(f"Late by {length(row['late'])}")
    if is_critical:
        details.append("On the critical chain")

    has_name = activity.name not in ("", activity.id)
    return Bar(
        activity.project,
        f"{activity.id} {activity.name}" if has_name else activity.id,
        mode_name,
        start,
        finish,
        deadline,
        activity.target,
        is_critical,
        details,
        pauses,
        j,
        len(activity.outline),
        instance.time_unit,
    )


def _visible_pauses(
    instance: Instance, working: WorkingTime, start: int, finish: int
) -> list[tuple[int, int]]:
    """A large plan has many thousands of nights and weekends, each narrower than a pixel."""
    most = min(
        _MOST_PAUSES, _MOST_PAUSES_IN_ALL // len({*instance.pausing, *instance.pausing_with_teams})
    )
    pauses = list(islice(working.pauses(start, finish), _MOST_PAUSES))
    return sorted(sorted(pauses, key=lambda pause: pause[0] - pause[1])[:most])


def _needs(instance: Instance, mode: Mode) -> list[str]:
    demands = ((instance.resources[k], amount) for k, amount in mode.demands.items())
    return [
        f"{resource.name} {resource.quantity(amount):,}"
        for resource, amount in demands
        if not resource.is_calendar
    ]


def _grouped(instance: Instance, bars: list[Bar], depth: int) -> Iterator[Bar]:
    """Each group's bar, where its first task would stand, and then all that is in it."""
    entries: dict[str | int, list[Bar]] = {}
    for position, bar in enumerate(bars):
        outline = instance.activities[bar.activity or 0].outline
        entries.setdefault(outline[depth] if depth < len(outline) else position, []).append(bar)
    for title, members in entries.items():
        if isinstance(title, str):
            start = min(bar.start for bar in members)
            finish = max(bar.finish for bar in members)
            times = f"{instance.when(start)} to {instance.when(finish, finishing=True)}"
            details = [f"A group of {len(members)}", times]
            yield Bar(
                members[0].project,
                title,
                "",
                start,
                finish,
                None,
                None,
                False,
                details,
                [],
                None,
                depth,
            )
        yield from _grouped(instance, members, depth + 1) if isinstance(title, str) else members
