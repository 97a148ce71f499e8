"""Finds a schedule for a plan that has just been opened or changed, and does so at once."""

from collections.abc import Iterator

from mrcpsp_cp.methods.right_shift import right_shifted
from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.plans.origin import old_spans_of
from mrcpsp_cp.problem import Instance, Placements, Schedule, Status, check
from mrcpsp_cp.results.result import Result

_SECONDS_TO_OPEN = 1.0
_SECONDS_TO_REPAIR = 0.1
_MOST_TO_SEARCH = 1000  # activities; with more, a search cannot even begin in that time
_SECONDS_FOR_ANY = 3.0  # where the quick search finds none


def first_levelling(instance: Instance) -> Result:
    """The schedule of a plan just opened, which keeps its file's dates as far as it can."""
    if old_spans_of(instance):
        result = _search(instance, None, _SECONDS_TO_OPEN, least_change=True)
        if result.schedule:
            has_given_way = instance.has_soft_rules and not result.instance.has_soft_rules
            return _about(instance.relaxed if has_given_way else instance, result)
    return _search(instance, None, _SECONDS_TO_OPEN, least_change=False)


def repaired(instance: Instance, old: Placements) -> Result:
    """A schedule near the old one. It is of `instance.relaxed` if soft rules gave way."""
    result = _repaired(instance.firm, old)
    if result.schedule:
        return _about(instance, result)
    if instance.has_soft_rules:
        return repaired(instance.relaxed, old)
    return Result(instance, result.status)


def with_soft_rules_back(instance: Instance, result: Result) -> Result:
    """The result under the soft rules again, if an edit has made that possible."""
    schedule = result.schedule
    if schedule is None or result.instance is instance:
        return result
    finishes = zip(instance.activities, schedule.finishes(instance), strict=True)
    is_late = any(a.deadline is not None and finish > a.deadline for a, finish in finishes)
    return result if is_late or check(instance, schedule) else _about(instance, result)


def as_it_was(instance: Instance, old: Placements) -> Result | None:
    """The old schedule unchanged, or None if it breaks any rule."""
    return None if check(instance, old) else Result(instance, Status.FEASIBLE, Schedule.of(old))


def _repaired(instance: Instance, old: Placements) -> Result:
    """Try least change, and then a free search, since the first lets nothing start sooner."""
    is_large = len(instance.activities) > _MOST_TO_SEARCH
    for kept in _to_keep(instance, old):
        if is_large and (schedule := right_shifted(instance, kept)):
            return Result(instance, Status.FEASIBLE, schedule)
        result = _search(instance, kept, _SECONDS_TO_REPAIR, least_change=True)
        if result.schedule:
            return result
    return _search(instance, old or None, _SECONDS_TO_REPAIR, least_change=False)


def _to_keep(instance: Instance, old: Placements) -> Iterator[Placements]:
    """The starts to try to keep: all, then all but those that make a pin or deadline fail."""
    fixed = {j: instance.releases[j] for j in instance.marks.fixed}
    pins = fixed | instance.pins
    # Whatever has no old start is placed first, and so finds its pinned place still free.
    kept = {j: placement for j, placement in old.items() if j not in pins}
    if kept:
        yield kept

    hurried = {j for j, pin in pins.items() if j not in old or pin < old[j].start}
    for j, placement in old.items():
        deadline = instance.activities[j].deadline
        if deadline is not None and placement.finish > deadline:
            hurried.add(j)
    for j in reversed(instance.order):
        if j in hurried:
            hurried.update(link.predecessor for link in instance.links_into[j])
    if 0 < len(rest := {j: kept[j] for j in kept.keys() - hurried}) < len(kept):
        yield rest


def _search(
    instance: Instance, old: Placements | None, seconds: float, *, least_change: bool
) -> Result:
    result = solve(instance, time_limit=seconds, warm_start=old, least_change=least_change)
    if result.status is not Status.UNKNOWN:
        return result
    return solve(
        instance,
        time_limit=_SECONDS_FOR_ANY,
        warm_start=old,
        least_change=least_change,
        callback=lambda _: True,
    )


def _about(instance: Instance, result: Result) -> Result:
    """A repair as a result of the plan itself, about whose objective it proves nothing."""
    return Result(instance, Status.FEASIBLE, result.schedule)
