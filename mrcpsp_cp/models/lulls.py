"""Long stretches between a plan's dates, in which no activity need start or finish.

A solver that may use them can spend minutes moving a bound across one, a period at a time.

Between two dates every week is alike. A gap between events that is longer than any lag or
duration can therefore gain or lose whole weeks, and no constraint notices. So one such gap can
take up all the room, which leaves every event near one of the two dates.
"""

from itertools import pairwise

from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink


def lulls(instance: Instance, commitments: Commitments, horizon: int) -> list[range]:
    """Constraints of the instance that can hold together can do so with no event in these."""
    events = 2 * len(instance.activities)
    margin = (events + 1) * _longest_rigid_gap(instance)
    dates = sorted(date for date in _dates(instance, commitments) if date < horizon)
    stretches = (
        range(first + margin, last - margin) for first, last in pairwise([*dates, horizon])
    )
    return [stretch for stretch in stretches if len(stretch) > margin]


def _longest_rigid_gap(instance: Instance) -> int:
    """Any longer gap between two events can lose a week."""
    week = instance.calendar.week if instance.calendar else 1
    durations = [mode.duration for activity in instance.activities for mode in activity.modes]
    lags = [
        (abs(link.lag) + 1) * week if isinstance(link, CalendarLink) else abs(link.lag)
        for link in (*instance.timed_links, *instance.back_links)
    ]
    return max([week * max(durations, default=0), *lags]) + week + 1


def _dates(instance: Instance, commitments: Commitments) -> set[int]:
    dates = {0, commitments.now, *instance.releases, *instance.pins.values()}
    dates.update(activity.deadline or 0 for activity in instance.activities)
    dates.update(placement.start for placement in commitments.started.values())
    dates.update(time for resource in instance.resources for time, _ in resource.steps)
    for working in instance.working_times:
        for stretch in working.stretches:
            dates.update((stretch.start, stretch.end))
    return dates
