"""Tiny plans in which every field of the problem is drawn, each over its whole range."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from mrcpsp_cp import (
    Activity,
    Calendar,
    CapacitySpan,
    Estimates,
    InputError,
    Instance,
    Link,
    LinkType,
    Mode,
    Objective,
    Project,
    Resource,
    Unit,
    WorkCalendar,
)
from mrcpsp_cp.problem import Placement
from mrcpsp_cp.problem.provenance import Provenance
from mrcpsp_cp.problem.schedule import placements_of
from mrcpsp_cp.problem.time.hours import merged
from tests.oracle_by_conflicts import (
    MOST_PORTFOLIO_TIME,
    Undecided,
    best_schedule,
    magnified,
    optimum,
)
from tests.working_periods import minutes_of_periods

FIRST_WITH_SKILLS = 1_000_000
"""From this seed on, plans have people with skills."""

_SKILLS = "Weld", "Fit", "Test"
_HOURS = [
    ((480, 720), (780, 1020)),
    ((0, 1440),),
    ((360, 600),),
    ((0, 120), (600, 720), (1200, 1440)),
]


class Case(NamedTuple):
    """A plan, with the work that started before `now`."""

    instance: Instance
    now: int
    started: dict[int, Placement]

    @property
    def replanning(self):
        """As `solve` and `find_conflict` take it."""
        return {"warm_start": self.started or None, "now": self.now}

    def optimum(self, **changes):
        return optimum(replace(self.instance, **changes), self.now, self.started)


class _Draws:
    """Each plan has its own share of every feature, so that some are plain and some have all."""

    def __init__(self, seed, count):
        self.rng = rng = random.Random(f"plan {seed}")
        self.count = count or rng.choice([1, 2, 3, 3, 3, 4, 4, 4, 4, 4])
        self._share = cache(lambda feature: rng.choice([0, 0.2, 0.6]))
        self._is_plain = rng.random() < 0.15
        self._calendars = []
        self.reach = 3 * self.count + 3  # most schedules end by then

    def has(self, feature):
        return not self._is_plain and self.rng.random() < self._share(feature)

    def time(self):
        return self.rng.randint(0, self.reach)

    def span(self):
        start = self.time()
        return start, None if self.rng.random() < 0.06 else start + self.rng.randint(0, 4)

    def several(self, feature, draw):
        return tuple(draw() for _ in range(3) if self.has(feature))

    def instance(self):
        rng = self.rng
        objective = Objective.MAKESPAN if self._is_plain else rng.choice(list(Objective))
        calendar = self.calendar() if rng.random() < 0.7 else None
        if calendar and not self._is_plain and rng.random() < 0.7:
            self._calendars = [self.work_calendar(calendar) for _ in range(rng.randint(1, 3))]
        projects = tuple(self.project(p) for p in range(rng.choice([1, 1, 2, 3])))
        budgets = [self.budget(k) for k in range(rng.randint(objective == "cost", 2))]
        resources = [self.renewable(k, calendar) for k in range(rng.randint(1, 3))] + budgets
        rng.shuffle(resources)
        activities = [self.activity(j, resources, projects) for j in range(self.count)]
        if objective == "tardiness":
            activities[0] = replace(activities[0], target=self.time() // 2, weight=2)
        is_named = budgets[1:] or (budgets and rng.random() < 0.5)
        return Instance(
            tuple(activities),
            tuple(resources),
            tuple(self.links()),
            projects,
            objective,
            name=rng.choice(["", "Depot"]),
            calendar=calendar,
            cost=rng.choice(budgets).name if is_named else None,
            period_cost=rng.choice([0, 0, 1, 3, 12, Decimal("0.25")]),
            polish=rng.random() < 0.5,
            unit=Unit(rng.choice(["period", "hour"]), rng.choice([1, 4])),
            provenance=Provenance(notes=rng.choice([(), ("Drawn at random.",)])),
        )

    def with_skills(self, instance):
        """The other resources are needed less, so that the people matter."""
        rng = self.rng
        skills = _SKILLS[: rng.randint(1, 3)]
        people = [self.person(p, skills, instance.calendar) for p in range(rng.randint(2, 4))]
        first = len(instance.resources)

        def staffed(mode):
            demands = {k: n for k, n in mode.demands.items() if rng.random() < 0.4}
            if self.has("named") and rng.random() < 0.5:
                p = rng.randrange(len(people))
                demands[first + p] = rng.choice([1, 5, 10] if people[p].decimals else [1])
            asked = Counter(rng.choices(skills, k=rng.choice([0, 1, 1, 1, 2, 2])))
            return replace(mode, demands=demands, skills=dict(asked))

        activities = (
            replace(a, modes=tuple(map(staffed, a.modes[:2]))) for a in instance.activities
        )
        return replace(
            instance, activities=tuple(activities), resources=(*instance.resources, *people)
        )

    def person(self, p, skills, calendar):
        rng = self.rng
        decimals = rng.choice([0, 0, 0, 1])
        unit = 10**decimals
        has_week = calendar and self.has("part time")
        return Resource(
            f"P{p + 1}",
            rng.choice([unit, unit, unit, 2 * unit, 3 * unit // 2]),
            spans=self.several(
                "people's spans", lambda: CapacitySpan(*self.span(), rng.randint(0, 2 * unit))
            ),
            decimals=decimals,
            breaks=self.several("days off", self.span),
            workdays=tuple(sorted(rng.sample(range(7), rng.randint(3, 6)))) if has_week else None,
            skills=tuple(rng.sample(skills, rng.randint(1, len(skills)))),
        )

    def calendar(self):
        rng = self.rng
        start = date(2027, 3, 1) + timedelta(rng.randrange(7))
        weekdays = rng.choice([range(5), range(5), sorted(rng.sample(range(7), rng.randint(1, 7)))])
        offsets = [rng.randint(-2, 24) for _ in range(rng.choice([0, 1, 1, 2, 4, 8, 14]))]
        holidays = tuple(start + timedelta(days) for days in offsets)
        daily = rng.choice([1, 1, 1, 2, 3, 4])
        dates = {start + timedelta(rng.randint(-2, 20)) for _ in range(rng.choice([0, 0, 2, 8]))}
        extra = sorted(day for day in dates - set(holidays) if day.weekday() not in weekdays)
        return Calendar(start, tuple(weekdays), holidays, daily, rng.choice(_HOURS), tuple(extra))

    def work_calendar(self, axis):
        """Some of the axis's days, some of their periods, and dates that differ."""
        rng = self.rng

        def hours(share):
            periods = [minutes for minutes in minutes_of_periods(axis) if rng.random() < share]
            return merged((minute, minute + 1) for minutes in periods for minute in minutes)

        usual = hours(0.8) or axis.hours
        week = [
            rng.choice([usual] * 3 + [hours(0.5), ()]) * (day in axis.weekdays) for day in range(7)
        ]
        week[rng.choice(axis.weekdays)] = usual
        dates = (
            axis.start + timedelta(rng.randint(-1, 16)) for _ in range(rng.choice([0, 1, 3, 9]))
        )
        exceptions = tuple(
            (day, hours(rng.choice([0, 0.5, 1]))) for day in dates if axis.has_day(day)
        )
        return WorkCalendar(rng.choice(["Site", "Office"]), tuple(week), exceptions)

    def some_calendar(self):
        return self.rng.choice([None, *self._calendars, *self._calendars])

    def project(self, p):
        release = self.time() // 3 if self.has("release") else 0
        return Project(f"p{p}", release, self.time() if self.has("critical path") else None)

    def renewable(self, k, calendar):
        rng = self.rng
        has_week = calendar and not self._is_plain and rng.random() < 0.6
        workdays = sorted(rng.sample(range(7), rng.choice([0, 2, 3, *[4, 5, 6] * 5, 7])))
        return Resource(
            f"R{k + 1}",
            0 if self.has("capacity") and rng.random() < 0.2 else rng.randint(3, 5),
            spans=self.several("spans", lambda: CapacitySpan(*self.span(), rng.randint(0, 6))),
            decimals=rng.choice([0, 0, 0, 1]),
            breaks=self.several("breaks", self.span),
            workdays=tuple(workdays) if has_week else None,
        )

    def budget(self, k):
        capacity = self.rng.randint(self.count + 1, 4 * self.count)
        return Resource(f"N{k + 1}", capacity, "nonrenewable", decimals=self.rng.choice([0, 0, 2]))

    def activity(self, j, resources, projects):
        rng = self.rng
        calendar = self.some_calendar()
        return Activity(
            f"a{j}",
            tuple(self.mode(resources, calendar) for _ in range(rng.choice([1, 1, 2, 2, 3]))),
            rng.randrange(len(projects)),
            name=rng.choice(["", "Dig"]),
            release=self.time() // 2 if self.has("release") else 0,
            deadline=self.time() + self.time() if self.has("deadline") else None,
            target=rng.choice([None, self.time() // 2, self.time(), 400]),
            weight=rng.choice([0, 1, 1, 2, 7]),
            priority=rng.randint(-2, 2) if self.has("priority") else 0,
            outline=rng.choice([(), ("Site",), ("Site", "North")]),
            is_deadline_soft=self.has("soft") and rng.random() < 0.5,
            as_late_as_possible=self.has("late"),
            pin=self.time() if self.has("pin") and rng.random() < 0.4 else None,
            old_finish=self.time() if j == 0 or rng.random() < 0.8 else None,
        )

    def mode(self, resources, calendar):
        rng = self.rng
        used = [k for k in range(len(resources)) if rng.random() < 0.65]
        demands = {k: rng.choice([0, 1, 1, 2, 2, 3, 3, 4]) for k in used}
        duration = rng.choice([0, 1, 1, 2, 2, 3, 3, 4, 6])
        estimates = rng.choice([None, Estimates(duration / 2, duration, 2 * duration)])
        calendar = self.some_calendar() if rng.random() < 0.2 else calendar
        return Mode(duration, demands, rng.choice(["", "fast"]), calendar, estimates)

    def links(self):
        rng = self.rng
        order = rng.sample(range(self.count), self.count)
        pairs = [(i, j) for position, j in enumerate(order) for i in order[:position] * 2]
        for i, j in pairs:
            if rng.random() < 0.7 / self.count:
                has_type = self.has("link type") or (self._calendars and rng.random() < 0.5)
                kind = rng.choice(list(LinkType)) if has_type else LinkType.FS
                calendar = self.some_calendar()
                lag = rng.randint(-3, 4) if self.has("lag") or calendar else 0
                longest = lag + rng.choice([-1, 0, 0, 1, 2, 4, 9])
                longest = longest if self.has("maximal lag") else None
                is_soft = self.has("soft") and rng.random() < 0.3
                yield Link(i, j, kind, lag, longest, calendar, is_soft)


def random_instance(seed, count=None):
    """With small numbers. Without a `count` it has one to four activities."""
    draws = _Draws(seed, count)
    instance = draws.instance()
    return draws.with_skills(instance) if seed >= FIRST_WITH_SKILLS else instance


@cache
def random_case(seed):
    """A quarter have numbers up to the limits, and a third have a `now`."""
    rng = random.Random(f"case {seed}")
    instance = random_instance(seed).firm
    if rng.random() < 0.25:
        with suppress(InputError):  # the plan has passed a limit, and stays small
            instance = magnified(instance, seed)
    if rng.random() < 2 / 3:
        return Case(instance, 0, {})
    earlier = _earlier_schedule(instance, rng)
    last_start = max((placement.start for placement in earlier.values()), default=3)
    now = rng.randint(1, last_start + 2)
    if now > MOST_PORTFOLIO_TIME or rng.random() < 0.25:
        now = rng.choice([MOST_PORTFOLIO_TIME, round(MOST_PORTFOLIO_TIME ** rng.random())])
        earlier = {j: placement for j, placement in earlier.items() if rng.random() < 0.3}
    started = {j: p for j, p in earlier.items() if p.start < now and rng.random() < 0.9}
    return Case(instance, now, started)


def _earlier_schedule(instance, rng):
    """One that is valid, but in modes that need not be the best."""
    modes = [rng.randrange(len(activity.modes)) for activity in instance.activities]
    try:
        _, placed = best_schedule(instance, modes=modes)
    except Undecided:
        return {}
    return placements_of(instance, placed or {})
