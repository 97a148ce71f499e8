"""What the charts and the page show of a result, worked out once."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import count, islice

from mrcpsp_cp.network.measures import is_dummy, users_by_resource
from mrcpsp_cp.problem import Instance, Result, Schedule
from mrcpsp_cp.report.chain import critical_chain

Steps = list[tuple[int, Decimal]]
ORDINARY, CRITICAL, CAPACITY = "#4477aa", "#d55e00", "#222222"
_MOST_PAUSES = 500  # for one bar; more would be narrower than a pixel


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

    @property
    def late(self) -> int:
        return 0 if self.target is None else max(0, self.finish - self.target)

    @property
    def note(self) -> str:
        """What stands beside the bar."""
        return ", ".join(filter(None, [f"{self.late} late" * bool(self.late), self.mode]))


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
class View:
    end: int
    ticks: list[tuple[int, str]]
    bars: list[Bar]
    renewables: list[Usage]
    budgets: list[Usage]

    @classmethod
    def of(cls, result: Result) -> "View":
        instance, schedule = result.instance, result.schedule
        if schedule is None:
            return cls(1, [], [], [], [])
        end = max(schedule.makespan(instance), 1)
        usages: dict[bool, list[Usage]] = {True: [], False: []}
        for resource, users, load in zip(
            instance.resources, users_by_resource(instance), schedule.usage(instance), strict=True
        ):
            projects = sorted({instance.activities[j].project for j in users})
            load_steps = [(time, resource.quantity(amount)) for time, amount in load]
            capacity = [(t, resource.quantity(level)) for t, level in resource.steps if t < end]
            usages[resource.renewable].append(Usage(resource.name, projects, load_steps, capacity))
        return cls(
            end, ticks(instance, 0, end), _bars(result, schedule), usages[True], usages[False]
        )


def ticks(instance: Instance, start: int, end: int) -> list[tuple[int, str]]:
    """Round times within a span, with their labels: whole weeks if there is a calendar."""
    calendar, span = instance.calendar, end - start
    week = len(calendar.weekdays) if calendar else 1
    steps = (unit * week * 10**power for power in count() for unit in (1, 2, 5))
    step = 1 if span <= 8 else next(s for s in steps if span / s <= (9 if calendar else 14))
    first = start + -start % step
    if calendar:
        return [(time, str(calendar.day(time))) for time in range(first, end, step)]
    return [(time, str(time)) for time in range(first, end + 1, step)]


def _bars(result: Result, schedule: Schedule) -> list[Bar]:
    """By project in the order of their ends, and within each by start."""
    instance, rows = result.instance, result.rows()
    chain, ends = critical_chain(instance, schedule), schedule.project_ends(instance)
    bars = []
    for j, (activity, row) in enumerate(zip(instance.activities, rows, strict=True)):
        if is_dummy(activity) and activity.id.isdigit() and not activity.name:
            continue  # a benchmark's source or sink
        mode = activity.modes[schedule.modes[j]]
        mode_name = mode.name or f"mode {row['mode']}" * (len(activity.modes) > 1)
        first, last = row.get("start_date", row["start"]), row.get("finish_date", row["finish"])
        needs = [
            f"{instance.resources[k].name} {instance.resources[k].quantity(amount):,}"
            for k, amount in mode.demands.items()
        ]
        after = [instance.activities[link.predecessor].id for link in instance.links_into[j]]
        working = instance.working_time(j, schedule.modes[j])
        pauses = (
            [*islice(working.pauses(row["start"], row["finish"]), _MOST_PAUSES)] if working else []
        )
        details = [
            f"Project {row['project']}" * (len(instance.projects) > 1),
            f"{first} to {last}, duration {mode.duration}" + f", {mode_name}" * bool(mode_name),
            f"Pauses for {row['finish'] - row['start'] - mode.duration}" * bool(pauses),
            f"Needs {', '.join(needs)}" * bool(needs),
            f"After {', '.join(after)}" * bool(after),
            f"Deadline {instance.when(activity.deadline or 0, finishing=True)}"
            * (activity.deadline is not None),
            f"Target {instance.when(activity.target or 0, finishing=True)}"
            * (activity.target is not None),
            f"Late by {row.get('late')}" * bool(row.get("late")),
            "On the critical chain" * (j in chain),
        ]
        label = (
            f"{activity.id} {activity.name}"
            if activity.name not in ("", activity.id)
            else activity.id
        )
        times = row["start"], row["finish"], activity.deadline, activity.target
        bars.append(
            Bar(
                activity.project,
                label,
                mode_name,
                *times,
                j in chain,
                [*filter(None, details)],
                pauses,
            )
        )
    return sorted(bars, key=lambda bar: (ends[bar.project], bar.project, bar.start, bar.finish))
