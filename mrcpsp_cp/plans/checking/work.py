"""One unfinished task as a schedule has it, by the clock."""

from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from mrcpsp_cp.plans.checking.hours import Clock, Hours
from mrcpsp_cp.plans.efforts import Resources
from mrcpsp_cp.plans.parts import Assignment, Placed, Task, TaskMode
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.problem import WorkCalendar


@dataclass(frozen=True)
class Work:
    """Its `mode` names its team. It holds resources in its `calendar`, and works in its `hours`."""

    task: Task
    mode: TaskMode
    start: int
    finish: int
    calendar: WorkCalendar | None
    hours: Hours
    team: Counter[int]

    @classmethod
    def of(
        cls,
        task: Task,
        placed: Placed,
        people: dict[str, int],
        limited: Resources,
        calendars: Calendars,
        clock: Clock,
    ) -> Self:
        """`people` are the keys by name, and `limited` the resources whose time off counts."""
        mode = task.modes[placed.mode]
        team = Counter(people[n] for names in placed.team.values() for n in names if n in people)
        if team:
            named = [Assignment(key, Decimal(1)) for key in team.elements()]
            mode = replace(mode, assignments=[*mode.assignments, *named], skills={})
        calendar = calendars.of_mode(task, mode)
        keys = (
            each.resource for each in mode.assignments if each.units and each.resource in limited
        )
        resting = frozenset(k for k in keys if limited[k].breaks or limited[k].workdays is not None)
        span = clock.at(placed.start), clock.at(placed.finish)
        return cls(task, mode, *span, calendar, clock.hours(calendar, resting), team)
