"""Placing a mode that pauses over breaks (`WorkingTime`), in either direction of time."""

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


@kernel
def fit_paused(sgs: SerialSGS, slot: Array, start: int, finish: int) -> None:
    """Give a slot the first times, no sooner than these, between which its resources have room."""
    mode = sgs.modes[slot.mode]
    mirror = sgs.state[0].mirror
    clock = sgs.clocks[mode.clock :]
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
