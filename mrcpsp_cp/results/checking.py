"""Passes a plan's result through the plan's own checker."""

from dataclasses import replace
from itertools import islice

from mrcpsp_cp.plans.checking.checker import PlanChecker
from mrcpsp_cp.plans.checking.helpers import slowing_helpers
from mrcpsp_cp.plans.remarks import collected, first_few, listed, warn
from mrcpsp_cp.problem import Status
from mrcpsp_cp.results.plans import solved_plan
from mrcpsp_cp.results.result import Result

BREAKS_THE_PLAN = "the schedule breaks the plan, which is a fault of ours. Please report it"
_SLOWING = "an effort goes on only while all its people work, so it would be done sooner without"


def checked(result: Result) -> Result:
    """If its dates break the plan, its proofs were about something else, and are dropped."""
    plan = solved_plan(result) if result.schedule else None
    if plan is None:
        return result
    checker = PlanChecker(plan)
    with collected() as remarks:
        if violations := list(islice(checker.violations(), 3)):
            warn(f"{BREAKS_THE_PLAN}: {listed(violations)}")
            result = replace(result, status=Status.FEASIBLE, lower_bound=None, certificate=None)
        if helpers := list(slowing_helpers(checker)):
            warn(f"{_SLOWING} {first_few(helpers)}")
    return replace(result, warnings=(*result.warnings, *remarks.warnings))
