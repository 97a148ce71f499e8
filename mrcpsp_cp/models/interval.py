"""The interval form: one interval for each activity, with a variable duration and demands.

An optional interval for each mode proves no sooner, nor do literals that order incompatible modes.
"""

import math
from collections.abc import Mapping
from typing import Any

from mrcpsp_cp.models.formulation import Formulation
from mrcpsp_cp.models.pauses import Pausing, paused_modes
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.toolkit import Expression, Interval, Toolkit
from mrcpsp_cp.problem import Placement
from mrcpsp_cp.problem.time.working_time import WorkingTime
from mrcpsp_cp.stop import Stop


class IntervalFormulation(Formulation):
    """An activity that is left out takes no time and demands nothing."""

    def __init__(self, scope: Scope, kit: Toolkit, stop: Stop) -> None:
        self.intervals: dict[int, Any] = {}
        self._worked: dict[WorkingTime, dict[int, Any]] = {}
        self._staying: dict[tuple[int, int, range], Expression] = {}
        super().__init__(scope, kit, stop)

    def _place(self, j: int, hint: Placement | None) -> None:
        kit = self.kit
        window = self.scope.windows[j]
        if len(window.modes) == 1 and j not in self.left_out:
            self.chosen[j] = {window.modes[0]: 1}
        else:
            self.chosen[j] = {
                m: kit.boolean(f"mode_{j}_{m}", self._hinted(hint is not None and hint.mode == m))
                for m in window.modes
            }
            left_out = [self.left_out[j]] if j in self.left_out else []
            kit.exactly_one([*self.chosen[j].values(), *left_out])

        first = hint.start if hint else window.earliest_start
        durations = {m: self.network.duration(j, m) for m in window.modes}
        last = self._hinted(hint.finish if hint else first)
        pauses = self._may_pause(j)
        if pauses:
            least = 0 if j in self.left_out else min(durations.values())
            most = min(self._longest_span(j), window.latest_finish - window.earliest_start)
            duration = kit.integer(least, most, f"duration_{j}", last and last - first)
        else:
            duration = self._by_mode(j, f"duration_{j}", durations)
        earliest = window.earliest_start
        latest = window.latest_start
        self.start[j] = start = self._time(earliest, latest, f"start_{j}", self._hinted(first))
        if j in self.left_out:
            kit.require_if(self.left_out[j], start <= window.earliest_start)
        if isinstance(duration, int):
            self.finish[j] = start + duration
        else:
            least = window.earliest_start if j in self.left_out else window.earliest_finish
            self.finish[j] = self._time(least, window.latest_finish, f"finish_{j}", last)
        self.intervals[j] = kit.interval(Interval(start, duration, self.finish[j]), f"activity_{j}")
        if pauses:
            self._pause_over_breaks(j, hint)

    def _time(self, earliest: int, latest: int, name: str, hint: int | None) -> Expression:
        return self.kit.integer(earliest, latest, name, hint)

    def _may_pause(self, j: int) -> bool:
        return any(self.network.instance.working_time(j, m) for m in self.scope.windows[j].modes)

    def _longest_span(self, j: int) -> int:
        return self.network.instance.longest[j]

    def _modes(self, j: int) -> dict[int, tuple[int, WorkingTime | None]]:
        """The duration and working time of each mode that is open."""
        network = self.network
        modes = self.scope.windows[j].modes
        return {m: (network.duration(j, m), network.instance.working_time(j, m)) for m in modes}

    def _pausing(self, j: int, hint: Placement | None) -> Pausing:
        window = self.scope.windows[j]
        within = range(window.earliest_start, window.latest_finish)
        hinted = hint.span if hint else None
        return paused_modes(self.kit, str(j), self._modes(j), self._span(j), within, hinted)

    def _pause_over_breaks(self, j: int, hint: Placement | None) -> None:
        modes = self._modes(j)
        pausing = self._pausing(j, hint)
        for m, constraints in pausing.constraints.items():
            for constraint in constraints:
                self.kit.require_when(self.chosen[j][m], constraint)
        if j in self.left_out:
            self.kit.require_if(self.left_out[j], self.finish[j] <= self.start[j])
            return
        for working, (first, last) in pausing.ends.items():
            durations_in_it = {
                m: duration
                for m, (duration, other) in modes.items()
                if duration and other == working
            }
            if len(durations_in_it) == len(modes):
                self._lags.know(f"start_{j}", working, first.number)
                self._lags.know(f"after_start_{j}", working, first.number + 1)
                self._lags.know(f"finish_{j}", working, last.number + 1)
            name = f"worked_{j}_{min(durations_in_it)}"
            durations = dict.fromkeys(modes, min(durations_in_it.values())) | durations_in_it
            worked = Interval(first.number, self._by_mode(j, name, durations), last.number + 1)
            self._worked.setdefault(working, {})[j] = self.kit.interval(worked, name)

    def _by_mode(self, j: int, name: str, amounts: Mapping[int, int]) -> Expression:
        """A variable that equals the amount of whichever mode is chosen."""
        values = set(amounts.values())
        if j in self.left_out:
            values.add(0)
        if len(values) == 1:
            return values.pop()
        hint = self._hint(j)
        variable = self.kit.among(values, name, amounts.get(hint.mode) if hint else self._hinted(0))
        terms = ((amounts[m], chosen) for m, chosen in self.chosen[j].items())
        self.kit.require(variable == self.kit.weighted_sum(terms))
        return variable

    def _limit_renewables(self) -> None:
        super()._limit_renewables()
        for number, (demands, capacity) in enumerate(self._in_time(self.subproblem.implied)):
            usage = []
            for j in sorted(demands.keys() & self.chosen.keys()):
                amounts = {m: demands[j][m] for m in self.chosen[j]}
                usage.append(
                    (self.intervals[j], self._by_mode(j, f"implied_{j}_{number}", amounts))
                )
            self.kit.cumulative(usage, capacity)

    def _limit_renewable(self, k: int, users: list[int]) -> None:
        options = self.network.options
        usage = []
        demands = {j: {m: options[j][m].demands.get(k, 0) for m in self.chosen[j]} for j in users}
        unit = math.gcd(*(amount for by_mode in demands.values() for amount in by_mode.values()))
        for j in users:
            amounts = {m: amount // unit for m, amount in demands[j].items()}
            usage.append((self.intervals[j], self._by_mode(j, f"demand_{j}_{k}", amounts)))
        spans = self.scope.profiles[k].between(*self.scope.span(users))
        steps = [(start, end, free // unit) for start, end, free in spans]
        peak = max(free for *_, free in steps)
        for start, end, free in steps:
            if free < peak:
                taken = self.kit.interval(Interval(start, end - start, end), f"taken_{k}_{start}")
                usage.append((taken, peak - free))
        self._limit_load(
            k, usage, peak, sum(max(by_mode.values()) for by_mode in demands.values()) // unit
        )
        # Implied: counted in working periods no duration stretches, which propagates better.
        for working, intervals in self._worked.items():
            alike = [
                (intervals[j], demand)
                for j, (_, demand) in zip(users, usage, strict=False)
                if j in intervals
                and all(
                    self.network.instance.working_time(j, m) == working
                    for m, n in demands[j].items()
                    if n
                )
            ]
            if alike[1:]:
                self.kit.cumulative(alike, peak)

    def _limit_load(
        self, k: int, usage: list[tuple[Any, Expression]], peak: int, most: int
    ) -> None:
        """`most` is what the resource's users could need at once."""
        self.kit.cumulative(usage, peak)

    def _stays(self, j: int, mode: int, starts: range) -> Expression:
        if (j, mode, starts) not in self._staying:
            kit = self.kit
            start = self.start[j]
            hint = self._hint(j)
            name = f"{j}_{mode}_{starts.start}_{starts.stop}"
            time = hint.start if hint else 0
            early = kit.boolean(f"early_{name}", self._hinted(time < starts.start))
            late = kit.boolean(f"late_{name}", self._hinted(time >= starts.stop))
            stays = kit.boolean(
                f"stays_{name}",
                self._hinted(hint is not None and hint.mode == mode and time in starts),
            )
            kit.require_if(early, start < starts.start)
            kit.require_if(late, start >= starts.stop)
            kit.require_if(stays, start >= starts.start)
            kit.require_if(stays, start < starts.stop)
            kit.require(stays <= self.chosen[j][mode])
            kit.require(stays + early + late >= self.chosen[j][mode])
            self._staying[j, mode, starts] = stays
        return self._staying[j, mode, starts]


class Relaxation(IntervalFormulation):
    """Chooses modes under the links, the budgets and each resource's total work.

    Activities may overlap freely, so its optimum is a lower bound and its times are no schedule.
    """

    def _limit_renewables(self) -> None:
        pass


class ModeSelection(Relaxation):
    """Chooses modes under the links and the budgets alone."""

    def _make_room_for_work(self) -> None:
        pass
