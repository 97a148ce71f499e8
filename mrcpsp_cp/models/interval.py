"""The interval form: one interval for each activity, with a variable duration and demands.

An optional interval for each mode proves no sooner, nor do literals that order incompatible modes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mrcpsp_cp.models.formulation import Formulation
from mrcpsp_cp.models.holding import Use, limits_of
from mrcpsp_cp.models.pauses import Pausing, paused_modes, working_period
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.toolkit import Expression, Interval, Toolkit
from mrcpsp_cp.problem import Mode, PartDemand, Placement
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.time.shifts import Shift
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
                self._require_of_the_mode(j, m, constraint)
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
        most = sum(max(by_mode.values()) for by_mode in demands.values()) // unit
        peak = self._limit_by_steps(k, usage, steps, most)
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

    def _limit_by_steps(
        self,
        k: int,
        usage: list[tuple[Any, Expression]],
        steps: list[tuple[int, int, int]],
        most: int,
    ) -> int:
        """Each step is a start, an end and what is free. Returns the highest of them."""
        peak = max(free for *_, free in steps)
        taken = [
            (
                self.kit.interval(Interval(start, end - start, end), f"taken_{k}_{start}"),
                peak - free,
            )
            for start, end, free in self._in_time(steps)
            if free < peak
        ]
        self._limit_load(k, [*usage, *taken], peak, most)
        return peak

    def _limit_holds(self, k: int) -> None:
        uses = []
        for j, modes in self.chosen.items():
            needs = {m: self.network.needs[j][m] for m in modes}
            for c, calendar in enumerate(dict.fromkeys(mode.calendar for mode in needs.values())):
                amounts = {
                    m: n.demands.get(k, 0) * (n.calendar == calendar) for m, n in needs.items()
                }
                if most := max(amounts.values()):
                    amount = self._by_mode(j, f"held_{j}_{k}_{c}", amounts)
                    uses.append(Use(self.intervals[j], amount, most, calendar))
        shifts = self.network.shifts.get(k, ())
        self._limit_uses(k, [*uses, *self._uses_for_parts(k), *self._fixed_uses(k)], shifts)

    def _limit_uses(self, k: int, uses: list[Use], shifts: Sequence[Shift]) -> None:
        if not (uses and self.chosen):
            return
        capacity = Profile(self.network.instance.resources[k])
        spans = [placement.span for placement in self.subproblem.fixed.values()]
        starts, finishes = zip(self.scope.span(list(self.chosen)), *spans, strict=True)
        for working, steps in limits_of(uses, capacity, shifts, (min(starts), max(finishes) + 1)):
            usage = [(use.interval, use.amount) for use in working]
            self._limit_by_steps(k, usage, steps, sum(use.most for use in working))

    def _fixed_uses(self, k: int) -> Iterator[Use]:
        for j, placement in self.subproblem.fixed.items():
            mode = self.network.needs[j][placement.mode]
            holds = self.network.instance.holds(j, placement) if k in mode.peaks else ()
            for _, amount, start, end, _ in (hold for hold in holds if hold.resource == k):
                interval = self.kit.interval(Interval(start, end - start, end), f"fixed_{j}_{k}")
                yield Use(interval, amount, amount, mode.calendar)

    def _uses_for_parts(self, k: int, modes: Sequence[Sequence[Mode]] = ()) -> Iterator[Use]:
        for j, chosen in self.chosen.items():
            for m in chosen:
                mode = (modes or self.network.needs)[j][m]
                for part in (part for part in mode.parts if part.resource == k):
                    amounts = dict.fromkeys(chosen, 0) | {m: part.amount}
                    amount = self._by_mode(j, f"part_{j}_{m}_{k}_{part.first}", amounts)
                    yield Use(self._part(j, m, part), amount, part.amount, mode.calendar)

    def _part(self, j: int, m: int, part: PartDemand) -> Any:
        """The interval of a part, which lies anywhere unless its mode is chosen."""
        kit = self.kit
        name = f"part_{j}_{m}_{part.resource}_{part.first}"
        length = part.end - part.first
        working = self.network.instance.working_time(j, m)
        if working is None:
            start = self.start[j] + part.first
            return kit.interval(Interval(start, length, start + length), name)
        window = self.scope.windows[j]
        numbers = range(working.worked(window.earliest_start), working.worked(window.latest_finish))
        if not numbers:  # the mode is never chosen
            return self.intervals[j]
        start, first, last = (
            working_period(kit, f"{name}_{which}", working, numbers, None) for which in range(3)
        )
        self._require_of_the_mode(j, m, start.time == self.start[j])
        self._require_of_the_mode(j, m, first.number == start.number + part.first)
        self._require_of_the_mode(j, m, last.number == start.number + part.end - 1)
        span = kit.integer(1, window.latest_finish - window.earliest_start, f"{name}_span", None)
        return kit.interval(Interval(first.time, span, last.time + 1), name)

    def _require_of_the_mode(self, j: int, m: int, constraint: Any) -> None:
        """Require what follows from the pauses of a mode, if that is chosen."""
        self.kit.require_when(self.chosen[j][m], constraint)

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
