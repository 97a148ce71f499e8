"""Says why a plan has no schedule, in the plan's own words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from mrcpsp_cp.analysis.variants import least_budget
from mrcpsp_cp.models.conflicts import Clause, ClauseKind, conflicting_rules
from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.network.staff_relaxation import relaxed_for_bounds
from mrcpsp_cp.network.teams_as_modes import TeamsAsModes, TooManyTeams
from mrcpsp_cp.plans import excess
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.problem import Instance, Link, Resource, Unit, WorkCalendar
from mrcpsp_cp.problem.message import Message, worded
from mrcpsp_cp.problem.time.weeks import WEEKDAYS
from mrcpsp_cp.problem.variants.named_teams import with_teams
from mrcpsp_cp.problem.ways_out import IN_PYTHON, Way, Words
from mrcpsp_cp.search.supervision import interruptibly
from mrcpsp_cp.search.warm_start import Now, WarmStart, period_of, starting_point
from mrcpsp_cp.stop import Stop

_MOST_LISTED = 6
_OF_LINKS = ClauseKind.LINK, ClauseKind.MAXIMAL_LAG


@dataclass(frozen=True)
class Conflict:
    """`statements` cannot all hold. If `is_minimal`, any fewer of their constraints can."""

    statements: tuple[str, ...]
    is_minimal: bool
    remedies: tuple[str, ...] = ()
    rules: tuple[Clause, ...] = field(default=(), compare=False, repr=False)  # in the instance

    def __str__(self) -> str:
        return self.text()

    def text(self, words: Words = IN_PYTHON) -> str:
        lines = ["These cannot all hold:", *(f"  - {statement}" for statement in self.statements)]
        if not self.is_minimal:
            lines.append("There was no time to cut the list to the fewest that conflict.")
        return "\n".join([*lines, *(worded(remedy, words) for remedy in self.remedies)])


def find_conflict(
    instance: Plan | Instance,
    time_limit: float | None = 60.0,
    *,
    warm_start: WarmStart | None = None,
    now: Now = None,
) -> Conflict | None:
    """Say why an instance has no schedule.

    Args:
        instance: The plan or the instance.
        time_limit: The most seconds to spend, or None for no limit.
        warm_start: With `now`, the schedule whose started work stays where it is.
        now: No other work starts before this time.

    Returns:
        Constraints that cannot all hold. None if there is a schedule, or if time ran out first.
    """
    instance = instance_of(instance)
    _, commitments = starting_point(instance, warm_start, period_of(now, instance))
    return interruptibly(partial(_conflict, instance, commitments), time_limit)


def _conflict_of_teams(instance: Instance, commitments: Commitments, stop: Stop) -> Conflict | None:
    """With too many teams to list, only a conflict of the relaxation can be found."""
    for j, activity in enumerate(instance.activities):
        shortfalls = [instance.people.shortfall(mode) for mode in activity.modes]
        if all(shortfalls):
            needs = "; or else ".join(dict.fromkeys(map(str, shortfalls)))
            return Conflict((f"No team can staff {instance.label(j)}. It needs {needs}",), True)
    try:
        as_modes = TeamsAsModes(instance)
        return _conflict(as_modes.instance, as_modes.commitments(commitments), stop)
    except TooManyTeams:
        settled = {j: placement for j, placement in commitments.started.items() if placement.team}
        found = _conflict(relaxed_for_bounds(with_teams(instance, settled)), commitments, stop)
        return found and Conflict(found.statements, is_minimal=False)


def _conflict(instance: Instance, commitments: Commitments, stop: Stop) -> Conflict | None:
    if instance.needs_teams:
        return _conflict_of_teams(instance, commitments, stop)
    core = conflicting_rules(instance, commitments, stop)
    if core is None:
        return None
    links = [(instance.links[rule.of], rule.kind) for rule in core.rules if rule.kind in _OF_LINKS]
    resources = sorted(rule.of for rule in core.rules if rule.kind is ClauseKind.RESOURCE)
    involved = {
        rule.of for rule in core.rules if rule.kind not in (*_OF_LINKS, ClauseKind.RESOURCE)
    }
    involved |= {j for link, _ in links for j in (link.predecessor, link.successor)}

    statements = []
    for j in (j for j in instance.order if j in involved):
        statements.append(_about_activity(instance, j, set(core.rules), commitments))
        statements += [
            _about_link(instance, link, kind) for link, kind in links if link.successor == j
        ]
    statements += [_about_resource(instance, k, sorted(involved)) for k in resources]
    remedies = tuple(_remedies(instance, resources, commitments, stop))
    return Conflict(tuple(statements), core.is_minimal, remedies, tuple(core.rules))


def _about_activity(
    instance: Instance, j: int, rules: set[Clause], commitments: Commitments
) -> str:
    activity = instance.activities[j]
    facts = []
    durations = [mode.duration for mode in activity.modes]
    if Clause(ClauseKind.STARTED, j) in rules:
        mode, start, *_ = commitments.started[j]
        facts.append(f"started at {instance.when(start)}")
        durations = [durations[mode]]
    if Clause(ClauseKind.NOW, j) in rules:
        facts.append(f"has not started by {instance.when(commitments.now)}")
    if Clause(ClauseKind.RELEASE, j) in rules:
        facts.append(f"cannot start before {instance.when(instance.releases[j])}")
    if Clause(ClauseKind.PIN, j) in rules:
        holds = "is under way, and goes on at" if j in instance.marks.started else "is pinned to"
        facts.append(f"{holds} {instance.when(instance.pins[j])}")
    lengths = [
        _length(instance, duration, activity.calendar) for duration in sorted(set(durations))
    ]
    facts.append(f"takes {_listed(lengths, 'or')}")
    if Clause(ClauseKind.BREAKS, j) in rules:
        needed = sorted({k for mode in activity.modes for k, n in mode.peaks.items() if n})
        resting = [instance.resources[k] for k in needed if instance.resources[k].has_breaks]
        calendars = dict.fromkeys(f'"{m.calendar.name}"' for m in activity.modes if m.calendar)
        if calendars:
            facts.append(f"works only in the calendar {_listed(list(calendars), 'or')}")
        if resting:
            facts.append(f"pauses while {_listed([_time_off(instance, r) for r in resting], 'or')}")
    if Clause(ClauseKind.DEADLINE, j) in rules:
        facts.append(f"must finish by {instance.when(activity.deadline or 0, finishing=True)}")
    return f"{instance.label(j)} {_listed(facts)}"


def _length(instance: Instance, periods: int, calendar: WorkCalendar | None) -> str:
    """In days or the like, if the periods stand for any."""
    unit = instance.unit_of(calendar)
    return str(periods) if unit == Unit() else unit.length(periods)


def _time_off(instance: Instance, resource: Resource) -> str:
    spans = [
        f"from {instance.when(start)} "
        + ("on" if end is None else f"to {instance.when(end, finishing=True)}")
        for start, end in resource.breaks
    ]
    if resource.workdays is not None:
        spans.insert(0, f"on all days but {_listed([WEEKDAYS[day] for day in resource.workdays])}")
    return f"{resource.name} is off ({_listed(spans)})"


def _about_link(instance: Instance, link: Link, kind: ClauseKind) -> str:
    lag = link.lag
    verb = "finish" if link.type.to_finish else "start"
    demand = f"cannot {verb} until"
    if kind is ClauseKind.MAXIMAL_LAG:
        lag = link.max_lag or 0
        demand = f"must {verb} no later than"
    gap = ""
    if lag:
        counted = f' (in the calendar "{link.calendar.name}")' if link.calendar else ""
        length = _length(instance, abs(lag), link.calendar)
        gap = f"{length}{counted} {'after' if lag > 0 else 'before'} "
    return (
        f"{instance.label(link.successor)} {demand} {gap}{instance.label(link.predecessor)} "
        f"{'finishes' if link.type.from_finish else 'starts'}"
    )


def _about_resource(instance: Instance, k: int, involved: list[int]) -> str:
    resource = instance.resources[k]
    amounts = [[mode.peaks.get(k, 0) for mode in a.modes] for a in instance.activities]
    if resource.is_budget:
        least = resource.quantity(sum(map(min, amounts)))
        have = f"{resource.name} is limited to {resource.quantity(resource.capacity)} in all"
        return f"{have}, and the modes that use least of it need {least}"
    # Without dates or links in the conflict, it is about modes that never fit.
    suspects = involved or [
        j for j, by_mode in enumerate(amounts) if max(by_mode) > resource.steps[-1][1]
    ]
    needs = [
        f"{instance.label(j)} needs "
        + _listed([str(resource.quantity(n)) for n in sorted(set(amounts[j]))], "or")
        + " for a part of its time"
        * any(p.resource == k for m in instance.activities[j].modes for p in m.parts)
        for j in sorted(suspects, key=lambda j: -min(amounts[j]))
        if any(amounts[j])
    ]
    has = f"{resource.name} has {_capacity(instance, resource)}"
    return f"{has}; {_listed(needs)}" if needs else has


def _capacity(instance: Instance, resource: Resource) -> str:
    (_, first), *changes = resource.steps
    levels = [f"{resource.quantity(level)} from {instance.when(time)}" for time, level in changes]
    return _listed([f"a capacity of {resource.quantity(first)}", *levels], "then")


def _listed(items: Sequence[str], joint: str = "and") -> str:
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 1], f"{len(items) - _MOST_LISTED + 1} more"]
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _remedies(
    instance: Instance, resources: list[int], commitments: Commitments, stop: Stop
) -> Iterator[str]:
    if excess.excesses(instance).keys() & set(resources):
        yield Message("A task alone needs more than there is", way=Way.ALLOW_FOR_EXCESS)
    for k in (k for k in resources if instance.resources[k].is_budget):
        resource = instance.resources[k]
        amount, is_proved = least_budget(instance, k, commitments, stop)
        if amount is not None:
            which = "The least" if is_proved else "The least found"
            yield f"{which} {resource.name} that would do is {resource.quantity(amount)}."
        elif is_proved:
            yield f"No amount of {resource.name} alone would do."
