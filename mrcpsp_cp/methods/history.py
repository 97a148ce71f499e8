"""Finished work is no part of a search."""

from collections import Counter
from dataclasses import replace

from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.problem import Instance, Placements, Schedule
from mrcpsp_cp.problem.altered_parts import with_due_dates
from mrcpsp_cp.problem.marks import Marks
from mrcpsp_cp.results.result import Result


class WithoutHistory:
    """`instance` has only those finished activities that a link or the objective needs.

    One of them has also spent what the others have. Every schedule keeps its value.
    """

    def __init__(self, given: Instance) -> None:
        self._given = given
        self._past = {j: given.placement(j, 0, given.releases[j]) for j in given.marks.done}
        needed = self._needed()
        self._kept = [j for j in range(len(given.activities)) if j in needed or j not in self._past]
        self._index = index = {j: i for i, j in enumerate(self._kept)}

        spent = Counter[int]()
        activities = [given.activities[j] for j in self._kept]
        for j in self._past.keys() - needed:
            spent.update(given.activities[j].modes[0].demands)
        first = min(needed)
        (mode,) = given.activities[first].modes
        spent.update(mode.demands)
        activities[index[first]] = replace(
            given.activities[first], modes=(replace(mode, demands=dict(spent)),)
        )
        links = (
            replace(link, predecessor=index[link.predecessor], successor=index[link.successor])
            for link in given.links
        )
        has_due_dates = given.objective_function.counts_due_dates
        self.instance = replace(
            given,
            activities=tuple(activities),
            links=tuple(links),
            projects=with_due_dates(given.projects, given.due_dates)
            if has_due_dates
            else given.projects,
            marks=Marks(junctions=frozenset(index[j] for j in given.marks.junctions)),
        )

    def _needed(self) -> set[int]:
        """Each project's last, one with a target, and any that is late, linked or holds on."""
        given = self._given
        by_finish = sorted(self._past, key=lambda j: self._past[j].finish)
        needed = set({given.activities[j].project: j for j in by_finish}.values())
        targets = {j: due for j, due in given.objective_function.targets.items() if j in self._past}
        needed.update(list(targets)[:1])
        for j, placement in self._past.items():
            dates = targets.get(j), given.activities[j].deadline
            is_late = any(time is not None and placement.finish > time for time in dates)
            if is_late or given.links_from[j] or any(given.holds(j, placement)):
                needed.add(j)
        return needed

    def placements(self, given: Placements) -> Placements:
        return {self._index[j]: placement for j, placement in given.items() if j in self._index}

    def commitments(self, given: Commitments) -> Commitments:
        return Commitments(given.now, self.placements(given.started), self.instance.marks.junctions)

    def result(self, found: Result, commitments: Commitments) -> Result:
        schedule = None
        if found.schedule:
            placements = found.schedule.placements(found.instance).items()
            schedule = Schedule.of(self._past | {self._kept[i]: p for i, p in placements})
        started = None if found.started is None else commitments.started
        return replace(
            found, instance=self._given, schedule=schedule, started=started, certificate=None
        )
