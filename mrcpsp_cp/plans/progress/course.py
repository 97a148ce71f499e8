"""When a started task began, and when it ended or what remains of it goes on."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import minute_of, on_the_day
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.course import Course
from mrcpsp_cp.plans.parts import Task, TaskMode, When
from mrcpsp_cp.problem import InputError


def course_of(plan: PlanContents, task: Task, cells: Cells) -> Course:
    progress = task.progress
    given = progress.began if progress and progress.began is not None else task.start
    if not progress or given is None or len(task.modes) > 1:
        raise InputError(f"{task.label} has started, so it needs a start and just one mode")
    calendar = cells.calendars.of_mode(task, task.modes[0])

    def moment(when: When, *, finishing: bool = False) -> Any:
        if isinstance(when, datetime) and finishing and not minute_of(when) and when != given:
            when = when.date() - timedelta(days=1)
        if isinstance(when, date) and calendar:
            return on_the_day(calendar, when, finishing=finishing)
        return cells.moment(when, finishing=finishing)

    began = moment(given)
    ended = task.finish if progress.ended is None else progress.ended
    minutes = cells.minutes(task, task.modes[0])
    if progress.is_done:
        until = (
            cells.after_work(task, began, minutes)
            if ended is None
            else moment(ended, finishing=True)
        )
        is_an_instant = not minutes and given == ended and not isinstance(given, datetime)
        return Course(until, until) if is_an_instant else Course(began, max(began, until))
    if progress.resumes is not None:
        resumes: Any = cells.moment(progress.resumes)
        return Course(began, max(began, resumes), (progress.remaining_minutes,))
    if ended is None:
        return Course(began, began, (minutes,))
    finish = moment(ended, finishing=True)
    status = plan.terms_of(task).status_date
    resumes = began if status is None else cells.moment(status)
    resumes = resumes if began < resumes < finish else began
    return Course(began, resumes, (max(0, cells.work_between(task, resumes, finish)),))


def with_mixes(course: Course, task: Task, mixes: Sequence[TaskMode], cells: Cells) -> Course:
    """Slower people have more left to do, unless it was said how long that takes."""
    progress = task.progress
    if not (progress and course.remainders):
        return course
    (remaining,) = course.remainders
    percent = progress.percent

    def left(minutes: int | None) -> int:
        if minutes == task.modes[0].minutes:
            return remaining
        if progress.is_as_planned:
            return cells.remainder_by(task, course.began, course.until, minutes)
        if percent is not None and remaining == cells.remainder_at(task, percent):
            return cells.remainder_at(task, percent, minutes)
        return remaining

    return course._replace(remainders=tuple(left(mode.minutes) for mode in mixes))
