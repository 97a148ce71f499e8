"""The dynamic program's course: refute ever higher cutoffs, with beams between for schedules."""

from collections.abc import Generator
from functools import partial

from mrcpsp_cp.heuristics.serial import left_justified
from mrcpsp_cp.proofs.arrays import Course
from mrcpsp_cp.proofs.dynamic import Batch, Program, Settings, Steps
from mrcpsp_cp.proofs.sweep import OutOfMemory, Sweep
from mrcpsp_cp.search.bounding import DYNAMIC_PROGRAM, offer_prices
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.crew import Crew
from mrcpsp_cp.stop import Stop

_ROOT_STEPS, _ROOT_SLICES, _ROOT_GAP = 4_000_000, 25, 0.02
_TELLING_STATES = 200_000  # a direction that wins a race of this size runs alone from then on
_LEAD = 4  # in a race, a sweep's share of the states grows with its depth to this power
_GROWTH = 6.0  # of the states, with each period added to the cutoff, on j30 and MMLIB50
_SLOW_GROWTH = 2.0  # below this the step from cutoff to cutoff doubles
_BEAM_SHARE = 0.1  # of the states that a cutoff takes, or is expected to
_NARROWEST, _WIDER = 30, 4
_WIDENING = 3  # up to the widest layer, the states grow about with the depth to this power
_WIDEST_LAYER = 0.45  # how far through a sweep it usually comes


class Climb:
    """Any cores may `work` on it, at once and in turns."""

    def __init__(self, search: Search, settings: Settings) -> None:
        self._search, self._incumbent = search, search.incumbent
        self._program = Program(search.network, settings, search.seed)
        self._crew = Crew(self._steps(), search.stop)
        self._directions = [False, True]  # whether backward
        self._sweeps: list[Sweep] = []
        self._width = _NARROWEST  # of the next beam
        self._states, self._step = 1, 1  # of the last cutoff refuted, and from that to the next

    @property
    def has_ended(self) -> bool:
        return self._crew.is_done

    def work(self, stop: Stop) -> None:
        with self._search.stop.interrupting(partial(self._program.halt.fill, True)):
            self._crew.work(stop)

    def states_for_cutoff(self) -> float:
        """A rough forecast of how many the next refutation takes."""
        widest = _WIDEST_LAYER * self._program.packed.count
        forecasts = [s.states * max(1, widest / (s.depth + 1)) ** _WIDENING for s in self._sweeps]
        return max(self._states * _GROWTH, min(forecasts, default=0))

    def states_for_proof(self) -> float:
        cutoffs = (self._top - (self._incumbent.bound or 0)) / self._step
        return self.states_for_cutoff() * _GROWTH ** min(cutoffs, 20)

    @property
    def _top(self) -> int:
        """The highest cutoff worth trying."""
        cutoff = self._incumbent.cutoff
        return self._search.network.horizon if cutoff is None else cutoff

    def _steps(self) -> Steps:
        root, incumbent = self._program.root, self._incumbent
        for _ in range(_ROOT_SLICES):
            yield [partial(root.improve, _ROOT_STEPS, gap=_ROOT_GAP)]
            offer_prices(self._search, root)
            if root.potential <= root.estimate + _ROOT_GAP:
                break
        yield from self._program.find_heads_and_tails()
        try:
            while not incumbent.is_settled:
                yield from self._beams(self._states * _GROWTH)
                if courses := (yield from self._next_open_cutoff()):
                    yield from self._race(courses)
        except OutOfMemory:
            self._sweeps = []
            incumbent.count("times out of memory")

    def _beams(self, states: float) -> Steps:
        """Ever wider beams, up to a share of so many states. One that gains is run again."""
        widest = max(_BEAM_SHARE * states / self._program.packed.count, _NARROWEST)
        while self._width <= widest and not self._incumbent.is_settled:
            top, way = self._top, self._directions[0]
            if (courses := self._program.courses(top, self._search.stop)) is None:
                self._refute(top)
                return
            beam = Sweep(self._program, courses[way], way, self._width)
            yield from beam.steps(self._spare_bytes)
            self._conclude(beam)
            self._width *= 1 if beam.schedule else _WIDER

    def _next_open_cutoff(self) -> Generator[Batch, None, tuple[Course, Course] | None]:
        """Pass the cutoffs that deduction refutes, in strides that grow while it does."""
        stride = self._step
        while not self._incumbent.is_settled:
            cutoff = min((self._incumbent.bound or 0) + stride - 1, self._top)
            courses = self._program.courses(cutoff, self._search.stop)
            if courses is None:
                self._refute(cutoff)
                stride *= 2
            elif stride > self._step:
                stride = max(stride // 4, self._step)
            else:
                return courses
            yield []  # between batches the cores look at their stops
        return None

    def _race(self, courses: tuple[Course, Course]) -> Steps:
        """Sweep in each direction that is left, going on with whichever has got further cheaply."""
        cutoff = courses[0].cutoff
        self._sweeps = [Sweep(self._program, courses[way], way) for way in self._directions]
        steps = {sweep: sweep.steps(self._spare_bytes) for sweep in self._sweeps}
        while (self._incumbent.bound or 0) <= cutoff <= self._top:
            sweep = min(steps, key=lambda sweep: sweep.states / (sweep.depth + _LEAD) ** _LEAD)
            before, batch = sweep.states, next(steps[sweep], None)
            self._incumbent.count("states", sweep.states - before)
            if batch is None:
                self._conclude(sweep)
                break
            yield batch
            yield from self._beams(sweep.states)
        self._sweeps = []

    def _conclude(self, sweep: Sweep) -> None:
        if sweep.schedule:
            schedule = left_justified(self._search.network, sweep.schedule)
            self._incumbent.offer(schedule, DYNAMIC_PROGRAM)
            self._step = self._step if sweep.width else max(1, self._step // 2)
        elif not sweep.has_overflowed:
            growth, self._states = max(sweep.states, 1) / self._states, max(sweep.states, 1)
            self._step = 2 * self._step if growth < _SLOW_GROWTH else max(1, self._step // 2)
            self._directions.sort(key=lambda way: way != sweep.is_backward)
            if sweep.states > _TELLING_STATES:
                del self._directions[1:]
            self._refute(sweep.course.cutoff)

    def _refute(self, cutoff: int) -> None:
        horizon = self._search.network.horizon
        self._incumbent.rule_out(cutoff if cutoff < horizon else None, DYNAMIC_PROGRAM)

    def _spare_bytes(self) -> int:
        return self._program.settings.memory - sum(sweep.bytes for sweep in self._sweeps)
