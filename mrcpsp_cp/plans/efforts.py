"""How long an effort takes: the people on a task share it."""

import math
from collections.abc import Mapping
from decimal import Decimal

from mrcpsp_cp.plans.parts import PlanResource, TaskMode

Resources = Mapping[int, PlanResource]
"""By their keys."""
_NEGLIGIBLE = Decimal("0.01")  # minutes, as are left by a third that was cut short


def minutes_for(effort: int, rate: Decimal) -> int:
    """`rate` is how many people's work gets done. With nobody, it takes as long as for one."""
    return math.ceil(effort / (rate or Decimal(1)) - _NEGLIGIBLE)


def workers(mode: TaskMode, resources: Resources) -> dict[int, Decimal]:
    """The people who are named for all of a mode, with their amounts."""
    amounts: dict[int, Decimal] = {}
    for key, units, part in mode.assignments:
        if part is None and resources[key].is_people:
            amounts[key] = amounts.get(key, 0) + units
    return amounts


def heads(mode: TaskMode, resources: Resources) -> Decimal:
    return sum(workers(mode, resources).values(), Decimal(sum(mode.skills.values())))


def effort_of(mode: TaskMode, resources: Resources) -> int | None:
    """A mode's effort, unless it has been given a duration since."""
    is_current = mode.effort and mode.minutes == minutes_for(mode.effort, heads(mode, resources))
    return mode.effort if is_current else None


def share_of(person: PlanResource) -> Decimal:
    """How much of one person someone gives to a team: all that a part-timer has."""
    return min(person.peak, Decimal(1))
