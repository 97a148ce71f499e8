"""Working time, as `WorkingTime` counts it. Before time 0, where only a backward pass goes, nothing
is off."""

from mrcpsp_cp.native.decorators import at, inlined, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.layout import ALWAYS, Clocks
from mrcpsp_cp.problem.time.never import NEVER


@inlined
def _stretch_at(clocks: Clocks, clock: Array, time: int) -> Array:
    """The last stretch that starts by a time, or else the first."""
    row = whole(clock.first_stretch)
    count = whole(clock.end_stretch) - row
    while count > 1:
        half = count >> 1
        row += half * (clocks.stretches[at(row + half)].start <= time)
        count -= half
    return clocks.stretches[at(row)]


@inlined
def _stretch_of(clocks: Clocks, clock: Array, number: int) -> Array:
    """The stretch that has the working period with this number."""
    row = whole(clock.first_stretch)
    count = whole(clock.end_stretch) - row
    while count > 1:
        half = count >> 1
        row += half * (clocks.stretches[at(row + half)].first <= number)
        count -= half
    return clocks.stretches[at(row)]


@inlined
def _divided(number: int, divisor: int) -> tuple[int, int]:
    """`divmod`, which is quicker for knowing that neither is negative."""
    quotient = whole(at(number) // at(divisor))
    return quotient, number - quotient * divisor


@inlined
def worked(clocks: Clocks, c: int, time: int) -> int:
    """How many working periods of clock c lie before a time."""
    if c == ALWAYS or time <= 0:
        return time
    clock = clocks.clocks[c]
    stretch = _stretch_at(clocks, clock, time)
    in_pattern = min(max(time, stretch.start), stretch.end) + stretch.shift
    weeks, rest = _divided(in_pattern, clock.week_length)
    in_week = clocks.ticks[at(clock.first_tick + rest)].worked
    return weeks * clock.week_work + in_week - stretch.skipped


@inlined
def time_of(clocks: Clocks, c: int, number: int) -> int:
    """When the working period of clock c with this number begins."""
    if c == ALWAYS or number < 0:
        return number
    clock = clocks.clocks[c]
    if number >= clock.total:
        return NEVER
    stretch = _stretch_of(clocks, clock, number)
    weeks, rest = _divided(number + stretch.skipped, clock.week_work)
    in_week = clocks.ticks[at(clock.first_tick + rest)].time
    return weeks * clock.week_length + in_week - stretch.shift


@inlined
def next_on(clocks: Clocks, c: int, time: int) -> int:
    """The first period from a time on in which clock c works."""
    return time_of(clocks, c, worked(clocks, c, time))


@inlined
def on_until(clocks: Clocks, c: int, time: int) -> int:
    """A time up to which clock c, which works in this period, goes on without a pause."""
    if c == ALWAYS:
        return NEVER
    clock = clocks.clocks[c]
    stretch = _stretch_at(clocks, clock, time)
    _, rest = _divided(time + stretch.shift, clock.week_length)
    return min(stretch.end, time + clocks.ticks[at(clock.first_tick + rest)].run)


@inlined
def on_since(clocks: Clocks, c: int, time: int) -> int:
    """A time from which clock c, which works in this period, has gone on without a pause."""
    if c == ALWAYS or time < 0:
        return -NEVER
    clock = clocks.clocks[c]
    stretch = _stretch_at(clocks, clock, time)
    _, rest = _divided(time + stretch.shift, clock.week_length)
    return max(stretch.start, time - clocks.ticks[at(clock.first_tick + rest)].since)


@inlined
def regular_since(clocks: Clocks, c: int, time: int) -> int:
    """The time from which clock c, which works in this period, has kept to its weekly pattern."""
    return -NEVER if c == ALWAYS or time < 0 else _stretch_at(clocks, clocks.clocks[c], time).start


@inlined
def last_on(clocks: Clocks, c: int, time: int) -> int:
    """The last period before a time in which clock c works."""
    return time_of(clocks, c, worked(clocks, c, time) - 1)


@inlined
def regular_until(clocks: Clocks, c: int, time: int) -> int:
    """The time up to which clock c, which works in this period, keeps to its weekly pattern."""
    return NEVER if c == ALWAYS else _stretch_at(clocks, clocks.clocks[c], time).end


@inlined
def _span(clocks: Clocks, c: int, number: int, duration: int) -> tuple[int, int]:
    """The start and finish of work that begins in the working period with this number."""
    start = time_of(clocks, c, number)
    if not duration:
        return start, start
    return start, time_of(clocks, c, number + duration - 1) + 1


@inlined
def first_span(clocks: Clocks, mode: Array, start: int, finish: int) -> tuple[int, int]:
    """The first start and finish of a mode that are no sooner than these."""
    c = mode.clock
    if not mode.duration:
        start = max(start, finish)
    number = worked(clocks, c, start)
    if finish > start:
        number = max(number, worked(clocks, c, finish - 1) + 1 - mode.duration)
    return _span(clocks, c, number, mode.duration)


@inlined
def last_span(clocks: Clocks, mode: Array, start: int, finish: int) -> tuple[int, int]:
    """The last start and finish of a mode that are no later than these."""
    c = mode.clock
    number = worked(clocks, c, finish) - mode.duration
    if start < finish or not mode.duration:
        number = min(number, worked(clocks, c, min(start, finish) + 1) - 1)
    return _span(clocks, c, number, mode.duration)
