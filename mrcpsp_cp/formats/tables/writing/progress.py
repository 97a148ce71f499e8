"""A started task's progress as cells. What follows from the others is left empty."""

from mrcpsp_cp.formats.tables.writing.columns import Record
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import OutOfTurn
from mrcpsp_cp.plans.parts import Task, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.progress.course import course_of

TITLES = "progress", "actual start", "actual finish", "remaining", "resumes", "worked"


def progress_cells(plan: Plan, task: Task, cells: Cells) -> Record:
    progress = task.progress
    if progress is None or task.is_group:
        return {}
    mode = task.modes[0]
    began = task.start if progress.began is None else progress.began
    ended = task.finish if progress.ended is None else progress.ended
    if progress.is_done:
        return {"progress": "100%", **_actual_dates(cells, began, ended)}

    status = plan.terms_of(task).status_date
    minutes = cells.minutes(task, mode)
    resumes = progress.resumes
    remaining = progress.remaining_minutes
    if resumes is None:
        _, resumes, (remaining,) = course_of(plan, task, cells)
    percent = float(f"{progress.percent:g}") if progress.percent else 0
    record: Record = {"actual start": cells.time_cell(began)}
    if 0 < percent < 100:
        record["progress"] = f"{percent:g}%"

    def length(minutes: int) -> object:
        return cells.length_cell(minutes, task.calendar, is_elapsed=mode.is_elapsed)

    is_implied = "progress" in record and minutes and remaining == cells.remainder_at(task, percent)
    if not (is_implied or (progress.is_as_planned and status is not None)):
        record["remaining"] = length(remaining)
    if status is None or cells.time_cell(resumes) != cells.time_cell(status):
        record["resumes"] = cells.time_cell(resumes)
    may_wait = plan.terms_of(task).out_of_turn is not OutOfTurn.GOES_ON
    if may_wait and progress.worked_minutes != max(0, minutes - remaining):
        record["worked"] = length(progress.worked_minutes)
    return record


def _actual_dates(cells: Cells, began: When | None, ended: When | None) -> Record:
    if began is not None and ended is not None:
        start = cells.moment(began)
        if cells.moment(ended, finishing=True) <= start:  # type: ignore[operator]
            began = ended = start
    return {
        "actual start": cells.time_cell(began),
        "actual finish": cells.time_cell(ended, finishing=True),
    }
