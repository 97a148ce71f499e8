"""Which of a plan's rules its dates break.

Where a planning tool's rules let a date, a link or a limit give way, that one is not checked.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate, pairwise

from mrcpsp_cp.plans.capacities import levelled_resources
from mrcpsp_cp.plans.checking.hours import FOR_EVER, Clock, Hours, Span
from mrcpsp_cp.plans.checking.work import Work
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.efforts import effort_of, minutes_for, share_of, workers
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, PlanResource, Role, Task, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.settings import finish_by, with_shared_status
from mrcpsp_cp.plans.timeline.calendars import Calendars, mode_minutes
from mrcpsp_cp.plans.tree import in_outline_order
from mrcpsp_cp.problem.time.hours import MIDNIGHT

_Use = tuple[int, int, Decimal]  # from, to and how much


class PlanChecker:
    """Of a plan with a date for each of its tasks. `work` has the unfinished ones, by key."""

    def __init__(self, given: PlanContents) -> None:
        self._plan = plan = with_shared_status(given)
        self.clock = Clock(plan)
        self.calendars = Calendars(plan, Losses())
        self._tasks = {task.key: task for task in plan.tasks}
        self.resources = {resource.key: resource for resource in plan.resources}
        levelled = [] if plan.goal.no_resources else levelled_resources(plan, Losses())
        self.limited = {resource.key: resource for resource in levelled}
        people = {each.name: each.key for each in reversed(plan.resources) if each.skills}
        self.work = {
            task.key: Work.of(
                task, plan.dates[task.key], people, self.limited, self.calendars, self.clock
            )
            for task in plan.work
            if not task.is_done
        }
        self._begun = {id(plan.terms_of(task)) for task in plan.work if task.progress}
        self._spans = self._spans_of_all()

    def _spans_of_all(self) -> dict[int, Span]:
        spans = {
            key: (self.clock.at(p.start), self.clock.at(p.finish))
            for key, p in self._plan.dates.items()
        }
        for task in reversed(in_outline_order(self._plan.tasks)):
            if task.key in spans and task.parent is not None:
                start, finish = spans[task.key]
                first, last = spans.get(task.parent, (start, finish))
                spans[task.parent] = min(first, start), max(last, finish)
        return spans

    def violations(self) -> Iterator[str]:
        for work in self.work.values():
            yield from self._of_its_length(work)
            yield from self._of_its_dates(work)
        for link in self._plan.links:
            yield from self._of_a_link(link)
        for key, uses in self._uses().items():
            yield from self._of_a_resource(self.limited[key], uses)

    # Tasks

    def _of_its_length(self, work: Work) -> Iterator[str]:
        task = work.task
        if work.mode.is_elapsed or (task.progress and self._minutes_left(work) is None):
            return  # whole elapsed days are shown as the working hours that they span
        if task.progress:
            if work.hours.between(self._resumes(work), work.finish) < (
                self._minutes_left(work) or 0
            ):
                yield f"{task.label} finishes before what remains of it can"
        elif (worked := work.hours.between(work.start, work.finish)) not in self._lengths(work):
            yield f"{task.label} gets {worked:,} minutes of work, which is not what it takes"

    def _minutes_left(self, work: Work) -> int | None:
        """Unless they depend on its team, or on a tool's dates."""
        progress = work.task.progress
        is_known = progress and progress.resumes is not None and not work.mode.effort
        return progress.remaining_minutes if progress and is_known else None

    def _resumes(self, work: Work) -> int:
        progress = work.task.progress
        return max(work.start, self.clock.at(progress.resumes or 0)) if progress else work.start

    def _lengths(self, work: Work) -> range:
        """A named person whose capacity varies gives anything from its least to a whole one."""
        given = work.task.modes[self._plan.dates[work.task.key].mode]
        effort = effort_of(given, self.resources)
        if not effort:
            minutes = mode_minutes(work.task, work.mode, self.calendars)
            return range(minutes, minutes + 1)
        if self._plan.goal.no_resources:  # then nobody is chosen
            return range(FOR_EVER)
        least = most = sum(
            (
                n * share_of(self.resources[k]) * self.resources[k].efficiency
                for k, n in work.team.items()
            ),
            Decimal(0),
        )
        for key, units in workers(given, self.resources).items():
            amounts = self._amounts(self.resources[key], units)
            least += min(amounts) * self.resources[key].efficiency
            most += max(amounts) * self.resources[key].efficiency
        return range(minutes_for(effort, most), minutes_for(effort, least) + 1)

    def _amounts(self, person: PlanResource, units: Decimal) -> list[Decimal]:
        levels = [person.capacity, *(span.units for span in person.availability)]
        is_all_of_one = units == 1 and person.is_levelled
        return [min(level, units) for level in levels if level and is_all_of_one] or [units]

    def _of_its_dates(self, work: Work) -> Iterator[str]:
        task = work.task
        plan = self._plan
        terms = plan.terms_of(task)
        if task.progress or (terms.is_lenient and (task.limits or terms.dates_beat_links)):
            return
        limits: list[tuple[DateLimit, When | None]] = [
            (DateLimit.START_FROM, each.start) for each in (plan, terms)
        ]
        if terms.status_date_binds or (id(terms) in self._begun and not terms.is_lenient):
            limits.append((DateLimit.START_FROM, terms.status_date))
        for holder in () if terms.is_lenient else self._with_its_groups(task):
            limits += holder.limits if holder is task else _of_a_group(holder)
        limits.append((DateLimit.FINISH_BY, finish_by(plan, plan.goal)))
        for limit, when in limits:
            if when is not None and not self._is_kept(work, limit, when):
                yield f"{task.label} does not {limit.replace('_', ' ')} {when}"

    def _with_its_groups(self, task: Task | None) -> Iterator[Task]:
        while task:
            yield task
            task = None if task.parent is None else self._tasks.get(task.parent)

    def _is_kept(self, work: Work, limit: DateLimit, when: When) -> bool:
        """A day is kept by any time of it. An end may be shown across time that is not worked."""
        first, last = sorted((self.clock.at(when), self.clock.at(when, True)))
        hours = self._usual_hours(work) if _is_shown_loosely(work) else work.hours
        match limit:
            case DateLimit.START_FROM:
                return work.start >= first or (
                    _is_shown_loosely(work) and not hours.between(work.start, first)
                )
            case DateLimit.FINISH_BY:
                return work.finish <= last or (
                    _is_shown_loosely(work) and not hours.between(last, work.finish)
                )
            case DateLimit.START_AT if not _is_shown_loosely(work):
                return first <= work.start <= last
        return True

    def _usual_hours(self, work: Work) -> Hours:
        return self.clock.hours(work.task.calendar or self.calendars.default)

    # Links

    def _of_a_link(self, link: PlanLink) -> Iterator[str]:
        after = self._tasks[link.successor]
        work = self.work.get(link.successor)
        if link.predecessor not in self._spans or not work or after.progress:
            return
        before = self._tasks[link.predecessor]
        is_lenient = self._plan.terms_of(after).is_lenient
        if is_lenient and (after.limits or before.progress or before.is_group):
            return
        cause = self._spans[link.predecessor][link.type.from_finish]
        effect = work.finish if link.type.to_finish else work.start
        counted = self.clock.hours(self.calendars.of_lag(link))
        if link.type.to_finish or _is_shown_loosely(work):
            effect = self._when_work_goes_on(work, effect)
        is_early = effect < cause if not link.lag else counted.between(cause, effect) < link.lag
        if is_early and not self._is_shown_late(link.predecessor):
            yield f"{after.label} does not wait for {before.label}"

    def _when_work_goes_on(self, work: Work, time: int) -> int:
        hours = (
            self._usual_hours(work) if _is_shown_loosely(work) else self.clock.hours(work.calendar)
        )
        return hours.after(time, 1, time + 366 * MIDNIGHT) - 1

    def _is_shown_late(self, key: int) -> bool:
        """Elapsed work is shown from the first working hour, though it may begin before."""
        return key in self.work and self.work[key].mode.is_elapsed

    # Resources

    def _uses(self) -> dict[int, list[_Use]]:
        plan = self._plan
        uses: dict[int, list[_Use]] = defaultdict(list)
        for work in self.work.values() if not plan.over_capacity else ():
            task = work.task
            is_lenient = plan.terms_of(task).is_lenient
            if work.mode.is_elapsed or (is_lenient and (task.progress or task.limits)):
                continue
            start = self._start_of_what_remains(work) if task.progress else work.start
            for key, units, part in work.mode.assignments:
                resource = self.limited.get(key)
                if not (resource and resource.renewable and start < work.finish):
                    continue
                if work.mode.effort and resource.is_people and units == 1 and not part:
                    units = (
                        share_of(resource)
                        if key in work.team
                        else min(self._amounts(resource, units))
                    )
                span = self._span_of_part(work, part) if part else (start, work.finish)
                holding = self.clock.hours(None if resource.role is Role.SPACE else work.calendar)
                uses[key] += ((first, last, units) for first, last in holding.spans(*span))
        return uses

    def _start_of_what_remains(self, work: Work) -> int:
        """Its finish, if that cannot be told."""
        resumes = self._resumes(work)
        left = self._minutes_left(work)
        waited = work.hours.between(resumes, work.finish) - (left or 0)
        return work.hours.after(resumes, waited + 1, work.finish) - 1 if left else work.finish

    def _span_of_part(self, work: Work, part: Span) -> Span:
        if work.task.progress:
            return work.finish, work.finish
        start = work.hours.after(work.start, part[0] + 1, work.finish + 1) - 1
        return start, work.hours.after(work.start, part[1], work.finish)

    def _of_a_resource(self, resource: PlanResource, uses: list[_Use]) -> Iterator[str]:
        spans = [
            (*self.clock.span(start, end), units) for start, end, units in resource.availability
        ]
        changes = defaultdict(Decimal, {time: Decimal(0) for span in spans for time in span[:2]})
        for start, end, units in uses:
            changes[start] += units
            changes[end] -= units
        times = sorted(changes)
        may_stay_on = any(terms.is_lenient for terms in self._plan.all_terms)
        for (time, _), load in zip(
            pairwise(times), accumulate(changes[t] for t in times), strict=False
        ):
            dated = (units for start, end, units in reversed(spans) if start <= time < end)
            capacity = next(dated, resource.capacity or 0) if load else 0
            if load > capacity and (capacity or not may_stay_on):
                yield f"{resource.name} is overloaded: {load} needed and {capacity} available"
                return


def _is_shown_loosely(work: Work) -> bool:
    """Whether its ends may be shown at either end of time that nobody works."""
    return work.start == work.finish or work.mode.is_elapsed


def _of_a_group(group: Task) -> list[tuple[DateLimit, When]]:
    return [each for each in group.limits if each[0] in (DateLimit.START_FROM, DateLimit.FINISH_BY)]
