"""Finds, with CPMpy, a minimal set of an instance's own constraints that cannot all hold."""

from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.tools.explain.utils import make_assump_model

from mrcpsp_cp.models.cpmpy_toolkit import CpmpyToolkit
from mrcpsp_cp.models.cpsat import configure
from mrcpsp_cp.models.magnitudes import TooLarge
from mrcpsp_cp.models.pauses import paused_modes
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.models.tuning import LINEAR
from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.network.measures import users_by_resource
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.cycles import impossible_cycle
from mrcpsp_cp.problem.stop import Stop

# After presolve, a core may name a literal that was never assumed (OR-Tools 5141).
_FOR_CORES = {**LINEAR, "cp_model_presolve": False}


class Kind(Enum):
    """Each kind's index is an activity's, a link's or a resource's."""

    STARTED = auto()
    NOW = auto()
    RELEASE = auto()
    DEADLINE = auto()
    BREAKS = auto()
    LINK = auto()
    MAXIMAL_LAG = auto()
    RESOURCE = auto()


class Rule(NamedTuple):
    kind: Kind
    of: int


class Refutation(NamedTuple):
    rules: list[Rule]
    is_minimal: bool


def conflicting_rules(
    instance: Instance, commitments: Commitments, stop: Stop
) -> Refutation | None:
    """None if there is a schedule, or if the stop falls due before a conflict is proved."""
    if instance.impossible_cycle:
        return _cycle(instance, stop)
    # A conflict that needs no renewable resource is easier both to find and to read.
    for with_renewables in (False, True):
        with suppress(TooLarge):
            if core := _Rules(instance, commitments, with_renewables).minimal_core(stop):
                return core
    return None


def _cycle(instance: Instance, stop: Stop) -> Refutation:
    cycle, is_minimal = instance.impossible_cycle, True
    for link in instance.impossible_cycle:
        if is_minimal := not stop.is_due:
            cycle = impossible_cycle(instance, [other for other in cycle if other != link]) or cycle
    rules = {link.back: Rule(Kind.MAXIMAL_LAG, index) for index, link in enumerate(instance.links)}
    rules |= {link: Rule(Kind.LINK, index) for index, link in enumerate(instance.links)}
    return Refutation([rules[link] for link in cycle], is_minimal)


