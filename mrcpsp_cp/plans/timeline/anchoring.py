"""Dates in place of the numbers that count a plan's working minutes from its first day."""

from functools import partial
from typing import Any

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.problem import Calendar


def anchor(plan: PlanContents, days: Calendar) -> None:
    """Change every such number of a plan, in place, to the time that it is in these days."""
    clock = days.in_minutes(days.start)

    def dated(when: Any, *, finishing: bool = False) -> Any:
        return clock.clock_time(when, finishing=finishing) if isinstance(when, int) else when

    ending = partial(dated, finishing=True)
    for terms in plan.all_terms:
        terms.status_date = dated(terms.status_date)
    for task in plan.tasks:
        task.limits = [(k, dated(when, finishing=k.is_of_the_finish)) for k, when in task.limits]
        task.target = ending(task.target)
        if progress := task.progress:
            progress.began = dated(progress.began)
            progress.resumes = dated(progress.resumes)
            progress.ended = ending(progress.ended)
    for resource in plan.resources:
        # A span from 0 has always held, and goes on doing so if the plan begins sooner.
        resource.availability = [
            span._replace(start=span.start and dated(span.start), end=ending(span.end))
            for span in resource.availability
        ]
        resource.breaks = [(start and dated(start), ending(end)) for start, end in resource.breaks]
    plan.dates = {
        key: placed._replace(start=dated(placed.start), finish=ending(placed.finish))
        for key, placed in plan.dates.items()
    }
