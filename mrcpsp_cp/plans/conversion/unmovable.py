"""Work that no search may move: what is pinned, what is under way, and a tool's fixed tasks."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.bookings import Bookings


def with_pins(instance: Instance, pins: Mapping[int, range]) -> Instance:
    """Each of these activities is pinned to the first of some periods in which it can start.

    If there is none it is pinned to the very first, which makes a conflict.
    """
    activities = list(instance.activities)
    nobody_else = Bookings(instance)
    for j, periods in pins.items():
        pin = periods.start
        if periods[1:] and (first := nobody_else.first(j, max(pin, instance.releases[j]))):
            pin = first.start if first.start in periods else pin
        activities[j] = replace(activities[j], pin=pin)
    return instance.with_dates(tuple(activities), instance.links)


def without_overloads(instance: Instance, starts: Mapping[int, int], losses: Losses) -> Instance:
    """The instance with the needs of work at these starts cut down to what is left, in turn."""
    activities = list(instance.activities)
    bookings = Bookings(instance)
    for j, start in starts.items():
        mode = activities[j].modes[0]
        demands = dict(mode.demands)
        parts = []
        holds = list(instance.holds(j, instance.placement(j, 0, start))) if mode.duration else []
        for row, hold in enumerate(holds, len(mode.parts) - len(holds)):  # the parts come last
            spare = bookings.spare(hold)
            bookings.book(hold._replace(amount=spare))
            if row < 0:
                demands[hold.resource] = spare
            elif spare:
                parts.append(mode.parts[row]._replace(amount=spare))
            if spare < hold.amount and j not in instance.marks.done:
                loss = "work that cannot move overloads a resource, and its excess is not counted"
                losses.add(loss, f"{instance.label(j)} on {instance.resources[hold.resource].name}")
        if (demands, tuple(parts)) != (mode.demands, mode.parts):
            cut = replace(mode, demands=demands, parts=tuple(parts))
            activities[j] = replace(activities[j], modes=(cut,))
    is_same = tuple(activities) == instance.activities
    return instance if is_same else replace(instance, activities=tuple(activities))


def without_missed_deadlines(
    instance: Instance, deadlines: Mapping[int, int], soft: Collection[int], losses: Losses
) -> Instance:
    """Give started activities their deadlines, but report those that they have no way to meet."""
    activities = list(instance.activities)
    nobody_else = Bookings(instance)
    for j, deadline in deadlines.items():
        finish = activities[j].deadline
        if j not in instance.marks.done:
            first = nobody_else.first(j, instance.first_starts[j])
            finish = first.finish if first else deadline
        if finish and finish > deadline:
            late = instance.time_unit.length(finish - deadline)
            losses.add(
                "these have started, and miss their deadlines", f"{instance.label(j)} by {late}"
            )
        elif j not in instance.marks.done:
            is_soft = j in soft or j not in instance.pins
            activities[j] = replace(activities[j], deadline=deadline, is_deadline_soft=is_soft)
    return instance.with_dates(tuple(activities), instance.links)


def with_money_spent(instance: Instance, losses: Losses) -> Instance:
    """What finished work has spent is no error, though nothing is then left of that budget."""
    resources = list(instance.resources)
    spent = Counter[int]()
    for j in instance.marks.done:
        spent.update(instance.activities[j].modes[0].demands)
    for k, amount in spent.items():
        if amount > resources[k].capacity:
            losses.add("finished work has overspent", resources[k].name)
            resources[k] = replace(resources[k], capacity=amount)
    is_same = tuple(resources) == instance.resources
    return instance if is_same else replace(instance, resources=tuple(resources))
