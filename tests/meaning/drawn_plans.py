"""Whole tiny plans as a planner would write them. A time is a number of hours from `FIRST_DAY`."""

import csv
import random
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

FIRST_DAY = datetime(2027, 3, 1)  # a Monday
WEEKS = "7 days", "Mon-Sat", "Mon-Fri 06:00-18:00", "Mon-Fri 18:00-06:00", "24 hours"
SHIFTS = "Mon-Sun 06:00-18:00", "Mon-Fri 14:00-22:00"
HALF = Fraction(1, 2)


class Time(NamedTuple):
    """An hour, or the whole day that begins with it."""

    hour: int
    is_a_day: bool = False

    @property
    def end(self):
        return self.hour + 24 * self.is_a_day

    def __str__(self):
        moment = FIRST_DAY + timedelta(hours=self.hour)
        return f"{moment:%Y-%m-%d}" if self.is_a_day else f"{moment:%Y-%m-%d %H:%M}"


@dataclass
class Resource:
    name: str
    type: str
    capacity: Fraction
    skills: str = ""
    efficiency: Fraction = Fraction(1)
    workdays: str = ""
    off: tuple | None = None
    other: tuple | None = None  # from, to, and the capacity then


@dataclass
class Mode:
    duration: int | None
    effort: int | None
    needs: dict
    parts: list  # of a name, an amount, and the hours from and to
    cost: int


class Link(NamedTuple):
    before: str
    type: str
    lag: int
    most: int | None
    is_elapsed: bool


@dataclass
class Task:
    id: str
    modes: list  # none for a group
    group: str = ""
    calendar: str = ""
    links: list = field(default_factory=list)
    release: Time | None = None
    deadline: Time | None = None
    pin: Time | None = None
    began: Time | None = None
    ended: Time | None = None
    remaining: int | None = None


@dataclass
class DrawnPlan:
    tasks: list
    resources: list
    workdays: int  # from Monday on
    hours_per_day: int
    holiday: date | None
    start: int
    now: Time | None
    day_cost: int | None

    def write(self, folder):
        """Returns the arguments of the command that reads it."""
        _table(folder / "plan.csv", [row for task in self.tasks for row in _rows(task)])
        rows = [row for each in self.resources for row in _resource_rows(each)]
        _table(folder / "plan.resources.csv", [*rows, {"name": "Cost", "type": "cost"}])
        options = {
            "--start-date": Time(self.start, not self.start),
            "--workdays": {5: "Mon-Fri", 6: "Mon-Sat", 7: "Mon-Sun"}[self.workdays],
            "--hours-per-day": self.hours_per_day,
            "--holidays": self.holiday,
            "--now": self.now,
            "--period-cost": self.day_cost,
        }
        given = (str(word) for pair in options.items() if pair[1] is not None for word in pair)
        return [str(folder / "plan.csv"), *given]


def _table(path, rows):
    titles = dict.fromkeys(title for row in rows for title, cell in row.items() if cell is not None)
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(titles), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)


def _hours(hours):
    return None if hours is None else f"{hours}h"


def _rows(task):
    def link(each):
        unit = "eh" if each.is_elapsed else "h"
        most = "" if each.most is None else f"..{each.most}{unit}"
        return f"{each.before} {each.type}{each.lag:+}{unit}{most}"

    shared = {
        "id": task.id,
        "parent": task.group,
        "predecessors": ", ".join(map(link, task.links)),
        "calendar": task.calendar or None,
        "release": task.release,
        "deadline": task.deadline,
        "pin": task.pin,
        "actual start": task.began,
        "actual finish": task.ended,
        "remaining": _hours(task.remaining),
    }
    for number, mode in enumerate(task.modes):
        needs = [f"{name}: {amount}" for name, amount in mode.needs.items()]
        needs += [f"{name}: {n} @ {first}h..{end}h" for name, n, first, end in mode.parts]
        yield (shared if not number else {"id": task.id}) | {
            "mode": f"way {number}",
            "duration": _hours(mode.duration),
            "effort": _hours(mode.effort),
            "resources": ", ".join(needs),
            "Cost": mode.cost,
        }
    if not task.modes:
        yield shared


def _resource_rows(resource):
    yield {
        "name": resource.name,
        "type": resource.type,
        "capacity": f"{100 * resource.capacity}%",
        "skills": resource.skills,
        "efficiency": f"{100 * resource.efficiency}%",
        "workdays": resource.workdays,
    }
    for span in filter(None, [resource.off and (*resource.off, "off"), resource.other]):
        yield {"name": resource.name, **dict(zip(("from", "to", "capacity"), span, strict=True))}


