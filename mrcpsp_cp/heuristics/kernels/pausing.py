"""Modes that pause and lags that count a calendar (`WorkingTime`), in either direction of time."""

from mrcpsp_cp.heuristics.layout import SerialSGS
from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.native.records import Array


@inlined
def _worked_ahead(clock: Array, time: int) -> int:
    """Outside its table nothing is off."""
    inside = min(max(time, 0), clock[0].time)
    return clock[at(1 + inside)].worked + time - inside


@inlined
def _time_ahead(clock: Array, number: int) -> int:
    if number < 0 or number >= clock[0].worked:
        return number + (number >= 0) * (clock[0].time - clock[0].worked)
    return whole(clock[at(1 + number)].time)


@inlined
def _worked(clock: Array, mirror: int, time: int) -> int:
    return _worked_ahead(clock, time) if mirror < 0 else -_worked_ahead(clock, mirror - time)


@inlined
def _time_of(clock: Array, mirror: int, number: int) -> int:
    return (
        _time_ahead(clock, number) if mirror < 0 else mirror - 1 - _time_ahead(clock, -1 - number)
    )


@inlined
def worked_before(sgs: SerialSGS, mode: Array, time: int) -> int:
    """How many of a mode's working periods lie before a time, going forward."""
    return _worked_ahead(sgs.clocks[mode.clock :], time) if mode.clock else time


@inlined
def is_working(sgs: SerialSGS, mode: Array, time: int) -> bool:
    return worked_before(sgs, mode, time + 1) > worked_before(sgs, mode, time)


@inlined
def _first_beginning(clock: Array, mirror: int, time: int) -> int:
    """The first time from this on at which a working period begins, as seen going forward."""
    if mirror < 0:
        return _time_ahead(clock, _worked_ahead(clock, time))
    return mirror - _time_ahead(clock, _worked_ahead(clock, mirror - time + 1) - 1)


@inlined
def _first_effect(clocks: Array, timing: Array, lag: int, cause: int) -> int:
    """`CalendarLink.first_effect`."""
    time = cause + lag
    if timing.lag_clock and lag:
        clock = clocks[timing.lag_clock :]
        is_forward = whole(lag > 0)
        time = _time_ahead(clock, _worked_ahead(clock, cause) + lag - is_forward) + is_forward
    if timing.end_clock:
        clock = clocks[timing.end_clock :]
        time = _time_ahead(clock, _worked_ahead(clock, time) - 1) + 1
    return time


@inlined
def _last_cause(clocks: Array, timing: Array, lag: int, effect: int) -> int:
    """The latest cause that has its first effect by then."""
    if timing.end_clock:
        clock = clocks[timing.end_clock :]
        effect = _time_ahead(clock, _worked_ahead(clock, effect))
    if timing.lag_clock and lag:
        clock = clocks[timing.lag_clock :]
        is_lead = whole(lag < 0)
        return _time_ahead(clock, _worked_ahead(clock, effect + is_lead) - is_lead - lag)
    return effect - lag


@kernel
def _after_timed_lag(sgs: SerialSGS, arc: Array, cause: int) -> int:
    mirror = sgs.state[0].mirror
    timing = sgs.timings[arc.timing]
    if mirror < 0:
        return _first_effect(sgs.clocks, timing, whole(arc.lag), cause)
    return mirror - _last_cause(sgs.clocks, timing, whole(arc.lag), mirror - cause)


@inlined
def after_lag(sgs: SerialSGS, arc: Array, cause: int) -> int:
    """The first time that an arc allows for its later end, in the current direction."""
    if arc.timing:
        return _after_timed_lag(sgs, arc, whole(cause))
    return whole(cause) + arc.lag


@kernel
def fit_paused(sgs: SerialSGS, slot: Array, start: int, finish: int) -> None:
    """Give a slot the first times, no sooner than these, between which its resources have room."""
    mode = sgs.modes[slot.mode]
    mirror = sgs.state[0].mirror
    clock = sgs.clocks[mode.clock :]
    if not mode.duration:
        slot.start = slot.finish = _first_beginning(clock, mirror, max(start, finish))
        return
    last = _worked(clock, mirror, max(finish - 1, 0))
    number = max(_worked(clock, mirror, start), last + 1 - mode.duration)
    while True:
        start = _time_of(clock, mirror, number)
        finish = _time_of(clock, mirror, number + mode.duration - 1) + 1
        clear = start
        for load in sgs.loads[mode.first_load : mode.end_load]:
            for t in range(finish - 1, clear - 1, -1):
                if (sgs.profile[at(load.row + t)] - load.demands) & load.guards != load.guards:
                    clear = t + 1
                    break
        if clear == start:
            slot.start = start
            slot.finish = finish
            return
        number = _worked(clock, mirror, clear)
