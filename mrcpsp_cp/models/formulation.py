"""What the interval and the time-indexed form of the model have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from mrcpsp_cp.models.ends import End, Scale
from mrcpsp_cp.models.energy import WorkRow, surrogate_rows, work_rows
from mrcpsp_cp.models.lags import Event, Lags
from mrcpsp_cp.models.magnitudes import TooLarge
from mrcpsp_cp.models.pauses import end_in_working_time, periods_before
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import DistanceCut, LinearObjective, Outcome
from mrcpsp_cp.models.toolkit import Expression, SolveOptions, Toolkit, Valuation
from mrcpsp_cp.models.tuning import WITH_CALENDARS
from mrcpsp_cp.problem import Link, Placement, Placements, Status
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.stop import Stop

MODELS = Support("the exact model", OF_PLANS)

Item = TypeVar("Item")
_MOST_FOR_FINER_ROWS = 350


class OutOfTime(Exception):
    """The stop fell due while the model was being built."""


class Formulation(ABC):
    """A subproblem's model, with `start[j]`, `finish[j]` and `chosen[j][m]` for each free j."""

    def __init__(self, scope: Scope, kit: Toolkit, stop: Stop) -> None:
        MODELS.require(scope.subproblem.network)
        self.scope = scope
        self.kit = kit
        self._stop = stop
        self.subproblem, self.network = scope.subproblem, scope.subproblem.network
        self.start: dict[int, Expression] = {}
        self.finish: dict[int, Expression] = {}
        self.chosen: dict[int, dict[int, Expression]] = {}
        self.left_out: dict[int, Expression] = {}
        self._users = scope.users()
        self._lags = Lags(kit)
        self._build()

    def _build(self) -> None:
        self._choose_modes_and_times()
        self._respect_links()
        self._limit_renewables()
        self._limit_nonrenewables()
        self._end_groups()
        self._make_room_for_work()
        self._keep_distances()
        self._minimise_score()

    @abstractmethod
    def _place(self, j: int, hint: Placement | None) -> None:
        """Give a free activity its start, its finish and exactly one mode.

        If it is left out it has no mode, and both starts and finishes at its earliest start.
        """

    @abstractmethod
    def _limit_renewable(self, k: int, users: list[int]) -> None: ...

    @abstractmethod
    def _limit_holds(self, k: int) -> None:
        """Limit a renewable exactly, of which the network's `options` do not say all."""

    @abstractmethod
    def _stays(self, j: int, mode: int, starts: range) -> Expression:
        """1 if a free activity takes this mode and one of these starts, else 0."""

    def _choose_modes_and_times(self) -> None:
        hints = self.subproblem.hint
        for j in self._in_time(self.scope.windows):
            if j in self.subproblem.optional:
                hint = None if hints is None else j not in hints
                self.left_out[j] = self.kit.boolean(f"left_out_{j}", hint)
            self._place(j, self._hint(j))

    def _respect_links(self) -> None:
        # Links to and from fixed activities are already in the windows.
        for j in self._in_time(self.scope.windows):
            for link in self.network.constraints_into[j]:
                if link.predecessor in self.start:
                    self._respect(link)
        for i, j in self.subproblem.precedences:
            self._respect(Link(i, j))

    def _respect(self, link: Link) -> None:
        i = link.predecessor
        j = link.successor
        slack = self._slack(link)
        if j in self.left_out:
            slack += (self.network.horizon + max(link.longest_lag(), 0)) * self.left_out[j]
        elif isinstance(link, CalendarLink) and link.least_lag > 0:  # implied
            self.kit.require(self._slack(link.linear) >= 0)
        if i in self.left_out:
            self.kit.require(self.left_out[i] <= self.left_out.get(j, 0))
        self.kit.require(slack >= 0)

    def _slack(self, link: Link) -> Expression:
        """It is not negative if the link holds."""
        if not isinstance(link, CalendarLink):
            return link.slack(self._span(link.predecessor), self._span(link.successor))
        cause = self._event(link.predecessor, at_finish=link.type.from_finish)
        effect = self._event(link.successor, at_finish=link.type.to_finish)
        return self._lags.slack(link, cause, effect)

    def _event(self, j: int, *, at_finish: bool) -> Event:
        window = self.scope.windows[j]
        hint = self._hint(j)
        hinted = hint.span[at_finish] if hint else window.earliest_start
        if not at_finish:
            times = range(window.earliest_start, window.latest_start + 1)
            return Event(f"start_{j}", self.start[j], times, self._hinted(hinted))
        first = window.earliest_start if j in self.left_out else window.earliest_finish
        times = range(first, window.latest_finish + 1)
        return Event(f"finish_{j}", self.finish[j], times, self._hinted(hinted))

    def _span(self, j: int) -> tuple[Expression, Expression]:
        if j in self.start:
            return self.start[j], self.finish[j]
        return self.subproblem.fixed[j].span

    def _limit_renewables(self) -> None:
        for k in self._in_time(self.scope.profiles):
            if self._users[k]:
                self._limit_renewable(k, self._users[k])
            if k in self.network.held_at_times:
                self._limit_holds(k)

    def _limit_nonrenewables(self) -> None:
        options = self.network.options
        reserved = self.subproblem.reserved
        for k, budget in self._in_time(self.scope.budgets.items()):
            spent = [
                (options[j][m].demands.get(k, 0), chosen)
                for j in self._users[k]
                for m, chosen in self.chosen[j].items()
            ]
            spent += [
                (options[j][reserved[j]].demands.get(k, 0), left_out)
                for j, left_out in self.left_out.items()
                if j in reserved
            ]
            self._limit_spending(k, spent, budget)

    def _limit_spending(self, k: int, spent: Sequence[tuple[int, Expression]], budget: int) -> None:
        self.kit.at_most(spent, budget, f"budget_{k}")

    def _end_groups(self) -> None:
        self.ends = [
            self._end(f"end_{g}", [j for j in group.members if j in self.start], self.scope.ends[g])
            for g, group in enumerate(self.network.objective.groups)
        ]
        self.makespan = self.ends[-1]

    def _end(self, name: str, activities: list[int], least: int) -> End:
        """A variable that is no less than the finish of each of these activities."""
        optional = self.subproblem.optional
        windows = self.scope.windows
        latest = (max(windows[j].latest_finish, optional.get(j, 0)) for j in activities)
        most = max([least, *latest])
        hint = None
        if self.subproblem.hint is not None:
            hint = max([least, *map(self._hinted_end, activities)]) - least
        past = self.kit.integer(0, most - least, f"{name}_past_{least}", hint)
        end = End(past, range(least, most + 1))
        followed = {
            link.predecessor
            for j in activities
            for link in self.network.links_into[j]
            if link.is_sequential and j not in optional
        }
        for j in activities:
            if j in optional:
                self.kit.require(end.time >= self.finish[j] - most * self.left_out[j])
                self.kit.require(end.time >= optional[j] * self.left_out[j])
            elif j not in followed:
                self.kit.require(end.time >= self.finish[j])
        return end

    def _hinted_end(self, j: int) -> int:
        if hint := self._hint(j):
            return hint.finish
        return self.subproblem.optional.get(j, 0)

    def _make_room_for_work(self) -> None:
        """Implied rows, which tie the choice of modes to the ends before any time is fixed."""
        objective = self.network.objective
        subproblem = self.subproblem
        # The finer rows pay for themselves in a proof about one whole, modest project.
        is_whole = not (subproblem.fixed or subproblem.objective or self.left_out)
        is_thorough = is_whole and not objective.parts and len(self.chosen) <= _MOST_FOR_FINER_ROWS
        by_resource = []
        for k in self._in_time(self.scope.profiles):
            if users := [j for j in self._users[k] if j not in self.left_out]:
                groups = {objective.group_of[j] for j in users}
                end = self.ends[groups.pop()] if len(groups) == 1 else self.makespan
                by_resource.append(work_rows(self.scope, k, users, rescaled=is_thorough))
                end = self._without_breaks(end, k, users) or end
                for row in by_resource[-1]:
                    self._require_row(row, end)
        for row in self._in_time(surrogate_rows(self.scope, by_resource) if is_thorough else ()):
            self._require_row(row, self.makespan)

    def _without_breaks(self, end: End, k: int, users: list[int]) -> End | None:
        working = self.network.working_times.get(k)
        options = self.network.options
        if working and any(all(k in options[j][m].demands for m in self.chosen[j]) for j in users):
            return end_in_working_time(
                self.kit, f"last_{k}", working, self.scope.span(users)[0], end
            )
        return None

    def _require_row(self, row: WorkRow, end: End) -> None:
        weights, rate, offset = row.within(self.kit.trust, end.times)
        terms = [(weight, self.chosen[j][m]) for (j, m), weight in weights.items()]
        work = self.kit.weighted_sum([*terms, (-rate, end.past)])
        self.kit.require(work <= offset + rate * end.times.start)

    def _keep_distances(self) -> None:
        for cut in self._in_time(self.subproblem.cuts):
            distance = self.kit.total(self._distance(cut, j) for j in cut.reference)
            if cut.at_most is not None:
                self.kit.require(distance <= cut.at_most)
            if cut.at_least:
                self.kit.require(distance >= cut.at_least)

    def _distance(self, cut: DistanceCut, j: int) -> Expression:
        mode, start, *_ = cut.reference[j]
        penalty = cut.mode_penalty
        starts = range(start - cut.tolerance, start + cut.tolerance + 1)
        if mode in self.chosen.get(j, ()):
            keeps_mode = self.chosen[j][mode]
            stays = self._stays(j, mode, starts)
        else:
            fixed = self.subproblem.fixed.get(j)
            keeps_mode = int(fixed is not None and fixed.mode == mode)
            stays = keeps_mode * int(fixed is not None and fixed.start in starts)
        return self.kit.weighted_sum([(1 + penalty, 1), (-1, stays), (-penalty, keeps_mode)])

    def _minimise_score(self) -> None:
        objective = self.network.objective
        cutoff = self.subproblem.cutoff
        ties = min(objective.unit, len(self.makespan.times))
        weights = [*(ties * part.weight for part in objective.parts), objective.rates[-1]]
        base, extras = self._extras()
        factor = (
            math.gcd(*weights, *(extra for of_activity in extras for extra, _ in of_activity)) or 1
        )
        origin = objective.score(self.scope.ends) + base
        self.scale = (
            Scale(origin, objective.unit, ties) if objective.parts else Scale(origin, factor)
        )
        self.scored_ends = [*self.ends[:-1], self._counted(self.makespan)]
        ends = list(zip(weights, self.scored_ends, strict=True))
        terms = [*((weight, end.past) for weight, end in ends), *chain(*extras)]
        self.objective = self.kit.weighted_sum((weight // factor, x) for weight, x in terms)
        most = sum(weight * (len(end.times) - 1) for weight, end in ends)
        most = (
            most + sum(max(extra for extra, _ in of_activity) for of_activity in extras)
        ) // factor
        if cutoff is not None and self.scale.objective(cutoff) < most:
            self.kit.require(self.objective <= max(-1, self.scale.objective(cutoff)))
        if self.subproblem.objective:
            self._take_objective(self.subproblem.objective)
        self.kit.minimise(self.objective)

    def _counted(self, end: End) -> End:
        """The periods before an end that the objective counts."""
        counted = self.network.objective.counted
        if counted is None:
            return end
        number = periods_before(self.kit, "counted", counted, end.time, end.times, None)
        numbers = range(counted.worked(end.times[0]), counted.worked(end.times[-1]) + 1)
        return End(number - numbers.start, numbers)

    def _extras(self) -> tuple[int, list[list[tuple[int, Expression]]]]:
        """What the modes surely add to the score, and for each activity what its choice adds."""
        objective = self.network.objective
        fixed = self.subproblem.fixed
        by_activity: list[list[tuple[int, Expression]]] = []
        base = objective.least_extra((j, [placement.mode]) for j, placement in fixed.items())
        if objective.budget is None:
            return base, by_activity
        for j, modes in self.chosen.items():
            least = 0 if j in self.left_out else objective.least_extra([(j, modes)])
            by_activity.append([(objective.extra(j, m) - least, modes[m]) for m in modes])
            base += least
        return base, by_activity

    def _take_objective(self, custom: LinearObjective) -> None:
        ends = [(custom.makespan, self.makespan)]
        ends += [(custom.ends, end) for end in self.ends[: len(self.network.objective.scored)]]
        terms = [(weight, part) for weight, end in ends for part in (end.past, end.times.start)]
        terms += [(custom.starts.get(j, 0), start) for j, start in self.start.items()]
        for j, left_out in self.left_out.items():
            terms += [(-custom.starts.get(j, 0) * self.scope.windows[j].earliest_start, left_out)]
        for j, modes in self.chosen.items():
            terms += [(custom.modes.get((j, m), 0), chosen) for m, chosen in modes.items()]
        self.scale = Scale(sum(weight * x for weight, x in terms if isinstance(x, int)))
        self.objective = self.kit.weighted_sum(t for t in terms if not isinstance(t[1], int))

    def _hint(self, j: int) -> Placement | None:
        return self.subproblem.hint.get(j) if self.subproblem.hint else None

    def _hinted(self, value: Item) -> Item | None:
        """A variable's hint, unless the subproblem has none."""
        return None if self.subproblem.hint is None else value

    def _in_time(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            if self._stop.is_due:
                raise OutOfTime
            yield item

    def solve(
        self, options: SolveOptions, on_solution: Callable[[Placements], object] | None = None
    ) -> Outcome:
        relay = None if on_solution is None else lambda value: on_solution(self._read(value))
        if on_bound := options.on_bound:
            options = replace(options, on_bound=lambda bound: on_bound(self.scale.score(bound)))
        if self.kit.counts_working_time:
            options = replace(options, tuning={**options.tuning, **WITH_CALENDARS})
        try:
            status, value, bound = self.kit.solve(options, relay)
        except TooLarge as doubt:
            return Outcome(Status.UNKNOWN, doubt=str(doubt))
        if value is None:
            return Outcome(status)
        if status is Status.OPTIMAL:
            bound = value(self.objective)
        return Outcome(
            status, self._read(value), None if bound is None else self.scale.score(bound)
        )

    def _read(self, value: Valuation) -> Placements:
        placements = dict(self.subproblem.fixed)
        for j, modes in self.chosen.items():
            for m, chosen in modes.items():
                if value(chosen):
                    placements[j] = self.network.instance.placement(j, m, value(self.start[j]))
                    break
        return placements
