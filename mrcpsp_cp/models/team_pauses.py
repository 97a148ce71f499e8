"""A task that pauses whenever anyone on its team is off, in a size that is linear in the breaks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from mrcpsp_cp.models.pauses import Period, working_period
from mrcpsp_cp.models.toolkit import Expression, Toolkit
from mrcpsp_cp.problem import Instance, Resource
from mrcpsp_cp.problem.time.working_time import WorkingTime

_EVERY_DAY = frozenset(range(7))


@dataclass(frozen=True)
class TeamPauses:
    """Of activity j, whose `span` lies `within` some times.

    `is_on_team` has a literal for each resource with breaks that could be chosen.
    """

    kit: Toolkit
    instance: Instance
    j: int
    span: tuple[Expression, Expression]
    within: range
    is_on_team: Mapping[int, Expression]

    def count_work(self, m: int, chosen: Expression) -> None:
        """The team's weekdays choose a working time, and its breaks then take periods out of it."""
        self.kit.counts_working_time = True
        weeks = self._weeks()
        if len(weeks) == 1:
            self._work_in(m, weeks[0], chosen, f"{self.j}_{m}")
            return
        literals = [self.kit.boolean(f"week_{self.j}_{m}_{w}", None) for w in range(len(weeks))]
        self.kit.require(self.kit.total(literals) == chosen)
        for w, (week, literal) in enumerate(zip(weeks, literals, strict=True)):
            self._tie_to_the_team(week, literal)
            self._work_in(m, week, literal, f"{self.j}_{m}_{w}")

    def _workdays(self, k: int) -> frozenset[int]:
        workdays = self.instance.resources[k].workdays
        return _EVERY_DAY if workdays is None else frozenset(workdays)

    def _weeks(self) -> list[frozenset[int]]:
        """The weekdays that some of the people share. There are at most 128 such sets."""
        weeks = {_EVERY_DAY}
        for k in self.is_on_team:
            weeks |= {week & self._workdays(k) for week in weeks}
        return sorted(weeks, key=sorted)

    def _tie_to_the_team(self, week: frozenset[int], literal: Expression) -> None:
        """Everyone works on each of its days, and on each other day someone does not."""
        for k, is_on_team in self.is_on_team.items():
            if not week <= self._workdays(k):
                self.kit.require(literal + is_on_team <= 1)
        for day in _EVERY_DAY - week:
            absent = (x for k, x in self.is_on_team.items() if day not in self._workdays(k))
            self.kit.require(literal <= self.kit.total(absent))

    def _work_in(self, m: int, week: frozenset[int], literal: Expression, name: str) -> None:
        kit = self.kit
        start, finish = self.span
        days = [] if week == _EVERY_DAY else [Resource("", 0, workdays=tuple(week))]
        working = self.instance.working_time_with(self.j, m, days)
        numbers = range(_worked(working, self.within.start), _worked(working, self.within.stop))
        if not numbers:
            kit.require(literal <= 0)
            return
        first = Period(start, start)
        last = Period(finish - 1, finish - 1)
        if working:
            first = working_period(kit, f"first_{name}", working, numbers, None)
            last = working_period(kit, f"last_{name}", working, numbers, None)
            kit.require_when(literal, start == first.time)
            kit.require_when(literal, finish == last.time + 1)

        paused = []
        for spell, absent in self._spells(working):
            before, over, after = (
                kit.boolean(f"{where}_{name}_{spell.start}", None)
                for where in ("before", "over", "after")
            )
            kit.require_if(before, last.number < spell.start)
            kit.require_if(after, first.number >= spell.stop)
            kit.require_if(over, first.number < spell.start)
            kit.require_if(over, last.number >= spell.stop)
            kit.require(over <= kit.total(absent))
            for is_on_team in absent:
                kit.require(before + over + after >= literal + is_on_team - 1)
            paused.append((len(spell), over))
        duration = self.instance.activities[self.j].modes[m].duration
        kit.require_when(
            literal, last.number + 1 - first.number == duration + kit.weighted_sum(paused)
        )

    def _spells(self, working: WorkingTime | None) -> Iterator[tuple[range, list[Expression]]]:
        """Runs of working periods in which the same people are off, with their literals."""

        def number(time: int | None) -> int:
            inside = self.within.stop if time is None else max(time, self.within.start)
            return _worked(working, min(inside, self.within.stop))

        off = [
            (k, range(number(start), number(end)))
            for k in self.is_on_team
            for start, end in self.instance.resources[k].breaks
        ]
        edges = sorted({edge for _, spell in off if spell for edge in (spell.start, spell.stop)})
        for first, end in pairwise(edges):
            if absent := sorted({k for k, spell in off if first in spell}):
                yield range(first, end), [self.is_on_team[k] for k in absent]


def _worked(working: WorkingTime | None, time: int) -> int:
    return working.worked(time) if working else time
