"""The one checker. It shares no code with the searches and sees the instance as it was given."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise

from mrcpsp_cp.problem.activity import Mode
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.people import Team
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.schedule import Placements, Schedule
from mrcpsp_cp.problem.time.count_by_dates import next_working_period, periods_worked

_Run = tuple[int, int, int, int]  # activity, start, finish, amount
_MOST_NAMED = 8


def check(instance: Instance, schedule: Schedule | Placements) -> list[str]:
    """Check a schedule against every rule of an instance.

    Args:
        instance: The problem.
        schedule: A schedule, or placements by the activities' indices.

    Returns:
        Every violation, in words. An empty list means that the schedule is valid.
    """
    placements = schedule.placements() if isinstance(schedule, Schedule) else schedule
    missing = [j for j in range(len(instance.activities)) if j not in placements]
    return [f"{instance.label(j)} is missing" for j in missing] + check_part(instance, placements)


def check_part(instance: Instance, placements: Placements, *, all_teams: bool = True) -> list[str]:
    """Every violation among the activities that are placed.

    Unless `all_teams` must be there, one may be left open.
    """
    violations: list[str] = []
    spans: dict[int, tuple[int, int]] = {}
    runs: dict[int, list[_Run]] = defaultdict(list)
    for j, placement in placements.items():
        m, start = placement
        team = _team(placement)
        if not 0 <= j < len(instance.activities):
            violations.append(f"there is no activity with index {j}")
            continue
        if not 0 <= m < len(instance.activities[j].modes):
            violations.append(f"{instance.label(j)} has no mode {m + 1}")
            continue
        mode = instance.activities[j].modes[m]
        if (team or (mode.skills and all_teams)) and (
            faults := team_faults(instance, j, mode, team)
        ):
            violations += faults
            continue
        mode = instance.people.named(mode, team)
        finish = instance.finish(j, m, start, team)
        if faults := _idle_faults(instance, j, mode, start, finish):
            violations += faults
            continue
        spans[j] = start, finish
        for k, amount in mode.demands.items():
            runs[k].append((j, start, finish, amount))

    violations += _missed_dates(instance, spans)
    violations += _broken_links(instance, instance.links, spans)
    for k, resource in enumerate(instance.resources):
        if resource.renewable:
            violations += _overloads(instance, resource, runs[k])
        else:
            violations += _overspending(resource, runs[k])
    return violations


def soft_violations(instance: Instance, placements: Placements) -> list[str]:
    """The soft deadlines that a schedule misses, and the soft links that it breaks."""
    spans = {j: (p[1], instance.finish(j, *p, _team(p))) for j, p in placements.items()}
    soft = {j: span for j, span in spans.items() if instance.activities[j].is_deadline_soft}
    links = (link for link in instance.links if link.is_soft)
    return [*_missed_dates(instance, soft), *_broken_links(instance, links, spans)]


def _team(placement: tuple[int, int]) -> Team:
    """A plain pair will do for a placement."""
    return getattr(placement, "team", ())


def team_faults(instance: Instance, j: int, mode: Mode, team: Team) -> list[str]:
    label = instance.label(j)
    faults = []
    for skill, k in team:
        if k not in range(len(instance.resources)):
            faults.append(f"the team of {label} has the resource {k}, which is not there")
        elif skill not in instance.resources[k].skills:
            faults.append(f"{instance.resources[k].name} fills {skill} for {label}, but lacks it")
    filled = Counter(skill for skill, _ in team)
    for skill in sorted({*filled, *mode.skills}):
        needed = mode.skills.get(skill, 0) if mode.duration else 0
        if filled[skill] != needed:
            faults.append(f"{label} needs {needed} with {skill}, but its team has {filled[skill]}")
    return faults


def _idle_faults(instance: Instance, j: int, mode: Mode, start: int, finish: int) -> list[str]:
    """Count the working periods afresh, so as not to rest on how the finish was found."""
    used = (instance.resources[k] for k, amount in mode.demands.items() if amount and mode.duration)
    needed = [resource for resource in used if resource.has_breaks]
    if not (needed or mode.calendar):
        return []
    if start < 0:
        return [f"{instance.label(j)} starts at {start}, before the plan does"]
    axis = instance.calendar
    off = [r.name for r in needed if not periods_worked(axis, None, [r], start, start + 1)]
    if mode.calendar and not periods_worked(axis, mode.calendar, [], start, start + 1):
        off.append(f'its calendar "{mode.calendar.name}"')
    if off:
        return [f"{instance.label(j)} starts at {instance.when(start)}, when {off[0]} is off"]
    worked = partial(periods_worked, axis, mode.calendar, needed)
    ends_with_work = worked(finish - 1, finish) if mode.duration else finish == start
    if worked(start, finish) != mode.duration or not ends_with_work:
        return [f"{instance.label(j)} never gets the {mode.duration} working periods that it needs"]
    return []


def _missed_dates(instance: Instance, spans: dict[int, tuple[int, int]]) -> Iterator[str]:
    for j, (start, finish) in spans.items():
        activity = instance.activities[j]
        release = max(activity.release, instance.projects[activity.project].release)
        if start < release:
            yield (
                f"{instance.label(j)} starts at {instance.when(start)}, "
                f"before its release at {instance.when(release)}"
            )
        if activity.pin not in (None, start):
            yield (
                f"{instance.label(j)} starts at {instance.when(start)}, "
                f"but is pinned to {instance.when(activity.pin or 0)}"
            )
        if activity.deadline is not None and finish > activity.deadline:
            yield (
                f"{instance.label(j)} finishes at {instance.when(finish, finishing=True)}, "
                f"after its deadline of {instance.when(activity.deadline, finishing=True)}"
            )


def _broken_links(
    instance: Instance, links: Iterable[Link], spans: dict[int, tuple[int, int]]
) -> Iterator[str]:
    verbs = "starts", "finishes"
    for link in links:
        if link.predecessor in spans and link.successor in spans:
            from_finish = link.type.from_finish
            to_finish = link.type.to_finish
            cause = spans[link.predecessor][from_finish]
            effect = spans[link.successor][to_finish]
            is_late = (
                link.max_lag is not None and _lag(instance, link, cause, effect) > link.max_lag
            )
            if is_late or not _is_waited_for(instance, link, cause, effect):
                lag = f"at most {link.max_lag}" if is_late else link.lag
                yield (
                    f"{instance.label(link.successor)} {verbs[to_finish]} at "
                    f"{instance.when(effect, finishing=to_finish)}, but its predecessor "
                    f"{instance.label(link.predecessor)} {verbs[from_finish]} at "
                    f"{instance.when(cause, finishing=from_finish)}"
                    + (f" and the lag is {lag}" if lag else "")
                    + (f' in the calendar "{link.calendar.name}"' if lag and link.calendar else "")
                )


def _lag(instance: Instance, link: Link, cause: int, effect: int) -> int:
    """The periods of a link's calendar from one time to another, which may be the earlier."""
    if link.calendar is None:
        return effect - cause
    periods = periods_worked(instance.calendar, link.calendar, [], *sorted((cause, effect)))
    return periods if effect >= cause else -periods