class _Rules:
    """The instance as given, with every constraint but the modes' durations open to doubt."""

    def __init__(self, instance: Instance, commitments: Commitments, with_renewables: bool) -> None:
        self._instance, self._horizon = instance, instance.horizon + commitments.now
        self._hard: list[Any] = []
        self._soft: dict[Rule, Any] = {}
        self._place_activities()
        self._keep_dates(commitments)
        self._respect_links()
        for k, users in enumerate(users_by_resource(instance)):
            if users and not instance.resources[k].renewable:
                spent = cp.sum([self._demand(j, k) for j in users])
                self._soft[Rule(Kind.RESOURCE, k)] = spent <= instance.resources[k].capacity
            elif users and with_renewables:
                self._limit_renewable(k, users)

    def _place_activities(self) -> None:
        activities = self._instance.activities
        self._start = [cp.intvar(0, self._horizon) for _ in activities]
        self._finish = [cp.intvar(0, self._horizon) for _ in activities]
        self._chosen = [[cp.boolvar() for _ in activity.modes] for activity in activities]
        self._duration = [
            self._paused(j)
            if j in self._instance.pausing
            else self._by_mode(j, [m.duration for m in a.modes])
            for j, a in enumerate(activities)
        ]
        for j, chosen in enumerate(self._chosen):
            self._hard += [
                cp.sum(chosen) == 1,
                self._start[j] + self._duration[j] == self._finish[j],
            ]

    def _paused(self, j: int) -> Any:
        """The time from start to finish. Without its rule, the activity may pause as it likes."""
        instance, kit = self._instance, CpmpyToolkit("ortools")
        durations = [mode.duration for mode in instance.activities[j].modes]
        modes = {m: (own, instance.working_time(j, m)) for m, own in enumerate(durations)}
        span, elapsed = (self._start[j], self._finish[j]), cp.intvar(0, self._horizon)
        by_mode = paused_modes(kit, str(j), modes, span, range(self._horizon)).constraints
        holds = [self._chosen[j][m].implies(cp.all(own)) for m, own in by_mode.items()]
        self._soft[Rule(Kind.BREAKS, j)] = cp.all(holds)
        self._hard += [*kit.model.constraints, elapsed >= self._by_mode(j, durations)]
        return elapsed

    def _by_mode(self, j: int, amounts: list[int]) -> Any:
        variable = cp.intvar(min(amounts), max(amounts))
        terms = [amount * chosen for amount, chosen in zip(amounts, self._chosen[j], strict=True)]
        self._hard.append(variable == cp.sum(terms))
        return variable

    def _demand(self, j: int, k: int) -> Any:
        timeless = not self._instance.resources[k].renewable
        modes = self._instance.activities[j].modes
        return self._by_mode(j, [m.demands.get(k, 0) * (timeless or m.duration > 0) for m in modes])

    def _keep_dates(self, commitments: Commitments) -> None:
        for j, activity in enumerate(self._instance.activities):
            if j in commitments.started:
                mode, start = commitments.started[j]
                stays = (self._start[j] == start) & self._chosen[j][mode]
                self._soft[Rule(Kind.STARTED, j)] = stays
            elif commitments.now:
                self._soft[Rule(Kind.NOW, j)] = self._start[j] >= commitments.now
            if self._instance.releases[j]:
                self._soft[Rule(Kind.RELEASE, j)] = self._start[j] >= self._instance.releases[j]
            if activity.deadline is not None:
                self._soft[Rule(Kind.DEADLINE, j)] = self._finish[j] <= activity.deadline

    def _respect_links(self) -> None:
        spans = list(zip(self._start, self._finish, strict=True))
        for index, link in enumerate(self._instance.links):
            slack = link.slack(spans[link.predecessor], spans[link.successor])
            self._soft[Rule(Kind.LINK, index)] = slack >= 0
            if back := link.back:
                slack = back.slack(spans[back.predecessor], spans[back.successor])
                self._soft[Rule(Kind.MAXIMAL_LAG, index)] = slack >= 0

    def _limit_renewable(self, k: int, users: list[int]) -> None:
        resource, needs = self._instance.resources[k], {j: self._demand(j, k) for j in users}
        usage = [(self._start[j], self._duration[j], self._finish[j], needs[j]) for j in users]
        ends = [time for time, _ in resource.steps[1:]] + [self._horizon]
        for (start, level), end in zip(resource.steps, ends, strict=True):
            if level < resource.peak and start < end:
                usage.append((start, end - start, end, resource.peak - level))
        # A variable capacity lets the rule be dropped without decomposing the constraint.
        capacity = cp.intvar(resource.peak, resource.peak + sum(n.ub for n in needs.values()))
        self._hard.append(cp.Cumulative(*map(list, zip(*usage, strict=True)), capacity))
        self._soft[Rule(Kind.RESOURCE, k)] = capacity <= resource.peak

    def minimal_core(self, stop: Stop) -> Refutation | None:
        """Drop each rule of a core in turn, and keep it only if the rest can then hold."""
        if not self._soft or stop.is_due:
            return None
        model, _, switches = make_assump_model(list(self._soft.values()), self._hard)
        rule_of = {switch.name: rule for switch, rule in zip(switches, self._soft, strict=True)}
        solver = cp.SolverLookup.get("ortools")
        for constraint in model.constraints:
            if stop.is_due:
                return None
            solver.add(constraint)

        undecided = []

        def is_refuted(assumed: list[Any]) -> bool:
            configure(solver.ort_solver, solver.ort_model, Effort(stop, tuning=_FOR_CORES))
            with stop.interrupting(solver.ort_solver.stop_search):
                solver.solve(assumptions=assumed)
            status = solver.status().exitstatus.name
            undecided.append(status == "UNKNOWN")
            return status == "UNSATISFIABLE"

        if not is_refuted(list(switches)):
            return None
        needed: list[Any] = []
        doubted = list(solver.get_core())
        while doubted and not stop.is_due:
            switch = doubted.pop()
            if is_refuted(needed + doubted):
                core = {switch.name for switch in solver.get_core()}
                doubted = [other for other in doubted if other.name in core]
            else:
                needed.append(switch)
        rules = [rule_of[switch.name] for switch in needed + doubted]
        return Refutation(rules, is_minimal=not doubted and not any(undecided))
