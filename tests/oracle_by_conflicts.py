"""Exhaustive search whose time does not grow with the numbers, and instances at the limits.

For each choice of modes it starts every activity as early as it can, and branches on every way
to resolve an overload. Like `oracle`, it uses none of the solver.
"""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from mrcpsp_cp import Builder, CapacitySpan, Member, Mode
from tests.oracle import (
    capacity_at,
    finish_calendar,
    random_instance,
    resting_resources,
    score,
    sure_horizon,
    with_breaks,
    with_costs,
    with_maximal_lags,
    with_targets,
)
from tests.working_periods import working_periods

MOST_AMOUNT, MOST_TIME, MOST_PORTFOLIO_TIME = 10**13, 10**9, 4 * 10**7
START, FINISH = range(2)
_MOST_ROUNDS = 1000


class Undecided(Exception):
    """A cycle of links through breaks keeps pushing its activities, a little at a time."""


def optimum(instance, now=0, started=None):
    """The least (value, makespan), or None if there is no schedule."""
    return best_schedule(instance, now, started)[0]


def best_schedule(instance, now=0, started=None, modes=None):
    """That optimum, and each activity's mode and start. Only `started` ones start before `now`."""
    started = started or {}
    too_late = 2 * sure_horizon(instance, now) + 50  # a margin costs this search little
    if any(mode.skills for activity in instance.activities for mode in activity.modes):
        return _best_with_teams(instance, now, started, modes, too_late)
    choices = [
        [started[j][0]] if j in started else range(len(activity.modes))
        for j, activity in enumerate(instance.activities)
    ]
    best = placed = None
    for choice in [modes] if modes else product(*choices):
        if found := list(_InModes(instance, choice, now, started, too_late).improvements(best)):
            best, placed = found[-1]
    return best, placed


def _best_with_teams(instance, now, started, modes, too_late):
    """Each way to staff a mode is a mode that names those people."""
    options = []
    for j, activity in enumerate(instance.activities):
        allowed = [started[j][0]] if j in started else range(len(activity.modes))
        options.append(
            [
                (m, team)
                for m in ([modes[j]] if modes else allowed)
                for team in every_team(
                    instance, activity.modes[m], j in started and started[j].team
                )
            ]
        )
    best = placed = None
    for choice in product(*options):
        named = [
            naming(instance, a.modes[m], team)
            for a, (m, team) in zip(instance.activities, choice, strict=True)
        ]
        search = _InModes(instance, [m for m, _ in choice], now, started, too_late, named)
        if found := list(search.improvements(best)):
            best, placed = found[-1]
            placed = {j: instance.placement(j, *placed[j], choice[j][1]) for j in placed}
    return best, placed


def every_team(instance, mode, given=None):
    """One for each different choice of people."""
    if given:
        return [given]
    seats = [
        skill for skill, count in mode.skills.items() for _ in range(count * bool(mode.duration))
    ]
    able = [[k for k, r in enumerate(instance.resources) if skill in r.skills] for skill in seats]
    teams = {}
    for people in product(*able):
        team = tuple(sorted(map(Member, seats, people)))
        demands = naming(instance, mode, team).demands
        if all(demands[k] <= instance.resources[k].peak for k in people):
            teams[tuple(sorted(people))] = team
    return list(teams.values())


def naming(instance, mode, team):
    demands = Counter(mode.demands)
    for _, k in team:
        demands[k] += 10 ** instance.resources[k].decimals
    return replace(mode, demands=dict(demands), skills={})


class _Gap(NamedTuple):
    """The least distance from an end of i to an end of j, and the periods that each counts."""

    i: int
    cause: int
    j: int
    effect: int
    distance: int
    counted: object = None
    at_effect: object = None

    def due(self, time):
        if not (self.counted and self.distance):
            time += self.distance
        elif self.distance > 0:
            time = self.counted.first_with(self.counted.before(time) + self.distance)
        else:
            number = self.counted.before(time) + self.distance
            time = self.counted.nth(number) if number >= 0 else 0
        if self.at_effect:
            time = self.at_effect.first_with(self.at_effect.before(max(time, 0)))
        return time

    @property
    def is_at_least_its_distance(self):
        return not self.at_effect and (self.distance >= 0 or not self.counted)


