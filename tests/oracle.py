"""Random instances with every feature, and exhaustive search that uses none of the solver."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import islice

from mrcpsp_cp import (
    Activity,
    Calendar,
    CapacitySpan,
    Instance,
    Link,
    LinkType,
    Mode,
    Project,
    Resource,
)
from tests.working_periods import weekday_of, working_days, works_in

_LONGEST_SPAN = 200  # periods that are counted through


def random_instance(seed, most=5, *, plain=False, least=0):
    """With `plain`, one project of finish-to-start links and constant capacities."""
    rng = random.Random(seed)
    odd = 0 if plain else rng.choice([0.1, 0.3, 0.5])
    count = rng.randint(max(least, most - 2), most)
    is_large = most > 10  # then limits are looser, or hardly any instance would be feasible
    projects = [
        Project(f"p{p}", rng.randint(0, 3) * (rng.random() < odd))
        for p in range(1 if plain else rng.choice([1, 1, 2, 3]))
    ]
    resources = []
    for k in range(rng.randint(1, 2)):
        spans = []
        while rng.random() < odd:
            start = rng.randint(0, 5)
            end = None if rng.random() < 0.15 and not is_large else start + rng.randint(1, 3)
            spans.append(CapacitySpan(start, end, rng.randint(0, 5)))
        resources.append(Resource(f"R{k + 1}", rng.randint(3, 5) + is_large, spans=tuple(spans)))
    for k in range(rng.randint(0, 2)):
        resources.append(
            Resource(
                f"N{k + 1}",
                rng.randint(count + 1, 3 * count + 1) + count * is_large // 2,
                kind="nonrenewable",
            )
        )

    def mode():
        demands = {k: rng.randint(1, 4) for k in range(len(resources)) if rng.random() < 0.7}
        return Mode(rng.choice([0, 1, 1, 2, 2, 3, 3]), demands)

    activities = [
        Activity(
            f"a{j}",
            tuple(mode() for _ in range(rng.randint(1, 3))),
            rng.randrange(len(projects)),
            release=rng.randint(1, 3) * (rng.random() < odd),
            deadline=rng.randint(3, 2 * most) + 10 * is_large if rng.random() < odd / 2 else None,
        )
        for j in range(count)
    ]
    order = rng.sample(range(count), count)
    links = [
        Link(i, j, rng.choice(list(LinkType)), rng.randint(-3, 2))
        if rng.random() < 1.5 * odd
        else Link(i, j)
        for position, j in enumerate(order)
        for i in order[:position] * 2
        if rng.random() < 0.6 / most
    ]
    objective = "total_project_delay" if not plain and rng.random() < 0.4 else "makespan"
    return Instance(tuple(activities), tuple(resources), tuple(links), tuple(projects), objective)


def with_targets(instance, seed):
    """Under the tardiness objective. A target may lie past the horizon, and a weight be 0."""
    rng, count = random.Random(f"targets {seed}"), len(instance.activities)
    activities = [
        replace(
            a, target=rng.choice([None, 40, *range(count + 2)]), weight=rng.choice([0, 1, 2, 7])
        )
        for a in instance.activities
    ]
    activities[0] = replace(activities[0], target=rng.randint(0, count), weight=rng.randint(1, 3))
    return replace(instance, activities=tuple(activities), objective="tardiness")


def with_costs(instance, seed):
    """Under the cost objective, with a budget that may or may not bind."""
    rng, k = random.Random(f"costs {seed}"), len(instance.resources)
    factor, count = rng.choice([1, 1, 6]), len(instance.activities)

    def priced(mode):
        price = factor * rng.randint(0, 9 - 2 * mode.duration)
        return replace(mode, demands={**mode.demands, k: price})

    money = Resource("Money", factor * count * rng.choice([3, 9]), kind="nonrenewable")
    instance = replace(
        instance,
        activities=tuple(
            replace(a, modes=tuple(map(priced, a.modes))) for a in instance.activities
        ),
        resources=(*instance.resources, money),
        objective="cost",
        cost="Money",
        period_cost=rng.choice([0, 0, 1, 3, 12]),
    )
    return instance.finishing_by(rng.randint(count, 2 * count)) if rng.random() < 0.4 else instance


def with_maximal_lags(instance, seed):
    """Some links get a range, and further ranges go along the order that the links allow."""
    rng = random.Random(f"lags {seed}")
    pairs = [sorted(rng.sample(instance.order, 2), key=instance.order.index) for _ in range(2)]
    added = [Link(i, j, rng.choice(list(LinkType)), rng.randint(-3, 1)) for i, j in pairs]
    links = [
        replace(link, max_lag=link.lag + rng.choice([0, 1, 2, 4])) if rng.random() < 0.6 else link
        for link in (*instance.links, *added[: rng.randint(1, 2)])
    ]
    return replace(instance, links=tuple(links))


def with_breaks(instance, seed, *, weekly=True):
    """Days off, some for ever; and weekdays of a short week, which holidays shift."""
    rng = random.Random(f"breaks {seed}")
    weekly = weekly and rng.random() < 0.6
    first = date(2027, 3, rng.randint(1, 7))
    holidays = tuple(first + timedelta(rng.randint(0, 12)) for _ in range(rng.randint(0, 2)))
    calendar = Calendar(first, rng.choice([(0, 1, 2), (0, 2, 3, 5)]), holidays)

    def resting(resource):
        starts = [rng.randint(0, 6) for _ in range(rng.randint(not weekly, 2))]
        breaks = tuple((t, t + rng.randint(0, 3) if rng.random() < 0.93 else None) for t in starts)
        workdays = tuple(sorted(rng.sample(range(7), 5))) if weekly else None
        return replace(resource, breaks=breaks, workdays=workdays)

    resources = tuple(resting(r) if r.renewable else r for r in instance.resources)
    return replace(instance, resources=resources, calendar=calendar if weekly else None)


def is_off(instance, resource, time):
    workdays = resource.workdays
    if workdays is not None and weekday_of(instance.calendar, time) not in workdays:
        return True
    return any(start <= time and (end is None or time < end) for start, end in resource.breaks)


def resting_resources(instance, mode):
    """Those whose breaks hold a mode up."""
    needed = (instance.resources[k] for k, amount in mode.peaks.items() if amount)
    return tuple(resource for resource in needed if resource.has_breaks and mode.duration)


def finish_of(instance, mode, start):
    """By counting period after period. None if the mode cannot start then, or never ends."""
    needed = resting_resources(instance, mode)
    if mode.calendar and not works_in(instance.calendar, mode.calendar, start):
        return None
    if not mode.duration or not (needed or mode.calendar):
        return start + mode.duration
    periods = range(start, start + _LONGEST_SPAN)
    on = (t for t in periods if not any(is_off(instance, r, t) for r in needed))
    on = (t for t in on if not mode.calendar or works_in(instance.calendar, mode.calendar, t))
    worked = list(islice(on, mode.duration))
    return worked[-1] + 1 if len(worked) == mode.duration and worked[0] == start else None


def finish_calendar(instance, link):
    """The one that all modes of its successor have, if it holds back the finish."""
    first, *others = (mode.calendar for mode in instance.activities[link.successor].modes)
    return first if link.type[1] == "F" and all(other == first for other in others) else None


def holds(instance, link, cause, effect):
    """Whether a link allows these times for its ends, by walking period after period."""

    def worked(calendar, start, end):
        return sum(
            not calendar or works_in(instance.calendar, calendar, t) for t in range(start, end)
        )

    if link.max_lag is not None:
        lag = worked(link.calendar, cause, effect) - worked(link.calendar, effect, cause)
        if lag > link.max_lag:
            return False
    due, left = cause, link.lag
    while left > 0:
        left -= worked(link.calendar, due, due + 1)
        due += 1
    while left < 0 and due > 0:
        due -= 1
        left += worked(link.calendar, due, due + 1)
    return not worked(finish_calendar(instance, link), effect, due)


def finishes(instance, placed):
    return {
        j: finish_of(instance, instance.activities[j].modes[m], t)
        for j, (m, t, *_) in placed.items()
    }


def capacity_at(resource, time):
    levels = [
        s.capacity for s in resource.spans if s.start <= time and (s.end is None or time < s.end)
    ]
    return levels[-1] if levels else resource.capacity


def project_ends(instance, placed, ends=None):
    latest = [project.release for project in instance.projects]
    for j, finish in (finishes(instance, placed) if ends is None else ends).items():
        project = instance.activities[j].project
        latest[project] = max(latest[project], finish)
    return latest


def score(instance, placed, ends=None):
    """The objective's value and the makespan. Neither falls as more activities are placed."""
    ends = finishes(instance, placed) if ends is None else ends
    makespan = max(ends.values(), default=0)
    if instance.objective == "makespan":
        return makespan, makespan
    if instance.objective == "cost":  # no proof covers its tie-break
        return _money(instance, placed, makespan), 0
    if instance.objective == "tardiness":
        runs = ((instance.activities[j], finish) for j, finish in ends.items())
        late = (a.weight * max(0, finish - a.target) for a, finish in runs if a.target is not None)
        return sum(late), makespan
    if instance.objective == "slip":
        runs = ((instance.activities[j].old_finish, finish) for j, finish in ends.items())
        return sum(max(0, finish - old) for old, finish in runs if old is not None), makespan
    assert instance.objective == "total_project_delay", "exhaustive search must learn the objective"
    return sum(project_ends(instance, placed, ends)) - sum(instance.due_dates), makespan


