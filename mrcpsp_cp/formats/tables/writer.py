"""An instance as the planner's two tables."""

from decimal import Decimal

from mrcpsp_cp.problem import Instance, Link, LinkType, Resource
from mrcpsp_cp.problem.activity import has_targets

Rows = list[list[object]]


def task_rows(instance: Instance) -> Rows:
    columns = list(dict.fromkeys(resource.name for resource in instance.resources))
    header = ["id", "name", "project", "mode", "duration", "predecessors", "release", "deadline"]
    aims = ["target", "weight"] * has_targets(instance.activities)
    ranks = ["priority"] * any(activity.priority for activity in instance.activities)
    rows: Rows = [[*header, *aims, *ranks, *columns]]
    for j, activity in enumerate(instance.activities):
        project = instance.projects[activity.project].name
        links = ", ".join(_link(instance, link) for link in instance.links_into[j])
        deadline = "" if activity.deadline is None else activity.deadline
        shared: list[object] = [links, instance.releases[j] or "", deadline]
        shared += ["" if activity.target is None else activity.target, activity.weight][: len(aims)]
        shared += [activity.priority] * len(ranks)
        for m, mode in enumerate(activity.modes):
            amounts = {
                instance.resources[k].name: _quantity(instance.resources[k], amount)
                for k, amount in mode.demands.items()
            }
            whole = [""] * len(shared) if m else shared
            own = [activity.id, activity.name * (m == 0), project, mode.name, mode.duration]
            rows.append([*own, *whole, *(amounts.get(name, "") for name in columns)])
    if [project.name for project in instance.projects] == ["1"]:
        return [row[:2] + row[3:] for row in rows]
    return rows


def resource_rows(instance: Instance) -> Rows:
    rows: Rows = [["name", "type", "capacity", "from", "to"]]
    for r in instance.resources:
        kind = "renewable" if r.renewable else "nonrenewable"
        rows.append([r.name, kind, _quantity(r, r.capacity), "", ""])
        rows += [
            [
                r.name,
                kind,
                _quantity(r, span.capacity),
                span.start,
                "" if span.end is None else span.end,
            ]
            for span in r.spans
        ]
        rows += [
            [r.name, kind, "off", start, "" if end is None else end] for start, end in r.breaks
        ]
    return rows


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
        return f"{name} {link.type}{link.lag:+}..{link.max_lag}"
    if link.lag:
        return f"{name} {link.type}{link.lag:+}"
    return name if link.type is LinkType.FS else f"{name} {link.type}"