class _InModes:
    """The search for one choice of modes."""

    def __init__(self, instance, choice, now, started, too_late, named=None):
        self.instance, self.choice, self.started = instance, choice, started
        self.modes = named or [a.modes[m] for a, m in zip(instance.activities, choice, strict=True)]
        resting = [resting_resources(instance, mode) for mode in self.modes]
        self.periods = [
            (needed or mode.calendar) and working_periods(needed, instance.calendar, mode.calendar)
            for needed, mode in zip(resting, self.modes, strict=True)
        ]
        self.releases = [
            started[j][1]
            if j in started
            else max(a.release, instance.projects[a.project].release, now, a.pin or 0)
            for j, a in enumerate(instance.activities)
        ]
        self.too_late = too_late
        self._is_impossible = cache(self._is_impossible)

    def improvements(self, best):
        if self._overspends():
            return
        nodes, seen = [(self.releases, frozenset(self._gaps()))], set()
        while nodes:
            starts, gaps = nodes.pop()
            spans = self._earliest(starts, gaps)
            if spans is None or (spans, gaps) in seen:
                continue
            seen.add((spans, gaps))
            placed = {j: (self.choice[j], start) for j, (start, _) in enumerate(spans)}
            found = score(self.instance, placed, {j: span[FINISH] for j, span in enumerate(spans)})
            if best is None or found < best:
                branches = self._ways_out(spans, gaps)
                if branches is None:
                    best = found
                    yield best, placed
                nodes += branches or ()

    def _overspends(self):
        return any(
            sum(mode.demands.get(k, 0) for mode in self.modes) > resource.capacity
            for k, resource in enumerate(self.instance.resources)
            if not resource.renewable
        )

    def _gaps(self):
        for link in self.instance.links:
            cause = link.predecessor, "SF".index(link.type[0])
            effect = link.successor, "SF".index(link.type[1])
            counted, at_finish = (
                calendar and working_periods((), self.instance.calendar, calendar)
                for calendar in (link.calendar, finish_calendar(self.instance, link))
            )
            yield _Gap(*cause, *effect, link.lag, counted, at_finish)
            if link.max_lag is not None:
                yield _Gap(*effect, *cause, -link.max_lag, counted, counted)

    def _first_span(self, j, start, finish):
        duration = self.modes[j].duration
        if self.periods[j]:
            return self.periods[j].first_span(duration, start, finish)
        start = max(start, finish - duration)
        return start, start + duration

    def _is_late(self, j, span):
        deadline = self.instance.activities[j].deadline
        has_moved = j in self.started and span[START] > self.started[j][1]
        has_moved |= self.instance.activities[j].pin not in (None, span[START])
        return has_moved or span[FINISH] > (self.too_late if deadline is None else deadline)

    def _earliest(self, starts, gaps):
        """Bellman and Ford. None if the gaps form a positive cycle or break a deadline."""
        has_breaks = any(self.periods) or bool(self.instance.calendars)
        least = [[start, 0] for start in starts]
        for _ in range(_MOST_ROUNDS if has_breaks else len(starts) + 2):
            spans = tuple(self._first_span(j, *ends) for j, ends in enumerate(least))
            if any(span is None or self._is_late(j, span) for j, span in enumerate(spans)):
                return None
            least = [list(span) for span in spans]
            for gap in gaps:
                due = gap.due(spans[gap.i][gap.cause])
                least[gap.j][gap.effect] = max(least[gap.j][gap.effect], due)
            if least == [list(span) for span in spans]:
                return spans
            if has_breaks and self._is_impossible(gaps):
                return None
        if has_breaks:
            raise Undecided
        return None

    def _is_impossible(self, gaps):
        """Whether the gaps form a positive cycle even if activities could pause as they like."""
        arcs = [(gap[:2], gap[2:4], gap.distance) for gap in gaps if gap.is_at_least_its_distance]
        for j, mode in enumerate(self.modes):
            arcs.append(((j, START), (j, FINISH), mode.duration))
            if not self.periods[j]:
                arcs.append(((j, FINISH), (j, START), -mode.duration))
        times = Counter()
        for _ in range(2 * len(self.modes) + 1):
            pushed = [(b, times[a] + gap) for a, b, gap in arcs if times[a] + gap > times[b]]
            if not pushed:
                return False
            for event, time in pushed:
                times[event] = max(times[event], time)
        return True

    def _ways_out(self, spans, gaps):
        """None without an overload. Else two of its activities part, or one awaits a capacity."""
        starts = [start for start, _ in spans]
        for k, resource in enumerate(self.instance.resources):
            changes = sorted(t for s in resource.spans for t in (s.start, s.end) if t is not None)
            users = [j for j, mode in enumerate(self.modes) if mode.demands.get(k)]
            for time in sorted({*starts, *changes}) if resource.renewable else ():
                running = [j for j in users if spans[j][START] <= time < spans[j][FINISH]]
                if sum(self.modes[j].demands[k] for j in running) > capacity_at(resource, time):
                    parted = [
                        (starts, gaps | {_Gap(i, FINISH, j, START, 0)})
                        for i, j in permutations(running, 2)
                    ]
                    return parted + [
                        ([*starts[:j], change, *starts[j + 1 :]], gaps)
                        for change in [t for t in changes if t > time][:1]
                        for j in running
                    ]
        return None


