"""The measures by which the literature describes an instance."""

from collections.abc import Sequence
from itertools import accumulate
from statistics import fmean

from mrcpsp_cp.network.ancestry import MOST_ACTIVITIES, ancestry
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Activity, Instance, Mode, ResourceKind


def is_dummy(activity: Activity) -> bool:
    return not any(mode.duration or any(mode.demands.values()) for mode in activity.modes)


def order_strength(network: Network) -> float | None:
    """The share of pairs of real activities, within a project, that a chain of links orders."""
    activities = network.instance.activities
    if len(activities) > MOST_ACTIVITIES:
        return None
    members = [0] * len(network.instance.projects)
    for j, activity in enumerate(activities):
        members[activity.project] |= (not is_dummy(activity)) << j
    ordered = sum(
        (bits & members[activity.project]).bit_count()
        for activity, bits in zip(activities, ancestry(len(network), network.arcs()), strict=True)
        if not is_dummy(activity)
    )
    pairs = sum(count * (count - 1) // 2 for count in map(int.bit_count, members))
    return ordered / pairs if pairs else None


def resource_factor(instance: Instance, kind: ResourceKind) -> float | None:
    """The share of its project's resources of one type that a real activity's mode uses."""
    of_kind = {k for k, resource in enumerate(instance.resources) if resource.kind is kind}

    def used(mode: Mode) -> set[int]:
        return {k for k, amount in mode.demands.items() if amount and k in of_kind}

    offered = [of_kind if len(instance.projects) == 1 else set() for _ in instance.projects]
    for activity in instance.activities:
        offered[activity.project].update(*map(used, activity.modes))
    shares = [
        fmean(len(used(mode)) for mode in activity.modes) / len(offered[activity.project])
        for activity in instance.activities
        if not is_dummy(activity) and offered[activity.project]
    ]
    return fmean(shares) if shares else None


def demand_range(instance: Instance, k: int, users: Sequence[int]) -> tuple[int, int]:
    """The capacities at which resource k has a strength of 0 and of 1 (Kolisch, Sprecher, Drexl).

    For a renewable the second is the peak when each activity starts as early as it can in its
    greediest mode. `users` are the activities that may demand the resource.
    """
    amounts = [[mode.peaks.get(k, 0) for mode in instance.activities[j].modes] for j in users]
    if instance.resources[k].is_budget:
        return sum(map(min, amounts)), sum(map(max, amounts))
    greediest = {
        j: max(
            instance.activities[j].modes, key=lambda mode: (mode.demands.get(k, 0), -mode.duration)
        )
        for j in users
    }
    projects = {instance.activities[j].project for j in users}
    times: dict[int, tuple[int, int]] = {}
    for j in instance.order:
        if instance.activities[j].project in projects:
            duration = greediest.get(j, instance.activities[j].modes[0]).duration
            start = instance.releases[j]
            for link in instance.links_into[j]:
                before = times.get(link.predecessor, (0, 0))
                start -= min(0, link.slack(before, (start, start + duration)))
            times[j] = start, start + duration
    changes = sorted(
        (time, sign * mode.demands.get(k, 0))
        for j, mode in greediest.items()
        for time, sign in zip(times[j], (1, -1), strict=True)
    )
    return max(map(min, amounts), default=0), max(accumulate((c for _, c in changes), initial=0))


def users_by_resource(instance: Instance) -> list[list[int]]:
    users: list[list[int]] = [[] for _ in instance.resources]
    for j, activity in enumerate(instance.activities):
        for k in {k for mode in activity.modes for k, amount in mode.peaks.items() if amount}:
            users[k].append(j)
    return users


def resource_strength(instance: Instance, kind: ResourceKind) -> float | None:
    """Where capacity lies between the least that could do (0) and enough never to bind (1)."""
    strengths = []
    for k, users in enumerate(users_by_resource(instance)):
        if instance.resources[k].kind is kind:
            least, most = demand_range(instance, k, users)
            if most > least:
                strengths.append((instance.resources[k].capacity - least) / (most - least))
    return fmean(strengths) if strengths else None
