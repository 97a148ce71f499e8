"""Work under way goes on as soon as it can. Where two cannot, the one that began later waits."""

from dataclasses import replace

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.bookings import Bookings
from mrcpsp_cp.problem.instance import Instance


def with_work_going_on(instance: Instance) -> Instance:
    """The instance in which what remains of each such task is pinned to when it goes on.

    One stays unpinned if it never fits, or if its wait depends on a choice of modes or teams.
    """
    if not instance.marks.going_on:
        return instance
    activities = list(instance.activities)
    bookings = Bookings(instance)
    nobody_else = Bookings(instance)
    in_doubt: set[int] = set()  # the resources whose bookings a search may change
    for j in instance.marks.going_on:
        resources = _could_need(instance, activities[j])
        placement = bookings.first(j, instance.releases[j])
        alone = nobody_else.first(j, instance.releases[j])
        has_a_choice = bool(activities[j].modes[1:] or activities[j].modes[0].team_needs)
        pin = None
        if placement and alone:
            bookings.add(j, placement)
            is_sure = not (has_a_choice or resources & in_doubt)
            pin = placement.start if is_sure or placement.start == alone.start else None
        if has_a_choice or pin is None:
            in_doubt |= resources
        activities[j] = replace(activities[j], pin=pin)
    return instance.with_dates(tuple(activities), instance.links)


def _could_need(instance: Instance, activity: Activity) -> set[int]:
    holders = instance.people.holders
    named = {k for mode in activity.modes for k in mode.peaks if instance.resources[k].renewable}
    skills = (skill for mode in activity.modes for skill in mode.team_needs)
    return named.union(*(holders.get(skill, ()) for skill in skills))
