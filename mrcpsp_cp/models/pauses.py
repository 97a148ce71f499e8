"""Working time in linear terms. Their number does not grow with the weeks in a window."""

from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from mrcpsp_cp.models.ends import End
from mrcpsp_cp.models.toolkit import Expression, Toolkit
from mrcpsp_cp.problem.time.working_time import Week, WorkingTime


class Period(NamedTuple):
    """A working period: its number among them, and the time at which it begins."""

    number: Expression
    time: Expression


class Pausing(NamedTuple):
    constraints: dict[int, list[Any]]  # by mode: what must hold if it is chosen
    ends: dict[WorkingTime, tuple[Period, Period]]  # the first and the last period worked


def paused_modes(
    kit: Toolkit,
    name: str,
    modes: Mapping[int, tuple[int, WorkingTime | None]],
    span: tuple[Expression, Expression],
    within: range,
    hint: tuple[int, int] | None = None,
) -> Pausing:
    """The terms of an activity's span. Each mode is given by its duration and working time."""
    start, finish = span
    ends: dict[WorkingTime, tuple[Period, Period]] = {}
    constraints: dict[int, list[Any]] = {}
    for m, (duration, working) in modes.items():
        if working is None:
            constraints[m] = [finish == start + duration]
        elif not duration:
            constraints[m] = _milestone(kit, f"at_{name}_{m}", working, span, within, hint)
        elif not (numbers := range(working.worked(within.start), working.worked(within.stop))):
            constraints[m] = [False]
        else:
            if working not in ends:
                hints = (hint[0], hint[1] - 1) if hint else (None, None)
                ends[working] = (
                    working_period(kit, f"first_{name}_{m}", working, numbers, hints[0]),
                    working_period(kit, f"last_{name}_{m}", working, numbers, hints[1]),
                )
            first, last = ends[working]
            constraints[m] = [
                start == first.time,
                finish == last.time + 1,
                last.number == first.number + duration - 1,
                finish >= start + duration,
            ]
    return Pausing(constraints, ends)


def _milestone(
    kit: Toolkit,
    name: str,
    working: WorkingTime,
    span: tuple[Expression, Expression],
    within: range,
    hint: tuple[int, int] | None,
) -> list[Any]:
    """It falls where a working period begins."""
    start, finish = span
    numbers = range(working.worked(within.start), working.worked(within.stop + 1))
    if not numbers:
        return [False]
    period = working_period(kit, name, working, numbers, hint[0] if hint else None)
    return [start == period.time, finish == start]


def periods_before(
    kit: Toolkit, name: str, working: WorkingTime, time: Expression, times: range, hint: int | None
) -> Expression:
    """`WorkingTime.worked` of an expression that takes one of `times`."""
    numbers = range(working.worked(times[0]), working.worked(times[-1]) + 1)
    if len(numbers) == 1:
        return numbers[0]
    following = working_period(kit, f"{name}_next", working, numbers, hint)
    kit.require(following.time >= time)

    # The working period before that begins before the time, unless it is not among the numbers.
    hinted = None if hint is None else min(max(working.worked(hint), numbers[0]), numbers[-1])
    has_one = kit.boolean(f"{name}_has_last", _reaches(hinted, numbers[1]))
    _tie(kit, has_one, following.number, numbers, numbers[1])
    hinted_last = None if hinted is None else working.time_of(max(hinted - 1, numbers[0]))
    last = working_period(kit, f"{name}_last", working, numbers[:-1], hinted_last)
    kit.require(last.number + has_one == following.number)
    lead = working.time_of(numbers[0]) + 1 - times[0]
    kit.require(last.time + 1 <= time + lead - lead * has_one)
    return following.number


def end_in_working_time(
    kit: Toolkit, name: str, working: WorkingTime, first: int, end: End
) -> End | None:
    """An end, less the time from `first` that is off. Something must be worked between the two."""
    numbers = range(working.worked(first), working.worked(end.times[-1]))
    if not numbers:
        return None
    last = working_period(kit, name, working, numbers, None)
    kit.require(last.time + 1 <= end.time)
    return End(last.number - numbers[0], range(first + 1, first + 1 + len(numbers)))


def working_period(
    kit: Toolkit, name: str, working: WorkingTime, numbers: range, hinted_time: int | None
) -> Period:
    kit.counts_working_time = True
    hint = None
    if hinted_time is not None:
        hint = min(max(working.worked(hinted_time), numbers[0]), numbers[-1])
    times = range(working.time_of(numbers[0]), working.time_of(numbers[-1]) + 1)
    number = kit.integer(numbers[0], numbers[-1], f"{name}_number", hint)
    time = kit.integer(times[0], times[-1], name, None if hint is None else working.time_of(hint))

    opening = working.stretch_of(numbers[0])
    later = [stretch for stretch in working.stretches if stretch.first in numbers[1:]]
    skipped = [(opening.skipped, 1)]
    shift = [(opening.shift, 1)]
    for before, stretch in pairwise([opening, *later]):
        has_begun = kit.boolean(f"{name}_in_{stretch.start}", _reaches(hint, stretch.first))
        _tie(kit, has_begun, number, numbers, stretch.first)
        _tie(kit, has_begun, time, times, working.time_of(stretch.first))
        skipped.append((stretch.skipped - before.skipped, has_begun))
        shift.append((stretch.shift - before.shift, has_begun))

    # A holiday's shift wraps round the week, so a later period may lie earlier in the pattern.
    skips = [stretch.skipped for stretch in (opening, *later)]
    positions = range(numbers[0] + min(skips), numbers[-1] + max(skips) + 1)
    position = number + kit.weighted_sum(skipped)
    hint = None if hint is None else hint + working.stretch_of(hint).skipped
    kit.require(
        time + kit.weighted_sum(shift)
        == _weekly(kit, name, working.week, position, positions, hint)
    )
    return Period(number, time)


def _weekly(
    kit: Toolkit, name: str, week: Week, number: Expression, numbers: range, hint: int | None
) -> Expression:
    """`Week.time_of`, as an expression."""
    if week.work == week.length:
        return number
    hints = (None, None) if hint is None else divmod(hint, week.work)
    weeks = kit.integer(numbers[0] // week.work, numbers[-1] // week.work, f"{name}_week", hints[0])
    rest = kit.integer(0, week.work - 1, f"{name}_rest", hints[1])
    kit.require(number == week.work * weeks + rest)
    terms = [(week.length, weeks), (1, rest), (week.runs[0][0], 1)]
    firsts = accumulate(end - start for start, end in week.runs)
    for first, ((_, end), (start, _)) in zip(firsts, pairwise(week.runs), strict=False):
        has_begun = kit.boolean(f"{name}_run_{start}", _reaches(hints[1], first))
        _tie(kit, has_begun, rest, range(week.work), first)
        terms.append((start - end, has_begun))
    return kit.weighted_sum(terms)


def _tie(kit: Toolkit, literal: Expression, variable: Expression, values: range, step: int) -> None:
    """Make a literal say whether a variable, which takes one of `values`, has reached a step."""
    kit.require(variable >= values[0] + (step - values[0]) * literal)
    kit.require(variable <= step - 1 + (values.stop - step) * literal)


def _reaches(hint: int | None, step: int) -> bool | None:
    return None if hint is None else hint >= step
