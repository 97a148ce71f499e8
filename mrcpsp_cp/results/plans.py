"""The plan that a result is about."""

from dataclasses import replace

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.origin import origin_in, origin_of
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import listed, warn
from mrcpsp_cp.problem import Instance, Objective
from mrcpsp_cp.problem.variants.junctions import of_tasks
from mrcpsp_cp.problem.variants.least_change import with_least_change
from mrcpsp_cp.results.data import ResultData


def solved_plan(result: ResultData) -> Plan | None:
    """With the schedule as its dates. It shares its parts with the result, so nobody changes it."""
    origin = origin_of(result.instance)
    if origin is None or not _has_solved(result, origin.instance):
        return None
    assert isinstance(origin.plan, Plan)
    if result.schedule is None:
        return origin.plan
    return replace(origin.plan, dates=origin.dates_of(result.instance, result.schedule))


def _has_solved(result: ResultData, made: Instance) -> bool:
    """Whether it is about this instance, perhaps for least change or with soft rules eased."""
    if result.objective is Objective.SLIP and made.objective is not Objective.SLIP:
        made = with_least_change(made, result.baseline) if result.baseline else made
    return result.instance == made or result.instance in (made.relaxed, made.firm)


def with_its_now(result: ResultData, plan: Plan, file: str) -> Plan:
    """The plan with the time before which the result let nothing start, as its status date."""
    instance = result.instance
    origin = origin_in(instance)
    if not result.now or result.schedule is None:
        return plan
    started = of_tasks(instance, result.schedule.started_before(instance, result.now))
    if unrecorded := [instance.label(j) for j in started if j not in instance.marks.started]:
        doubt = (
            f"these tasks started before {instance.when(result.now)}, but have no progress, so the "
            f"saved plan lets them move: {listed(unrecorded)}"
        )
        warn(doubt, place=file)
        return plan
    plan = replace(plan, parts=[replace(part) for part in plan.parts])
    for terms in plan.all_terms:
        status = terms.status_date
        if status is None and terms is not plan:
            continue  # the portfolio's holds for it
        if status is None or origin.boundary(Cells(plan).moment(status)) < result.now:
            terms.status_date = origin.moment(result.now)
        terms.status_date_binds = True
    return plan
