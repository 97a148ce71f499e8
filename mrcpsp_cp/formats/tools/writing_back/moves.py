"""What must change in a tool's file, for the tool itself to work out a levelled schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from mrcpsp_cp.plans.clock import later, minutes_between
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.plans.tool_rules.roles import AS_A_ROLE
from mrcpsp_cp.plans.tool_rules.tool_dates import last_span
from mrcpsp_cp.problem import Instance, Schedule, Team, WorkCalendar
from mrcpsp_cp.problem.critical_path.forward_pass import Span, first_span
from mrcpsp_cp.problem.shown import work_span


@dataclass(frozen=True)
class Move:
    """The new dates of a task that has not started, or of what remains of one."""

    activity: int
    key: int
    id: str
    label: str
    start: datetime
    finish: datetime
    calendar: WorkCalendar
    undelayed: datetime | None  # where the tool would start it, if that is sooner
    is_too_late: bool  # "as late as possible" would take it past its dates
    is_remainder: bool
    has_finish_links: bool
    team: Mapping[str, Sequence[int]]  # by a role's name, the keys of the people chosen

    def keeps(self, start: datetime | None, finish: datetime | None) -> bool:
        """Whether these are its dates but for time that it does not work."""
        pairs = (start, self.start), (finish, self.finish)
        return all(
            old and not minutes_between(self.calendar, *sorted((old, new))) for old, new in pairs
        )

    def shifted(
        self, moment: datetime, old: tuple[datetime, datetime], *, is_end: bool
    ) -> datetime:
        """A moment within the task's old dates, as far into its new ones."""
        old_start, old_finish = old
        if not minutes_between(self.calendar, moment, old_finish):
            return self.finish
        worked = minutes_between(self.calendar, old_start, moment)
        if is_end or not worked:
            return min(later(self.calendar, self.start, worked), self.finish)
        return min(
            later(self.calendar, later(self.calendar, self.start, worked + 1), -1), self.finish
        )


def moves_of(
    instance: Instance, schedule: Schedule, original: Original, *, lateness_pushes: bool
) -> list[Move]:
    """What to write for each task that has not started.

    With `lateness_pushes`, the tool counts from a late task's late dates, as MS Project does.
    """
    axis = instance.calendar
    assert axis
    ours = dict(enumerate(zip(schedule.starts, schedule.finishes(instance), strict=True)))
    too_late = _too_late(instance, ours)
    undelayed = _undelayed(instance, ours, original, too_late, lateness_pushes)
    every_period = work_calendar_of(axis)
    moves = []
    for j, (activity, m) in enumerate(zip(instance.activities, schedule.modes, strict=True)):
        if j not in original.started and j not in instance.marks.junctions:
            move = Move(
                j,
                original.keys[j],
                activity.id,
                instance.label(j),
                *work_span(instance, j, m, ours[j], axis),
                calendar=activity.modes[m].calendar or every_period,
                undelayed=work_span(instance, j, m, undelayed[j], axis)[0]
                if j in undelayed
                else None,
                is_too_late=j in too_late,
                is_remainder=j in original.remainders,
                has_finish_links=any(link.type.to_finish for link in instance.links_into[j]),
                team=people_by_role(schedule.team(j), original, instance),
            )
            moves.append(move)
    return moves


def people_by_role(team: Team, original: Original, instance: Instance) -> dict[str, list[int]]:
    people: dict[str, list[int]] = {}
    for skill, k in team:
        role = instance.marks.skills.get(skill, skill).removesuffix(AS_A_ROLE)
        people.setdefault(role, []).append(original.resource_keys[k])
    return people


def _too_late(instance: Instance, ours: dict[int, Span]) -> set[int]:
    end = max(finish for _, finish in ours.values())
    return {
        j
        for j, activity in enumerate(instance.activities)
        if activity.as_late_as_possible and last_span(instance, j, end, ours) != ours[j]
    }


def _undelayed(
    instance: Instance,
    ours: dict[int, Span],
    original: Original,
    too_late: set[int],
    lateness_pushes: bool,
) -> dict[int, Span]:
    """The tool's own forward pass, in which each task that it would start too soon is marked."""
    in_the_tool: dict[int, Span] = {}
    undelayed = {}
    for j in instance.order:
        in_the_tool[j] = ours[j]
        if j in original.started or j in original.fixed:
            continue
        span = first_span(
            instance.lengths(j), original.releases[j], instance.links_into[j], in_the_tool
        )
        is_left_late = instance.activities[j].as_late_as_possible and j not in too_late
        if span < ours[j] and (lateness_pushes or not is_left_late):
            undelayed[j] = span
        # No constraint binds work that has started, so its successors get marks of their own.
        if (is_left_late and not lateness_pushes) or j in original.remainders:
            in_the_tool[j] = min(span, ours[j])
    return undelayed