def _money(instance, placed, makespan):
    (k,) = (
        k
        for k, resource in enumerate(instance.resources)
        if not resource.renewable and instance.cost in (None, resource.name)
    )
    spent = sum(instance.activities[j].modes[m].demands.get(k, 0) for j, (m, *_) in placed.items())
    priced = instance.cost_calendar
    periods = (
        sum(works_in(instance.calendar, priced, t) for t in range(makespan)) if priced else makespan
    )
    decimals = max(instance.resources[k].decimals, -instance.period_cost.as_tuple().exponent)
    overhead = round(instance.period_cost * periods / instance.cost_periods, decimals + 6)
    total = Decimal(spent).scaleb(-instance.resources[k].decimals) + overhead
    return float(total) if total % 1 else int(total)


def held_by(instance, mode, start):
    """The amount of each resource in each period, which for a budget is None."""
    span = range(start, finish_of(instance, mode, start))
    on = [t for t in span if not mode.calendar or works_in(instance.calendar, mode.calendar, t)]
    resting = resting_resources(instance, mode)
    worked = [t for t in on if not any(is_off(instance, r, t) for r in resting)]
    holds = [(k, amount, span) for k, amount in mode.demands.items()]
    holds += [(k, n, range(worked[a], worked[b - 1] + 1)) for k, n, a, b in mode.parts]
    held = Counter()
    for k, amount, times in holds:
        resource = instance.resources[k]
        for t in times if resource.renewable else [None]:
            held[k, t] += amount * (t in on or not resource.is_released)
    return +held


