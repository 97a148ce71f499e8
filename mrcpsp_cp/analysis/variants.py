"""The plan solved again with more or less of a resource."""

from dataclasses import replace
from typing import Any

from mrcpsp_cp.choices import Method
from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import LINEAR
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.network.teams_as_modes import TeamsAsModes, TooManyTeams
from mrcpsp_cp.plans.conversion.mixes import FULL_TIME
from mrcpsp_cp.problem import InputError, Instance, Mode, Resource, Schedule, Status
from mrcpsp_cp.problem.checker import check_part
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.variants.going_on import with_work_going_on
from mrcpsp_cp.problem.variants.named_teams import unused_name
from mrcpsp_cp.proofs.dynamic import PROGRAM, objection
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.stop import Stop


def least_budget(
    instance: Instance,
    k: int,
    commitments: Commitments,
    stop: Stop,
    to_match: Schedule | None = None,
) -> tuple[int | None, bool]:
    """The least of budget k with which the rest can hold, and whether that is proved.

    With a schedule `to_match`, the objective's value must also be no worse than its.
    """
    if instance.needs_teams:
        try:
            as_modes = TeamsAsModes(instance)
            commitments = as_modes.commitments(commitments)
        except TooManyTeams:
            return None, False
        to_match = to_match and Schedule.of(as_modes.placements(to_match.placements(instance)))
        instance = as_modes.instance
    # No capacity within the limits need be enough, so the budget is lifted by ignoring its use.
    activities = tuple(
        replace(a, modes=tuple(replace(m, demands={**m.demands, k: 0}) for m in a.modes))
        for a in instance.activities
    )
    unlimited = replace(instance, activities=activities)
    network = Network.of(unlimited, commitments, keep_inefficient=True)
    costs = {
        (j, m): mode.demands.get(k, 0)
        for j, activity in enumerate(instance.activities)
        for m, mode in enumerate(activity.modes)
    }
    cutoff = None
    unit = network.objective.unit
    if to_match:
        cutoff = (network.score(to_match) // unit + 1) * unit - 1
    subproblem = replace(Subproblem.whole(network, cutoff), objective=LinearObjective(modes=costs))
    outcome = Backend().solve(subproblem, SolveOptions(stop, tuning=LINEAR))
    if outcome.placements is None:
        return None, outcome.is_proof
    return sum(costs[j, p.mode] for j, p in outcome.placements.items()), outcome.is_proof


def require_askable(result: Result) -> None:
    """A follow-up question must be about the problem that was solved, so all of it is needed."""
    if result.has_own_constraints:
        raise InputError(
            "this result comes from an open model, whose own constraints cannot be carried to "
            "other capacities. Build the model again for each capacity"
        )
    if result.now and result.schedule is None and result.started is None:
        raise InputError("this result does not say which work had started. Solve the plan again")


def solve_from(start: Result, instance: Instance, options: dict[str, Any]) -> Result:
    """Solve a changed instance, with the same work under way."""
    started = (
        start.schedule.started_before(instance, start.now) if start.schedule else start.started
    )
    if started and check_part(instance, started, all_teams=False):
        return Result(instance, Status.INFEASIBLE, now=start.now, started=started)
    if _is_refused_by_dp(instance, Commitments(start.now, started or {}), options):
        options = options | {"method": Method.EXACT}
    warm_start = start.schedule or started or None
    return solve(instance.firm, warm_start=warm_start, now=start.now, **options)


def _is_refused_by_dp(
    instance: Instance, commitments: Commitments, options: dict[str, Any]
) -> bool:
    """The dynamic program may take a plan, and not every variant that a question leads to."""
    if choose(Method, options.get("method", Method.HYBRID), "the method") is not Method.DP:
        return False
    if instance.needs_teams:
        return True
    network = Network.of(instance, commitments)
    return not PROGRAM.covers(network) or (all(network.modes) and objection(network) is not None)


def is_exact(result: Result) -> bool:
    return result.value is not None and result.value == result.lower_bound


def plenty(instance: Instance, k: int) -> int:
    """The most that the activities could ever ask of a resource at once."""
    skills = instance.resources[k].skills

    def most(mode: Mode) -> int:
        seats = sum(mode.team_needs.get(skill, 0) for skill in skills)
        return mode.peaks.get(k, 0) + seats * instance.people.unit(k)

    return sum(max(map(most, activity.modes)) for activity in instance.activities)


def headroom(instance: Instance, k: int) -> int:
    """How much more of a resource the limits allow."""
    room = Limit.AMOUNT.most - instance.resources[k].capacity
    if k not in instance.people.heads:
        return room
    return min(room, spare_people(instance) * instance.people.unit(k))


def spare_people(instance: Instance) -> int:
    return Limit.PEOPLE.most - sum(instance.people.heads.values())


def with_another_person(instance: Instance, skill: str) -> Instance:
    """Who has just this skill, and is always there."""
    kinds = (kind for kind, of in instance.marks.skills.items() if of == skill)
    usual = [kind for kind in kinds if kind.startswith(f"{skill} ({FULL_TIME})")]
    name = unused_name(instance, f"another with {skill}")
    person = Resource(name, 1, skills=(skill, *usual), is_released=_is_released(instance))
    return with_work_going_on(replace(instance, resources=(*instance.resources, person)))


def used(result: Result, k: int) -> int:
    if result.schedule is None:
        return result.instance.resources[k].capacity
    return max(amount for _, amount in result.schedule.usage(result.instance)[k])


def _is_released(instance: Instance) -> bool:
    return all(instance.resources[k].is_released for k in instance.people.heads)


def with_more(instance: Instance, k: int, extra: int) -> Instance:
    """With another usual capacity. Those that have dates stay."""
    resources = list(instance.resources)
    old = instance.resources[k]
    resources[k] = replace(old, capacity=max(0, old.capacity + extra))
    return with_work_going_on(replace(instance, resources=tuple(resources)))
