"""Tasks that alone need more of a renewable resource than there ever is."""

from dataclasses import replace

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.formats.remarks import listed, warn
from mrcpsp_cp.problem import Instance, Mode
from mrcpsp_cp.problem.errors import choose

ADVICE = "Give --over-capacity cap to lower such needs, or --over-capacity raise to add capacity"


def excesses(instance: Instance) -> dict[int, dict[int, int]]:
    """By resource and activity, the least that it needs, where none of its modes fits."""
    found: dict[int, dict[int, int]] = {}
    for j, activity in enumerate(instance.activities):
        over = [_over(instance, mode) for mode in activity.modes]
        for k, amount in min(over, key=len).items():
            found.setdefault(k, {})[j] = amount
    return found


def _over(instance: Instance, mode: Mode) -> dict[int, int]:
    needs = ((k, amount, instance.resources[k]) for k, amount in mode.demands.items())
    return {
        k: amount for k, amount, r in needs if mode.duration and r.renewable and amount > r.peak
    }


def described(instance: Instance, k: int, needs: dict[int, int]) -> str:
    resource = instance.resources[k]
    tasks = [
        f"{instance.label(j)} needs {resource.quantity(n).normalize():f}" for j, n in needs.items()
    ]
    return (
        f"{resource.name} has a capacity of {resource.quantity(resource.peak).normalize():f}, "
        f"and {listed(tasks)}"
    )


def within_capacity(instance: Instance, way: str) -> Instance:
    is_capped = choose(Excess, way, "over_capacity") is Excess.CAP
    activities, resources = list(instance.activities), list(instance.resources)
    for k, needs in excesses(instance).items():
        old, most = resources[k], max(needs.values())
        if is_capped:
            warn(f"{described(instance, k, needs)}. Each is lowered to that capacity")
            for j in needs:
                modes = (
                    replace(
                        m,
                        demands={
                            i: min(n, old.peak) if i == k else n for i, n in m.demands.items()
                        },
                    )
                    for m in activities[j].modes
                )
                activities[j] = replace(activities[j], modes=tuple(modes))
        else:
            warn(
                f"{described(instance, k, needs)}. "
                f"The capacity is raised to {old.quantity(most).normalize():f}"
            )
            spans = tuple(
                replace(s, capacity=most) if s.capacity == old.peak else s for s in old.spans
            )
            resources[k] = replace(
                old, capacity=most if old.capacity == old.peak else old.capacity, spans=spans
            )
    return replace(instance, activities=tuple(activities), resources=tuple(resources))
