"""Infers from a file's dates whether MS Project let latest dates or links win a conflict."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import Enum, auto

from mrcpsp_cp.plans.clock import later, minutes_between
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.time.work_calendar import ELAPSED


class Winner(Enum):
    DATES = auto()
    LINKS = auto()


def winner_of_conflicts(plan: Plan, scheduled: Iterable[Task]) -> Winner | None:
    """Whether latest dates or links won among the `scheduled` tasks. None if neither, or both."""
    tasks = {task.key: task for task in plan.tasks}
    links_into: dict[int, list[PlanLink]] = {}
    for link in plan.links:
        links_into.setdefault(link.successor, []).append(link)

    winners = set()
    for task in scheduled:
        calendar = task.calendar or plan.calendar
        if task.is_group or task.progress or task.is_delayed or calendar is None:
            continue
        slacks = [
            _slack(link, tasks[link.predecessor], task, calendar)
            for link in links_into.get(task.key, ())
        ]
        least_slack = min(slacks, default=math.inf)
        for stored, latest in _latest_dates(task):
            lateness = _minutes_from(calendar, latest, stored)
            if 0 <= least_slack < lateness:
                winners.add(Winner.LINKS)
            elif least_slack < 0 and not lateness:
                winners.add(Winner.DATES)
    return winners.pop() if len(winners) == 1 else None


def _latest_dates(task: Task) -> Iterator[tuple[datetime, datetime]]:
    """Each end of a task that has a latest date: where the file has it, and that date."""
    ends = {DateLimit.START_BY: task.start, DateLimit.FINISH_BY: task.finish}
    for limit, latest in task.limits:
        if (stored := ends.get(limit)) and isinstance(latest, datetime):
            yield stored, latest


def _slack(link: PlanLink, before: Task, after: Task, calendar: WorkCalendar) -> float:
    """How much sooner than in the file a link would let a task come, in its working minutes."""
    cause = before.finish if link.type.from_finish else before.start
    effect = after.finish if link.type.to_finish else after.start
    if not (cause and effect):
        return math.inf
    return _minutes_from(calendar, later(link.calendar or ELAPSED, cause, link.lag), effect)


def _minutes_from(calendar: WorkCalendar, first: datetime, second: datetime) -> int:
    """The working minutes between two moments, which are negative if the second is the earlier."""
    return minutes_between(calendar, first, second) - minutes_between(calendar, second, first)
