"""Finds the people without whom an effort would be done sooner, as all work only when they do."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from mrcpsp_cp.plans.checking.checker import PlanChecker
from mrcpsp_cp.plans.checking.work import Work
from mrcpsp_cp.plans.efforts import effort_of, minutes_for, share_of, workers


def slowing_helpers(checker: PlanChecker) -> Iterator[str]:
    """Each as "the person on the task"."""
    resources = checker.resources
    for work in checker.work.values():
        effort = not work.task.progress and effort_of(work.mode, resources)
        people = workers(work.mode, resources) if effort else {}
        for key in people.keys() - work.team.keys() if len(people) > 1 else ():
            person = resources[key]
            has_own_hours = person.calendar or person.breaks or person.workdays is not None
            if (
                effort
                and has_own_hours
                and _finish_without(checker, work, effort, key) < work.finish
            ):
                yield f"{person.name} on {work.task.label}"


def _finish_without(checker: PlanChecker, work: Work, effort: int, key: int) -> int:
    resources = checker.resources
    mode = replace(work.mode, assignments=[a for a in work.mode.assignments if a.resource != key])
    rates = (
        (share_of(resources[k]) if units == 1 else units) * resources[k].efficiency
        for k, units in workers(mode, resources).items()
    )
    others = frozenset(a.resource for a in mode.assignments if a.resource in checker.limited)
    hours = checker.clock.hours(checker.calendars.of_mode(work.task, mode), others)
    return hours.after(work.start, minutes_for(effort, sum(rates, Decimal(0))), work.finish)
