"""Exhaustive search of a drawn plan, hour by hour. It knows the manual, and none of the product."""

import sys
from array import array
from collections import Counter
from datetime import timedelta
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations
from typing import NamedTuple

from tests.meaning.drawn_plans import FIRST_DAY, SHIFTS, takes_time

HORIZON = 28 * 24
_HOURS = range(-21 * 24, HORIZON + 14 * 24)
_WEEKDAYS = {"Mon-Thu": range(4), "Tue-Fri": range(1, 5)}
_PARTS = 12  # of one unit of a resource
_LANE = 16  # bits for the load of one resource in one hour


class NotDrawable(Exception):
    """The plan needs less than whole hours, or the manual has it refused or leaves it open."""


class Way(NamedTuple):
    """A mode with its people. It works in `hours`, and its calendar is on in `calendar`."""

    length: int
    calendar: frozenset
    hours: list
    uses: list  # of a resource, an amount, and the working hours from and to
    cost: int


class Place(NamedTuple):
    start: int
    finish: int
    load: int = 0  # a lane for each resource and hour
    cost: int = 0
    calendar: frozenset = frozenset()


class Oracle:
    def __init__(self, plan):
        self.plan = plan
        for name in ("calendar", "_window", "_began"):
            setattr(self, name, cache(getattr(self, name)))
        self.resources = {each.name: each for each in plan.resources}
        self.usual = self.calendar("")
        self.tasks = {task.id: task for task in plan.tasks if task.modes}
        self.groups = {task.id: task for task in plan.tasks if not task.modes}
        if all(task.ended for task in self.tasks.values()):
            raise NotDrawable
        self.ways = {id: self._ways(task) for id, task in self.tasks.items() if not task.ended}
        self.links = [
            (before, link, after)
            for after, task in self.tasks.items()
            for link in task.links
            for before, other in self.tasks.items()
            if link.before in (before, other.group)
        ]
        self._require_clear_meaning()
        lanes = len(self.resources) * HORIZON
        self._full = _packed([1 << (_LANE - 1)] * lanes)
        self._empty = self._full - self._capacities() - _packed([1] * lanes)
        self.places = {id: self._places(task) for id, task in self.tasks.items()}
        self._let_work_go_on()
        self._worked = self._hours_worked()

    # Time

    def calendar(self, name):
        plan = self.plan
        usual = {8: {8, 9, 10, 11, 13, 14, 15, 16}, 10: range(8, 18), 24: range(24)}[
            plan.hours_per_day
        ]
        days, hours = {
            "": (plan.workdays, usual),
            "7 days": (7, usual),
            "Mon-Sat": (6, usual),
            "24 hours": (7, range(24)),
            "Mon-Sun 06:00-18:00": (7, range(6, 18)),
            "Mon-Fri 06:00-18:00": (5, range(6, 18)),
            "Mon-Fri 14:00-22:00": (5, range(14, 22)),
            "Mon-Fri 18:00-06:00": (5, range(18, 30)),
        }[name]
        on = {
            24 * day + hour
            for day in range(-21, _HOURS.stop // 24)
            if day % 7 < days
            for hour in hours
        }
        has_holidays = not name or days < 7
        return frozenset(
            h
            for h in on
            if not has_holidays or (FIRST_DAY + timedelta(hours=h)).date() != plan.holiday
        )

    def _calendar_with(self, task, names):
        """The hours that a task and its resources share. None if there are none."""
        own = [
            self.resources[name].workdays
            for name in names
            if self.resources[name].workdays in SHIFTS
        ]
        calendars = [self.calendar(name) for name in (task.calendar, *own) if name]
        shared = frozenset.intersection(*calendars or [self.usual])
        usual_people = any(
            self.resources[n].type == "people" and self.resources[n].workdays not in SHIFTS
            for n in names
        )
        return shared & self.usual or shared if usual_people and not task.calendar else shared

    def _is_off(self, resource, hour):
        is_away = resource.off and resource.off[0].hour <= hour < resource.off[1].end
        return is_away or hour // 24 % 7 not in _WEEKDAYS.get(resource.workdays, range(7))

    def _capacities(self):
        def levels(resource):
            usual = [int(_PARTS * resource.capacity)] * HORIZON
            if other := resource.other:
                usual[other[0].hour : other[1].end] = [_PARTS * other[2]] * (
                    other[1].end - other[0].hour
                )
            return usual

        return _packed([level for each in self.resources.values() for level in levels(each)])

    # What a task can do

    def _ways(self, task):
        ways = [way for mode in task.modes for way in self._ways_of(task, mode)]
        if not ways:
            raise NotDrawable
        return ways

    def _ways_of(self, task, mode):
        named = {name: Fraction(n) for name, n in mode.needs.items() if name in self.resources}
        people = [name for name in named if self.resources[name].type == "people"]
        if mode.duration and mode.effort:
            share = Fraction(mode.effort, mode.duration) / sum(named[name] for name in people)
            named |= {name: named[name] * share for name in people}
        is_effort = mode.duration is None
        if is_effort:
            named |= {n: min(1, self.resources[n].capacity) for n in people if named[n] == 1}
        seats = [(skill, n) for skill, n in mode.needs.items() if skill not in self.resources]
        teams = [()]
        for skill, count in seats:
            able = [
                r
                for r in self.resources.values()
                if skill in r.skills and (is_effort or r.capacity >= 1)
            ]
            teams = list(combinations(able, count))
        for team in teams:
            amounts = Counter(named) + Counter({person.name: person.capacity for person in team})
            workers = {n: a for n, a in amounts.items() if self.resources[n].type == "people"}
            rate = sum(a * self.resources[n].efficiency for n, a in workers.items()) or 1
            whole = Fraction(mode.effort) / rate if is_effort else Fraction(mode.duration)
            if whole.denominator > 1 or any((_PARTS * a) % 1 for a in amounts.values()):
                raise NotDrawable
            length = task.remaining or int(whole)
            behind = int(whole) - length
            uses = [(name, amount, 0, length) for name, amount in amounts.items()]
            uses += [
                (n, a, max(0, first - behind), end - behind) for n, a, first, end in mode.parts
            ]
            if mode.parts and (behind < 0 or uses[-1][3] <= 0):
                raise NotDrawable
            needed = [self.resources[name] for name, *_ in uses]
            if calendar := self._calendar_with(task, [each.name for each in needed]):
                hours = [h for h in sorted(calendar) if not any(self._is_off(r, h) for r in needed)]
                yield Way(length, calendar, hours, uses, mode.cost)

    def _require_clear_meaning(self):
        for before, link, after in self.links:
            task = self.tasks[after]
            ways = self.ways.get(after, [])
            is_of_the_past = self.tasks[before].remaining and link.type[0] == "S"
            # To finish just after a break takes a last period, so the best depends on its length.
            if link.type[1] == "F" and any(len(way.hours) < len(way.calendar) for way in ways):
                raise NotDrawable
            has_one_length = len(ways) == 1 and not {"Weld", "Fit"} & task.modes[0].needs.keys()
            if link.type[1] == "F" and (
                task.remaining
                or len({way.calendar for way in ways}) > 1
                or (len(ways) > 1 and any(r.workdays in SHIFTS for r in self.plan.resources))
            ):
                raise NotDrawable
            if (
                is_of_the_past
                and (link.type[1] == "F" or link.most is not None)
                and not has_one_length
            ):
                raise NotDrawable

    def _places(self, task):
        plan = self.plan
        if task.ended:
            return [Place(*self._actual(task), cost=task.modes[0].cost)]
        group = [self.groups[task.group]] if task.group else []
        first = plan.now.hour if plan.now else 0
        last = HORIZON
        if not task.began:
            first = max([first, plan.start, *(t.release.hour for t in (task, *group) if t.release)])
            last = min([last, *(t.deadline.end for t in (task, *group) if t.deadline)])
        if not takes_time(task):
            pin = task.pin
            times = (
                range(max(first, pin.hour), min(last, pin.end) + 1)
                if pin
                else range(first, last + 1)
            )
            return [Place(time, time) for time in times]
        places = [
            place
            for way in self.ways[task.id]
            for place in self._in_way(way, first)
            if self._fits(place.load)
        ]
        if task.pin and not task.began:
            that_day = [
                place.start for place in places if task.pin.hour <= place.start < task.pin.end
            ]
            places = [
                place for place in places if place.start == min(that_day, default=task.pin.hour)
            ]
        return [place for place in places if place.finish <= last]

    def _actual(self, task):
        """A day's work begins and ends with the hours of the task's calendar."""
        mode = task.modes[0]
        names = [
            name for name in (*mode.needs, *(p[0] for p in mode.parts)) if name in self.resources
        ]
        is_plain = (
            not any(r.workdays in SHIFTS for r in self.plan.resources)
            and "18:00-06" not in task.calendar
        )
        if task.began.is_a_day and not is_plain:
            raise NotDrawable
        hours = sorted({hour % 24 for hour in self._calendar_with(task, names)} or [0])
        end = task.ended or task.began
        return task.began.hour + hours[0] * task.began.is_a_day, end.hour + (
            hours[-1] + 1
        ) * end.is_a_day

    def _in_way(self, way, first):
        rows = list(self.resources)
        for n, start in enumerate(way.hours):
            worked = way.hours[n : n + way.length]
            if start >= first and len(worked) == way.length and worked[-1] < HORIZON:
                load = 0
                for name, amount, begins, ends in way.uses:
                    held = range(worked[begins], worked[ends - 1] + 1)
                    is_kept = self.resources[name].type == "space"
                    lanes = sum(
                        1 << (_LANE * (h - held[0])) for h in held if is_kept or h in way.calendar
                    )
                    load += (int(_PARTS * amount) * lanes) << (
                        _LANE * (rows.index(name) * HORIZON + held[0])
                    )
                yield Place(start, worked[-1] + 1, load, way.cost, way.calendar)

    def _fits(self, load):
        return not (self._empty + load) & self._full

    def _let_work_go_on(self):
        under_way = sorted(
            (t for t in self.tasks.values() if t.remaining), key=lambda t: self._actual(t)[0]
        )
        if len({self._actual(task)[0] for task in under_way}) < len(under_way):
            raise NotDrawable
        load = 0
        for task in under_way:
            places = [place for place in self.places[task.id] if self._fits(load + place.load)]
            start = min((place.start for place in places), default=None)
            places = [place for place in places if place.start == start]
            group = [self.groups[task.group]] if task.group else []
            deadline = min([HORIZON, *(t.deadline.end for t in (task, *group) if t.deadline)])
            if len(places) > 1 and (deadline < HORIZON or under_way[1:]):
                raise NotDrawable
            self.places[task.id] = places
            load += places[0].load if places else 0

    # Links

    def _window(self, link, after, cause):
        """The first and the last time for the successor's end."""
        counted = _HOURS if link.is_elapsed else sorted(self.calendar(self.tasks[after].calendar))
        later = [hour for hour in counted if hour >= cause]
        first = cause
        if link.lag:
            first = (
                later[link.lag - 1] + 1
                if link.lag > 0
                else counted[len(counted) - len(later) + link.lag]
            )
        return first, HORIZON if link.most is None else later[link.most]

    def _holds(self, before, link, after, one, other):
        if self.tasks[after].began:
            return True
        is_behind = self.tasks[before].began and link.type[0] == "S"
        cause = self._began(before) if is_behind else one[link.type[0] == "F"]
        first, last = self._window(link, after, cause)
        effect = other[link.type[1] == "F"]
        if link.type[1] == "F" and other.calendar.isdisjoint(range(effect, first)):
            first = effect
        return first <= effect <= last

    def _began(self, id):
        return self._actual(self.tasks[id])[0]

    # The search

    def measure(self, end, cost=0):
        """The cost times the hours of a day, or else the working hours until the end."""
        if self.plan.day_cost is None:
            return self._worked[end]
        return cost * self.plan.hours_per_day + self.plan.day_cost * self._worked[end]

    def _hours_worked(self):
        calendars = {way.calendar for ways in self.ways.values() for way in ways if way.length}
        counted = frozenset().union(*calendars) if self.plan.day_cost is None else self.usual
        return list(accumulate((hour in counted for hour in range(_HOURS.stop)), initial=0))

    def best(self, bound=None, spans=None):
        """The least measure up to a bound, or None. Some tasks may be held to `spans`."""
        spans = spans or {}
        places = {
            id: [p for p in each if p[:2] == spans.get(id, p[:2])]
            for id, each in self.places.items()
        }
        self._best, self._bound = None, bound
        self._extend(places, 0, 0, 0)
        return self._best

    def _is_wanted(self, end, cost):
        value = self.measure(end, cost)
        return (
            value < self._best
            if self._best is not None
            else self._bound is None or value <= self._bound
        )

    def _extend(self, places, load, end, cost):
        if not places:
            self._best = self.measure(end, cost)
            return
        if not all(places.values()):
            return
        cheapest = {id: min(place.cost for place in each) for id, each in places.items()}
        end = max(end, *(min(place.finish for place in each) for each in places.values()))
        cost += sum(cheapest.values())
        places = {
            id: [
                p for p in each if self._is_wanted(max(end, p.finish), cost + p.cost - cheapest[id])
            ]
            for id, each in places.items()
        }
        id = min(places, key=lambda id: len(places[id]))
        for place in sorted(places[id], key=lambda place: place.finish):
            spent = cost - cheapest[id] + place.cost
            if self._is_wanted(max(end, place.finish), spent):
                rest = {
                    other: self._beside(id, place, load + place.load, other, each)
                    for other, each in places.items()
                    if other != id
                }
                self._extend(
                    rest,
                    load + place.load,
                    max(end, place.finish),
                    spent - sum(cheapest[other] for other in rest),
                )

    def _beside(self, id, place, load, other, places):
        """The places that are left to another task."""
        for before, link, after in self.links:
            if (before, after) == (id, other):
                places = [p for p in places if self._holds(before, link, after, place, p)]
            elif (before, after) == (other, id):
                places = [p for p in places if self._holds(before, link, after, p, place)]
        return [p for p in places if not p.load or self._fits(load + p.load)]


def _packed(lanes):
    return int.from_bytes(array("H", lanes), sys.byteorder)
