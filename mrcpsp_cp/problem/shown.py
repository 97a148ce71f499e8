"""An activity's times as users see them. Work that has started has its actual dates."""

from datetime import date, datetime, timedelta

from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.placement import Placement, Team
from mrcpsp_cp.problem.time.calendar import Calendar, Moment

Span = tuple[int, int]


def first_period(instance: Instance, j: int, start: int) -> int:
    """When an activity's task began or begins, if the activity has this start."""
    started = instance.marks.started.get(j)
    return started.start if started else start


def placement_shown(
    instance: Instance, j: int, m: int, start: int, finish: int | None, team: Team
) -> Placement:
    """The placement that is shown with this start and perhaps this finish.

    Where its task began within a period, the start may be on either side of that.
    """
    started = instance.marks.started.get(j)
    if not started or abs(start - started.start) > 1 or m >= len(instance.activities[j].modes):
        return instance.placement(j, m, start, team)
    first = instance.placement(j, m, instance.first_starts[j], team)
    length = instance.length(j, m, first.team)
    start, _ = length.earliest(first.start)
    if finish is not None and not started.is_done and j not in instance.pins:
        start = max(start, (length.latest(finish, finish) or (0, 0))[0])
    return instance.placement(j, m, start, team)


def work_span(
    instance: Instance, j: int, m: int, span: Span, axis: Calendar
) -> tuple[datetime, datetime]:
    """When an activity itself starts and finishes by the clock, if it has this span on an axis."""
    sides = instance.activities[j].modes[m].dated_by_work_before
    start, finish = (
        axis.clock_time(t, finishing=side) for t, side in zip(span, sides, strict=True)
    )
    if span[0] == span[1] and (least := instance.marks.not_before.get(j)):
        return max(start, least), max(finish, least)
    return start, finish


def clock_span(
    instance: Instance, j: int, m: int, span: Span, axis: Calendar
) -> tuple[datetime, datetime]:
    """The same of its whole task."""
    start, finish = work_span(instance, j, m, span, axis)
    if started := instance.marks.started.get(j):
        start = started.began or start
        finish = started.ended or max(start, finish)
    return start, finish


def dates_shown(
    instance: Instance, j: int, m: int, span: Span, axis: Calendar
) -> tuple[date, date]:
    """Its first and its last day, with their times if periods are shorter."""
    marks = instance.marks
    sides = instance.activities[j].modes[m].dated_by_work_before
    if j not in marks.started and j not in marks.not_before:
        return axis.moment(span[0], finishing=sides[0]), axis.moment(span[1], finishing=sides[1])
    start, finish = clock_span(instance, j, m, span, axis)
    if axis.periods_per_day > 1:
        return Moment.fromisoformat(str(start)), Moment.fromisoformat(str(finish))
    if start == finish:
        return start.date(), start.date()
    return start.date(), (finish - timedelta(minutes=1)).date()
