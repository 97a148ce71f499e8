"""The part of a portfolio's result that is about the projects of one file."""

from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.origin import origin_in
from mrcpsp_cp.plans.portfolio.splitting import part_with, plan_of_part
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.settings import with_shared_status
from mrcpsp_cp.problem import InputError, Schedule, Status
from mrcpsp_cp.results.plans import solved_plan, with_its_now
from mrcpsp_cp.results.result import Result


def result_of_project(result: Result, project: str, file: str) -> Result:
    """It has the portfolio's dates, and so proves nothing about the project by itself."""
    whole = solved_plan(result)
    if whole is None or result.schedule is None:
        raise InputError("there is no plan with a schedule to take a project from", place=file)
    if not whole.parts and all(task.project == project for task in whole.tasks):
        return result
    whole = with_shared_status(with_its_now(result, whole, file))
    part = part_with(whole, project)
    losses = Losses()
    plan = plan_of_part(whole, part, losses)
    losses.tell(file)
    instance = silently_converted(
        plan, [plan.dates[t.key].start for t in plan.work if not t.progress]
    )
    origin = origin_in(instance)
    schedule = Schedule.of(origin.placements(plan.dates))
    return Result(instance, Status.FEASIBLE, schedule, method=result.method)
