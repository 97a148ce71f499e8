"""Sums of dates and working time, in one calendar."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from mrcpsp_cp.problem import Calendar, InputError, Instance, WorkCalendar
from mrcpsp_cp.problem.time.hours import minutes_before, minutes_in

_MINUTE = timedelta(minutes=1)


def later(calendar: WorkCalendar, moment: datetime, minutes: int) -> datetime:
    """When so much work from a moment ends. With negative minutes, when work up to it begins."""
    if not minutes:
        return moment
    is_forward = minutes > 0
    left = abs(minutes) * _MINUTE
    for start, end in _shifts(calendar, moment, is_forward=is_forward):
        if end - start >= left:
            return start + left if is_forward else end - left
        left -= end - start
    raise InputError(
        f"{abs(minutes) / 60:,.0f} hours from {moment} lie outside the years 1 to 9999"
    )


def next_work(calendar: WorkCalendar, moment: datetime) -> datetime:
    """The first moment from this on at which work can begin."""
    return later(calendar, moment, 1) - _MINUTE


def last_work(calendar: WorkCalendar, moment: datetime) -> datetime:
    """The last moment up to this at which work can end."""
    return later(calendar, moment, -1) + _MINUTE


def minutes_between(calendar: WorkCalendar, start: datetime, end: datetime) -> int:
    """The working minutes between two moments. There are none if the end is the earlier."""

    def that_day(moment: datetime) -> int:
        return minutes_before(calendar.hours_on(moment.date()), minute_of(moment))

    days = map(date.fromordinal, range(start.toordinal(), end.toordinal()))
    whole_days = sum(minutes_in(calendar.hours_on(day)) for day in days)
    return whole_days - that_day(start) + that_day(end) if start < end else 0


def on_the_day(calendar: WorkCalendar, when: date, *, finishing: bool = False) -> datetime:
    """A time as it is, or when a day's work begins or ends. A day off has the usual hours."""
    if isinstance(when, datetime):
        return when
    hours = calendar.hours_on(when) or calendar.usual_hours
    return instant(when) + (hours[-1][1] if finishing else hours[0][0]) * _MINUTE


def start_by_the_clock(instance: Instance, j: int, m: int, moment: datetime, axis: Calendar) -> int:
    """The start on this axis of an activity that began at a moment, perhaps on another axis.

    A milestone may stand at either end of time that the other axis lacked, so it waits if it must.
    """
    start = axis.boundary_before(moment)
    if instance.activities[j].modes[m].duration:
        return start
    return instance.first_span(j, m, max(start, instance.releases[j]))[0]


def instant(when: date, *, finishing: bool = False) -> datetime:
    """A time as it is, or the midnight at which a day begins or ends."""
    if isinstance(when, datetime):
        return when
    return datetime.fromordinal(min(when.toordinal() + finishing, date.max.toordinal()))


def minute_of(moment: datetime) -> int:
    """The minutes from midnight."""
    return 60 * moment.hour + moment.minute


def _shifts(
    calendar: WorkCalendar, moment: datetime, *, is_forward: bool
) -> Iterator[tuple[datetime, datetime]]:
    """The spans of work after a moment, or before it from the nearest."""
    step = 1 if is_forward else -1
    for ordinal in range(moment.toordinal(), date.max.toordinal() if is_forward else 0, step):
        day = date.fromordinal(ordinal)
        midnight = datetime.combine(day, time())
        for first, last in calendar.hours_on(day)[::step]:
            start = midnight + first * _MINUTE
            end = midnight + last * _MINUTE
            if is_forward and end > moment:
                yield max(start, moment), end
            elif not is_forward and start < moment:
                yield start, min(end, moment)
