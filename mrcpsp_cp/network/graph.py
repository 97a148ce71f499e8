"""The precedence graph that every search works on."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from threading import RLock
from typing import TYPE_CHECKING, Self, TypeVar, cast

from mrcpsp_cp.network.ancestry import MOST_ACTIVITIES, ancestry
from mrcpsp_cp.network.reduction import ModeSets, Reduction, dominates, reduce
from mrcpsp_cp.problem import Instance, Link, Mode, Placements, Schedule, WorkCalendar
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Features, Support
from mrcpsp_cp.problem.holds import changes_in_a_pause
from mrcpsp_cp.problem.objectives.base import ObjectiveFunction
from mrcpsp_cp.problem.time.shifts import Shift, shifts_of
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime

ANCESTRY = Support("the order that links imply", OF_PLANS | {Feature.SKILLS})
NETWORK = Support("the search", OF_PLANS | {Feature.SKILLS})

Derived = TypeVar("Derived")

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Commitments:
    """Work under way: `started` activities stay as they are, and no other starts before `now`."""

    now: int = 0
    started: Placements = field(default_factory=dict)
    junctions: frozenset[int] = frozenset()  # they are no work, so they may fall at any time

    def are_kept_by(self, schedule: Schedule) -> bool:
        """Whether a schedule keeps the started work. A team counts only where both name one."""
        begun = {j for j, start in enumerate(schedule.starts) if start < self.now} - self.junctions
        return begun == self.started.keys() and all(
            (schedule.modes[j], schedule.starts[j]) == (old.mode, old.start)
            and (schedule.team(j) == old.team or not (old.team and schedule.teams))
            for j, old in self.started.items()
        )


@dataclass(frozen=True)
class Network:
    """An instance without what cannot matter. Activities and modes keep their indices."""

    instance: Instance
    reduction: Reduction
    releases: tuple[int, ...]
    deadlines: tuple[int, ...]
    horizon: int
    commitments: Commitments
    _derived: dict[object, object] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )
    _deriving: RLock = field(default_factory=RLock, init=False, repr=False, compare=False)

    @classmethod
    def of(
        cls,
        instance: Instance,
        commitments: Commitments | None = None,
        *,
        keep_inefficient: bool = False,
        horizon: int | None = None,
    ) -> Self:
        NETWORK.require(instance)
        commitments = commitments or Commitments()
        horizon = instance.horizon + commitments.now if horizon is None else horizon
        modes = [tuple(range(len(activity.modes))) for activity in instance.activities]
        releases = [max(release, commitments.now) for release in instance.first_starts]
        for j in commitments.junctions:
            releases[j] = instance.first_starts[j]
        deadlines = [
            horizon if activity.deadline is None else min(horizon, activity.deadline)
            for activity in instance.activities
        ]
        for j, pin in instance.pins.items():
            deadlines[j] = min(
                deadlines[j], max(_finish_from(instance, j, m, pin) for m in modes[j])
            )
        for j, placement in commitments.started.items():
            modes[j] = (placement.mode,)
            releases[j] = placement.start
            # A team that was open may be named in this instance, and bring its pauses.
            deadlines[j] = instance.finish(j, placement.mode, placement.start)
        reduction = reduce(instance, modes, keep_inefficient=keep_inefficient)
        return cls(instance, reduction, tuple(releases), tuple(deadlines), horizon, commitments)

    def narrowed(self, modes: ModeSets, precedences: Iterable[tuple[int, int]] = ()) -> Self:
        """The network with fewer modes and further links. Its schedules hold in this one."""
        instance = self.instance
        added = tuple(Link(i, j) for i, j in precedences)
        if added:
            instance = replace(instance, links=instance.links + added)
        return replace(self, instance=instance, reduction=self.reduction._replace(modes=modes))

    def derived(self, make: Callable[[Self], Derived]) -> Derived:
        """`make` of this network, which is worked out only once."""
        with self._deriving:
            if make not in self._derived:
                self._derived[make] = make(self)
        return cast(Derived, self._derived[make])

    def __len__(self) -> int:
        return len(self.instance.activities)

    @property
    def modes(self) -> ModeSets:
        return self.reduction.modes

    @cached_property
    def features(self) -> Features:
        """The instance's, less those that the reduction or the deadlines have made moot."""
        instance = self.instance
        features = set(instance.features)
        if instance.pins or self.commitments.now:
            features |= {Feature.RELEASES, Feature.DEADLINES}
        if not self.open_pins:
            features.discard(Feature.PINS)
        if all(len(instance.resources[k].steps) == 1 for k in self.renewables):
            features.discard(Feature.CHANGING_CAPACITY)
        if not instance.working_times and not instance.pausing_with_teams:
            features -= {Feature.BREAKS, Feature.CALENDARS}
        return frozenset(features)

    @cached_property
    def choices(self) -> list[tuple[int, int]]:
        """Each activity with each of its modes. Arrays by mode have this order."""
        return [(j, m) for j, modes in enumerate(self.modes) for m in modes]

    @cached_property
    def open_pins(self) -> dict[int, int]:
        """The pins that the deadlines do not imply, since a shorter mode could start later."""
        instance = self.instance
        return {
            j: pin
            for j, pin in instance.pins.items()
            if any(
                instance.first_span(j, m, pin + 1)[1] <= self.deadlines[j] for m in self.modes[j]
            )
        }

    @cached_property
    def mode_count(self) -> int:
        """The best one-number guide to how hard a search is."""
        return sum(map(len, self.modes))

    @property
    def is_single_mode(self) -> bool:
        return self.mode_count == len(self)

    @cached_property
    def renewables(self) -> list[int]:
        return sorted(k for k in self.reduction.resources if self.instance.resources[k].renewable)

    @cached_property
    def nonrenewables(self) -> list[int]:
        return sorted(self.reduction.resources.difference(self.renewables))

    @cached_property
    def needs(self) -> list[list[Mode]]:
        """Every mode of every activity, without demands that cannot bind."""
        kept = self.reduction.resources
        resources = self.instance.resources

        def trimmed(mode: Mode) -> Mode:
            demands = {
                k: amount
                for k, amount in mode.demands.items()
                if amount and k in kept and (mode.duration or resources[k].is_budget)
            }
            parts = tuple(part for part in mode.parts if part.resource in kept)
            is_same = len(demands) == len(mode.demands) and parts == mode.parts
            return mode if is_same else replace(mode, demands=demands, parts=parts)

        return [[trimmed(mode) for mode in a.modes] for a in self.instance.activities]

    @cached_property
    def options(self) -> list[list[Mode]]:
        """The `needs`, with only the demands that may be taken to hold from start to finish.

        So whatever reads only their demands has a relaxation. Of a resource that is shared by
        shifts, those of its busiest calendar are left.
        """
        if not self.shifts:
            return self.needs
        work: dict[int, Counter[WorkCalendar | None]] = {k: Counter() for k in self.shifts}
        for mode in (self.needs[j][m] for j, m in self.choices):
            for k in mode.demands.keys() & work.keys():
                if not changes_in_a_pause(self.instance.resources[k], self.periods_of(mode)):
                    work[k][mode.calendar] += mode.duration * mode.demands[k]
        busiest = {k: [calendar for calendar, _ in each.most_common(1)] for k, each in work.items()}

        def relaxed(mode: Mode) -> Mode:
            others = {k for k in mode.demands if k in busiest and mode.calendar not in busiest[k]}
            demands = {k: amount for k, amount in mode.demands.items() if k not in others}
            return replace(mode, demands=demands) if others else mode

        return [list(map(relaxed, modes)) for modes in self.needs]

    def periods_of(self, mode: Mode) -> WorkingTime | None:
        """Those of its own calendar, whatever breaks its resources have."""
        return working_time(self.instance.calendar, mode.calendar)

    @cached_property
    def shifts(self) -> dict[int, tuple[Shift, ...]]:
        """For each resource that tasks may use in each other's pauses, the shifts that limit it."""
        axis = self.instance.calendar
        shared = self.instance.shared_by_shifts.items()
        return {
            k: self._simplest(k, shifts_of(axis, each))
            for k, each in shared
            if axis and k in self.renewables
        }

    def _simplest(self, k: int, shifts: tuple[Shift, ...]) -> tuple[Shift, ...]:
        """A limit on the tasks of one calendar holds in all periods, and is quickest to test."""

        def widened(shift: Shift) -> Shift:
            calendar, *others = shift.calendars
            periods = working_time(self.instance.calendar, calendar)
            is_always = not (others or changes_in_a_pause(self.instance.resources[k], periods))
            return shift._replace(periods=None) if is_always else shift

        return tuple(sorted(map(widened, shifts), key=lambda shift: shift.periods is not None))

    @cached_property
    def held_at_times(self) -> frozenset[int]:
        """The renewables of which the `options` do not say all."""
        parts = (part for j, m in self.choices for part in self.needs[j][m].parts)
        return frozenset({*self.shifts, *(part.resource for part in parts)})

    def duration(self, j: int, m: int) -> int:
        return self.options[j][m].duration

    @cached_property
    def working_times(self) -> dict[int, WorkingTime]:
        """When each renewable can be at work, given the breaks and calendars of its modes."""
        instance = self.instance
        if not instance.pausing:
            return {}
        # For each resource, those that every mode which uses it needs as well.
        always_with: dict[int, set[int]] = {}
        calendars: dict[int, set[WorkCalendar | None]] = {}
        for j, m in self.choices:
            mode = instance.activities[j].modes[m]
            needed = {k for k, amount in mode.peaks.items() if amount and mode.duration}
            for k in needed:
                always_with[k] = always_with.get(k, needed) & needed
                calendars.setdefault(k, set()).add(mode.calendar)

        working_times = {}
        for k, together in always_with.items():
            resources = [instance.resources[other] for other in sorted(together)]
            if working := working_time(instance.calendar, _any_of(calendars[k]), resources):
                working_times[k] = working
        return working_times

    def substitute(self, j: int, m: int) -> int:
        """A kept mode that is at least as good as mode m, or failing that any kept mode."""
        if m in self.modes[j]:
            return m
        resources = self.reduction.resources
        better = (b for b in self.modes[j] if dominates(self.instance, j, b, m, resources))
        return next(better, self.modes[j][0])

    @cached_property
    def graph(self) -> "nx.DiGraph":
        """An arc for each pair of linked activities."""
        import networkx as nx

        graph = nx.empty_graph(len(self), nx.DiGraph)
        graph.add_edges_from(self.arcs())
        return graph

    @cached_property
    def is_sequential(self) -> bool:
        """Whether every link makes its successor wait for its predecessor's finish, and no more."""
        return not self.back_links and all(link.is_sequential for link in self.instance.links)

    @property
    def back_links(self) -> tuple[Link, ...]:
        return self.instance.back_links

    @cached_property
    def units(self) -> list[int]:
        """For each activity, the number of its cycle structure: those that maximal lags tie."""
        import networkx as nx

        graph = nx.DiGraph(self.graph)
        graph.add_edges_from((link.predecessor, link.successor) for link in self.back_links)
        numbers = nx.condensation(graph).graph["mapping"]
        return [numbers[j] for j in range(len(self))]

    def arcs(self, *, sequential_only: bool = False) -> list[tuple[int, int]]:
        """The linked pairs, with the arcs into each activity before those out of it."""
        links = (link for j in self.instance.order for link in self.instance.links_into[j])
        kept = (link for link in links if link.is_sequential or not sequential_only)
        return [(link.predecessor, link.successor) for link in kept]

    @cached_property
    def ancestors(self) -> list[int]:
        """For each activity, a bit for every activity that must finish before it starts."""
        is_known = len(self) <= MOST_ACTIVITIES and ANCESTRY.covers(self.instance)
        arcs = self.arcs(sequential_only=True) if is_known else ()
        return ancestry(len(self), arcs)

    @cached_property
    def descendant_counts(self) -> list[int]:
        """How many activities follow each; in very large networks, how many do so directly."""
        if len(self) > MOST_ACTIVITIES:
            return [len(self.graph.succ[j]) for j in self.graph]
        descendants = ancestry(len(self), ((j, i) for i, j in reversed(self.arcs())))
        return [bits.bit_count() for bits in descendants]

    @cached_property
    def links_into(self) -> list[list[Link]]:
        """The links into each activity, without the plain ones that others imply."""
        reduced = []
        for links in self.instance.links_into:
            implied = 0
            for link in links:
                if link.is_sequential:
                    implied |= self.ancestors[link.predecessor]
            reduced.append(
                [
                    link
                    for link in dict.fromkeys(links)
                    if link.lag or not link.is_sequential or not implied >> link.predecessor & 1
                ]
            )
        return reduced

    @cached_property
    def constraints_into(self) -> list[list[Link]]:
        """The links and back links into each activity."""
        into = [list(links) for links in self.links_into]
        for link in self.back_links:
            into[link.successor].append(link)
        return into

    @cached_property
    def constraints_from(self) -> list[list[Link]]:
        out: list[list[Link]] = [[] for _ in self.constraints_into]
        for link in chain(*self.constraints_into):
            out[link.predecessor].append(link)
        return out

    @cached_property
    def objective(self) -> ObjectiveFunction:
        return replace(self.instance.objective_function, horizon=self.horizon)

    def score(self, schedule: Schedule) -> int:
        return self.objective.score(schedule.ends(self.instance)) + schedule.extra(self.instance)


def _any_of(calendars: set[WorkCalendar | None]) -> WorkCalendar | None:
    """The time that one of them works. None stands for every period."""
    if None in calendars:
        return None
    return functools.reduce(WorkCalendar.joined_with, filter(None, calendars))


def _finish_from(instance: Instance, j: int, m: int, start: int) -> int:
    """-1 if the mode cannot start just then."""
    first, finish = instance.first_span(j, m, start)
    return finish if first == start else -1