def schedules(instance, horizon, *, among=None, is_hopeless=lambda placed: False):
    """Every valid way to give each activity (or each of `among`) a mode and a start."""
    order = [j for j in instance.order if among is None or j in among]
    placed, used = {}, Counter()

    def fits(j, m, mode, start):
        finish, deadline = finish_of(instance, mode, start), instance.activities[j].deadline
        if finish is None or finish > (horizon if deadline is None else min(deadline, horizon)):
            return False
        for link in (link for link in instance.links if link.successor == j):
            if link.predecessor not in placed:
                return False
            its_mode, cause = placed[link.predecessor]
            if link.type[0] == "F":
                cause = finish_of(
                    instance, instance.activities[link.predecessor].modes[its_mode], cause
                )
            if not holds(instance, link, cause, finish if link.type[1] == "F" else start):
                return False
        return all(
            used[k, t] + amount
            <= (
                instance.resources[k].capacity
                if t is None
                else capacity_at(instance.resources[k], t)
            )
            for (k, t), amount in needs_of(j, m, start).items()
        )

    @cache
    def needs_of(j, m, start):
        return held_by(instance, instance.activities[j].modes[m], start)

    def extend(depth):
        if depth == len(order):
            yield dict(placed)
            return
        j = order[depth]
        activity = instance.activities[j]
        release = max(activity.release, instance.projects[activity.project].release)
        for m, mode in enumerate(activity.modes):
            for start in range(release, horizon - mode.duration + 1):
                if activity.pin in (None, start) and fits(j, m, mode, start):
                    placed[j] = m, start
                    used.update(needs_of(j, m, start))
                    if not is_hopeless(placed):
                        yield from extend(depth + 1)
                    used.subtract(needs_of(j, m, start))
                    del placed[j]

    return extend(0)


