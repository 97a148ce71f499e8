"""An instance as the planner's two tables."""

from decimal import Decimal
from functools import partial

from mrcpsp_cp.problem import Instance, Link, LinkType, Resource, Unit
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR, has_targets

Rows = list[list[object]]


def task_rows(instance: Instance) -> Rows:
    columns = list(dict.fromkeys(resource.name for resource in instance.resources))
    time = partial(_time, instance)
    duration = "duration" + f" ({instance.unit.name}s)" * (instance.unit != Unit())
    header = ["id", "name", "project", "mode", duration, "predecessors", "release", "deadline"]
    aims = ["target", "weight"] * has_targets(instance.activities)
    ranks = ["priority"] * any(activity.priority for activity in instance.activities)
    groups = ["group"] * any(activity.outline for activity in instance.activities)
    rows: Rows = [[*header, *aims, *ranks, *groups, *columns]]
    for j, activity in enumerate(instance.activities):
        project = instance.projects[activity.project].name
        links = ", ".join(_link(instance, link) for link in instance.links_into[j])
        shared: list[object] = [links, time(instance.releases[j] or None), time(activity.deadline)]
        shared += [time(activity.target), activity.weight][: len(aims)]
        shared += [activity.priority] * len(ranks)
        shared += [GROUP_SEPARATOR.join(activity.outline)] * len(groups)
        for m, mode in enumerate(activity.modes):
            amounts = {
                instance.resources[k].name: _quantity(instance.resources[k], amount)
                for k, amount in mode.demands.items()
            }
            whole = [""] * len(shared) if m else shared
            own = [activity.id, activity.name * (m == 0), project, mode.name, time(mode.duration)]
            rows.append([*own, *whole, *(amounts.get(name, "") for name in columns)])
    if [project.name for project in instance.projects] == ["1"]:
        return [row[:2] + row[3:] for row in rows]
    return rows


def resource_rows(instance: Instance) -> Rows:
    rows: Rows = [["name", "type", "capacity", "from", "to"]]
    for r in instance.resources:
        kind = "renewable" if r.renewable else "nonrenewable"
        rows.append([r.name, kind, _quantity(r, r.capacity), "", ""])
        spans = [(_quantity(r, span.capacity), span.start, span.end) for span in r.spans]
        for capacity, *ends in [*spans, *(("off", *span) for span in r.breaks)]:
            rows.append([r.name, kind, capacity, *(_time(instance, end) for end in ends)])
    return rows


def _time(instance: Instance, periods: int | None) -> object:
    """In the unit that the title of the durations names."""
    if periods is None or periods % instance.unit.parts == 0:
        return "" if periods is None else periods // instance.unit.parts
    return (Decimal(periods) / instance.unit.parts).quantize(Decimal("0.000001"))


def _quantity(resource: Resource, amount: int) -> Decimal:
    # Three decimals could be taken for a thousands separator.
    quantity = resource.quantity(amount)
    return quantity.quantize(Decimal("0.0001")) if resource.decimals == 3 else quantity


def _link(instance: Instance, link: Link) -> str:
    before, after = instance.activities[link.predecessor], instance.activities[link.successor]
    name = before.id
    if before.project != after.project:
        name = f"{instance.projects[before.project].name}:{name}"
    if link.max_lag is not None:
        return f"{name} {link.type}{_time(instance, link.lag):+}..{_time(instance, link.max_lag)}"
    if link.lag:
        return f"{name} {link.type}{_time(instance, link.lag):+}"
    return name if link.type is LinkType.FS else f"{name} {link.type}"
