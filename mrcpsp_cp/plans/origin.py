"""The way back from an instance's schedules to the plan that it was made from."""

from dataclasses import dataclass, field
from datetime import datetime

from mrcpsp_cp.plans.clock import clock_span, start_by_the_clock
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Dates, Moment, Placed
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import Calendar, Instance, Placement, Placements, Schedule
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.variants.junctions import of_tasks, with_junctions


@dataclass(frozen=True, eq=False, repr=False)
class Origin:
    """A plan, and what its conversion made of it. Nobody may change the plan.

    Attributes:
        instance: As it was made, for telling it from the variants that a program makes.
        keys: Each activity's task, or for a junction its group.
        period: In working minutes.
        old_spans: The dates that the plan's file gives the activities.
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
                return Placed(m, *clock_span(instance, j, m, placement.span, axis), team)
            return Placed(m, start * self.period, finish * self.period, team)

        return {self.keys[j]: placed(j, p) for j, p in of_tasks(instance, placements).items()}

    def placements(self, dates: Dates) -> dict[int, Placement]:
        """The placements, on the instance's axis, of the activities that have dates."""
        instance = self.instance
        axis = instance.calendar
        placements = {}
        for j, key in enumerate(self.keys):
            if (placed := dates.get(key)) is None:
                continue
            m = min(placed.mode, len(instance.activities[j].modes) - 1)
            if isinstance(placed.start, int):
                start = 0 if axis else placed.start // self.period
            else:
                start = start_by_the_clock(instance, j, m, placed.start, axis) if axis else 0
            team = placed.team if instance.activities[j].modes[m].skills else {}
            placements[j] = instance.placement(j, m, start, instance.people.team_named(team))
        return with_junctions(instance, placements)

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
