"""Tasks that alone need more of a renewable resource than there ever is."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.plans.remarks import listed, warn
from mrcpsp_cp.problem import Activity, Instance, Mode, Resource


def excesses(instance: Instance) -> dict[int, dict[int, int]]:
    """The demands over capacity of activities that fit in no mode, by resource and activity.

    They are those of the mode that exceeds the fewest resources.
    """
    found: dict[int, dict[int, int]] = {}
    for j, activity in enumerate(instance.activities):
        by_mode = [_needs_over_capacity(instance, mode) for mode in activity.modes]
        for k, amount in min(by_mode, key=len).items():
            found.setdefault(k, {})[j] = amount
    return found


def _needs_over_capacity(instance: Instance, mode: Mode) -> dict[int, int]:
    resources = instance.resources
    return {
        k: amount
        for k, amount in mode.peaks.items()
        if mode.duration and resources[k].renewable and amount > resources[k].peak
    }


def described(instance: Instance, k: int, needs: dict[int, int]) -> str:
    resource = instance.resources[k]
    tasks = [f"{instance.label(j)} needs {_plain(resource, amount)}" for j, amount in needs.items()]
    return (
        f"{resource.name} has a capacity of {_plain(resource, resource.peak)}, and {listed(tasks)}"
    )


def _plain(resource: Resource, amount: int) -> str:
    return f"{resource.quantity(amount).normalize():f}"


class Remedied(NamedTuple):
    """An instance in which each task fits, with the share left of each need or new capacities."""

    instance: Instance
    capped: dict[tuple[int, int], float]  # by activity and resource
    raised: dict[int, Decimal]


def within_capacity(instance: Instance, remedy: Excess | None) -> Remedied:
    """The instance with demands that can never fit capped, or the capacities raised to them."""
    if remedy not in (Excess.CAP, Excess.RAISE):
        return Remedied(instance, {}, {})
    activities = list(instance.activities)
    resources = list(instance.resources)
    capped = {}
    raised = {}
    for k, needs in excesses(instance).items():
        excess = described(instance, k, needs)
        if remedy is Excess.CAP:
            warn(f"{excess}. Each is lowered to that capacity")
            for j, need in needs.items():
                activities[j] = _capped(activities[j], k, resources[k].peak)
                capped[j, k] = resources[k].peak / need
        else:
            most = max(needs.values())
            warn(f"{excess}. The capacity is raised to {_plain(resources[k], most)}")
            resources[k] = _with_peak(resources[k], most)
            raised[k] = resources[k].quantity(most)
    instance = replace(instance, activities=tuple(activities), resources=tuple(resources))
    return Remedied(instance, capped, raised)


def _capped(activity: Activity, k: int, most: int) -> Activity:
    def capped(mode: Mode) -> Mode:
        if mode.peaks.get(k, 0) <= most:
            return mode
        whole = min(mode.demands.get(k, 0), most)
        parts = (
            p._replace(amount=min(p.amount, most - whole)) if p.resource == k else p
            for p in mode.parts
        )
        return replace(
            mode, demands={**mode.demands, k: whole}, parts=tuple(p for p in parts if p.amount)
        )

    return replace(activity, modes=tuple(map(capped, activity.modes)))


def _with_peak(resource: Resource, peak: int) -> Resource:
    def raised(capacity: int) -> int:
        return peak if capacity == resource.peak else capacity

    spans = tuple(replace(span, capacity=raised(span.capacity)) for span in resource.spans)
    return replace(resource, capacity=raised(resource.capacity), spans=spans)
