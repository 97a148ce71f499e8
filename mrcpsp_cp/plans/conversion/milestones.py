"""A milestone stands between two periods, and may be shown at either end of the time between."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from mrcpsp_cp.plans.clock import instant, on_the_day
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import DateLimit, Task, When
from mrcpsp_cp.plans.settings import finish_by
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.problem import Instance

_LATEST = DateLimit.START_BY, DateLimit.FINISH_BY


def with_milestones_in_time(instance: Instance, plan: PlanContents) -> Instance:
    """The instance with the time before which each milestone may not be shown.

    If that is past its deadline, though no working time lies between, the two conflict.
    """
    if instance.calendar is None:
        return instance
    usual = work_calendar_of(instance.calendar)
    work = plan.work
    limits = _Limits(plan)
    activities = list(instance.activities)
    earliest: dict[int, datetime] = {}
    for j in (j for j in instance.order if j < len(work)):
        takes_time = any(mode.duration for mode in activities[j].modes)
        if takes_time or work[j].is_done or plan.terms_of(work[j]).is_lenient:
            continue
        dated = [(limit, when) for limit, when in limits.of(work[j]) if isinstance(when, date)]
        firsts = [when for limit, when in dated if limit not in _LATEST]
        before = (link.predecessor for link in instance.links_into[j] if link.lag >= 0)
        firsts += [earliest[i] for i in before if i in earliest]
        lasts = [instant(when, finishing=True) for k, when in dated if k in _LATEST or k.is_fixed]
        if not firsts:
            continue
        earliest[j] = min([max(on_the_day(usual, when) for when in firsts), *lasts])
        if lasts and max(map(instant, firsts)) > min(lasts):
            deadline = max(0, activities[j].release - 1)
            activities[j] = replace(activities[j], release=deadline + 1, deadline=deadline)
    if tuple(activities) != instance.activities:
        instance = instance.with_dates(tuple(activities), instance.links)
    return instance.with_marks(replace(instance.marks, not_before=earliest))


class _Limits:
    def __init__(self, plan: PlanContents) -> None:
        self._plan = plan
        self._tasks = {task.key: task for task in plan.tasks}
        self._has_begun = any(task.progress for task in plan.tasks)

    def of(self, task: Task) -> Iterator[tuple[DateLimit, When | None]]:
        """Its own, its groups' and the plan's."""
        terms = self._plan.terms_of(task)
        yield DateLimit.START_FROM, terms.start
        yield DateLimit.FINISH_BY, finish_by(self._plan, self._plan.goal)
        if self._has_begun or terms.status_date_binds:
            yield DateLimit.START_FROM, terms.status_date
        holder: Task | None = task
        while holder:
            yield from holder.limits
            holder = None if holder.parent is None else self._tasks.get(holder.parent)