def magnified(instance, seed, most_amount=MOST_AMOUNT, most_time=MOST_TIME):
    """The instance with its budgets, capacities and times each scaled up, or left as they are.

    Jitter leaves no common factor. Where it is slight, single units decide what fits.
    """
    rng = random.Random(f"magnified {seed}")

    def scale(largest, limit):
        most = limit // (largest + 2) * 3 // 4
        factor = rng.choice([1, most, most, *(round(most ** rng.random()) for _ in range(3))])
        noise = rng.choice([1, 2, 1 + factor // 100, factor // 3]) * (factor > 5)
        return lambda n: n and n * factor + rng.randint(-noise, noise)

    def unless_none(scaled, n):
        return None if n is None else scaled(n)

    is_portfolio = instance.objective not in ("makespan", "cost")
    longest = max(
        instance.horizon + 3,  # the product's, since its limits apply to that
        *(max(a.deadline or 0, a.target or 0, a.old_finish or 0) for a in instance.activities),
    )
    time = scale(longest, MOST_PORTFOLIO_TIME if is_portfolio else most_time)
    amount = [
        int if r.skills else scale(max(r.capacity, 9), most_amount) for r in instance.resources
    ]
    resources = [
        replace(
            r,
            capacity=amount[k](r.capacity),
            breaks=tuple(
                (a, b and max(a, b))
                for a, b in ((time(a), unless_none(time, b)) for a, b in r.breaks)
            ),
            spans=tuple(
                CapacitySpan(time(s.start), unless_none(time, s.end), amount[k](s.capacity))
                for s in r.spans
            ),
        )
        for k, r in enumerate(instance.resources)
    ]
    activities = [
        replace(
            a,
            modes=tuple(
                Mode(
                    time(m.duration),
                    {k: amount[k](n) for k, n in m.demands.items()},
                    "",
                    m.calendar,
                    skills=m.skills,
                )
                for m in a.modes
            ),
            release=time(a.release),
            deadline=unless_none(time, a.deadline),
            target=unless_none(time, a.target),
            pin=unless_none(time, a.pin),
            old_finish=unless_none(time, a.old_finish),
        )
        for a in instance.activities
    ]
    return replace(
        instance,
        activities=tuple(activities),
        resources=tuple(resources),
        links=tuple(
            replace(link, lag=time(link.lag), max_lag=unless_none(time, link.max_lag))
            for link in instance.links
        ),
        projects=tuple(
            replace(p, release=time(p.release), critical_path=unless_none(time, p.critical_path))
            for p in instance.projects
        ),
    )


def costly_instance(seed):
    """Several large budgets of like size, on which CP-SAT's default presolve can go wrong."""
    rng, builder = random.Random(seed), Builder()
    unit, names = round(10 ** rng.uniform(9, 11.4)), [f"N{k}" for k in range(rng.randint(2, 5))]

    def amount(least, most):
        return rng.randint(least, most) * unit + rng.randrange(unit // 50)

    for name in names:
        builder.nonrenewable(name, amount(24, 32))
    for j in range(5):
        builder.activity(str(j), after=[str(i) for i in range(j) if rng.random() < 0.25])
        for duration in rng.sample(range(1, 10), rng.randint(2, 3)):
            builder.mode(duration, {name: amount(0, 9) for name in names})
    return builder.build()


@cache
def solved_large(seed):
    if seed % 3 == 2:
        instance = costly_instance(seed)
    elif seed % 12 == 9:
        plain = random_instance(seed, plain=True, least=4)
        instance = magnified(with_breaks(plain, seed, weekly=False), seed)
    elif seed % 12 == 7:
        instance = magnified(with_maximal_lags(random_instance(seed, least=4), seed), seed)
    elif seed % 12 == 3:
        instance = magnified(with_costs(random_instance(seed, least=4), seed), seed)
    elif seed % 6 == 4:
        instance = magnified(with_targets(random_instance(seed, least=4), seed), seed)
    else:
        instance = magnified(random_instance(seed, plain=seed % 6 == 0, least=4), seed)
    return instance, optimum(instance)
