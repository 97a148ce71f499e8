"""Why a plan has no schedule, and the edits that may get it one again."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mrcpsp_cp.analysis.conflict import find_conflict
from mrcpsp_cp.editor.document.goal import TypedGoal
from mrcpsp_cp.editor.wording import in_the_editor
from mrcpsp_cp.models.conflicts import Clause, ClauseKind
from mrcpsp_cp.plans.cells.text import amount
from mrcpsp_cp.plans.excess import excesses
from mrcpsp_cp.plans.origin import origin_in
from mrcpsp_cp.plans.parts import DateLimit, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError, Instance, Status
from mrcpsp_cp.results.result import Result

_SECONDS = 2.0
_MOST_WAYS = 6


class WayOut(NamedTuple):
    label: str
    edit: dict[str, Any]


@dataclass(frozen=True)
class Trouble:
    """Why a plan has no schedule, the edits that may help, and the keys of the `tasks` involved."""

    headline: str
    statements: list[str]
    ways_out: list[WayOut] = field(default_factory=list)
    tasks: list[int] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        ways = [way._asdict() for way in self.ways_out]
        words = {"headline": self.headline, "statements": self.statements}
        return words | {"waysOut": ways, "tasks": self.tasks}


def of_an_error(plan: Plan, error: InputError) -> Trouble:
    problems = [in_the_editor(problem, plan.place) for problem in error.in_brief]
    return Trouble("The plan cannot be scheduled as it stands.", problems)


def of_a_result(plan: Plan, result: Result) -> Trouble:
    if result.status is Status.UNKNOWN:
        advice = "None is proved impossible either. Optimise searches for longer."
        return Trouble("No schedule has been found yet.", [advice])
    instance = result.instance
    conflict = find_conflict(instance, _SECONDS)
    if conflict is None:
        cause = "The rules are proved to conflict, but there was no time to find which."
        return Trouble("No schedule is possible.", [cause])

    origin = origin_in(instance)
    tasks = {task.key: task for task in plan.tasks}
    work = [tasks[key] for key in origin.keys]
    rules = sorted(conflict.rules, key=lambda rule: rule.kind is ClauseKind.LINK)
    ways = {way.label: way for rule in rules for way in _ways_out(plan, instance, work, rule)}
    of_tasks = (ClauseKind.PIN, ClauseKind.RELEASE, ClauseKind.DEADLINE)
    return Trouble(
        "No schedule is possible. These cannot all hold:",
        [in_the_editor(text, plan.place) for text in (*conflict.statements, *conflict.remedies)],
        list(ways.values())[:_MOST_WAYS],
        [work[rule.of].key for rule in rules if rule.kind in of_tasks],
    )


def _ways_out(plan: Plan, instance: Instance, work: list[Task], rule: Clause) -> Iterator[WayOut]:
    if rule.kind is ClauseKind.RESOURCE:
        yield from _more_of(plan, instance, rule.of)
    elif rule.kind in (ClauseKind.LINK, ClauseKind.MAXIMAL_LAG):
        link = instance.links[rule.of]
        yield from _unlinking(plan, work[link.predecessor], work[link.successor])
    elif rule.kind in (ClauseKind.PIN, ClauseKind.RELEASE, ClauseKind.DEADLINE):
        yield from _freeing(work[rule.of], rule.kind)
    if rule.kind is ClauseKind.DEADLINE and plan.goal.finish_by is not None:
        goal = TypedGoal.of(plan.goal)
        edit = {"kind": "set goal", "goal": goal.model_dump() | {"finish_by": ""}}
        yield WayOut(f"Do not insist on {goal.finish_by}", edit)


def _freeing(task: Task, kind: ClauseKind) -> Iterator[WayOut]:
    def clearing(name: str) -> dict[str, Any]:
        return {"kind": "set task", "task": task.key, "field": name, "text": ""}

    limits = {limit for limit, _ in task.limits}
    if task.is_fixed and not task.progress:
        yield WayOut(f"Unpin {task.label}", clearing("start"))
    if kind is ClauseKind.DEADLINE and DateLimit.FINISH_BY in limits:
        yield WayOut(f"Drop the deadline of {task.label}", clearing("deadline"))
    if kind is ClauseKind.RELEASE and DateLimit.START_FROM in limits:
        yield WayOut(f"Let {task.label} start sooner", clearing("release"))


def _unlinking(plan: Plan, before: Task, after: Task) -> Iterator[WayOut]:
    """Offer to remove the link between two tasks, unless it is a group's and binds others too."""
    if any((link.predecessor, link.successor) == (before.key, after.key) for link in plan.links):
        edit = {"kind": "set link", "predecessor": before.key, "successor": after.key}
        yield WayOut(f"Unlink {before.id} from {after.id}", edit)


def _more_of(plan: Plan, instance: Instance, k: int) -> Iterator[WayOut]:
    """Offer to raise a resource's capacity, or to lift a budget's limit.

    A plan with skills may be explained by a relaxation, whose own resources get no offer.
    """
    if k >= len(instance.resources):
        return
    resource = instance.resources[k]
    needs = excesses(instance).get(k, {})
    capacity = resource.quantity(max(needs.values(), default=resource.peak + 10**resource.decimals))
    for given in plan.resources:
        if (given.name, given.kind) != (resource.name, resource.kind):
            continue
        edit = {"kind": "set resource", "resource": given.key, "field": "capacity"}
        if resource.renewable:
            text = amount(capacity)
            yield WayOut(f"Raise {given.name} to {text}", edit | {"text": text})
        else:
            yield WayOut(f"Lift the limit on {given.name}", edit | {"text": ""})
