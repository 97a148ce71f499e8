"""A result in a few sentences."""

from collections.abc import Iterator

from mrcpsp_cp.plans.origin import original_of
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import Instance, Status
from mrcpsp_cp.results.data import ResultData

_MOST_NAMED = 5


def summary(result: ResultData) -> str:
    assumptions = list(_assumptions(result))
    sentences = [
        *_verdict(result),
        *_moves(result),
        *_lateness(result),
        *(assumptions or _cost_of_limits(result)),
        *_beside_the_file(result),
    ]
    return " ".join(sentences)


def value_in_words(result: ResultData, value: float | None) -> str:
    """In days or the like, if a period is a part of one and would mean nothing to the user."""
    unit = result.instance.time_unit
    if value is None or unit.parts == 1:
        return str(value)
    return result.instance.objective_function.in_words(value, unit)


def _assumptions(result: ResultData) -> Iterator[str]:
    if result.now:
        yield f"Work started before {result.instance.when(result.now)} is taken as given."
    if result.has_own_constraints:
        yield "The model's own constraints are taken as given, and so is any horizon= that was set."


def _verdict(result: ResultData) -> Iterator[str]:
    if result.status is Status.INFEASIBLE:
        yield "No schedule exists: the constraints are proved to conflict."
    elif result.value is None or result.makespan is None:
        out_of_time = "No schedule was found in the time given, and none is proved impossible."
        yield result.finding or out_of_time
    else:
        yield _facts(result, result.value, result.makespan)
        yield from _doubt_of_the_reading(result.instance)
        yield result.finding or _quality(result, result.value)


def _facts(result: ResultData, value: float, makespan: int) -> str:
    instance = result.instance
    objective = instance.objective_function
    facts = f"The schedule takes {instance.time_unit.length(makespan)}"
    if calendar := instance.calendar:
        first = min(result.schedule.starts) if result.schedule and instance.calendars else 0
        begins = calendar.moment(first if first < calendar.periods_per_day else 0)
        facts += f", from {begins} to {calendar.moment(makespan, finishing=True)}"
    if not objective.is_makespan:
        facts += (
            f", with a {result.objective.words} of {objective.in_words(value, instance.time_unit)}"
        )
    return f"{facts}."


def _doubt_of_the_reading(instance: Instance) -> Iterator[str]:
    """A caveat to a proof, if our reading of a tool's file gives other dates than it has."""
    original = original_of(instance)
    if original and original.differing:
        yield (
            f"{original.agreement}: either the file's dates are stale, or we read it otherwise "
            "than its tool does."
        )


def _quality(result: ResultData, value: float) -> str:
    instance = result.instance
    words = result.objective.words
    if result.status is Status.OPTIMAL:
        return "This is proved to be the best possible."
    if result.lower_bound is None:
        return "Nothing is proved about how good that is."
    if result.lower_bound == value:
        return f"No {words} is lower, but a shorter tie may exist."
    gap = instance.objective_function.in_words(value - result.lower_bound, instance.time_unit)
    if instance.objective_function.is_makespan:
        return f"The best possible schedule is at most {gap} ({result.gap:.1%}) shorter."
    return f"The best possible {words} is at most {gap} ({result.gap:.1%}) less."


def _moves(result: ResultData) -> Iterator[str]:
    instance = result.instance
    moved = {j: shift for j, shift in result.shifts.items() if shift}
    if not result.shifts:
        return
    if not moved:
        yield "No task has moved."
        return
    furthest = max(moved, key=lambda j: abs(moved[j]))
    distance = instance.time_unit.length(abs(moved[furthest]))
    way = "later" if moved[furthest] > 0 else "sooner"
    verb = "has" if len(moved) == 1 else "have"
    count = f"{len(moved):,} of {len(result.shifts):,} tasks {verb} moved"
    sooner = sum(shift < 0 for shift in moved.values())
    if 0 < sooner < len(moved):
        count += f", {sooner:,} of them sooner"
    yield f"{count}; {instance.label(furthest)} moves furthest: {distance} {way}."


def _lateness(result: ResultData) -> Iterator[str]:
    instance = result.instance
    if not result.schedule or all(activity.target is None for activity in instance.activities):
        return
    finishes = enumerate(result.schedule.finishes(instance))
    late = {
        j: periods for j, finish in finishes if (periods := instance.activities[j].lateness(finish))
    }
    if not late:
        yield "Every target is met."
        return
    worst = max(late, key=late.__getitem__)
    sentence = f"Late: {instance.label(worst)}, by {instance.time_unit.length(late[worst])}"
    if len(late) > 1:
        sentence += f", and {len(late) - 1} more by no longer"
    yield f"{sentence}."


def _cost_of_limits(result: ResultData) -> Iterator[str]:
    instance = result.instance
    makespan = result.makespan
    if makespan is None or not instance.resources or not instance.objective_function.is_makespan:
        return
    unhindered = instance.unhindered_makespan
    if makespan <= unhindered:
        yield "The resource limits cost no time."
        return
    lost = instance.time_unit.length(makespan - unhindered)
    if result.status is not Status.OPTIMAL:
        lost = f"at most {lost}"
    allowed = instance.time_unit.count(unhindered)
    yield f"The resource limits cost {lost}: the links and dates alone allow {allowed}."


def _beside_the_file(result: ResultData) -> Iterator[str]:
    original = original_of(result.instance)
    calendar = result.instance.calendar
    if original and original.finish and calendar:
        has_hours = calendar.periods_per_day > 1
        finish = original.finish.strftime("%Y-%m-%d %H:%M" if has_hours else "%Y-%m-%d")
        yield f"The file's own schedule ends on {finish}{_overloads(original)}"


def _overloads(original: Original) -> str:
    """The end of a sentence about the file's own schedule."""
    if not original.overloaded_unlevelled:
        return f", and overloads {_named(original.overloaded) or 'no resource'}."
    count = len(original.overloaded_unlevelled)
    others = "1 resource that is" if count == 1 else f"{count:,} resources that are"
    unlevelled = f"{others} not levelled here: {_named(original.overloaded_unlevelled)}."
    if not original.overloaded:
        return f", and overloads {unlevelled}"
    return f", and overloads {_named(original.overloaded)}. It also overloads {unlevelled}"


def _named(names: tuple[str, ...]) -> str:
    others = len(names[_MOST_NAMED:])
    return ", ".join(names[:_MOST_NAMED]) + (f" and {others} more" if others else "")
