"""All that the editor shows of the selected task."""

from typing import Any

from mrcpsp_cp.editor.edits.draft import chosen_mode
from mrcpsp_cp.editor.edits.tasks import LIMITS, is_other
from mrcpsp_cp.editor.solving.outcomes import Solved
from mrcpsp_cp.editor.workspace import Workspace
from mrcpsp_cp.plans.cells.text import Cells, progress_text
from mrcpsp_cp.plans.parts import DateLimit, Task

_OTHER_DATES = {DateLimit.FINISH_FROM: "Finishes no sooner than", DateLimit.START_BY: "Starts by"}


def details_of(workspace: Workspace, key: int) -> dict[str, Any] | None:
    """A task's fields, modes, links and facts for the panel. None if there is no such task."""
    plan = workspace.current.plan
    tasks = {task.key: task for task in plan.tasks}
    if key not in tasks:
        return None
    task = tasks[key]
    cells = Cells(plan)
    solved = workspace.outcome if isinstance(workspace.outcome, Solved) else None
    modes = [
        {"name": mode.name, "duration": cells.duration(task, mode), "needs": cells.all_needs(mode)}
        for mode in task.modes
    ]
    links = [
        {
            "predecessor": link.predecessor,
            "successor": link.successor,
            "type": link.type,
            "terms": cells.terms(link, tasks[link.successor]),
        }
        for link in plan.links
        if key in (link.predecessor, link.successor)
    ]
    return {
        "key": key,
        "fields": _fields(task, cells),
        "isPinned": task.is_fixed,
        "otherDates": [
            f"{_OTHER_DATES[limit]} {cells.time(when)}"
            for limit, when in task.limits
            if is_other(limit)
        ],
        "modes": modes,
        "chosenMode": chosen_mode(task, solved.dates if solved else workspace.current.dates),
        "links": links,
        "facts": solved.facts.of(solved.keys.index(key)) if solved and task.modes else None,
    }


def _fields(task: Task, cells: Cells) -> dict[str, str]:
    """The text of each field of a task, as `SetTask` takes it."""
    limits = dict(task.limits)
    return {
        "name": task.name,
        "pin": cells.time(limits.get(DateLimit.START_AT)),
        "progress": progress_text(task),
        "release": cells.time(limits.get(LIMITS["release"])),
        "deadline": cells.time(limits.get(LIMITS["deadline"]), finishing=True),
        "target": cells.time(task.target, finishing=True),
    }
