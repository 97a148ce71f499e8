"""Work that began out of turn, where what remains of it must still wait for its predecessors."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from mrcpsp_cp.plans.contents import OutOfTurn, PlanContents
from mrcpsp_cp.plans.parts import PlanLink, Task
from mrcpsp_cp.problem import LinkType


def with_waiting_work(plan: PlanContents) -> tuple[PlanContents, set[int]]:
    """The plan with the links that bind what remains of its work, and the keys of what waits."""
    has_begun = any(task.progress for task in plan.tasks)
    goes_on = all(terms.out_of_turn is OutOfTurn.GOES_ON for terms in plan.all_terms)
    if goes_on or not has_begun:
        return plan, set()
    try:
        remainders = _Remainders(plan, {task.key: task for task in plan.tasks})
    except CycleError:  # the conversion will say where
        return plan, set()
    changed = copy(plan)
    changed.links = remainders.links
    return changed, remainders.held


class _Remainders:
    """Finds the keys of started tasks that must wait (`held`), and the `links` that then bind."""

    def __init__(self, plan: PlanContents, tasks: dict[int, Task]) -> None:
        self._plan = plan
        self._tasks = tasks
        self.held: set[int] = set()
        into: dict[int, list[PlanLink]] = {key: [] for key in tasks}
        for link in plan.links:
            into[link.successor].append(link)
        graph = {key: [link.predecessor for link in links] for key, links in into.items()}

        self._awaited: dict[int, list[PlanLink]] = {}  # by a task, of work that is still to come
        binding = {}
        for key in TopologicalSorter(graph).static_order():
            links = [each for link in into[key] for each in self._with_what_it_passes_on(link)]
            binding[key] = links = list({_terms(link): link for link in links}.values())
            self._awaited[key] = [link for link in links if self._is_to_come(link)]
            progress = tasks[key].progress
            if (
                self._awaited[key]
                and progress
                and progress.resumes is not None
                and not progress.is_done
                and plan.terms_of(tasks[key]).out_of_turn is not OutOfTurn.GOES_ON
            ):
                self.held.add(key)
        self.links = [link for key in tasks for link in binding[key]]

    def _with_what_it_passes_on(self, link: PlanLink) -> Iterator[PlanLink]:
        before = self._tasks[link.predecessor]
        if before.key in self.held and before.progress and not link.type.from_finish:
            link = replace(link, lag=max(0, link.lag - before.progress.worked_minutes))
        yield link
        if (
            before.is_done
            and self._plan.terms_of(before).out_of_turn is OutOfTurn.WAITS_AND_PASSES_ON
        ):
            for earlier in self._awaited[before.key]:
                kind = LinkType(earlier.type[0] + link.type[1])
                yield replace(earlier, successor=link.successor, type=kind)

    def _is_to_come(self, link: PlanLink) -> bool:
        """Whether the start or finish that a link counts from has yet to happen."""
        before = self._tasks[link.predecessor]
        if before.progress is None or before.key in self.held:
            return True
        return link.type.from_finish and not before.is_done


def _terms(link: PlanLink) -> tuple[object, ...]:
    return link.predecessor, link.type, link.lag, link.max_lag, link.is_elapsed, link.calendar
