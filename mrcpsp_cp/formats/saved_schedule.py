"""A schedule as a file gives it: by ids, and perhaps with claims about its value."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from mrcpsp_cp.formats.migrations import fingerprint_in
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.plans.clock import start_by_the_clock
from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.origin import origin_in, origin_of
from mrcpsp_cp.plans.parts import Moment
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import (
    Calendar,
    InputError,
    Instance,
    Objective,
    Placement,
    Schedule,
    Status,
    check,
)
from mrcpsp_cp.problem.certificate import certificate_faults
from mrcpsp_cp.problem.objectives.money import as_number
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.shown import placement_shown
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.problem.variants.junctions import of_tasks, with_junctions
from mrcpsp_cp.problem.variants.least_change import with_least_change
from mrcpsp_cp.results.document import RESULT_FORMAT_VERSION
from mrcpsp_cp.results.result import Result

_FIRST_WITH_DAILY_COSTS = 4  # of the versions of results


class Entry(NamedTuple):
    """One activity's row. `mode` counts from 1."""

    project: str | None
    id: str
    mode: int
    start: int
    finish: int | None = None
    old_start: int | None = None
    old_finish: int | None = None
    team: Mapping[str, Sequence[str]] | None = None  # the people's names, by skill


@dataclass(frozen=True)
class SavedSchedule:
    """A file's schedule. Its `claims` hold only for the instance with this `fingerprint`."""

    entries: tuple[Entry, ...]
    value: float | None = None
    objective: Objective | None = None
    calendar: Calendar | None = None
    fingerprint: str = ""
    claims: dict[str, Any] = field(default_factory=dict)
    started: "SavedSchedule | None" = None
    cost: str | None = None
    period_cost: float | None = None
    parts: int | None = None  # of its unit of time, in a period
    given_calendar: Calendar | None = None  # a table's own, if `calendar` is wider
    status: str | None = None  # the time up to which a table's progress counted
    version: int = RESULT_FORMAT_VERSION  # of its file
    plan_name: str | None = None  # if it is the dates of a saved plan
    starts: tuple[Moment, ...] = ()  # of those dates, which may lie within the plan's own periods
    faults: tuple[str, ...] = ()  # that its entries do not show

    @classmethod
    def of(cls, result: Result) -> Self:
        entries = (
            Entry(**{name: row[name] for name in Entry._fields if name in row})
            for row in result.rows()
        )
        instance = result.instance
        return cls(tuple(entries), calendar=instance.calendar, parts=instance.time_unit.parts)

    @classmethod
    def of_plan(cls, plan: Plan) -> Self:
        """The dates that were last chosen for a plan."""
        starts = tuple(
            plan.dates[t.key].start for t in plan.work if t.key in plan.dates and not t.progress
        )
        origin = origin_in(silently_converted(plan, starts))
        instance = origin.instance
        entries = []
        faults = []
        for j, placement in of_tasks(instance, origin.placements(plan.dates)).items():
            placed = plan.dates[origin.keys[j]]
            activity = instance.activities[j]
            started = instance.marks.started.get(j)
            if origin.is_before_the_plan(placed.start) and not started:
                faults.append(f"{instance.label(j)} starts at {placed.start}, before the plan does")
            finish = None if placed.finish == placed.start else origin.boundary(placed.finish)
            span = started.start if started else origin.boundary(placed.start), finish
            project = instance.projects[activity.project].name
            has_a_team = j in instance.marks.teams or any(mode.skills for mode in activity.modes)
            team = placed.team if has_a_team or not started else None
            entries.append(Entry(project, activity.id, placement.mode + 1, *span, team=team))
        period_cost = plan.goal.period_cost
        return cls(
            tuple(entries),
            objective=plan.goal.aim,
            cost=plan.goal.cost,
            period_cost=None if period_cost is None else as_number(period_cost),
            calendar=instance.calendar,
            parts=instance.time_unit.parts,
            given_calendar=plan.units.calendar,
            status=plan.status_as_given,
            plan_name=plan.name,
            starts=starts,
            faults=tuple(faults),
        )

    def completing(self, options: Options) -> Options:
        """The options, with the calendar, objective and status date that this schedule was for.

        With a `now`, even an empty one, it is a start for a new search, and a plan's own goal wins.
        """
        prices: Any = self.cost, self.period_cost
        goal = Goal() if self.objective is Objective.SLIP else Goal(self.objective, *prices)
        if options.now is None:
            options = replace(
                options, goal=options.goal.over(goal), now=self.status, starts=self.starts
            )
        calendar = self.given_calendar or self.calendar
        return replace(options, earlier_calendar=calendar, earlier_goal=goal)

    def _rescaled(self, entry: Entry, instance: Instance, j: int) -> Entry:
        """The entry in the instance's periods, whose length or hours an edit may have changed."""
        if axes := self._other_axis(instance):
            return _by_its_dates(entry, *axes, instance, j)
        parts = instance.time_unit.parts
        if self.parts in (None, parts):
            return entry
        names = "start", "finish", "old_start", "old_finish"
        times = {name: getattr(entry, name) for name in names}
        return entry._replace(**{n: t and t * parts // (self.parts or 1) for n, t in times.items()})

    def _other_axis(self, instance: Instance) -> tuple[Calendar, Calendar] | None:
        """The saved axis and the instance's, if a change of calendars has made them differ."""
        origin = origin_of(instance)
        is_derived = self.given_calendar or (
            origin and (origin.has_own_days or origin.given_calendar)
        )
        if is_derived and self.calendar and instance.calendar not in (None, self.calendar):
            return self.calendar, instance.calendar or self.calendar
        return None

    def _matched(self, instance: Instance) -> tuple[list[tuple[int, Entry]], list[str]]:
        """The entries with their activities' indices, and what is wrong with the others."""
        matched = []
        strays = []
        for entry in self.entries:
            try:
                project = entry.project if len(instance.projects) > 1 else None
                j = instance.index(entry.id, project)
                matched.append((j, self._rescaled(entry, instance, j)))
            except InputError as error:
                strays.append(str(error))
        return matched, strays

    def placements(self, instance: Instance) -> dict[int, Placement]:
        placements = {j: _placement(instance, j, entry) for j, entry in self._matched(instance)[0]}
        return with_junctions(instance, placements)

    def spans(self, instance: Instance) -> Baseline:
        """Each activity's start and finish as they were saved, whatever its duration is now."""
        spans = {}
        for j, entry in self._matched(instance)[0]:
            if entry.finish is not None and j not in instance.marks.started:
                spans[j] = entry.start, entry.finish
            elif 1 <= entry.mode <= len(instance.activities[j].modes):
                start, finish = _placement(instance, j, entry).span
                spans[j] = (
                    start,
                    finish if entry.finish is None or j in instance.marks.done else entry.finish,
                )
        return spans

    def baseline(self, instance: Instance) -> Baseline:
        """The yet earlier schedule that this one was set beside."""
        return {
            j: (entry.old_start, entry.old_finish)
            for j, entry in self._matched(instance)[0]
            if entry.old_start is not None and entry.old_finish is not None
        }

    def as_warm_start(self, instance: Instance) -> dict[int, Placement]:
        """The placements of the activities that the plan still has."""
        placements = self.placements(instance)
        if instance.activities and not placements:
            raise InputError("the saved schedule has none of this plan's tasks")
        return placements

    def violations(self, instance: Instance) -> list[str]:
        """What the checker finds, and where the file disagrees with the plan or with itself."""
        if instance.activities and not self.entries:
            return ["the file holds no schedule"]
        matched, found = self._matched(instance)
        found += self.faults
        counts = Counter(j for j, _ in matched)
        found += [f"{instance.label(j)} appears {n} times" for j, n in counts.items() if n > 1]
        people = instance.people.by_name
        for j, entry in matched:
            _, _, mode, start, finish, *_ = entry
            strangers = {name for names in (entry.team or {}).values() for name in names} - {
                *people
            }
            found += [
                f'nobody called "{n}" can be on {instance.label(j)}' for n in sorted(strangers)
            ]
            modes = instance.activities[j].modes
            end = finish
            if 1 <= mode <= len(modes):
                end = finish if j in instance.marks.done else _placement(instance, j, entry).finish
            is_other = finish not in (None, end) and not self._other_axis(instance)
            if end is not None and is_other and end < NEVER:
                duration = modes[mode - 1].duration
                pause = end - start - duration
                paused = f" and pauses for {pause}" if pause > 0 else ""
                begins = instance.when(start)
                ends = instance.when(finish or 0, finishing=True)
                found.append(
                    f"{instance.label(j)} starts at {begins} and takes {duration}{paused}, "
                    f"but its finish is given as {ends}"
                )
        placements = self.placements(instance)
        found += check(instance, placements)
        is_comparable = self._has_objective_of(instance) and not self._other_axis(instance)
        if not found and self.value is not None and is_comparable:
            value = Schedule.of(placements).value(instance)
            bound = self.claims.get("lower_bound")
            if value != self.value:
                found.append(
                    f"the {instance.objective.words} is {value}, but is given as {self.value}"
                )
            elif bound is not None and bound > value:
                found.append(f"the lower bound of {bound} is above the schedule's own {value}")
            elif bound != value and self.claims.get("status") is Status.OPTIMAL:
                found.append(f"the status is optimal, but the lower bound is {bound}, not {value}")
        return found

    def _has_objective_of(self, instance: Instance) -> bool:
        if self.objective is None:
            return True
        if self.version < _FIRST_WITH_DAILY_COSTS and instance.cost_periods > 1:
            return False
        settings = instance.objective_function.settings()
        is_alike = all(getattr(self, name) == value for name, value in settings.items())
        return self.objective is instance.objective and is_alike

    def certificate_faults(self, instance: Instance) -> list[str]:
        """Why the file's certificate, if it has one, does not prove the file's lower bound."""
        proof = self.claims.get("certificate")
        bound = self.claims.get("lower_bound")
        if proof is None:
            return []
        if proof.weight > 0 and proof.bound != bound:
            return [f"the certificate is for a lower bound of {proof.bound}, not {bound}"]
        return certificate_faults(instance, proof)

    def _was_proved_for(self, instance: Instance) -> bool:
        """The fingerprint counts periods, so it says nothing once they stand for other dates."""
        is_alike = self.fingerprint == fingerprint_in(self.version, instance)
        return is_alike and not self._other_axis(instance)

    def problem(self, instance: Instance) -> Instance:
        """The instance as this schedule solved it: for least change, or with soft rules relaxed."""
        if self.objective is Objective.SLIP and instance.objective is not Objective.SLIP:
            repairing = with_least_change(instance, self.baseline(instance))
            instance = (
                instance if check(repairing.relaxed, self.placements(instance)) else repairing
            )
        if not instance.has_soft_rules or self._was_proved_for(instance):
            return instance
        relaxed = instance.relaxed
        placements = self.placements(instance)
        has_given_way = not check(relaxed, placements) and check(instance, placements)
        return relaxed if has_given_way or self._was_proved_for(relaxed) else instance

    def result(self, instance: Instance) -> Result:
        """The checked result. Proofs carry over only if the instance is the one they were for."""
        instance = self.problem(instance)
        is_same = self._was_proved_for(instance)
        if is_same and self.claims.get("status") in (Status.INFEASIBLE, Status.UNKNOWN):
            started = self.started.placements(instance) if self.started else None
            return Result(instance, started=started, **self.claims)
        if violations := replace(self, value=self.value if is_same else None).violations(instance):
            raise InputError(*violations)
        claims = self.claims if is_same else {"status": Status.FEASIBLE}
        return Result(
            instance,
            schedule=Schedule.of(self.placements(instance)),
            baseline=self.baseline(instance),
            **claims,
        )


def _placement(instance: Instance, j: int, entry: Entry) -> Placement:
    m = entry.mode - 1
    return placement_shown(
        instance, j, m, entry.start, entry.finish, instance.team_named(j, m, entry.team)
    )


def _by_its_dates(entry: Entry, old: Calendar, new: Calendar, instance: Instance, j: int) -> Entry:
    """The entry on a new axis, at the dates that it had on the old."""
    if not (old.has_date(entry.start) and 1 <= entry.mode <= len(instance.activities[j].modes)):
        return entry
    m = entry.mode - 1
    is_instant = not instance.activities[j].modes[m].duration
    moment = old.clock_time(entry.start, finishing=is_instant)
    start = start_by_the_clock(instance, j, m, moment, new)

    def moved(time: int | None, *, finishing: bool) -> int | None:
        if time is None or not old.has_date(time):
            return None
        return new.boundary_before(old.clock_time(time, finishing=finishing))

    return entry._replace(
        start=start,
        finish=start if is_instant else moved(entry.finish, finishing=True),
        old_start=moved(entry.old_start, finishing=False),
        old_finish=moved(entry.old_finish, finishing=True),
    )
