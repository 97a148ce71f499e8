"""Exhaustive search whose time does not grow with the numbers, and instances at the limits.

For each choice of modes it starts every activity as early as it can, and branches on every way
to resolve an overload. Like `oracle`, it uses none of the solver.
"""

import random
from dataclasses import replace
from functools import cache
from itertools import permutations, product

from mrcpsp_cp import Builder, CapacitySpan, Mode
from tests.oracle import (
    capacity_at,
    finish_of,
    random_instance,
    score,
    with_breaks,
    with_costs,
    with_maximal_lags,
    with_targets,
)

MOST_AMOUNT, MOST_TIME, MOST_PORTFOLIO_TIME = 10**13, 10**9, 4 * 10**7


def optimum(instance):
    """The least (value, makespan), or None if there is no schedule."""
    activities, best = instance.activities, None
    releases = [max(a.release, instance.projects[a.project].release) for a in activities]
    for choice in product(*(range(len(a.modes)) for a in activities)):
        modes = [a.modes[m] for a, m in zip(activities, choice, strict=True)]
        if _overspends(instance, modes):
            continue
        nodes, seen = [(releases, frozenset(_distances(instance, modes)))], set()
        while nodes:
            starts, distances = nodes.pop()
            starts = _earliest(instance, modes, starts, distances)
            if starts is None or (starts, distances) in seen:
                continue
            seen.add((starts, distances))
            found = score(instance, dict(enumerate(zip(choice, starts, strict=True))))
            if best is None or found < best:
                branches = _ways_out(instance, modes, starts, distances)
                best = found if branches is None else best
                nodes += branches or ()
    return best


def _overspends(instance, modes):
    return any(
        not resource.renewable and sum(m.demands.get(k, 0) for m in modes) > resource.capacity
        for k, resource in enumerate(instance.resources)
    )


def _distances(instance, modes):
    """Each link as the least distance from a start, or with True from a finish, to a start.

    Activities that pause must have no link into their finish, and no maximal lag.
    """
    for link in instance.links:
        i, j = link.predecessor, link.successor
        ahead, back = link.type[0] == "F", modes[j].duration * (link.type[1] == "F")
        yield i, ahead, j, link.lag - back
        if link.max_lag is not None:
            yield j, False, i, back - ahead * modes[i].duration - link.max_lag


def _first_span(instance, mode, time):
    """The start and finish that breaks allow from a time on, or None."""
    ends = (end for resource in instance.resources for _, end in resource.breaks if end)
    starts = sorted({time, *(end for end in ends if end > time)})
    spans = ((start, finish_of(instance, mode, start)) for start in starts)
    return next((span for span in spans if span[1] is not None), None)


def _earliest(instance, modes, starts, distances):
    """Bellman and Ford. None if the distances form a positive cycle or break a deadline."""
    for _ in range(len(starts) + 2):
        spans = [_first_span(instance, *pair) for pair in zip(modes, starts, strict=True)]
        if None in spans:
            return None
        before, starts = list(starts), [start for start, _ in spans]
        for i, from_finish, j, distance in distances:
            starts[j] = max(starts[j], spans[i][from_finish] + distance)
        if starts == before:
            is_late = any(
                a.deadline is not None and finish > a.deadline
                for a, (_, finish) in zip(instance.activities, spans, strict=True)
            )
            return None if is_late else tuple(starts)
    return None


def _ways_out(instance, modes, starts, distances):
    """None without an overload. Else two of its activities part, or one awaits a new capacity."""
    for k, resource in enumerate(instance.resources):
        changes = sorted(t for s in resource.spans for t in (s.start, s.end) if t is not None)
        for time in sorted({*starts, *changes}) if resource.renewable else ():
            running = [
                j
                for j, mode in enumerate(modes)
                if mode.demands.get(k) and starts[j] <= time < finish_of(instance, mode, starts[j])
            ]
            if sum(modes[j].demands[k] for j in running) > capacity_at(resource, time):
                parted = [
                    (starts, distances | {(i, True, j, 0)}) for i, j in permutations(running, 2)
                ]
                return parted + [
                    ((*starts[:j], change, *starts[j + 1 :]), distances)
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
        instance.horizon + 3, *(max(a.deadline or 0, a.target or 0) for a in instance.activities)
    )
    time = scale(longest, MOST_PORTFOLIO_TIME if is_portfolio else most_time)
    amount = [scale(max(r.capacity, 9), most_amount) for r in instance.resources]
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
                Mode(time(m.duration), {k: amount[k](n) for k, n in m.demands.items()})
                for m in a.modes
            ),
            release=time(a.release),
            deadline=unless_none(time, a.deadline),
            target=unless_none(time, a.target),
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
        projects=tuple(replace(p, release=time(p.release)) for p in instance.projects),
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
