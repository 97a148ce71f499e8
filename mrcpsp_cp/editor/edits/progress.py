"""How far a task has come. Its dates on screen become its actual dates."""

from dataclasses import replace

from mrcpsp_cp.editor.edits.draft import Draft
from mrcpsp_cp.plans.cells.text import percent_done
from mrcpsp_cp.plans.parts import Moment, Task, TaskProgress, When
from mrcpsp_cp.problem import InputError


def set_progress(draft: Draft, task: Task, text: str) -> str:
    words = text.lower().removesuffix("%").strip()
    percent = 100.0 if words == "done" else float(draft.cells.notation.amount(words or "0"))
    if percent > 100:
        raise InputError(f"{text} is more than all of it. Give 0 to 100%")
    if percent == 0:
        task.progress = None
        return f"{task.label} has not started"
    record_progress(draft, task, percent)
    return f"{task.label} is done" if task.is_done else f"{task.label} is {percent:g}% done"


def record_progress(draft: Draft, task: Task, percent: float) -> None:
    """Mark a task as so many percent done, with its start on screen as its actual start.

    What remains goes on at the status date, or without one where the work done ends.
    """
    placed = draft.placed(task)
    task.modes = [task.modes[draft.chosen_mode(task)]]
    minutes = task.modes[0].minutes
    if minutes is None:
        minutes = work_between(draft, task, placed.start, placed.finish)
    if percent == 100 or not minutes:
        task.progress = TaskProgress(is_done=True, began=placed.start, ended=placed.finish)
        return

    remaining = draft.cells.remainder_at(task, percent, minutes)
    worked = minutes - remaining
    resumes = after_work(draft, task, placed.start, worked)
    if (status := draft.plan.status_date) is not None:
        now = draft.cells.moment(status, finishing=False)
        resumes = now if work_between(draft, task, placed.start, now) > 0 else resumes
    task.progress = TaskProgress(False, resumes, remaining, worked, placed.start, percent=percent)


def set_actual_start(draft: Draft, task: Task, when: When) -> None:
    """Move a started task, whole, so that it began at another time."""
    placed = draft.placed(task)
    start = draft.cells.moment(when, finishing=False)
    finish = after_work(draft, task, start, work_between(draft, task, placed.start, placed.finish))
    draft.dates[task.key] = placed._replace(start=start, finish=finish)
    record_progress(draft, task, percent_done(task) or 0)


def set_actual_finish(draft: Draft, task: Task, finish: Moment) -> None:
    assert task.progress
    task.progress = replace(task.progress, began=draft.placed(task).start, ended=finish)


def after_work(draft: Draft, task: Task, start: Moment, minutes: int) -> Moment:
    return draft.cells.after_work(task, start, minutes, draft.chosen_mode(task))


def work_between(draft: Draft, task: Task, start: Moment, end: Moment) -> int:
    return draft.cells.work_between(task, start, end, draft.chosen_mode(task))
