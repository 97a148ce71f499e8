"""Finds a minimal set of an instance's own constraints that cannot all hold."""

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple

from mrcpsp_cp.models.cpsat import CpSatToolkit
from mrcpsp_cp.models.formulation import OutOfTime
from mrcpsp_cp.models.interval import IntervalFormulation
from mrcpsp_cp.models.lulls import lulls
from mrcpsp_cp.models.magnitudes import TooLarge
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import Expression, SolveOptions
from mrcpsp_cp.models.tuning import LINEAR
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.network.profiles import Profiles
from mrcpsp_cp.network.reduction import Reduction
from mrcpsp_cp.network.windows import Window
from mrcpsp_cp.problem import Instance, Placement, Status
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.stop import Stop

CONFLICTS = Support("the search for a conflict", OF_PLANS)

# After presolve, a core may name a literal that was never assumed (OR-Tools 5141).
_FOR_CORES = {**LINEAR, "cp_model_presolve": False}


class ClauseKind(Enum):
    """The kinds of rule that a conflict can name. Each is of one activity, link or resource."""

    STARTED = auto()
    NOW = auto()
    RELEASE = auto()
    PIN = auto()
    DEADLINE = auto()
    BREAKS = auto()
    LINK = auto()
    MAXIMAL_LAG = auto()
    RESOURCE = auto()


class Clause(NamedTuple):
    kind: ClauseKind
    of: int


class Refutation(NamedTuple):
    rules: list[Clause]
    is_minimal: bool


def conflicting_rules(
    instance: Instance, commitments: Commitments, stop: Stop
) -> Refutation | None:
    """Rules that cannot all hold. None if they can, or if no conflict is proved in time."""
    if instance.impossible_cycle:
        return _cycle(instance, stop)
    # A conflict that needs no renewable resource is easier both to find and to read.
    for with_renewables in (False, True):
        with suppress(TooLarge, OutOfTime):
            scope = _free_of_rules(instance, commitments, with_renewables)
            patience = stop if with_renewables else stop.within(stop.remaining / 2)
            if core := _minimal_core(_Rules(scope, stop), patience, stop):
                return core
    return None


def _cycle(instance: Instance, stop: Stop) -> Refutation:
    cycle = instance.impossible_cycle
    is_minimal = True
    for link in instance.impossible_cycle:
        if is_minimal := not stop.is_due:
            cycle = (
                instance.impossible_cycle_among([other for other in cycle if other != link])
                or cycle
            )
    links = list(enumerate(instance.timed_links))
    rules = {link.back: Clause(ClauseKind.MAXIMAL_LAG, index) for index, link in links}
    rules |= {link: Clause(ClauseKind.LINK, index) for index, link in links}
    return Refutation([rules[link] for link in cycle], is_minimal)


def _free_of_rules(instance: Instance, commitments: Commitments, with_renewables: bool) -> Scope:
    """The problem with every mode and time open, since any rule may be dropped."""
    horizon = instance.horizon + commitments.now
    count = len(instance.activities)
    modes = [tuple(range(len(activity.modes))) for activity in instance.activities]
    limited = frozenset(
        k for k, resource in enumerate(instance.resources) if with_renewables or resource.is_budget
    )
    reduction = Reduction(modes, limited, non_executable=0, inefficient=0)
    network = Network(instance, reduction, (0,) * count, (horizon,) * count, horizon, commitments)
    shortest = [min(mode.duration for mode in activity.modes) for activity in instance.activities]
    windows = {
        j: Window(modes[j], 0, horizon, shortest[j], horizon - shortest[j]) for j in range(count)
    }
    budgets = {k: instance.resources[k].capacity for k in network.nonrenewables}
    return Scope(Subproblem(network, windows), windows, Profiles(network), budgets, ends=[])


