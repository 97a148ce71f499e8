"""What holds the end date: what a little more of each resource would save."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from mrcpsp_cp.analysis.variants import (
    headroom,
    is_exact,
    plenty,
    require_askable,
    solve_from,
    spare_people,
    with_another_person,
    with_more,
)
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.objectives.money import as_number
from mrcpsp_cp.results.findings import Saving
from mrcpsp_cp.results.result import Result


def bottlenecks(result: Result, **options: Any) -> list[Saving]:
    """Find what a little more of each resource would save. Ctrl-C ends the list early.

    Args:
        result: A solved plan.
        **options: What `solve` takes, for the run with each resource.

    Returns:
        For each resource, what one more unit would save, or for a budget 10% more. For each
        skill, what one more person with just that skill would.
    """
    return list(each_saving(result, options))


def each_saving(result: Result, options: dict[str, Any]) -> Iterator[Saving]:
    require_askable(result)
    if result.value is None:
        raise InputError("there is no schedule to improve on")
    for offer in (*_of_resources(result.instance), *_of_skills(result.instance)):
        saved: float = 0
        is_proved = True
        if offer.richer:
            richer = solve_from(result, offer.richer(), options)
            if richer.interrupted:
                break
            if richer.value is not None:
                saved = as_number(Decimal(str(result.value)) - Decimal(str(richer.value)))
            is_proved = is_exact(richer) and (is_exact(result) or not saved)
        yield Saving(offer.name, offer.capacity, offer.extra, saved, is_proved)


class _Offer(NamedTuple):
    """`richer` makes the instance with the `extra`. It is None if more cannot help."""

    name: str
    capacity: Decimal
    extra: Decimal
    richer: Callable[[], Instance] | None


def _of_resources(instance: Instance) -> Iterator[_Offer]:
    """A person counts only if some task asks for them by name."""
    named = {k for activity in instance.activities for mode in activity.modes for k in mode.peaks}
    for k, resource in enumerate(instance.resources):
        if resource.skills and k not in named:
            continue
        extra = 10**resource.decimals if resource.renewable else -(-resource.capacity // 10)
        extra = min(extra, headroom(instance, k))
        may_help = plenty(instance, k) > resource.capacity
        richer = partial(with_more, instance, k, extra) if may_help else None
        yield _Offer(
            resource.name, resource.quantity(resource.capacity), resource.quantity(extra), richer
        )


def _of_skills(instance: Instance) -> Iterator[_Offer]:
    people = instance.people
    modes = (mode for activity in instance.activities for mode in activity.modes)
    given = instance.marks.skills
    for skill in dict.fromkeys(given.get(s, s) for mode in modes for s in mode.team_needs):
        heads = sum(people.heads[k] for k in people.holders.get(skill, ()))
        if spare_people(instance):
            yield _Offer(
                skill, Decimal(heads), Decimal(1), partial(with_another_person, instance, skill)
            )
