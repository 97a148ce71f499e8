"""Compares an instance with what was read back from its file, field by field."""

from collections import defaultdict
from dataclasses import fields, replace
from decimal import Decimal


def differences(instance, copy, *, in_tables=False):
    """Each field that differs, such as "Activity.priority", with its values before and after.

    A format may reorder links, projects and resources, and leave out a repeated link or a need of
    zero. It may write 1.0 as 1, rename a calendar, and name a nameless plan. Tables hand a
    project's release date to its tasks, and may word calendars otherwise if they work alike.
    """
    if in_tables:
        pairs = zip(instance.activities, instance.releases, strict=True)
        instance = replace(
            instance,
            activities=tuple(replace(activity, release=release) for activity, release in pairs),
            projects=tuple(replace(project, release=0) for project in instance.projects),
        )
    before, after = _data(instance), _data(copy)
    if in_tables and instance.calendar and _working_time(instance) == _working_time(copy):
        for name in ("Instance.calendar", "Mode.calendar", "Link.calendar"):
            after[name] = before[name]
    if not instance.name:
        after["Instance.name"] = before["Instance.name"]
    return {
        name: (before[name], after[name])
        for name in sorted({*before, *after})
        if before[name] != after[name]
    }


def _working_time(instance):
    periods = range(instance.horizon if instance.calendar else 0)
    return instance.fingerprint, [instance.calendar.clock_time(time) for time in periods[:200]]


def _data(instance):
    """The values of each field that `==` compares, with names in place of positions."""
    data, resources = defaultdict(list), instance.resources

    def add(part, **normalised):
        for field in fields(part):
            value = normalised.get(field.name, getattr(part, field.name))
            if field.compare:
                data[f"{type(part).__name__}.{field.name}"].append(value)

    def quantity(resource, amount):
        return Decimal(amount).scaleb(-resource.decimals)

    released = {resources[k].name for k in instance.shared_by_shifts}
    add(instance, activities=None, resources=None, links=None, projects=None)
    for project in sorted(instance.projects, key=lambda project: project.name):
        add(project)
    for r in sorted(resources, key=lambda r: (r.name, r.kind)):
        spans = [(span.start, span.end, quantity(r, span.capacity)) for span in r.spans]
        add(
            r,
            capacity=quantity(r, r.capacity),
            spans=spans,
            decimals=None,
            is_released=r.name in released,
        )
    for activity in instance.activities:
        add(activity, modes=len(activity.modes), project=instance.projects[activity.project].name)
        for mode in activity.modes:
            needs = ((resources[k], amount) for k, amount in mode.demands.items() if amount)
            demands = {(r.name, r.kind): quantity(r, amount) for r, amount in needs}
            skills = {skill: count for skill, count in mode.skills.items() if count}
            add(mode, demands=demands, skills=skills)
    for link in sorted(dict.fromkeys(instance.links), key=_link_order):
        add(link)
    return data


def _link_order(link):
    calendar = link.calendar and (link.calendar.week, link.calendar.exceptions)
    ends = link.predecessor, link.successor, link.type
    return *ends, link.lag, str(link.max_lag), str(calendar), link.is_soft
