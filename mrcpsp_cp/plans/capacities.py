"""Which of a plan's resources are limits, and at what capacity."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import PlanResource
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.settings import capacities_of
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.rules.resources import decimals_of
from mrcpsp_cp.problem.ways_out import Way

_UNLEVELLED = Message(
    "resources that one task alone exceeds are not levelled", way=Way.SET_A_CAPACITY
)


def set_capacities(plan: PlanContents, capacities: Mapping[str, Decimal]) -> None:
    """Give the named resources these usual capacities. Those that have dates stay."""
    for k, capacity in _named([resource.name for resource in plan.resources], capacities):
        plan.resources[k] = replace(
            plan.resources[k],
            capacity=capacity,
            availability=capacities_of(plan, plan.resources[k])[1],
            is_levelled=True,
            is_capacity_meant=True,
            is_listed=True,
        )


def with_capacities(instance: Instance, capacities: Mapping[str, Decimal]) -> Instance:
    """The instance with these usual capacities. None may add decimals to its resource."""
    resources = list(instance.resources)
    for k, capacity in _named([resource.name for resource in resources], capacities):
        resource = resources[k]
        if decimals_of(capacity) > resource.decimals:
            raise InputError(
                f"{resource.name} has {resource.decimals} decimals",
                way=Way.CORRECT,
                about=["capacities"],
            )
        resources[k] = replace(resource, capacity=int(capacity.scaleb(resource.decimals)))
    return replace(instance, resources=tuple(resources))


def _named(
    names: Sequence[str], capacities: Mapping[str, Decimal]
) -> Iterator[tuple[int, Decimal]]:
    """The position of each resource that is named, with its capacity."""
    for wanted, capacity in capacities.items():
        found = [k for k, name in enumerate(names) if name == wanted]
        found = found or [k for k, name in enumerate(names) if name.casefold() == wanted.casefold()]
        if not found:
            advice = suggestion(wanted, names)
            raise InputError(
                f'no resource is called "{wanted}".{advice}', way=Way.CORRECT, about=["capacities"]
            )
        yield from ((k, capacity) for k in found)


def largest_needs(plan: PlanContents) -> dict[int, Decimal]:
    """By a resource's key, the most that one unfinished task needs of it in all of its modes."""
    most: dict[int, Decimal] = {}
    for task in plan.work:
        needs = [mode.needs() if mode.minutes != 0 else {} for mode in task.modes]
        for key in () if task.is_done else needs[0]:
            least = min(by_key.get(key, Decimal(0)) for by_key in needs)
            most[key] = max(least, most.get(key, least))
    return most


def levelled_resources(plan: PlanContents, losses: Losses) -> list[PlanResource]:
    """The resources whose capacities are limits.

    In a tool's file, a limit that one task alone exceeds was never set, or it is money.
    """
    most = largest_needs(plan)
    is_lenient = any(terms.is_lenient for terms in plan.all_terms)
    levelled = []
    for resource in (resource for resource in plan.resources if resource.is_levelled):
        need = most.get(resource.key, Decimal(0))
        is_meant = resource.is_capacity_meant or (plan.over_capacity and resource.peak)
        is_doubtful = is_lenient and resource.renewable and not is_meant
        if is_doubtful and need > resource.peak:
            amounts = f"has {resource.peak.normalize():f}, needs {need.normalize():f}"
            losses.add(_UNLEVELLED, f"{resource.name} ({amounts})")
        elif resource.peak or not is_doubtful:
            levelled.append(resource)
    return levelled
