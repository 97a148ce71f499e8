"""The reader's check of itself: do our dates, without resources, agree with those in the file?"""

from collections.abc import Sequence
from datetime import date

from mrcpsp_cp.plans.parts import Task
from mrcpsp_cp.plans.tool_rules.tool_dates import tool_spans
from mrcpsp_cp.problem import Calendar, Instance
from mrcpsp_cp.problem.critical_path.forward_pass import Span
from mrcpsp_cp.problem.time.never import NEVER


def agreement(instance: Instance, tasks: Sequence[Task]) -> tuple[int, tuple[int, ...]]:
    """How many tasks can be compared, and those that differ in their first or last day.

    It compares the unfinished tasks that take time. `tasks` are the activities', in order.
    """
    unlimited = instance.without_resources()
    axis = unlimited.calendar
    if axis is None:
        return 0, ()
    spans = tool_spans(unlimited)
    compared = [
        j
        for j, task in enumerate(tasks)
        if task.finish and not task.is_done and spans[j][0] < spans[j][1]
    ]
    differing = (j for j in compared if not _agrees(unlimited, axis, j, tasks[j], spans[j]))
    return len(compared), tuple(differing)


def _agrees(instance: Instance, axis: Calendar, j: int, task: Task, span: Span) -> bool:
    """Whether our dates are the file's. Times with no work between them count as equal."""
    assert task.finish
    working = instance.working_time(j, 0)
    start, finish = span

    def last_day(time: int) -> date:
        return axis.last_day(working.last_finish(time) if working else time)

    if last_day(axis.boundary_before(task.finish)) != last_day(finish):
        return False
    if task.start is None or task.progress:
        return True
    stored_start, _ = instance.first_span(j, 0, axis.boundary_after(task.start))
    return axis.day(stored_start) == axis.day(start)


def stored_spans(instance: Instance, tasks: Sequence[Task]) -> dict[int, Span]:
    """The file's own dates. Where it lacks one end of a task, the duration gives it."""
    axis = instance.calendar
    spans = {}
    for j, task in enumerate(tasks):
        if axis and task.progress:
            spans[j] = instance.first_span(j, 0, instance.releases[j])
        elif axis and task.start and task.start.date() >= axis.start:
            start = axis.boundary_after(task.start)
            finish = (
                axis.boundary_before(task.finish) if task.finish else instance.finish(j, 0, start)
            )
            if finish < NEVER:
                spans[j] = start, max(start, finish)
    return spans
