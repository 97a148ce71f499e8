"""A task's own fields. Dragging a bar sets its start or its finish, as typing does."""

from datetime import date, datetime
from typing import Literal

from mrcpsp_cp.editor.edits.draft import Draft, Edit, Text
from mrcpsp_cp.editor.edits.links import set_predecessors
from mrcpsp_cp.editor.edits.modes import set_duration
from mrcpsp_cp.editor.edits.progress import (
    set_actual_finish,
    set_actual_start,
    set_progress,
    work_between,
)
from mrcpsp_cp.plans.cells.notation import Duration
from mrcpsp_cp.plans.clock import instant, next_work, on_the_day
from mrcpsp_cp.plans.parts import DateLimit, Task, When
from mrcpsp_cp.plans.settings import first_day
from mrcpsp_cp.problem import InputError

LIMITS = {"release": DateLimit.START_FROM, "deadline": DateLimit.FINISH_BY}


class SetTask(Edit):
    """Changes one field of a task, or clears it if the text is empty.

    A `start` is a pin, or the actual start of work under way.
    """

    kind: Literal["set task"]
    task: int
    field: Literal[
        "id",
        "name",
        "predecessors",
        "start",
        "finish",
        "progress",
        "release",
        "deadline",
        "target",
        "other dates",
    ]
    text: Text

    def apply(self, draft: Draft) -> str:
        is_of_work = self.field in ("start", "finish", "progress")
        task = draft.work(self.task) if is_of_work else draft.task(self.task)
        match self.field:
            case "id":
                return _set_id(draft, task, self.text)
            case "name":
                task.name = self.text
                return f"Renamed {task.label}"
            case "predecessors":
                set_predecessors(draft, task, self.text)
                return f"Changed what {task.label} follows"
            case "start":
                return _set_start(draft, task, self.text)
            case "finish":
                return _set_finish(draft, task, draft.cells.read_time(self.text))
            case "progress":
                return set_progress(draft, task, self.text)
            case "other dates":
                task.limits = [pair for pair in task.limits if not is_other(pair[0])]
                return f"Cleared the other dates of {task.label}"
        return _set_date(draft, task, self.field, self.text)


def is_other(limit: DateLimit) -> bool:
    """Whether a kind of date limit has no field in the editor, and so can only be cleared."""
    return not limit.is_fixed and limit not in LIMITS.values()


def _set_id(draft: Draft, task: Task, id: str) -> str:
    others = (other for other in draft.plan.tasks if other.key != task.key)
    if not id or any((other.project, other.id) == (task.project, id) for other in others):
        raise InputError(f'another task has the id "{id}"' if id else "a task needs an id")
    old = task.label
    task.id = id
    return f"Gave {old} the id {id}"


def _set_date(draft: Draft, task: Task, field: str, text: str) -> str:
    when = draft.cells.read_time(text) if text else None
    if field == "target":
        task.target = when
    else:
        task.limits = [pair for pair in task.limits if pair[0] is not LIMITS[field]]
        task.limits += [] if when is None else [(LIMITS[field], when)]
    words = "earliest start" if field == "release" else field
    return f"{'Cleared' if when is None else 'Set'} the {words} of {task.label}"


def _set_start(draft: Draft, task: Task, text: str) -> str:
    if not text and task.progress:
        raise InputError(f"{task.label} has started. To free it, set its progress to 0")
    task.limits = [pair for pair in task.limits if not pair[0].is_fixed]
    if not text:
        return f"Unpinned {task.label}"

    when = draft.cells.read_time(text)
    first = first_day(draft.plan)
    if first and isinstance(when, date) and when.toordinal() < first.toordinal():
        raise InputError(f"the plan begins on {first}. Change that first, under Plan")
    if task.progress:
        set_actual_start(draft, task, when)
        return f"{task.label} started on {text}"
    ends_its_day = all(mode.minutes == 0 for mode in task.modes) and not task.is_start_milestone
    calendar = draft.cells.calendars.of_mode(task, task.modes[draft.chosen_mode(task)])
    if calendar and isinstance(when, date) and ends_its_day:
        when = on_the_day(calendar, when, finishing=True)
    elif calendar and isinstance(when, date):  # a bar may be dropped on a day off
        start = next_work(calendar, instant(when))
        when = start if isinstance(when, datetime) else start.date()
    task.limits.append((DateLimit.START_AT, when))
    task.as_late_as_possible = False
    return f"Pinned {task.label} to {text if ends_its_day else draft.cells.time(when)}"


def _set_finish(draft: Draft, task: Task, when: When) -> str:
    """Move a task's finish by changing its duration, or its actual finish if it is done."""
    placed = draft.placed(task)
    mode = task.modes[draft.chosen_mode(task)]
    finish = draft.cells.moment(when, finishing=True)
    if mode.is_elapsed and type(when) is date and isinstance(placed.finish, datetime):
        finish = datetime.combine(when, placed.finish.time())
    length = work_between(draft, task, placed.start, finish)
    if length < 0:
        raise InputError(f"{task.label} cannot finish before it starts")
    if task.is_done:
        set_actual_finish(draft, task, finish)
        return f"{task.label} finished on {draft.cells.time(when)}"
    if mode.minutes is not None:
        length = max(0, mode.minutes + work_between(draft, task, placed.finish, finish))
    return set_duration(draft, task, mode, Duration(length, mode.is_elapsed and length > 0))