def sure_horizon(instance, now=0):
    """A time by which some optimal schedule ends, if there is one. It rests on raw data alone.

    Once all weeks are alike, a week in which no activity is under way and no lag runs can be cut
    out, which breaks no rule and makes nothing later. What remains is at most every activity and
    every lag end to end, and a wait of less than a week before each activity.
    """
    steady, week = _steady_weeks(instance, now)

    def stretched(length, calendar, resources=(), *, has_team=False):
        if length <= 0:
            return 0
        worked = sum(
            (not calendar or works_in(instance.calendar, calendar, time))
            and not any(is_off(instance, resource, time) for resource in resources)
            for time in range(steady, steady + week)
        )
        if not worked:  # it ends before the weeks are alike, or never
            return 0
        if has_team and any(r.skills and r.workdays is not None for r in instance.resources):
            worked = 1  # a team may share no more
        return length + -(-length // worked) * (week - worked)

    def longest(mode):
        needed = [instance.resources[k] for k, amount in mode.demands.items() if amount]
        return stretched(mode.duration, mode.calendar, needed, has_team=bool(mode.skills))

    work = sum(max(map(longest, activity.modes)) + week - 1 for activity in instance.activities)
    lags = sum(stretched(max(k.lag, -(k.max_lag or 0)), k.calendar) for k in instance.links)
    return steady + work + lags


def _steady_weeks(instance, now):
    """The time from which all weeks are alike, and their periods: 1 if no weekday matters."""
    times = [now, *(project.release for project in instance.projects)]
    times += [time for a in instance.activities for time in (a.release, a.pin)]
    for resource in instance.resources:
        times += [time for span in resource.spans for time in (span.start, span.end)]
        times += [time for span in resource.breaks for time in span]
    modes = [mode for activity in instance.activities for mode in activity.modes]
    calendars = {part.calendar for part in (*modes, *instance.links) if part.calendar}
    axis, week = instance.calendar, 1
    if calendars or any(resource.workdays is not None for resource in instance.resources):
        week = len(set(axis.weekdays)) * axis.periods_per_day
        openings = (working_days(axis, calendar)[0] for calendar in (None, *calendars))
        times += [len(days) * axis.periods_per_day for days in openings]
    return max(time or 0 for time in times), week


def _can_be_done(instance):
    """A necessary condition that spares the search most infeasible instances."""
    spending = {(0,) * len(instance.resources)}
    for activity in instance.activities:
        alone = Instance(
            (activity,), instance.resources, (), instance.projects, calendar=instance.calendar
        )
        modes = [activity.modes[placed[0][0]] for placed in schedules(alone, sure_horizon(alone))]
        spending = {
            tuple(
                so_far[k] + mode.demands.get(k, 0) * (not r.renewable)
                for k, r in enumerate(instance.resources)
            )
            for so_far in spending
            for mode in {id(mode): mode for mode in modes}.values()
        }
    return any(
        all(n <= r.capacity for n, r in zip(total, instance.resources, strict=True))
        for total in spending
    )


def optimum(instance):
    """The least (value, makespan), or None if there is no schedule. It looks past its horizon."""
    best = None
    if _can_be_done(instance):
        found = schedules(
            instance,
            sure_horizon(instance) + 2,
            is_hopeless=lambda p: best and score(instance, p) >= best,
        )
        for placed in found:
            best = score(instance, placed)
    return best


@cache
def solved(seed, most=4, *, plain=False):
    instance = random_instance(seed, most, plain=plain)
    return instance, optimum(instance)


def standing(result):
    """A result as `optimum` would give it."""
    return result.schedule and (result.value, result.makespan * (result.objective != "cost"))
