"""The working time of a task whose resources have calendars of their own.

A tool lets each resource work apart, and the task ends with the last. We let them work together.
Mostly that gives the same dates. Where it does not, the file's own dates choose the reading.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from mrcpsp_cp.plans.clock import last_work, later, next_work
from mrcpsp_cp.plans.parts import Task
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import WorkCalendar


class Worker(NamedTuple):
    """A resource's calendar, and the minutes that its work on a task takes."""

    calendar: WorkCalendar | None
    minutes: int


class _Reading(NamedTuple):
    calendar: WorkCalendar
    minutes: int
    is_shared: bool  # every resource works all of it


def settle_working_time(
    task: Task, workers: Sequence[Worker], alone: WorkCalendar, losses: Losses
) -> bool:
    """Give a task the calendar and duration that explain its dates, and return whether any do.

    `alone` is its calendar without resources. A task with nothing to check counts as explained.
    """
    mode = task.modes[0]
    if task.progress or mode.is_elapsed or not (mode.minutes and task.start and task.finish):
        return True
    for calendar, minutes, is_shared in _readings(task, mode.minutes, workers, alone):
        is_working = next_work(calendar, task.start).date() == next_work(alone, task.start).date()
        begins = is_working or next_work(calendar, task.start) == task.start
        if begins and later(calendar, task.start, minutes) == last_work(calendar, task.finish):
            mode.minutes = minutes
            if not is_shared:
                task.calendar = calendar
                task.ignores_resource_calendars = True
                losses.add(
                    "work goes on while one of its resources is off, as in the file", task.label
                )
            return True
    return False


def _readings(
    task: Task, duration: int, workers: Sequence[Worker], alone: WorkCalendar
) -> Iterator[_Reading]:
    """The calendars and durations that the tool may have used for a task, likeliest first."""
    calendars = list(dict.fromkeys(filter(None, (worker.calendar for worker in workers))))
    if task.calendar:
        calendars = [calendar.shared_with(task.calendar) or task.calendar for calendar in calendars]
    if not calendars:
        yield _Reading(alone, duration, is_shared=True)
        return
    together: WorkCalendar | None = calendars[0]
    for calendar in calendars:
        together = together and together.shared_with(calendar)
    if together:
        yield _Reading(together, duration, is_shared=True)
        longest = max(worker.minutes for worker in workers)
        if longest and together != alone:
            yield _Reading(together, longest, is_shared=True)
    yield _Reading(reduce(WorkCalendar.joined_with, calendars), duration, is_shared=False)
    yield _Reading(alone, duration, is_shared=False)
