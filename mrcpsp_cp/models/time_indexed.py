"""The time-indexed form (Talbot; Toffolo and others): a 0-1 variable for each mode and start."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from mrcpsp_cp.models.formulation import Formulation
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.toolkit import Expression, Toolkit
from mrcpsp_cp.problem import InputError, Placement
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.stop import Stop

MOST_VARIABLES = 300_000
MOST_COEFFICIENTS = 6_000_000


class TimeIndexedFormulation(Formulation):
    """`starts_at[j][m, t]` is 1 if activity j starts at t in mode m. Every row is linear."""

    def __init__(self, scope: Scope, kit: Toolkit, stop: Stop) -> None:
        require_modest_size(scope)
        self.starts_at: dict[int, dict[tuple[int, int], Expression]] = {}
        super().__init__(scope, kit, stop)

    def _place(self, j: int, hint: Placement | None) -> None:
        kit = self.kit
        window = self.scope.windows[j]
        instance = self.network.instance
        self.starts_at[j] = x = {
            (m, t): kit.boolean(f"x_{j}_{m}_{t}", self._hinted(hint == (m, t)))
            for m in window.modes
            for t in self._in_time(_starts(self.scope, j, m))
            if not (working := instance.working_time(j, m)) or working.is_on(t)
        }
        left_out = [(window.earliest_start, self.left_out[j])] if j in self.left_out else []
        kit.exactly_one([*x.values(), *(literal for _, literal in left_out)])
        self.start[j] = kit.weighted_sum([(t, x[m, t]) for m, t in x] + left_out)
        self.finish[j] = kit.weighted_sum(
            [(instance.finish(j, m, t), x[m, t]) for m, t in x] + left_out
        )
        self.chosen[j] = {m: self._stays(j, m, _starts(self.scope, j, m)) for m in window.modes}

    def _limit_renewable(self, k: int, users: list[int]) -> None:
        if k not in self.network.held_at_times:
            self._limit_runs(k, users, self.scope.profiles[k])

    def _limit_holds(self, k: int) -> None:
        profile = Profile(self.network.instance.resources[k])
        for j, placement in self.subproblem.fixed.items():
            for start, finish, amount in self._runs(j, placement, k):
                profile.occupy(start, finish, amount)
        if min(profile.free) < 0:
            self.kit.require(False)
        needs = self.network.needs
        users = [
            j for j, modes in self.chosen.items() if any(k in needs[j][m].peaks for m in modes)
        ]
        self._limit_runs(k, users, profile)

    def _runs(self, j: int, placement: Placement, k: int) -> Iterator[tuple[int, int, int]]:
        holds = (hold for hold in self.network.instance.holds(j, placement) if hold.resource == k)
        return ((*run, hold.amount) for hold in holds for run in hold.runs())

    def _limit_runs(self, k: int, users: list[int], profile: Profile) -> None:
        """A row for each period in which the load can rise or the capacity changes."""
        instance = self.network.instance
        runs = [
            (*run, x)
            for j in users
            for (m, start), x in self._in_time(self.starts_at[j].items())
            for run in self._runs(j, instance.placement(j, m, start), k)
        ]
        periods = sorted({*profile.times, *(start for start, *_ in runs)})
        running: dict[int, list[tuple[int, Expression]]] = defaultdict(list)
        for start, finish, amount, x in self._in_time(runs):
            for period in periods[bisect_left(periods, start) : bisect_left(periods, finish)]:
                running[period].append((amount, x))
        for period in self._in_time(sorted(running)):
            self.kit.at_most(running[period], profile.free_at(period), f"load_{k}_{period}")

    def _stays(self, j: int, mode: int, starts: range) -> Expression:
        x = self.starts_at[j]
        return self.kit.total(x[m, t] for m, t in x if m == mode and t in starts)


def _starts(scope: Scope, j: int, m: int) -> range:
    network = scope.subproblem.network
    return scope.windows[j].starts(network.duration(j, m), network.instance.working_time(j, m))


def require_modest_size(scope: Scope) -> None:
    network = scope.subproblem.network
    choices = [(j, m) for j, window in scope.windows.items() for m in window.modes]
    variables = sum(len(_starts(scope, j, m)) for j, m in choices)
    coefficients = 0
    for j, m in choices:
        mode = network.needs[j][m]
        span = network.instance.longest[j] if network.instance.working_time(j, m) else mode.duration
        periods = max(mode.duration, min(span, variables))
        rows = sum(periods if k in scope.profiles else 1 for k in mode.peaks)
        links = len(network.constraints_into[j])
        coefficients += len(_starts(scope, j, m)) * (1 + rows + 2 * links)
    if variables > MOST_VARIABLES or coefficients > MOST_COEFFICIENTS:
        raise InputError(
            f"the time-indexed model would have {variables:,} variables and about "
            f"{coefficients:,} coefficients, and the limits are {MOST_VARIABLES:,} and "
            f"{MOST_COEFFICIENTS:,}. The interval form does not grow with the horizon",
            way=Way.CHOOSE_THE_FORM,
            about=["interval"],
        )