class _Rules(IntervalFormulation):
    """The model with a switch on each constraint but the modes' durations, and no objective."""

    kit: CpSatToolkit

    def __init__(self, scope: Scope, stop: Stop) -> None:
        network = scope.subproblem.network
        CONFLICTS.require(network)
        self.switches: dict[Clause, Expression] = {}
        self._lulls = lulls(network.instance, network.commitments, network.horizon)
        super().__init__(scope, CpSatToolkit(), stop)

    def _build(self) -> None:
        self._choose_modes_and_times()
        self._keep_dates()
        self._respect_links()
        self._limit_renewables()
        self._limit_nonrenewables()

    def _switch(self, kind: ClauseKind, index: int) -> Expression:
        rule = Clause(kind, index)
        if rule not in self.switches:
            self.switches[rule] = self.kit.boolean(f"{kind.name.lower()}_{index}", None)
        return self.switches[rule]

    def _require(self, kind: ClauseKind, index: int, constraint: Any) -> None:
        self.kit.require_if(self._switch(kind, index), constraint)

    def _time(self, earliest: int, latest: int, name: str, hint: int | None) -> Expression:
        return self.kit.integer_outside(earliest, latest, self._lulls, name)

    def _longest_span(self, j: int) -> int:
        return self.network.horizon

    def _pause_over_breaks(self, j: int, hint: Placement | None) -> None:
        """Make an activity pause just when it must, as long as that rule is switched on."""
        durations = {m: self.network.duration(j, m) for m in self.chosen[j]}
        self.kit.require(self.finish[j] >= self.start[j] + self._by_mode(j, f"work_{j}", durations))
        for m, constraints in self._pausing(j, hint).constraints.items():
            for constraint in constraints:
                self._require_of_the_mode(j, m, constraint)

    def _require_of_the_mode(self, j: int, m: int, constraint: Any) -> None:
        self.kit.require_if([self._switch(ClauseKind.BREAKS, j), self.chosen[j][m]], constraint)

    def _keep_dates(self) -> None:
        instance = self.network.instance
        commitments = self.network.commitments
        for j, activity in self._in_time(enumerate(instance.activities)):
            if j in commitments.started:
                mode, start, *_ = commitments.started[j]
                self._require(ClauseKind.STARTED, j, self.start[j] == start)
                self._require(ClauseKind.STARTED, j, self.chosen[j][mode] == 1)
            elif commitments.now and j not in commitments.junctions:
                self._require(ClauseKind.NOW, j, self.start[j] >= commitments.now)
            if instance.releases[j]:
                self._require(ClauseKind.RELEASE, j, self.start[j] >= instance.releases[j])
            if activity.pin is not None:
                self._require(ClauseKind.PIN, j, self.start[j] == activity.pin)
            if activity.deadline is not None:
                self._require(ClauseKind.DEADLINE, j, self.finish[j] <= activity.deadline)

    def _respect_links(self) -> None:
        for index, link in self._in_time(enumerate(self.network.instance.timed_links)):
            self._require(ClauseKind.LINK, index, self._slack(link) >= 0)
            if back := link.back:
                self._require(ClauseKind.MAXIMAL_LAG, index, self._slack(back) >= 0)

    def _limit_load(
        self, k: int, usage: list[tuple[Any, Expression]], peak: int, most: int
    ) -> None:
        # A variable capacity lets the rule be dropped without decomposing the constraint.
        capacity = self.kit.integer(peak, peak + most, f"capacity_{k}", None)
        self.kit.cumulative(usage, capacity)
        self._require(ClauseKind.RESOURCE, k, capacity <= peak)
        for _, demand in usage:  # implied, and spares a search through every start
            self._require(ClauseKind.RESOURCE, k, demand <= peak)

    def _limit_spending(self, k: int, spent: Sequence[tuple[int, Expression]], budget: int) -> None:
        if spent:
            self._require(ClauseKind.RESOURCE, k, self.kit.weighted_sum(spent) <= budget)


def _minimal_core(model: _Rules, patience: Stop, stop: Stop) -> Refutation | None:
    """Drop each rule of a core in turn, and keep it only if the rest can then hold.

    None if there is no core, or if `patience` falls due before the first is found.
    """

    def check(rules: list[Clause], stop: Stop) -> tuple[Status, list[Clause]]:
        switches = {rule: model.switches[rule] for rule in rules}
        return model.kit.find_core(switches, SolveOptions(stop, tuning=_FOR_CORES))

    status, doubted = check(list(model.switches), patience)
    if status is not Status.INFEASIBLE:
        return None
    needed: list[Clause] = []
    is_minimal = True
    while doubted and not stop.is_due:
        rule = doubted.pop()
        status, core = check(needed + doubted, stop)
        if status is Status.INFEASIBLE:
            doubted = [other for other in doubted if other in core]
        else:
            needed.append(rule)
            is_minimal = is_minimal and status is not Status.UNKNOWN
    return Refutation(needed + doubted, is_minimal and not doubted)
