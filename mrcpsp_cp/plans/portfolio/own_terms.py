"""What held for a whole plan, put on its tasks so that it holds in a portfolio too."""

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import DateLimit, When
from mrcpsp_cp.plans.settings import finish_by, usual_calendar


def limits_of_the_goal(plan: PlanContents) -> list[tuple[DateLimit, When]]:
    last = finish_by(plan)
    if isinstance(last, int):
        last = Cells(plan).moment(last, finishing=True)
    return [] if last is None else [(DateLimit.FINISH_BY, last)]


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
