"""What held for a whole plan, put on its tasks so that it holds in a portfolio too."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.settings import finish_by, usual_calendar


def own_goal(plan: PlanContents, goal: Goal) -> Goal:
    """A goal with the earlier of its own and the plan's date to finish by.

    A length counts from the plan's own start, so it becomes a time.
    """
    moment: Callable[..., Any] = partial(Cells(plan).moment, finishing=True)
    times = [when for each in (goal, plan.goal) if (when := finish_by(plan, each)) is not None]
    last = min(times, key=moment, default=None)
    last = moment(last) if isinstance(last, int) else last
    return replace(goal, finish_by=f"{last} minutes" if isinstance(last, int) else last)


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
