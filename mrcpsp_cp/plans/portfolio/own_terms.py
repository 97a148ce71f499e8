"""What held for a whole plan, put on its tasks so that it holds in a portfolio too."""

from dataclasses import replace

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.settings import finish_by, usual_calendar


def own_goal(plan: PlanContents) -> Goal:
    """A length to finish by counts from the plan's own start, so it becomes a time."""
    last = finish_by(plan)
    if isinstance(last, int):
        last = Cells(plan).moment(last, finishing=True)
    return replace(plan.goal, finish_by=f"{last} minutes" if isinstance(last, int) else last)


def state_calendars(plan: PlanContents) -> None:
    """Give a plan's own calendar to all that follows it."""
    usual = usual_calendar(plan)
    with_one = {resource.key for resource in plan.resources if resource.calendar}
    for task in plan.tasks:
        assigned = [{each.resource for each in mode.assignments} for mode in task.modes]
        follows_resources = bool(assigned) and all(keys & with_one for keys in assigned)
        if task.ignores_resource_calendars or not follows_resources:
            task.calendar = task.calendar or usual
    without = {task.key for task in plan.tasks if task.calendar is None}
    for link in plan.links:
        has_a_lag = bool(link.lag) or link.max_lag is not None
        if link.successor in without and has_a_lag and not link.is_elapsed:
            link.calendar = link.calendar or usual
