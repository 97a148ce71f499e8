"""A plan's links, as links between its activities. Lags are in minutes."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.outline import Behind, Outline
from mrcpsp_cp.plans.parts import PlanLink
from mrcpsp_cp.plans.remarks import Losses, warn
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.problem import Link
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.message import Message


class Links:
    """A plan's links: `given` between tasks and groups by position, `links` between activities.

    Each has the plan's link that it comes from.
    """

    def __init__(
        self,
        plan: PlanContents,
        timeline: Timeline,
        outline: Outline,
        behind: Mapping[int, Behind],
        losses: Losses,
    ) -> None:
        self._plan = plan
        self._timeline = timeline
        self._outline = outline
        self._losses = losses
        self._position = {task.key: j for j, task in enumerate(plan.tasks)}
        self._holders = {task.parent for task in plan.tasks}
        self.faults: list[str] = []
        self.given: dict[Link, PlanLink] = {}
        with located(plan.place):
            for link in plan.links:
                self._add(link)
            settled = {
                j
                for j, task in enumerate(plan.tasks)
                if task.progress
                or task.is_fixed
                or (task.limits and plan.terms_of(task).dates_beat_links)
            }
            expanded = outline.links(self.given, settled, behind)
            self.links = {link: self.given[source] for link, source in expanded.items()}
        self._warn_of_inexact()
        self._locate_a_cycle()

    def _add(self, given: PlanLink) -> None:
        i = self._position[given.predecessor]
        j = self._position[given.successor]
        before = self._plan.tasks[i]
        after = self._plan.tasks[j]
        for end in (before, after):
            is_strict = not self._plan.terms_of(end).is_lenient
            if end.is_group and end.key not in self._holders and is_strict:
                loss = "these have no duration and hold no tasks, so their links bind nothing"
                self._losses.add(loss, end.label)
        link = Link(i, j, given.type, *self._timeline.lags(given))
        if not self._outline.is_inward(link):
            self.given[link] = given
        elif self._plan.terms_of(after).is_lenient:
            self._losses.add("links between a group and its own tasks are dropped", after.label)
        else:
            fault = f'"{before.id}" and "{after.id}" cannot be linked, since one holds the other'
            self.faults.append(Message(fault, given.place or after.label))

    def _warn_of_inexact(self) -> None:
        for link in self._outline.inexact:
            if place := self.given[link].place:
                doubt = "this link should bind one task of a group, and binds each that it could be"
                warn(f"{doubt}", place=place)
            else:
                loss = (
                    "links from a group's start or to its finish bind each task that could be meant"
                )
                self._losses.add(loss, self._plan.tasks[link.successor].label)

    def _locate_a_cycle(self) -> None:
        """Report a cycle at the place of a link in it. Without a place, the instance objects."""
        graph: TopologicalSorter[int] = TopologicalSorter()
        for link in self.links:
            graph.add(link.successor, link.predecessor)
        try:
            graph.prepare()
        except CycleError as error:
            leaves = self._outline.leaves
            cycle = [leaves[j] for j in error.args[1][:-1] if j < len(leaves)]
            cycle.append(cycle[0])
            if place := self._place_between(cycle[-2], cycle[-1]):
                ids = " -> ".join(self._plan.tasks[j].id for j in cycle)
                self.faults.append(Message(f"the links form a cycle: {ids}", place))

    def _place_between(self, i: int, j: int) -> str:
        """Where the file gives the link between two tasks, or between groups that hold them."""
        before = {i, *self._outline.ancestors(i)}
        after = {j, *self._outline.ancestors(j)}
        return next(
            given.place
            for link, given in self.given.items()
            if link.predecessor in before and link.successor in after
        )