def _is_waited_for(instance: Instance, link: Link, cause: int, effect: int) -> bool:
    calendar = instance.activities[link.successor].calendar if link.type.to_finish else None
    if calendar:  # then the finish counts as any time until its work could resume
        effect = next_working_period(instance.calendar, calendar, effect)
    if link.lag == 0:
        return effect >= cause
    if link.lag > 0:
        return _lag(instance, link, cause, effect) >= link.lag
    return _lag(instance, link, cause, effect + 1) > link.lag  # a lead begins with working time


def _overloads(instance: Instance, resource: Resource, runs: list[_Run]) -> Iterator[str]:
    begins: dict[int, list[tuple[int, int]]] = defaultdict(list)
    ends: dict[int, list[int]] = defaultdict(list)
    for j, start, finish, amount in runs:
        if finish > start and amount:
            begins[start].append((j, amount))
            ends[finish].append(j)

    changes = dict(resource.steps)
    running: dict[int, int] = {}
    load = 0
    capacity = changes[0]
    for time, until in pairwise(sorted({*begins, *ends, *changes})):
        capacity = changes.get(time, capacity)
        for j in ends.get(time, ()):
            load -= running.pop(j)
        for j, amount in begins.get(time, ()):
            running[j] = amount
            load += amount
        if load > capacity:
            names = [instance.label(j) for j, _ in zip(running, range(_MOST_NAMED), strict=False)]
            yield (
                f"{resource.name} is overloaded from {instance.when(time)} to "
                f"{instance.when(until, finishing=True)}: {resource.quantity(load)} needed and "
                f"{resource.quantity(capacity)} available, for {', '.join(names)}"
                + (" and others" if len(running) > _MOST_NAMED else "")
            )


def _overspending(resource: Resource, runs: list[_Run]) -> Iterator[str]:
    used = sum(amount for *_, amount in runs)
    if used > resource.capacity:
        yield (
            f"{resource.name} is overspent: {resource.quantity(used)} used and "
            f"{resource.quantity(resource.capacity)} available"
        )
