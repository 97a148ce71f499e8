"""What a file's own dates show of how MS Project settled a latest date against a link."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import Enum, auto

from mrcpsp_cp.plans.clock import later, minutes_between
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.work_calendar import ELAPSED


class Winner(Enum):
    DATES = auto()
    LINKS = auto()


def winner_of_conflicts(plan: Plan, scheduled: Iterable[Task]) -> Winner | None:
    """What won among the tasks that the tool has placed. None if they show neither, or both."""
    tasks = {task.key: task for task in plan.tasks}
    links_into: dict[int, list[PlanLink]] = {}
    for link in plan.links:
        links_into.setdefault(link.successor, []).append(link)

    winners = set()
    for task in scheduled:
        calendar = task.calendar or plan.calendar
        if task.is_group or task.progress or task.is_delayed or calendar is None:
            continue
        for stored, latest in _latest_dates(task):
            links = links_into.get(task.key, ())
            if minutes_between(calendar, latest, stored):
                winners.add(Winner.LINKS)
            elif not minutes_between(calendar, stored, latest) and any(
                _is_broken(link, tasks[link.predecessor], task, calendar) for link in links
            ):
                winners.add(Winner.DATES)
    return winners.pop() if len(winners) == 1 else None


def _latest_dates(task: Task) -> Iterator[tuple[datetime, datetime]]:
    """Each end of a task that has a latest date: where the file has it, and that date."""
    ends = {DateLimit.START_BY: task.start, DateLimit.FINISH_BY: task.finish}
    for limit, latest in task.limits:
        if (stored := ends.get(limit)) and isinstance(latest, datetime):
            yield stored, latest


def _is_broken(link: PlanLink, before: Task, after: Task, calendar: WorkCalendar) -> bool:
    """Whether the file's dates put a task sooner than a link allows."""
    cause = before.finish if link.type.from_finish else before.start
    effect = after.finish if link.type.to_finish else after.start
    if not (cause and effect):
        return False
    return minutes_between(calendar, effect, later(link.calendar or ELAPSED, cause, link.lag)) > 0
