"""Writes PSPLIB's `.mm` format, and says what it cannot hold."""

from collections.abc import Iterable, Iterator

from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.features import Feature, Support

PSPLIB = Support("the .mm format", frozenset({Feature.PROJECT_RELEASES}))

_RULE = "*" * 72


def format_psplib(instance: Instance) -> str:
    if losses := [*PSPLIB.lacks(instance), *_losses(instance)]:
        raise InputError(f"the .mm format cannot hold {', '.join(losses)}. Write .json instead")
    renewable = [k for k, resource in enumerate(instance.resources) if resource.renewable]
    nonrenewable = [k for k, resource in enumerate(instance.resources) if resource.is_budget]
    columns = renewable + nonrenewable
    heads = "".join(f"  R {k + 1}" for k in range(len(renewable)))
    heads += "".join(f"  N {k + 1}" for k in range(len(nonrenewable)))
    successors: list[list[str]] = [[] for _ in instance.activities]
    for link in instance.links:
        successors[link.predecessor].append(instance.activities[link.successor].id)
    count = len(successors)
    release = instance.projects[0].release
    due = instance.due_dates[0]

    lines = [
        _RULE,
        "projects                      :  1",
        f"jobs (incl. supersource/sink ):  {count}",
        f"horizon                       :  {instance.horizon}",
        "RESOURCES",
        f"  - renewable                 :  {len(renewable)}   R",
        f"  - nonrenewable              :  {len(nonrenewable)}   N",
        "  - doubly constrained        :  0   D",
        _RULE,
        "PROJECT INFORMATION:",
        "pronr.  #jobs rel.date duedate tardcost  MPM-Time",
        _row([1, max(count - 2, 0), release, due, 0, due - release], width=7),
        _RULE,
        "PRECEDENCE RELATIONS:",
        "jobnr.    #modes  #successors   successors",
    ]
    for activity, following in zip(instance.activities, successors, strict=True):
        lines.append(_row([activity.id, len(activity.modes), len(following)], 7) + _row(following))
    lines += [_RULE, "REQUESTS/DURATIONS:", f"jobnr. mode duration{heads}", "-" * 72]
    for activity in instance.activities:
        for m, mode in enumerate(activity.modes):
            lead = _row([activity.id if m == 0 else "", m + 1, mode.duration], width=5)
            lines.append(f"{lead}  {_row(mode.demands.get(k, 0) for k in columns)}")
    capacities = _row(instance.resources[k].capacity for k in columns)
    return "\n".join([*lines, _RULE, "RESOURCEAVAILABILITIES:", heads, capacities, _RULE, ""])


def _row(entries: Iterable[object], width: int = 4) -> str:
    return "".join(f" {entry:>{width}}" for entry in entries)


def _losses(instance: Instance) -> Iterator[str]:
    activities = instance.activities
    resources = instance.resources
    names = [f"R{k + 1}" for k in range(sum(r.renewable for r in resources))]
    names += [f"N{k + 1}" for k in range(len(resources) - len(names))]
    losses = {
        "ids that are not numbers": any(
            not (a.id.isascii() and a.id.isdigit()) or a.id != str(int(a.id)) for a in activities
        ),
        "resource names other than R1, R2, N1 and so on": names
        != [r.name for r in sorted(resources, key=lambda r: r.is_budget)],
        "a stated critical path": instance.projects[0].critical_path is not None,
    }
    return (loss for loss, is_present in losses.items() if is_present)
