"""What a picture shows of a result, worked out once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, groupby, islice

from mrcpsp_cp.network.measures import is_dummy
from mrcpsp_cp.problem import Activity, Instance, Schedule, Unit
from mrcpsp_cp.problem.shown import first_period
from mrcpsp_cp.problem.time.working_time import WorkingTime
from mrcpsp_cp.report.chain import critical_chain
from mrcpsp_cp.report.usage import Usage, usages
from mrcpsp_cp.results.result import Result

ORDINARY, CRITICAL, CAPACITY = "#4477aa", "#d55e00", "#222222"
OLD = "#9a9a9a"
_MOST_PAUSES = 500  # for one bar; more would be narrower than a pixel
_MOST_PAUSES_IN_ALL = 20_000


@dataclass(frozen=True)
class Bar:
    project: int
    label: str
    start: int
    finish: int
    depth: int
    activity: int | None = None  # None for a group
    mode: str = ""
    deadline: int | None = None
    target: int | None = None
    is_critical: bool = False
    pauses: list[tuple[int, int]] = field(default_factory=list)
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
class View:
    end: int
    ticks: list[tuple[int, str]]
    bars: list[Bar]
    renewables: list[Usage]

    @classmethod
    def of(cls, result: Result) -> "View":
        instance = result.instance
        schedule = result.schedule
        if schedule is None:
            return cls(1, [], [], [])
        end = max(schedule.makespan(instance), 1, *(last for _, last in result.baseline.values()))
        renewables = [
            usage
            for usage in usages(instance, schedule, end)
            if usage.is_renewable and not usage.is_one_person
        ]
        return cls(end, _ticks(instance, end), bars_in_outline(result, schedule), renewables)


def _ticks(instance: Instance, end: int) -> list[tuple[int, str]]:
    """Round times, with their labels: whole weeks if there is a calendar."""
    calendar = instance.calendar
    day, week = (calendar.periods_per_day, calendar.week) if calendar else (1, 1)
    steps = (unit * week * 10**power for power in count() for unit in (1, 2, 5))
    most_ticks = 9 if calendar else 14
    step = day if end <= 8 * day else next(s for s in steps if end / s <= most_ticks)
    if calendar:
        return [(time, str(calendar.day(time))) for time in range(0, end, step)]
    return [(time, str(time)) for time in range(0, end + 1, step)]


def bars_in_outline(result: Result, schedule: Schedule) -> list[Bar]:
    """By project in the order of their ends, and within each in the order of the file."""
    instance = result.instance
    chain = critical_chain(instance, schedule)
    ends = schedule.project_ends(instance)
    bars = [
        _bar(result, schedule, j, is_critical=j in chain)
        for j, activity in enumerate(instance.activities)
        if not (_is_source_or_sink(activity) or j in instance.marks.junctions)
    ]
    bars.sort(key=lambda bar: (ends[bar.project], bar.project))
    return [
        bar
        for _, of_project in groupby(bars, lambda bar: bar.project)
        for bar in _grouped(instance, list(of_project), 0)
    ]


def _is_source_or_sink(activity: Activity) -> bool:
    return is_dummy(activity) and activity.id.isdigit() and not activity.name


def _bar(result: Result, schedule: Schedule, j: int, *, is_critical: bool) -> Bar:
    instance = result.instance
    activity = instance.activities[j]
    m = schedule.modes[j]
    start = schedule.starts[j]
    finish = instance.finish(j, m, start, schedule.team(j))
    working = instance.working_time(j, m, schedule.team(j))
    old = result.baseline.get(j)
    has_moved = old is not None and (result.shifts[j] or old[1] != finish)
    has_name = activity.name not in ("", activity.id)
    return Bar(
        project=activity.project,
        label=f"{activity.id} {activity.name}" if has_name else activity.id,
        start=first_period(instance, j, start),
        finish=finish,
        depth=len(activity.outline),
        activity=j,
        mode=mode_name(activity, m),
        deadline=None if j in instance.marks.done else activity.deadline,
        target=activity.target,
        is_critical=is_critical,
        pauses=visible_pauses(instance, working, start, finish) if working else [],
        unit=instance.time_unit,
        old=(first_period(instance, j, old[0]), old[1]) if old and has_moved else None,
    )


def mode_name(activity: Activity, m: int) -> str:
    """An only mode needs none."""
    return activity.modes[m].name or (f"mode {m + 1}" if activity.modes[1:] else "")


def visible_pauses(
    instance: Instance, working: WorkingTime, start: int, finish: int
) -> list[tuple[int, int]]:
    """A large plan has many thousands of nights and weekends, each narrower than a pixel."""
    pausing = max(len(instance.pausing), len(instance.pausing_with_teams))
    most = min(_MOST_PAUSES, _MOST_PAUSES_IN_ALL // pausing)
    pauses = list(islice(working.pauses(start, finish), _MOST_PAUSES if most else 0))
    return sorted(sorted(pauses, key=lambda pause: pause[0] - pause[1])[:most])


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
            yield Bar(members[0].project, title, start, finish, depth)
        yield from _grouped(instance, members, depth + 1) if isinstance(title, str) else members
