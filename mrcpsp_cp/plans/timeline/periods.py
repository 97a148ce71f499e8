"""From minutes to periods. The period divides all times, but for those of finished work."""

from dataclasses import replace

from mrcpsp_cp.problem import Activity, CapacitySpan, Link, Mode, Resource


def activity_in_periods(activity: Activity, period: int) -> Activity:
    """An activity with its minutes as periods. A tool's latest dates are rounded down."""
    return replace(
        activity,
        modes=tuple(_mode_in_periods(mode, period) for mode in activity.modes),
        release=activity.release // period,
        deadline=_rounded_down(activity.deadline, period),
        target=_rounded_down(activity.target, period),
    )


def finished_in_periods(activity: Activity, period: int) -> Activity:
    """A finished activity, which is kept to the periods that it has touched."""
    (mode,) = activity.modes
    start = activity.release // period
    finish = -(-(activity.release + mode.duration) // period) if mode.duration else start
    return replace(
        activity,
        modes=(replace(mode, duration=finish - start),),
        release=start,
        deadline=finish,
        target=_rounded_down(activity.target, period),
    )


def _mode_in_periods(mode: Mode, period: int) -> Mode:
    estimates = mode.estimates.scaled(1 / period) if mode.estimates else None
    parts = tuple(p._replace(first=p.first // period, end=p.end // period) for p in mode.parts)
    return replace(mode, duration=mode.duration // period, estimates=estimates, parts=parts)


def link_in_periods(link: Link, period: int) -> Link:
    if not (link.lag or link.max_lag):
        return link
    return replace(link, lag=link.lag // period, max_lag=_rounded_down(link.max_lag, period))


def resource_in_periods(resource: Resource, period: int) -> Resource:
    """A resource with its minutes as periods. A change within a period counts from the next."""

    def rounded_up(start: int, end: int | None) -> tuple[int, int | None]:
        return -(-start // period), None if end is None else -(-end // period)

    spans = (
        CapacitySpan(*rounded_up(span.start, span.end), span.capacity) for span in resource.spans
    )
    breaks = (rounded_up(start, end) for start, end in resource.breaks)
    return replace(resource, spans=tuple(spans), breaks=tuple(breaks))


def _rounded_down(minutes: int | None, period: int) -> int | None:
    return None if minutes is None else minutes // period
