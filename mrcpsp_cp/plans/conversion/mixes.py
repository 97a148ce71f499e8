"""People who differ in speed or in shifts are different kinds, and each mix of kinds is a mode."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import combinations_with_replacement, islice, product
from typing import NamedTuple

from mrcpsp_cp.plans.cells.text import amount
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.efforts import effort_of, minutes_for, share_of, workers
from mrcpsp_cp.plans.parts import PlanResource, Task, TaskMode
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.problem import InputError, WorkCalendar
from mrcpsp_cp.problem.limits import Limit

FULL_TIME = "full time"


class _Kind(NamedTuple):
    """Some of those who have a skill. They have this `skill` in the instance, and nobody else."""

    skill: str
    name: str  # for a mode, and empty if nothing tells them from the others
    rate: Decimal
    heads: int


class _Traits(NamedTuple):
    share: Decimal
    efficiency: Decimal
    calendar: WorkCalendar | None

    def __str__(self) -> str:
        words = [f"at {amount(100 * self.share)}%"] * (self.share != 1)
        words += [f"{amount(100 * self.efficiency)}% efficient"] * (self.efficiency != 1)
        return ", ".join([*words, *([self.calendar.name] if self.calendar else [])])


class Mixes:
    """`plan` has a mode for each mix, in which every duration is known.

    Attributes:
        modes: By a task's key, the given mode that each of its new ones comes from.
        skills: For each skill of a kind, the skill that the plan gave.
        part_timers: The keys of those whose whole capacity is one place in a team.
    """

    def __init__(self, given: PlanContents) -> None:
        self._resources = {resource.key: resource for resource in given.resources}
        self._holders: dict[str, list[PlanResource]] = defaultdict(list)
        for person in given.resources:
            for skill in person.skills if person.peak else ():
                self._holders[skill].append(person)
        self._names = DistinctNames()
        for name in {*self._holders, *(resource.name for resource in given.resources)}:
            self._names.take(name)
        self._of_kinds: dict[tuple[str, frozenset[int]], str] = {}
        self._kinds = cache(self._kinds_with)
        self.modes: dict[int, tuple[int, ...]] = {}
        self.skills: dict[str, str] = {}
        modes = (mode for task in given.work if not task.is_done for mode in task.modes)
        wanted = {skill for m in modes if effort_of(m, self._resources) for skill in m.skills}
        self.part_timers = {p.key for skill in wanted for p in self._holders[skill] if p.peak < 1}

        self.plan = copy(given)
        self.plan.tasks = list(map(self._task, given.tasks))
        self.plan.resources = list(map(self._with_its_kinds, given.resources))
        if any(resource.calendar for resource in given.resources):
            calendars = Calendars(self.plan, Losses())
            self.plan.tasks = [self._where_they_meet(task, calendars) for task in self.plan.tasks]

    def _where_they_meet(self, task: Task, calendars: Calendars) -> Task:
        """Without the modes whose people never work at one time, unless it is a tool's."""
        if task.is_done or self.plan.terms_of(task).is_lenient:
            return task
        kept = [
            m for m, x in enumerate(task.modes) if x.minutes == 0 or calendars.can_meet(task, x)
        ]
        if len(kept) == len(task.modes):
            return task
        if not kept:
            cause = "it and its resources have no working time in common"
            raise InputError(cause, place=task.label)
        given = self.modes.get(task.key, range(len(task.modes)))
        self.modes[task.key] = tuple(given[m] for m in kept)
        return replace(task, modes=[task.modes[m] for m in kept])

    def _task(self, task: Task) -> Task:
        if task.is_done or not any(mode.skills or mode.effort for mode in task.modes):
            return task
        if task.progress and task.modes[1:]:
            return task  # which is refused later
        mixes = ((m, mix) for m, mode in enumerate(task.modes) for mix in self._mixes(task, mode))
        found = list(islice(mixes, Limit.MODES.most + 1))
        if len(found) > Limit.MODES.most:
            cause = f"its people can be mixed in over {Limit.MODES.most} ways that differ in speed"
            raise InputError(f"{cause} or shifts. Give more of them the same", place=task.label)
        if [mix for _, mix in found] == task.modes:
            return task
        self.modes[task.key] = tuple(m for m, _ in found)
        return replace(task, modes=[mix for _, mix in found])

    def _mixes(self, task: Task, mode: TaskMode) -> Iterator[TaskMode]:
        effort = effort_of(mode, self._resources)
        if not mode.minutes and mode.minutes is not None:
            yield mode
            return
        heeds_shifts = not (task.ignores_resource_calendars or mode.is_elapsed)
        teams = [
            self._teams(skill, count, bool(effort), heeds_shifts)
            for skill, count in mode.skills.items()
        ]
        named = workers(mode, self._resources) if effort else {}
        amounts = [self._amounts(key, units) for key, units in named.items()]
        for given, mix in product(product(*amounts), product(*teams)):
            taken = dict(zip(named, given, strict=True))
            kinds = [kind for team in mix for kind in team]
            names = [mode.name, *(kind.name for kind in kinds)]
            names += [
                f"{self._resources[key].name} at {amount(100 * units)}%"
                for (key, units), others in zip(taken.items(), amounts, strict=True)
                if others[1:]
            ]
            changed = replace(
                mode,
                name=", ".join(filter(None, names)),
                skills=dict(Counter(kind.skill for kind in kinds)),
                assignments=[
                    each._replace(units=taken[each.resource])
                    if each.part is None and taken.get(each.resource) != named.get(each.resource)
                    else each
                    for each in mode.assignments
                ],
            )
            if effort:
                rates = (units * self._resources[key].efficiency for key, units in taken.items())
                _take(changed, minutes_for(effort, sum(rates, Decimal(sum(k.rate for k in kinds)))))
            yield changed

    def _amounts(self, key: int, units: Decimal) -> list[Decimal]:
        """One person is all that there is, at any time at which that is less."""
        resource = self._resources[key]
        if units != 1 or not resource.is_levelled:
            return [units]
        levels = [resource.capacity or Decimal(0), *(span.units for span in resource.availability)]
        return sorted({min(level, units) for level in levels if level}, reverse=True) or [units]

    def _teams(
        self, skill: str, count: int, is_effort: bool, heeds_shifts: bool
    ) -> list[tuple[_Kind, ...]]:
        """If there are too few people, it is one team that nobody can staff."""
        kinds = self._kinds(skill, is_effort, heeds_shifts)
        if len(kinds) == 1:
            return [(kinds[0],) * count]
        teams = combinations_with_replacement(kinds, count)
        possible = (team for team in teams if all(team.count(k) <= k.heads for k in set(team)))
        found = list(islice(possible, Limit.MODES.most + 1))
        return found or [(_Kind(self._skill_of(skill, frozenset()), "", Decimal(1), 0),) * count]

    def _kinds_with(self, skill: str, is_effort: bool, heeds_shifts: bool) -> list[_Kind]:
        """A part-timer joins a team only for an effort, since a duration needs a whole person."""
        people: dict[_Traits, list[PlanResource]] = defaultdict(list)
        for person in self._holders[skill]:
            calendar = person.calendar if heeds_shifts else None
            if is_effort:
                people[_Traits(share_of(person), person.efficiency, calendar)].append(person)
            elif person.peak >= 1:
                people[_Traits(Decimal(1), Decimal(1), calendar)].append(person)
        kinds = []
        for traits, alike in sorted(people.items(), key=lambda p: -p[0].share * p[0].efficiency):
            name = f"{skill} {traits}".strip() if len(people) > 1 else ""
            own = self._skill_of(skill, frozenset(person.key for person in alike), str(traits))
            heads = sum(
                max(1, int(min(person.peak, Decimal(Limit.PEOPLE.most)))) for person in alike
            )
            kinds.append(_Kind(own, name, traits.share * traits.efficiency, heads))
        return kinds

    def _skill_of(self, skill: str, people: frozenset[int], traits: str = "") -> str:
        """A skill that just these people have, of those who can be chosen."""
        holders = [person for person in self._resources.values() if skill in person.skills]
        able = {p.key for p in holders if p.peak >= 1 or p.key in self.part_timers}
        if people == able and len({person.calendar for person in holders}) <= 1:
            return skill
        if (skill, people) not in self._of_kinds:
            name = self._names.take(f"{skill} ({traits or FULL_TIME})")
            self._of_kinds[skill, people] = name
            self.skills[name] = skill
        return self._of_kinds[skill, people]

    def _with_its_kinds(self, person: PlanResource) -> PlanResource:
        own = [name for (_, people), name in self._of_kinds.items() if person.key in people]
        return replace(person, skills=(*person.skills, *own)) if own else person


def _take(mode: TaskMode, minutes: int) -> None:
    if mode.estimates and mode.minutes:
        mode.estimates = mode.estimates.scaled(minutes / mode.minutes)
    mode.minutes = minutes
