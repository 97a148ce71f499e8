"""The way back from an instance's schedules to the plan that it was made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from mrcpsp_cp.plans.clock import start_by_the_clock
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Dates, Moment, Placed
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import Calendar, Instance, Placement, Placements, Schedule
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.rules.skills import Skills
from mrcpsp_cp.problem.shown import clock_span, first_period, placement_shown
from mrcpsp_cp.problem.variants.junctions import of_tasks, with_junctions


@dataclass(frozen=True, eq=False, repr=False)
class Origin:
    """A plan, and what its conversion made of it. Nobody may change the plan.

    Attributes:
        instance: As it was made, for telling it from the variants that a program makes.
        keys: Each activity's task, or for a junction its group.
        period: In working minutes.
        old_spans: The dates that the plan's file gives the activities.
        modes: Where an activity has a mode for each mix of people, the task's mode of each.
        given_calendar: A table's own, if its tasks made the axis wider.
        has_own_days: Whether the plan's file has a calendar, so that an old schedule is set beside
            it by its dates, and not by its periods.
        original: Of a planning tool's file.
    """

    plan: PlanContents
    instance: Instance
    keys: tuple[int, ...]
    period: int
    old_spans: Baseline = field(default_factory=dict)
    modes: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    given_calendar: Calendar | None = None
    has_own_days: bool = False
    original: Original | None = None

    def dates_of(self, instance: Instance, schedule: Schedule) -> dict[int, Placed]:
        """A schedule of the instance, or of a variant with the same activities."""
        return self.dates(instance, schedule.placements(instance))

    def old_dates(self, instance: Instance, schedule: Schedule) -> dict[int, Placed]:
        """The dates that the plan's file gives its tasks, with a schedule's modes and teams."""
        spans = self.old_spans.items()
        old = {j: Placement(schedule.modes[j], *span, schedule.team(j)) for j, span in spans}
        return self.dates(instance, old)

    def dates(self, instance: Instance, placements: Placements) -> dict[int, Placed]:
        """Work that has started keeps its team, also where the instance has no use for one."""
        started = {task.key for task in self.plan.tasks if task.progress}
        old_teams = {key: old.team for key, old in self.plan.dates.items() if key in started}

        def placed(j: int, placement: Placement) -> Placed:
            m, start, finish, _ = placement
            team = instance.team_names(j, placement.team) or old_teams.get(self.keys[j], {})
            if axis := instance.calendar:
                span = clock_span(instance, j, m, placement.span, axis)
                return Placed(self.task_mode(j, m), *span, team)
            start = first_period(instance, j, start)
            return Placed(self.task_mode(j, m), start * self.period, finish * self.period, team)

        return {self.keys[j]: placed(j, p) for j, p in of_tasks(instance, placements).items()}

    def task_mode(self, j: int, m: int) -> int:
        """The mode of an activity's task that one of its own comes from."""
        return self.modes[j][m] if j in self.modes else m

    def placements(self, dates: Dates) -> dict[int, Placement]:
        """The placements, on the instance's axis, of the activities that have dates."""
        known = {j: dates[key] for j, key in enumerate(self.keys) if key in dates}
        placements = {j: self._placement(j, p) for j, p in of_tasks(self.instance, known).items()}
        return with_junctions(self.instance, placements)

    def _placement(self, j: int, placed: Placed) -> Placement:
        """Of several mixes, it is in one that suits its team, and if possible its finish."""
        modes = range(len(self.instance.activities[j].modes))
        if j not in self.modes:
            return self._in_mode(j, min(placed.mode, modes[-1]), placed)
        mixes = [self._in_mode(j, m, placed) for m in modes if self.modes[j][m] == placed.mode]
        skills = Skills(self.instance)
        finish = self.boundary(placed.finish)
        return min(
            mixes or [self._in_mode(j, 0, placed)],
            key=lambda mix: (not skills.fits(j, mix.mode, mix.team), mix.finish != finish),
        )

    def _in_mode(self, j: int, m: int, placed: Placed) -> Placement:
        instance = self.instance
        axis = instance.calendar
        team = instance.team_named(
            j, m, placed.team if instance.activities[j].modes[m].skills else {}
        )
        if started := instance.marks.started.get(j):
            return placement_shown(
                instance, j, m, started.start, self.boundary(placed.finish), team
            )
        if isinstance(placed.start, int):
            start = 0 if axis else placed.start // self.period
        else:
            start = start_by_the_clock(instance, j, m, placed.start, axis) if axis else 0
        return instance.placement(j, m, start, team)

    def boundary(self, moment: Moment) -> int:
        """The first period boundary from a moment on."""
        axis = self.instance.calendar
        if isinstance(moment, int):
            return 0 if axis else -(-moment // self.period)
        return axis.boundary_before(moment) if axis else 0

    def moment(self, boundary: int) -> Moment:
        axis = self.instance.calendar
        return axis.clock_time(boundary) if axis else boundary * self.period

    def is_before_the_plan(self, moment: Moment) -> bool:
        axis = self.instance.calendar
        return bool(axis and isinstance(moment, datetime) and moment.date() < axis.start)

    def spans(self, dates: Dates) -> dict[int, tuple[int, int]]:
        """Each activity's start and finish as the dates have them, whatever its duration is now."""
        spans = {}
        for j, placement in of_tasks(self.instance, self.placements(dates)).items():
            placed = dates[self.keys[j]]
            start, finish = self.boundary(placed.start), self.boundary(placed.finish)
            spans[j] = (start, finish) if start < finish else placement.span
            if started := self.instance.marks.started.get(j):
                spans[j] = placement.start, placement.finish if started.is_done else finish
        return spans


def origin_of(instance: Instance) -> Origin | None:
    """None unless the instance was made from a plan, and still has that plan's activities."""
    origin = instance.provenance.origin
    if isinstance(origin, Origin) and len(origin.keys) == len(instance.activities):
        return origin
    return None


def origin_in(instance: Instance) -> Origin:
    """That of an instance which is known to have been made from a plan."""
    origin = origin_of(instance)
    assert origin
    return origin


def original_of(instance: Instance) -> Original | None:
    origin = instance.provenance.origin
    return origin.original if isinstance(origin, Origin) else None


def old_spans_of(instance: Instance) -> Baseline:
    origin = origin_of(instance)
    return origin.old_spans if origin else {}