class _Draws:
    """Each plan has its own share of every feature, so that some are plain and some have all."""

    def __init__(self, rng):
        self.rng = rng
        self._shares = {}
        self.now = None

    def has(self, feature, factor=1):
        share = self._shares.setdefault(feature, self.rng.choice([0, 0.25, 0.6]))
        return self.rng.random() < factor * share

    def time(self, first=0, last=9):
        day = 24 * self.rng.randint(first, last)
        if self.has("times of day"):
            return Time(day + self.rng.choice([6, 8, 10, 10, 13, 15, 18, 22]))
        return Time(day, is_a_day=True)

    def span(self):
        start = self.time(0, 7)
        end = self.time(start.hour // 24, start.hour // 24 + 2)
        return (start, end) if start.hour < end.end else (start, Time(start.hour + 1))

    def resource(self, name, type, capacity, **more):
        rng = self.rng
        return Resource(
            name,
            type,
            Fraction(capacity),
            workdays=rng.choice(["Mon-Thu", "Tue-Fri", *SHIFTS])
            if self.has("workdays", 0.5)
            else "",
            off=self.span() if self.has("leave", 0.7) else None,
            other=(*self.span(), rng.randint(0, 2))
            if not more and self.has("dated", 0.7)
            else None,
            **more,
        )

    def person(self, name):
        capacity = HALF if self.has("part time") else 1
        efficiency = HALF if self.has("efficiency") else Fraction(1)
        skills = (
            self.rng.choice(["Weld", "Weld", "Fit", "Weld, Fit"]) if name != "Ann" else "Weld, Fit"
        )
        return self.resource(name, "people", capacity, skills=skills, efficiency=efficiency)

    def mode(self, may_have_a_team):
        rng = self.rng
        hours = rng.choice([2, 4, 6, 8, 8, 12, 16])
        needs = {"Crane": 1} if rng.random() < 0.5 else {}
        needs |= {"Crew": rng.randint(1, 2)} if rng.random() < 0.4 else {}
        needs |= {rng.choice(["Ann", "Bo"]): 1} if self.has("named", 0.6) else {}
        has_a_team = may_have_a_team and self.has("skills")
        needs |= {rng.choice(["Weld", "Fit"]): rng.choice([1, 1, 1, 2])} if has_a_team else {}
        cost = 100 * rng.randint(0, 5)
        if self.has("effort"):
            return Mode(None, rng.choice([6, 12, 12, 24]), needs, [], cost)
        if needs.keys() - {"Crane"} and not has_a_team and self.has("load", 0.5):
            return Mode(hours, hours // 2, needs, [], cost)
        parts = []
        if not has_a_team and self.has("parts"):
            name = rng.choice(["Crane", "Crew"])
            parts = [(name, 1, *sorted(rng.sample(range(0, hours + 1, 2), 2)))]
            needs.pop("Crane" if name == "Crane" else "", None)
        return Mode(hours, None, needs, parts, cost)

    def task(self, id, earlier):
        rng = self.rng
        task = Task(id, [], calendar=rng.choice(WEEKS) if self.has("calendars") else "")
        if self.now and rng.random() < 0.45:
            self.start(task, earlier)
        elif self.has("milestones", 0.4) and all(map(takes_time, earlier)):
            task.modes = [Mode(0, None, {}, [], 0)]
        else:
            task.modes = [self.mode(True) for _ in range(1 + self.has("modes"))]
        task.release = self.time(0, 6) if self.has("release", 0.6) else None
        task.deadline = self.time(2, 12) if self.has("deadline", 0.5) else None
        task.pin = self.time(0, 8) if self.has("pin", 0.3) else None
        task.links = [self.link(other, task) for other in earlier if rng.random() < 0.35]
        return task

    def start(self, task, earlier):
        """Only where one task is under way may its team be open, or its speed."""
        rng = self.rng
        today = self.now.hour // 24
        task.began = self.time(-2 * self.has("early"), today - 1)
        under_way = [other for other in earlier if other.remaining]
        task.modes = [self.mode(not under_way)]
        if rng.random() < 0.4 or any({"Weld", "Fit"} & t.modes[0].needs.keys() for t in under_way):
            task.ended = max(
                self.time(task.began.hour // 24, today - 1), task.began, key=lambda t: t.end
            )
            if task.ended.is_a_day != task.began.is_a_day:
                task.ended = task.began
        else:
            task.remaining = rng.choice([2, 4, 8, 10])
            task.began = Time(
                task.began.hour - 24 * 7 * (task.began in [t.began for t in under_way]),
                task.began.is_a_day,
            )

    def link(self, before, after):
        rng = self.rng
        if not (before.modes and after.modes and takes_time(before) and takes_time(after)):
            return Link(before.id, "FS", rng.choice([0, 0, 4]), None, False)
        kind = rng.choice(["FS", "SS", "FF", "SF"]) if self.has("link types") else "FS"
        if kind == "FS" and self.has("elapsed", 0.5):
            lag = rng.choice([5, 24, 48])
            return Link(before.id, kind, lag, lag + 24 if self.has("most", 0.5) else None, True)
        lag = rng.choice([-4, 2, 4, 8, 16]) if self.has("lags") else 0
        return Link(
            before.id,
            kind,
            lag,
            max(lag, 0) + rng.choice([0, 4, 8]) if self.has("most", 0.4) else None,
            False,
        )

    def plan(self):
        rng = self.rng
        self.now = self.time(2, 8) if rng.random() < 0.45 else None
        tasks = []
        for id in "ABCD"[: rng.choice([2, 3, 3, 4])]:
            tasks.append(self.task(id, tasks))
        if len(tasks) > 2 and self.has("groups"):
            group = Task("G", [], release=self.time(0, 4) if rng.random() < 0.3 else None)
            group.deadline = self.time(4, 12) if rng.random() < 0.2 else None
            tasks[0].group = tasks[1].group = "G"
            tasks[-1].links.append(self.link(group, tasks[-1]))
            tasks.insert(0, group)
        crane = self.resource("Crane", rng.choice(["equipment", "equipment", "space"]), 1)
        crew = self.resource("Crew", "people", rng.randint(2, 3))
        return DrawnPlan(
            tasks,
            [crane, crew, *map(self.person, ("Ann", "Bo", "Cy"))],
            rng.choice([5, 5, 5, 6, 7]),
            rng.choice([8, 8, 8, 10, 24]),
            date(2027, 3, rng.randint(1, 10)) if self.has("holiday") else None,
            rng.choice([6, 10]) if self.has("times of day", 0.4) else 0,
            self.now,
            rng.choice([100, 400]) if rng.random() < 0.25 else None,
        )


def takes_time(task):
    return task.modes[0].duration != 0


def drawn_plans(seed):
    """No end of them, since the exhaustive search takes only those that run in whole hours."""
    rng = random.Random(f"meaning {seed}")
    while True:
        yield _Draws(rng).plan()
